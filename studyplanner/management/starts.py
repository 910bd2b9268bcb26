"""Works out the first planned term of a student whose record names its terms."""

from collections.abc import Iterator
from dataclasses import replace

from studyplanner.curriculum.checks import depends_on_term_number
from studyplanner.curriculum.formats.student_data import implied_max_terms, with_year
from studyplanner.curriculum.keys import PLANNED_TERM, map_key_values, stated_keys
from studyplanner.curriculum.limits import MAX_TERMS
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.ungraded import TRANSFERRED
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import read_document
from studyplanner.plans.asking.dates import Dates, term_number_after


def with_year_after_record(student: Student, programme: Programme) -> Student:
    """Fills in a missing year: the current one, or the first in which the start follows the record."""
    if student.year is not None:
        return student
    dates, last = _student_dates(student, programme), _last_record_position(student, programme)
    years = 0 if last is None else max(0, (last - dates.first) // len(programme.seasons) + 1)
    return replace(student, year=dates.first // len(programme.seasons) + years)


def starting_after_record(student: Student, programme: Programme) -> Student:
    """Moves the start to the regular term after the record, unless the student has named a later one."""
    dates, last = _student_dates(student, programme), _last_record_position(student, programme)
    if last is None or ((student.start or student.year) and dates.first > last):
        return student
    term = dates.term(dates.regular_after(last))
    later = dates.starting(student, term)
    if student.start and student.year:
        later = replace(later, term_number=term_number_after(student.term_number, dates, term - 1))
    if term != 1:
        later = replace(later, sections=())
    if student.max_terms == implied_max_terms(student, programme):
        later = replace(later, max_terms=implied_max_terms(later, programme))
    return later


def start_warnings(student: Student, programme: Programme) -> Iterator[Diagnostic]:
    """Warns if the plan starts within the record, or skips a coming term because `start` is missing."""
    dates, last = _student_dates(student, programme), _last_record_position(student, programme)
    if last is None:
        return
    following = dates.term(dates.regular_after(last))
    skips_a_term = student.start is None and following < 1 and dates.position(following) >= dates.today
    if dates.first <= last or skips_a_term:
        after = dates.starting(student, following)
        cause = (
            f"the record runs to {dates.name(dates.term(last))}, and the plan starts in {dates.name(1)}; "
            f"for {dates.name(following)}, write start: {after.start} and year: {after.year}"
        )
        yield Diagnostic("start", cause, "warning")


def term_number_warnings(student: Student, programme: Programme) -> Iterator[Diagnostic]:
    """Suggests a `term_number` from the record, if the file gives none and a rule counts terms of study."""
    dates, last = _student_dates(student, programme), _last_record_position(student, programme)
    if last is None or not depends_on_term_number(programme):
        return
    own = (dates.position_of(attempt.term) for attempt in student.record if attempt.grade != TRANSFERRED)
    positions = range(min((at for at in own if at is not None), default=last + 1), last + 1)
    likely = min(MAX_TERMS, 1 + sum(not dates.is_optional(at) for at in positions))
    if likely > student.term_number:
        cause = (
            "is not given, so deadlines and other rules on terms of study count as for a new student; "
            f"by the terms of the record, {dates.name(dates.term(dates.regular_after(last)))} is probably "
            f"term {likely}: if so, write term_number: {likely}"
        )
        yield Diagnostic("term_number", cause, "warning")


def gives_term_number(content: bytes, path: str) -> bool:
    return read_document(content, path)["term_number"].given


def moved_start_notes(before: Student, after: Student, programme: Programme) -> Iterator[Diagnostic]:
    """Warns of the student's keys that count terms from the start, if the start has moved."""
    timeless = map_key_values(before, lambda kind, value: None if kind == PLANNED_TERM else value)
    counting = {
        "terms": before.terms,
        "max_terms": before.max_terms != implied_max_terms(before, programme),
        **{
            key.name: getattr(timeless, key.name) != value
            for key, value in stated_keys(before)
            if key.item_type
        },
        "terms_left": before.running and after.running,
        "transfer": any(one.term for one in before.transfer),
    }
    keys, dates = ", ".join(key for key, value in counting.items() if value), _student_dates(after, programme)
    if before.sections and not after.sections:
        yield Diagnostic("sections", f"are left out, since the plan now starts in {dates.name(1)}", "warning")
    if keys and dates != _student_dates(before, programme):
        cause = f"is now {dates.name(1)}; check what counts its terms from there: {keys}"
        yield Diagnostic("start", cause, "warning")


def _student_dates(student: Student, programme: Programme) -> Dates:
    return Dates.of(programme, with_year(student))


def _last_record_position(student: Student, programme: Programme) -> int | None:
    return _student_dates(student, programme).last_position(attempt.term for attempt in student.record)
