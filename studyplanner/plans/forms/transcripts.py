"""Reads a transcript into the form. Open questions travel with the form, and are never stored."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.formats import Answer, Question, Transcript, read_transcript
from studyplanner.curriculum.formats.transcript.result import QUESTION
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.record_questions import record_questions
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.updating import with_transcript_added
from studyplanner.files import refusal
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.forms.answers import Answers, dates_of, record_of, transfer_row, with_record
from studyplanner.plans.forms.reading import TranscriptReading
from studyplanner.plans.forms.record import MOST_ATTEMPTS, MOST_TRANSFERS

Source = tuple[bytes, str]
"""A transcript's content and name."""


def with_transcript(answers: Answers, source: Source, rules: Programme, start: int | None = None) -> Answers:
    """Reads a transcript into the answers. `start` applies if it names no terms. Raises InputError."""
    return with_read_transcript(answers, read_transcript(*source, rules), source[1], rules, start)


def with_read_transcript(
    answers: Answers,
    transcript: Transcript,
    name: str,
    rules: Programme,
    start: int | None = None,
    merged: Sequence[Attempt] | None = None,
) -> Answers:
    """Merges a read transcript into the answers. Raises InputError if the record would get too long.

    `merged` is the resulting record, if the results are the official ones, which tell more than a transcript.
    """
    before = _student_from_record(answers, rules)
    transcript = _without_answered(transcript, before)
    earlier: TranscriptReading = answers.get("reading") or TranscriptReading()
    reading = TranscriptReading(
        record=earlier.record,
        questions=(*(q for q in earlier.questions if q not in transcript.questions), *transcript.questions),
        left_out=tuple(str(each) for each in transcript.unmatched if each.kind != QUESTION),
    )
    answers = _with_results(answers | {"reading": reading}, transcript.record, transcript.transfer, rules)
    if merged is not None:
        answers = with_record(answers, merged, rules, ticks=False)
    if len(answers["record"]) > MOST_ATTEMPTS or len(answers["transfer"]) > MOST_TRANSFERS:
        limits = {"attempts": MOST_ATTEMPTS, "transfers": MOST_TRANSFERS}
        cause = _("A record can hold at most %(attempts)d attempts and %(transfers)d transfers.") % limits
        raise refusal(name, cause)
    said = [*transcript.record, *(a.attempt for q in transcript.questions for a in q.answers if a.attempt)]
    is_first = bool(answers["step"]) and not before.record
    answers["start"] = _start_after(answers, said, rules, is_first=is_first) or start or answers["start"]
    # A running attempt whose transcript line is in doubt leaves the record until the student answers.
    doubted = {question.course for question in transcript.questions}
    record = [
        each
        for each in record_of(answers, rules)
        if each not in before.record
        or each.status != "in_progress"
        or each.course not in doubted - _running_course_codes(transcript.record)
    ]
    answers = with_record(answers, record, rules)
    after = _student_from_record(answers, rules)
    asked = list(record_questions(before, after, transcript, rules, is_official=merged is not None))
    return _asking_about_transfers(
        _add_running_questions(answers, _running_course_codes(before.record), asked, rules), rules
    )


def with_answer(answers: Answers, pressed: str, rules: Programme) -> Answers:
    """Applies the pressed answer: `2:0` is answer 0 to question 2, and `none` drops all questions."""
    reading: TranscriptReading = answers["reading"]
    if pressed == "none":
        return answers | {"reading": replace(reading, questions=())}
    given = {
        f"{at}:{place}": (question, answer)
        for at, question in enumerate(reading.questions)
        for place, answer in enumerate(question.answers)
    }
    if pressed not in given:
        return answers
    (question, answer), running = given[pressed], _running_course_codes(record_of(answers, rules))
    others = tuple(each for each in reading.questions if each is not question)
    answers = answers | {"reading": replace(reading, questions=others)}
    if answer.transfer:
        return answers | {"transfer": [*answers["transfer"], transfer_row(answer.transfer)]}
    if answer.attempt is None or answer.attempt.course not in rules.by_code:
        return answers
    if not question.line:  # The form raised this question, and took the attempt out of the record.
        return with_record(answers, (*record_of(answers, rules), answer.attempt), rules)
    # The course's other lines go along, so that a second fail is not taken for a repeat of the first.
    same_course = [each for each in reading.record if each.course == answer.attempt.course]
    return _add_running_questions(
        _with_results(answers, [*same_course, answer.attempt], (), rules), running, [], rules
    )


