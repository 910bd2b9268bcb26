"""Newer results, merged into a record. The later word wins, and what is said twice counts once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.term_positions import position_of


def updated(
    student: Student, programme: Programme, record: Sequence[Attempt], transfer: Sequence[Transfer] = ()
) -> Student:
    """`record` and `transfer` are a transcript's, which may repeat what the student has said already."""
    merged: list[Attempt | None] = list(student.record)
    for course in dict.fromkeys(attempt.course for attempt in record):
        _merge(merged, [attempt for attempt in record if attempt.course == course], programme.seasons)
    kept, added = merged[: len(student.record)], merged[len(student.record) :]
    return replace(
        student,
        record=(*filter(None, kept), *sorted(filter(None, added), key=record.index)),
        transfer=(*student.transfer, *_new_transfers(student.transfer, transfer)),
    )


def with_result(record: Sequence[Attempt], said: Attempt, programme: Programme) -> tuple[Attempt, ...]:
    """One result that the student gives by hand. It ends a running attempt, and a fail takes back a pass."""
    own = [at for at, attempt in enumerate(record) if attempt.course == said.course]
    running = [at for at in own if record[at].status == "in_progress"]
    passes = [at for at in own if record[at].status == "passed"]
    if len(passes) < programme.by_code[said.course].repeat:
        passes = []
    if said.status == "in_progress":
        # Beside a pass with details, it is another try for a better grade.
        passes = [at for at in passes if record[at] == Attempt(said.course)]
    if not (running or passes):
        return (*record, said)
    at = (running or passes)[-1]
    if record[at].status == said.status:
        return tuple(record)
    return (*record[:at], replace(said, term=said.term or record[at].term), *record[at + 1 :])


def left_running(student: Student, record: Sequence[Attempt]) -> list[Attempt]:
    """The updated student's running attempts that the transcript lacks. They may have been dropped."""
    running = {attempt.course for attempt in record if attempt.status == "in_progress"}
    return [each for each in student.record if each.status == "in_progress" and each.course not in running]


def _merge(merged: list[Attempt | None], newer: list[Attempt], seasons: tuple[str, ...]) -> None:
    """For the attempts at one course. One that is taken back leaves None, so that places stay."""
    older = {at: each for at, each in enumerate(merged) if each and each.course == newer[0].course}

    def gap(old: Attempt, new: Attempt) -> int | None:
        """In terms, if both are dated."""
        then, now = position_of(old.term, seasons), position_of(new.term, seasons)
        if then is None or now is None:
            return 0 if old.term and old.term == new.term else None
        return now - then

    has_pass = any(each.status == "passed" for each in newer)
    ways_to_be_the_same: tuple[Callable[[Attempt, Attempt], bool], ...] = (
        lambda old, new: gap(old, new) == 0 and old.status == new.status,
        lambda old, new: gap(old, new) == 0,
        lambda old, new: gap(old, new) is None and old.status == new.status,
        lambda old, new: old.status == "in_progress" and (gap(old, new) or 0) >= 0,
        lambda old, new: old.status == "passed" and not has_pass and gap(old, new) is None,
    )
    for is_same in ways_to_be_the_same:
        for new in reversed(list(newer)):
            at = next((at for at, old in older.items() if is_same(old, new)), None)
            if at is not None:
                old = older.pop(at)
                merged[at] = _later_word(old, new, is_dated=gap(old, new) == 0)
                newer.remove(new)
    for at, old in older.items():
        if old == Attempt(old.course) and not has_pass:
            merged[at] = None
    merged += newer


def _later_word(old: Attempt, new: Attempt, *, is_dated: bool) -> Attempt:
    if old.status != new.status:
        # A transcript that still has it running in that very term is older than its result.
        return old if is_dated and new.status == "in_progress" else replace(new, term=new.term or old.term)
    return replace(
        new,
        term=new.term or old.term,
        grade=new.grade or old.grade,
        credits=old.credits if new.credits is None else new.credits,
        terms_left=new.terms_left or old.terms_left,
    )


def _new_transfers(older: Sequence[Transfer], newer: Sequence[Transfer]) -> list[Transfer]:
    """A student names a transfer in their own words, so one of the same size is taken to be the same."""
    known, left = [each for each in older if not each.course], list(newer)
    for by_name in (True, False):
        for new in list(left):
            same = (old for old in known if old.credits == new.credits)
            if old := next((old for old in same if old.name == new.name or not (by_name or old.term)), None):
                known.remove(old)
                left.remove(new)
    return left
