"""A transcript read into the form. What is still to be asked travels with the form, and is never stored."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.curriculum.formats import Answer, Question, read_transcript
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.updating import left_running, updated
from studyplanner.files import refusal
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.forms.answers import Answers, dates_of, record_of, transfer_row, with_record
from studyplanner.plans.forms.reading import Reading
from studyplanner.plans.forms.record import MOST_ATTEMPTS, MOST_TRANSFERS, STATUSES

Source = tuple[bytes, str]
"""A transcript's content and name."""


def with_transcript(answers: Answers, source: Source, rules: Programme, start: int | None = None) -> Answers:
    """`start` holds if the transcript names no terms. Raises InputError."""
    transcript = read_transcript(*source, rules)
    said = [*transcript.record, *(a.attempt for q in transcript.questions for a in q.answers if a.attempt)]
    earlier: Reading = answers.get("reading") or Reading()
    reading = Reading(
        record=earlier.record,
        questions=(*(q for q in earlier.questions if q not in transcript.questions), *transcript.questions),
        left_out=tuple(str(each) for each in transcript.unmatched if each.kind != "question"),
    )
    had, running = record_of(answers, rules), _running(answers, rules)
    answers = _with_results(answers | {"reading": reading}, transcript.record, transcript.transfer, rules)
    if len(answers["record"]) > MOST_ATTEMPTS or len(answers["transfer"]) > MOST_TRANSFERS:
        limits = {"attempts": MOST_ATTEMPTS, "transfers": MOST_TRANSFERS}
        cause = _("A record can hold at most %(attempts)d attempts and %(transfers)d transfers.") % limits
        raise refusal(source[1], cause)
    answers["start"] = (
        _start_after(answers, said, rules, is_first=bool(answers["step"]) and not had)
        or start
        or answers["start"]
    )
    return _asking(answers, running, left_running(Student(record=record_of(answers, rules)), said), rules)


def with_answer(answers: Answers, pressed: str, rules: Programme) -> Answers:
    """`pressed` has the places of a question and of its answer, as `2:0`, or is `none` to leave all out."""
    reading: Reading = answers["reading"]
    if pressed == "none":
        return answers | {"reading": replace(reading, questions=())}
    given = {
        f"{at}:{place}": (question, answer)
        for at, question in enumerate(reading.questions)
        for place, answer in enumerate(question.answers)
    }
    if pressed not in given:
        return answers
    (question, answer), running = given[pressed], _running(answers, rules)
    others = tuple(each for each in reading.questions if each is not question)
    answers = answers | {"reading": replace(reading, questions=others)}
    if answer.transfer:
        return answers | {"transfer": [*answers["transfer"], transfer_row(answer.transfer)]}
    if answer.attempt is None or answer.attempt.course not in rules.by_code:
        return answers
    if not question.line:  # One of ours, about an attempt that it has taken out of the record.
        return with_record(answers, (*record_of(answers, rules), answer.attempt), rules)
    # With the course's other lines, so that a second fail is not taken for the first one said again.
    same_course = [each for each in reading.record if each.course == answer.attempt.course]
    return _asking(_with_results(answers, [*same_course, answer.attempt], (), rules), running, [], rules)


def _with_results(
    answers: Answers, record: Sequence[Attempt], transfer: Sequence[Transfer], rules: Programme
) -> Answers:
    known = tuple(Transfer(**row) for row in answers["transfer"])
    merged = updated(Student(record=record_of(answers, rules), transfer=known), rules, record, transfer)
    read = updated(Student(record=answers["reading"].record), rules, record).record
    return with_record(answers, merged.record, rules, ticks=False) | {
        "transfer": [*answers["transfer"], *map(transfer_row, merged.transfer[len(known) :])],
        "reading": replace(answers["reading"], record=read),
    }


def _start_after(
    answers: Answers, said: Sequence[Attempt], rules: Programme, *, is_first: bool
) -> int | None:
    """A term that the transcript has courses in is not to be planned any more. None if it names no terms."""
    dates = dates_of(answers, rules)
    positions = [at for each in said if (at := dates.position_of(each.term)) is not None]
    # One that is far ahead is a slip in the file or in its reading.
    latest = max(dates.first, dates.today) + 2 * len(rules.seasons)
    if not (last := max((at for at in positions if at <= latest), default=0)):
        return None
    # A newcomer's start was the next intake, which need not hold for someone who has begun.
    return max(
        dates.regular_after(last), min(dates.first, Dates.upcoming(rules).first) if is_first else dates.first
    )


def _asking(answers: Answers, were_running: set[str], lacking: list[Attempt], rules: Programme) -> Answers:
    """Takes the running attempts that are in doubt out of the record, and asks about each."""
    record = record_of(answers, rules)
    is_new = (each for each in record if each.status == "in_progress" and each.course not in were_running)
    long = [
        each for each in is_new if each.course in rules.by_code and rules.by_code[each.course].duration > 1
    ]
    lacking = [each for each in lacking if each.course in rules.by_code and not each.terms_left]
    asked = [*(_end_of(each, answers, rules) for each in long), *(_fate_of(each, rules) for each in lacking)]
    reading: Reading = answers["reading"]
    rest = [each for each in record if each not in (*long, *lacking)]
    answers = answers | {"start": answers["start"] or dates_of(answers, rules).first} if asked else answers
    return with_record(answers, rest, rules) | {
        "reading": replace(reading, questions=(*reading.questions, *asked))
    }


def _end_of(attempt: Attempt, answers: Answers, rules: Programme) -> Question:
    course, dates = rules.by_code[attempt.course], dates_of(answers, rules)

    def ends() -> Iterator[Answer]:
        yield Answer(_("Before %(term)s") % {"term": dates.name(1)}, attempt)
        for position in dates.regular(dates.first, course.duration)[: course.duration - 1]:
            left = dates.term(position)
            yield Answer(_("With %(term)s") % {"term": dates.name(left)}, replace(attempt, terms_left=left))
        yield Answer(_("Leave it out"))

    text = _("%(course)s runs over %(count)d terms. When does it end?")
    return Question(
        course.code, 0, text % {"course": course.title, "count": course.duration}, "", tuple(ends())
    )


def _fate_of(attempt: Attempt, rules: Programme) -> Question:
    course = rules.by_code[attempt.course]
    results = (Answer(str(label), replace(attempt, status=status)) for status, label in STATUSES.items())
    text = _("You were taking %(course)s, and this transcript does not say how that went. How did it?")
    return Question(course.code, 0, text % {"course": course.title}, "", (*results, Answer(_("Not taken"))))


def _running(answers: Answers, rules: Programme) -> set[str]:
    return {each.course for each in record_of(answers, rules) if each.status == "in_progress"}
