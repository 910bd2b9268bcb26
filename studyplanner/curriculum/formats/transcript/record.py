"""Turns entries into attempts, transfer credit, questions and remarks."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.describe import credits_text, join_words
from studyplanner.curriculum.formats.student_data import courses_under_condition, graded_courses
from studyplanner.curriculum.formats.transcript.course_finder import printed_text
from studyplanner.curriculum.formats.transcript.entries import AttemptEntry
from studyplanner.curriculum.formats.transcript.evidence import credits_of
from studyplanner.curriculum.formats.transcript.outcomes import RowOutcome
from studyplanner.curriculum.formats.transcript.result import QUESTION, Answer, Question, Transcript
from studyplanner.curriculum.formats.transcript.rows import ResultRow
from studyplanner.curriculum.formats.values import spell_result
from studyplanner.curriculum.limits import MAX_CODE_LENGTH, MAX_COURSE_CREDITS
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt, Transfer
from studyplanner.curriculum.ungraded import TRANSFERRED
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import DocumentLine, quoted
from studyplanner.translation import gettext as _

Status = Literal["passed", "failed", "in_progress"]

_STATUSES: dict[str, Status] = {"passed": "passed", "failed": "failed", "in_progress": "in_progress"}
_MOST_CHOICES = 3


class RecordWriter:
    def __init__(self, programme: Programme, place: Callable[[int], str]) -> None:
        self._programme, self._place = programme, place
        self._graded = graded_courses(programme)
        self._own_only = courses_under_condition(CourseIndex(programme), lambda area: area.own_only)
        self._record: list[tuple[AttemptEntry, Attempt]] = []
        self._transfer: list[Transfer] = []
        self._questions: list[Question] = []
        self._remarks: list[tuple[int, Diagnostic]] = []

    def add(self, entry: AttemptEntry) -> None:
        row, course = entry.row, entry.row.courses[0]
        if entry.status == "withdrawn":
            cause = _("%s was withdrawn, which counts neither as passed nor as failed")
            self.leave_out(row.line, cause % course.title)
        elif entry.status == "not_taken":
            self.leave_out(row.line, _("%s is listed, but not as taken") % course.title)
        elif len(row.courses) > 1 or (row.by_name and row.code) or row.is_foreign:
            self._ask_course(entry)
        elif entry.status in _STATUSES:
            self._record.append((entry, self._attempt(entry, course, _STATUSES[entry.status])))
        else:
            self._ask_outcome(entry)

    def add_other(self, row: ResultRow, outcome: RowOutcome) -> None:
        """Records a course that the programme does not have, as transfer credit or as a remark."""
        if outcome.is_transfer and outcome.status == "passed" and (transfer := _transfer_from_row(row)):
            self._transfer.append(transfer)
        else:
            self.unknown(row.line, _printed_course_name(row))

    def unknown(self, line: DocumentLine, text: str) -> None:
        self.leave_out(line, _("%s names no course of this programme") % quoted(text))

    def leave_out(self, line: DocumentLine, cause: str, kind: str = "") -> None:
        self._remarks.append((line.number, Diagnostic(self._place(line.number), cause, "warning", kind)))

    def _attempt(self, entry: AttemptEntry, course: Course, status: Status) -> Attempt:
        grade, credits = entry.outcome.grade, credits_of(entry.row)
        if entry.outcome.is_transfer and status == "passed" and course.code in self._own_only:
            grade = TRANSFERRED
        elif grade and course.code in self._graded and not spell_result(grade, self._programme.grades):
            grade = None
        # Credits that the course cannot have are in the portal's own unit, such as hours.
        differs = status == "passed" and credits != course.credits and entry.row.has_size(credits)
        term = entry.term if entry.term and len(entry.term) <= MAX_CODE_LENGTH else None
        credits = round(credits, 3) if differs and credits and credits != round(credits, 3) else credits
        return Attempt(course.code, status, term, grade, credits if differs else None)

    def _outcomes(self, entry: AttemptEntry, course: Course) -> list[Answer]:
        labels = zip((_("Passed"), _("Failed"), _("Taking it now")), _STATUSES.values(), strict=True)
        return [Answer(label, self._attempt(entry, course, status)) for label, status in labels]

    def _ask_outcome(self, entry: AttemptEntry) -> None:
        course = entry.row.courses[0]
        values = {"course": course.title, "result": quoted(entry.outcome.shown)}
        if entry.outcome.shown:
            text = _("%(course)s: it is not clear whether %(result)s is a pass. Did you pass?") % values
        else:
            text = _("%(course)s has no result here. Did you pass?") % values
        self._ask(entry, course.code, text, self._outcomes(entry, course))

    def _ask_course(self, entry: AttemptEntry) -> None:
        row, status = entry.row, _STATUSES.get(entry.status)
        values = {
            "text": quoted(_printed_course_name(row)),
            "count": len(row.courses),
            "course": row.courses[0].title,
        }
        if len(row.courses) > 1:
            text = _("%(text)s could be any of %(count)s courses. Which is it?") % values
        else:
            text = _("Is %(text)s the course %(course)s?") % values
        if status is None and len(row.courses) == 1:
            answers = self._outcomes(entry, row.courses[0])
        else:
            label = _("It is %s") if status else _("I passed %s")
            answers = [
                Answer(label % course.short_name, self._attempt(entry, course, status or "passed"))
                for course in row.courses[:_MOST_CHOICES]
            ]
        if status == "passed" and (transfer := _transfer_from_row(row)):
            label = _("Transfer credit, %s") % credits_text(transfer.credits)
            answers.append(Answer(label, transfer=transfer))
        self._ask(entry, None, text, answers)

    def _ask(self, entry: AttemptEntry, course: str | None, text: str, answers: Sequence[Answer]) -> None:
        line, offered = entry.row.line, (*answers, Answer(_("Leave it out")))
        question = Question(course, line.number, text, line.text, offered, entry.outcome.speaks_against)
        self._questions.append(question)
        self.leave_out(line, text, QUESTION)

    def transcript(self, assumption: str) -> Transcript:
        remarks = [remark for _number, remark in sorted(self._remarks, key=lambda pair: pair[0])]
        if any(entry.outcome.is_assumed for entry, _attempt in self._record):
            cause = _("The pass mark is not stated, so %s. Check the results in your record.") % assumption
            remarks.append(Diagnostic("", cause, "warning"))
        if lost := [e.outcome.grade for e, attempt in self._record if e.outcome.grade and not attempt.grade]:
            cause = _("These grades are not among the programme's, so their courses count as ungraded: %s.")
            remarks.append(Diagnostic("", cause % join_words(list(dict.fromkeys(lost)), limit=5), "warning"))
        record = _oldest_first(self._record)
        return Transcript(record, tuple(remarks), tuple(self._transfer), tuple(self._questions))


def _printed_course_name(row: ResultRow) -> str:
    return " ".join(filter(None, [row.code, printed_text(row.line, row.title)]))[:MAX_CODE_LENGTH].strip()


def _transfer_from_row(row: ResultRow) -> Transfer | None:
    credits = credits_of(row) or Decimal(0)
    is_valid = 0 < credits <= MAX_COURSE_CREDITS and credits == round(credits, 3)
    return Transfer(credits, _printed_course_name(row)) if is_valid else None


def _oldest_first(record: Sequence[tuple[AttemptEntry, Attempt]]) -> tuple[Attempt, ...]:
    """Sorts the attempts by term. Those without one come first, or last if they are in progress."""
    positions = [entry.position for entry, _attempt in record if entry.position]
    if not positions:
        return tuple(attempt for _entry, attempt in record)

    def order(pair: tuple[AttemptEntry, Attempt]) -> tuple[object, ...]:
        entry, attempt = pair
        unknown = (9999, 0) if attempt.status == "in_progress" else (0, 0)
        is_retaken = attempt.status == "failed" and positions[0] > positions[-1]
        return entry.position or unknown, entry.date.toordinal() if entry.date else 0, not is_retaken

    return tuple(attempt for _entry, attempt in sorted(record, key=order))