def _without_answered(transcript: Transcript, student: Student) -> Transcript:
    """Drops the questions that a newer transcript repeats and that the student's record already answers."""
    record, questions = list(transcript.record), []
    for question in transcript.questions:
        results = (a.attempt for a in question.answers if a.attempt and a.attempt.status != "in_progress")
        given = [each for each in results if student.record.count(each) > record.count(each)]
        if len(given) == 1 and (
            not question.speaks_against if given[0].status == "passed" else given[0].term
        ):
            record += given
        else:
            questions.append(question)
    return replace(transcript, record=tuple(record), questions=tuple(questions))


def _with_results(
    answers: Answers, record: Sequence[Attempt], transfer: Sequence[Transfer], rules: Programme
) -> Answers:
    retake = tuple(wish.subject for wish in answers["wishes"] if wish.kind == "retake")
    merged = with_transcript_added(
        replace(_student_from_record(answers, rules), retake=retake), rules, record, transfer
    )
    read = with_transcript_added(Student(record=answers["reading"].record), rules, record).record
    return with_record(answers, merged.record, rules, ticks=False) | {
        "transfer": [*answers["transfer"], *map(transfer_row, merged.transfer[len(answers["transfer"]) :])],
        "reading": replace(answers["reading"], record=read),
    }


def _start_after(
    answers: Answers, said: Sequence[Attempt], rules: Programme, *, is_first: bool
) -> int | None:
    """Returns the plan's start after the transcript's last term, or None if it names no terms."""
    dates = dates_of(answers, rules)
    if not (last := dates.last_position(each.term for each in said)):
        return None
    # A plan without a record started at the next intake, which may be too late for an enrolled student.
    return max(
        dates.regular_after(last), min(dates.first, Dates.upcoming(rules).first) if is_first else dates.first
    )


def _add_running_questions(
    answers: Answers, were_running: set[str], asked: list[Question], rules: Programme
) -> Answers:
    """Adds `asked`, and asks when long courses end. Running attempts in question leave the record."""
    record, courses = record_of(answers, rules), rules.by_code
    unasked = courses.keys() - were_running - {question.course for question in asked}
    new = (each for each in record if each.status == "in_progress" and each.course in unasked)
    asked = [
        *asked,
        *(_ask_when_course_ends(each, answers, rules) for each in new if courses[each.course].duration > 1),
    ]
    if not asked:
        return answers
    doubted = {question.course for question in asked}
    rest = [each for each in record if each.status != "in_progress" or each.course not in doubted]
    answers = answers | {"start": dates_of(answers, rules).first}
    return _with_questions(with_record(answers, rest, rules), asked)


def _asking_about_transfers(answers: Answers, rules: Programme) -> Answers:
    """Asks whether the transfer credit that was planned for a term now over has been earned."""
    dates, asked, rows = dates_of(answers, rules), [], []
    for row in answers["transfer"]:
        if row["term"] is None or row["term"] >= dates.first:
            rows.append(row)
        elif row["course"] not in _student_from_record(answers, rules).passed:
            course = rules.by_code.get(row["course"])
            text = _("You planned to earn %(credits)s elsewhere in %(term)s: %(name)s. Did you?") % {
                "credits": credits_text(row["credits"]),
                "term": dates.name(dates.term(row["term"])),
                "name": course.title if course else row["name"] or _("Transfer credit"),
            }
            earned = Answer(_("Earned"), transfer=Transfer(**row | {"term": None}))
            asked.append(Question(None, 0, text, "", (earned, Answer(_("Not earned")))))
    return _with_questions(answers | {"transfer": rows}, asked)


def _with_questions(answers: Answers, asked: Sequence[Question]) -> Answers:
    reading: TranscriptReading = answers["reading"]
    return answers | {"reading": replace(reading, questions=(*reading.questions, *asked))}


def _ask_when_course_ends(attempt: Attempt, answers: Answers, rules: Programme) -> Question:
    course, dates = rules.by_code[attempt.course], dates_of(answers, rules)
    ends = [Answer(_("Before %(term)s") % {"term": dates.name(1)}, attempt)]
    for left in map(dates.term, dates.possible_ends(course.duration)):
        ends.append(
            Answer(_("With %(term)s") % {"term": dates.name(left)}, replace(attempt, terms_left=left))
        )
    values = {"course": course.title, "count": course.duration}
    text = _("%(course)s runs over %(count)d terms. When does it end?") % values
    return Question(course.code, 0, text, "", (*ends, Answer(_("Leave it out"))))


def _student_from_record(answers: Answers, rules: Programme) -> Student:
    """Returns a student with only a record and transfers. The transfers' terms are still positions."""
    return Student(
        record=record_of(answers, rules), transfer=tuple(Transfer(**row) for row in answers["transfer"])
    )


def _running_course_codes(record: Iterable[Attempt]) -> set[str]:
    return {each.course for each in record if each.status == "in_progress"}
