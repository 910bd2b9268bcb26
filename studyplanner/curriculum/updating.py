"""Merges newer results into a student's record. The newer result wins, and a repeated one counts once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.term_positions import position_of
from studyplanner.files import parse_number


def with_transcript_added(
    student: Student, programme: Programme, record: Sequence[Attempt], transfer: Sequence[Transfer] = ()
) -> Student:
    """Adds a transcript's `record` and `transfer`, which may repeat what the student has already entered."""
    merged: list[Attempt | None] = list(student.record)
    retaken = courses_to_retake(student, programme)
    for course, newer in grouped(record, lambda attempt: attempt.course).items():
        _merge_course_attempts(merged, newer, programme, is_retaken=course in retaken)
    kept, added = merged[: len(student.record)], merged[len(student.record) :]
    whole = (*filter(None, kept), *sorted(filter(None, added), key=record.index))
    further = (new for old, new in matched_transfers(student.transfer, transfer) if not old)
    retake = open_retakes(student, whole, programme)
    return replace(student, record=whole, retake=retake, transfer=(*student.transfer, *further))


def courses_to_retake(student: Student, programme: Programme) -> set[str]:
    """Returns the passed courses that the student wants to retake, may retake or is retaking."""
    known = tuple(attempt for attempt in student.record if attempt.course in programme.by_code)
    passed = {attempt.course for attempt in known if attempt.status == "passed"}
    if not passed:
        return set()
    running = {attempt.course for attempt in known if attempt.status == "in_progress"}
    auditor = Auditor(Request(programme, replace(student, record=known)))
    return {code for code in passed if code in running or auditor.may_retake(code)}


def open_retakes(student: Student, record: Sequence[Attempt], programme: Programme) -> tuple[str, ...]:
    """Returns the student's `retake` without the courses that the newer record has passed or in progress."""
    index = CourseIndex(programme)

    def is_open(code: str) -> bool:
        before, after = (
            [each.status != "failed" for each in attempts if each.course in index.equivalents(code)]
            for attempts in (student.record, record)
        )
        # If the old record lacks the course, its first new pass is the one that the retake is to improve.
        return sum(after) <= (sum(before) if before else 1)

    return tuple(filter(is_open, student.retake))


def with_result(record: Sequence[Attempt], said: Attempt, programme: Programme) -> tuple[Attempt, ...]:
    """Adds a result that the student typed in. It ends a running attempt, and a fail takes back a pass."""
    own = [at for at, attempt in enumerate(record) if attempt.course == said.course]
    running = [at for at in own if record[at].status == "in_progress"]
    passes = [at for at in own if record[at].status == "passed"]
    if len(passes) < programme.by_code[said.course].repeat:
        passes = []
    if said.status == "in_progress":
        # A running attempt beside a pass with details is a retake for a better grade, so the pass stays.
        passes = [at for at in passes if record[at] == Attempt(said.course)]
    if not (running or passes):
        return (*record, said)
    at = (running or passes)[-1]
    if record[at].status == said.status:
        return tuple(record)
    return (*record[:at], merged_attempt(record[at], said, is_dated=False), *record[at + 1 :])


def matched_transfers(
    older: Sequence[Transfer], newer: Sequence[Transfer]
) -> list[tuple[Transfer | None, Transfer]]:
    """Pairs each newer transfer with the older one of equal credits, if any, since their names may differ."""
    known, same = [each for each in older if not each.course], dict[int, Transfer]()
    for by_name in (True, False):
        for at, new in enumerate(newer):
            alike = (
                old for old in known if old.credits == new.credits and (old.name == new.name or not by_name)
            )
            if at not in same and (old := next(alike, None)):
                same[at] = old
                known.remove(old)
    return [(same.get(at), new) for at, new in enumerate(newer)]


def _merge_course_attempts(
    merged: list[Attempt | None], newer: list[Attempt], programme: Programme, *, is_retaken: bool
) -> None:
    """Merges the newer attempts at one course. A removed attempt becomes None, to keep the indexes."""
    older = {at: each for at, each in enumerate(merged) if each and each.course == newer[0].course}
    seasons, course = programme.seasons, programme.by_code.get(newer[0].course)

    def gap(old: Attempt, new: Attempt) -> int | None:
        return term_gap(old.term, new.term, seasons)

    has_pass = any(each.status == "passed" for each in newer)
    may_recur = course is not None and course.repeat > 1

    def is_retake(old: Attempt, new: Attempt) -> bool:
        may_repeat_it = new.status == "passed" and (not (old.grade and new.grade) or same_grade(old, new))
        return is_retaken and old.status == "passed" and not (may_repeat_it or gap(old, new) == 0)

    ways_to_be_the_same: tuple[Callable[[Attempt, Attempt], bool], ...] = (
        # The closest matches come first, so that each of two attempts in one term finds its counterpart.
        lambda old, new: gap(old, new) == 0 and replace(old, term=new.term) == new,
        lambda old, new: gap(old, new) == 0 and (old.status, old.grade) == (new.status, new.grade),
        lambda old, new: gap(old, new) == 0 and old.status == new.status,
        lambda old, new: gap(old, new) == 0,
        lambda old, new: gap(old, new) is None and old.status == new.status and same_grade(old, new),
        lambda old, new: gap(old, new) is None and old.status == new.status,
        lambda old, new: old.status == "in_progress" and (gap(old, new) or 0) >= 0,
        lambda old, new: old.status == "passed" and not has_pass and gap(old, new) is None,
        # A later fail replaces a pass, or the course would still count as passed.
        lambda old, new: (
            (old.status, new.status) == ("passed", "failed")
            and not (has_pass or may_recur)
            and (gap(old, new) or 0) > 0
        ),
    )
    for is_same in ways_to_be_the_same:
        for new in reversed(list(newer)):
            same = (at for at, old in older.items() if is_same(old, new) and not is_retake(old, new))
            if (at := next(same, None)) is not None:
                old = older.pop(at)
                merged[at] = merged_attempt(old, new, is_dated=gap(old, new) == 0)
                newer.remove(new)
    for at, old in older.items():
        if old == Attempt(old.course) and not (has_pass or is_retaken):
            merged[at] = None
    merged += newer


def term_gap(old: str | None, new: str | None, seasons: tuple[str, ...]) -> int | None:
    """Returns the number of terms from the old term to the new one, or None if that is unknown."""
    then, now = position_of(old, seasons), position_of(new, seasons)
    if then is None or now is None:
        return 0 if old and old == new else None
    return now - then


def same_grade(old: Attempt, new: Attempt) -> bool:
    """Whether both have a grade and it is the same, such as 2 and 2.0."""
    if not (old.grade and new.grade):
        return False
    number = parse_number(old.grade)
    return old.grade == new.grade or (number is not None and number == parse_number(new.grade))


def merged_attempt(old: Attempt, new: Attempt, *, is_dated: bool) -> Attempt:
    """Returns `new` with the details that only `old` has. `is_dated` says that both are of the same term."""
    if is_dated and new.status == "in_progress" != old.status:
        return old  # A transcript that shows the attempt as running is older than its result.
    new = replace(new, term=new.term or old.term, credits=old.credits if new.credits is None else new.credits)
    if old.status != new.status:
        return new
    return replace(new, grade=new.grade or old.grade, terms_left=new.terms_left or old.terms_left)
