"""Replanning for changed details, as near to the board as the change allows."""

from collections import Counter
from collections.abc import Set
from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.explain.schedules import Run, runs
from studyplanner.curriculum.formats import student_to_data
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.curriculum.student import Student
from studyplanner.plans.changing.carrying_sections import with_first_choices, with_fitting_sections
from studyplanner.plans.changing.passing_time import with_results, without_pins
from studyplanner.plans.changing.replanning import earlier_plan, placed_by_hand, with_edits_as_wishes
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant

Closeness = Variant.Closeness
AHEAD_SHARE_OF_CAP = Decimal("0.5")
"""A student who is ahead of their board by this share of a term's cap may get a shorter plan."""


def without_stand_in_pins(audited: AuditedVariant) -> Student:
    """Returns the student without the pins on stand-ins, which only hold a slot in its term."""
    student = audited.student
    return without_pins(
        student,
        (code for code, term in _current_or_earlier_slots(audited) if student.pinned.get(code) == term),
    )


def is_unchanged(before: AuditedVariant, after: AuditedVariant) -> bool:
    """Whether `after` asks the same as `before`, and `before` has a board or is being searched."""

    def asked(audited: AuditedVariant) -> tuple[object, ...]:
        student, variant = audited.dates.starting(without_stand_in_pins(audited)), audited.variant
        details = student_to_data(replace(student, record=(), version=None))
        unordered = {key: sorted(map(str, v)) if isinstance(v, list) else v for key, v in details.items()}
        rules = variant.snapshot_id, variant.added, variant.timetables
        return rules, variant.goal, Counter(student.record), unordered

    return bool(before.audit or before.is_searching) and asked(before) == asked(after)


def near_the_board(before: AuditedVariant, variant: Variant) -> Variant:
    """Sets up the search of an unsaved variant with new details, so that it stays near `before`."""
    entered = AuditedVariant(before.saved, variant)
    rules = entered.programme
    variant.student = student_to_data(with_results(before, entered.student, rules), rules)
    after = AuditedVariant(before.saved, variant)
    variant.sections = before.attended
    board = before.schedule if before.audit else tuple(map(tuple, before.variant.near or ()))
    if not (board and before.terms_under(rules).is_same):
        return variant
    over, known = after.dates.first - before.dates.first, after.programme.by_code
    variant.slots = sorted(
        (code, term - over)
        for code, term in _current_or_earlier_slots(before)
        if term > over and code in known
    )
    left = ((),) * max(0, -over) + board[max(0, over) :]
    near = tuple(tuple(filter(known.__contains__, codes)) for codes in left)
    variant.closeness = _choose_closeness(before, after, board[: max(0, over)], near)

    gained = Counter(a.course for a in after.student.passes) - Counter(
        a.course for a in before.student.passes
    )
    student = with_edits_as_wishes(before, after.student, after.programme)
    if variant.closeness != Closeness.KEEP and before.plan and not over:
        placed = {code: term for code, term in sorted(placed_by_hand(before) - before.open) if code in known}
        usable = {c: t for c, t in placed.items() if after.calendar.is_open(t) and c not in student.banned}
        student = replace(student, pinned=usable | dict(student.pinned))
    done = {code for code in gained if known[code].repeat == 1}
    student = without_pins(student, done)
    student = replace(student, sections=tuple(name for name in student.sections if name.course not in done))
    if over:
        student, variant.sections = with_first_choices(Request(rules, student), near, before.attended)
    elif before.audit and variant.timetables != before.variant.timetables:
        student, variant.sections = with_fitting_sections(before, Request(rules, student))
    if Counter(student.record) == Counter(before.student.record):
        student = replace(student, record=before.student.record)  # An approval's digest depends on the order.
    variant.student = student_to_data(student, after.programme)

    frees_slots = _elective_preferences(before) != _elective_preferences(after)
    variant.near = [
        [code for code in codes if not (frees_slots and (code, term) in variant.slots)]
        for term, codes in enumerate(near, 1)
    ]
    if variant.closeness == Closeness.KEEP:
        earlier = earlier_plan(before, over, whole=_needs_same_courses(before, after, over))
        variant.keep(variant.near, earlier)
    return variant


def _current_or_earlier_slots(audited: AuditedVariant) -> Set[Run]:
    """Returns the slots of the variant's board or, if it has no board, of the board before it."""
    return audited.open if audited.audit else {(code, term) for code, term in audited.variant.slots}


def _needs_same_courses(before: AuditedVariant, after: AuditedVariant, over: int) -> bool:
    """Whether the student has gained only what the board planned, so that no course has become needless."""
    old, new = before.student, after.student
    done = runs(before.schedule[:over])
    unplanned = new.passed - old.passed - set().union(*before.without_slots[:over])
    return (
        before.is_valid
        and not (before.audit and any(mean.short for mean in before.audit.means))
        and {(a.course, a.grade) for a in old.record if a.grade} <= {(a.course, a.grade) for a in new.record}
        and set(old.retake) - {code for code, _term in done} <= set(new.retake)
        and len(unplanned) <= len(before.open.intersection(done))
        and sum(each.credits for each in new.transfer) <= sum(each.credits for each in old.transfer)
        and (old.substitutes, old.counted, old.min_credits) == (new.substitutes, new.counted, new.min_credits)
        and {*old.wanted, *old.pinned} - new.passed <= {*new.wanted, *new.pinned}
        and {*new.banned, *new.waived} <= {*old.banned, *old.waived}
    )


def _choose_closeness(
    before: AuditedVariant, after: AuditedVariant, past: Schedule, near: Schedule
) -> Closeness:
    """Decides how near the search stays to the board. `past` are its finished terms, `near` the rest."""
    tried = {attempt.course for attempt in set(after.student.record) - set(before.student.record)}
    is_put_off = any(past) and not tried
    if is_put_off or before.variant.goal != after.variant.goal:
        return Closeness.IGNORE
    has_other_room = (
        after.dates.first < before.dates.first
        or _has_other_caps(before, after, len(past))
        or _credits_ahead(before, after, near) >= AHEAD_SHARE_OF_CAP * after.calendar.usual_cap
    )
    # For the goals that ask for the fewest terms, a higher cap or an optional season is a wish to use it.
    may_be_shorter = after.variant.goal != "typical" and (
        after.calendar.usual_cap > before.calendar.usual_cap
        or set(after.student.extra_seasons) - set(before.student.extra_seasons)
    )
    has_other_electives = _elective_preferences(before) != _elective_preferences(after)
    return Closeness.WEIGH if has_other_room or may_be_shorter or has_other_electives else Closeness.KEEP


def _elective_preferences(audited: AuditedVariant) -> tuple[set[str], ...]:
    """Returns what steers the choice of electives. A change has no effect until the stand-ins are freed."""
    codes = {member.code for member in audited.programme.members}
    return set(audited.student.interests), set(audited.student.specialisation), codes


def _has_other_caps(before: AuditedVariant, after: AuditedVariant, over: int) -> bool:
    """Whether a term's cap is now below its load, or a term that the student had limited has more room."""
    if before.student.max_year_credits != after.student.max_year_credits:
        return True
    for number, term in enumerate(before.audit.terms[over:] if before.audit else (), 1):
        old, new = before.calendar.cap(number + over), after.calendar.cap(number)
        was_limited = number + over in before.student.term_credits
        if new < min(old, term.credits) or (was_limited and new > old):
            return True
    return False


def _credits_ahead(before: AuditedVariant, after: AuditedVariant, near: Schedule) -> Decimal:
    """Returns the credits gained ahead of the plan: later courses passed early, and new transfer credit."""
    gained = after.student.passed - before.student.passed
    early = sum(after.credits(code) for code, _term in runs(near) if code in gained)
    old, new = (sum(each.credits for each in one.student.transfer) for one in (before, after))
    return Decimal(early + new - old)
