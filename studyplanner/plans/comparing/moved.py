"""What a search changed on the board before it, and why."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain.schedules import Run, runs, with_added, without
from studyplanner.curriculum.plan import Schedule
from studyplanner.plans.asking.requests import audit_of
from studyplanner.plans.comparing.comparison import Difference, Shown, differences_shown
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant

MOST_EXPLAINED = 16
"""Each takes an audit."""


def what_moved(audited: AuditedVariant) -> list[Difference] | None:
    """None where there was no board before. A course that has been passed meanwhile is no change."""
    variant, student = audited.variant, audited.student
    if variant.near is None or audited.plan is None:
        return None
    slots = {(code, term) for code, term in variant.slots if code in audited.programme.by_code}
    planned = Counter(code for code, _term in runs(audited.schedule))
    before = [
        run
        for run in sorted({*runs(variant.near), *slots})
        if run[0] in audited.programme.by_code
        and (planned[run[0]] or run[0] not in student.passed or run in slots)
    ]
    failed = {audited.title(each.course) for each in student.record if each.status == "failed"}
    found = differences_shown(
        _shown(audited, before, slots),
        # Of a term's like slots, the last is taken for the one that came.
        _shown(audited, sorted(runs(audited.schedule), key=lambda run: run not in before), audited.open),
        audited,
        audited.programme.by_code,
        failed,
    )
    if variant.closeness == Variant.Closeness.IGNORE:
        return found
    return [replace(each, why=_why(audited, each)) for each in found[:MOST_EXPLAINED]] + found[
        MOST_EXPLAINED:
    ]


def _shown(audited: AuditedVariant, listed: list[Run], slots: Container[Run]) -> Shown:
    """Slots go by their size alone: the area that the old board named them after is not stored."""
    terms: Shown = [[] for _term in range(max((term for _code, term in listed), default=0))]
    for code, term in listed:
        slot = _("A course of your choice, %(credits)s") % {"credits": credits_text(audited.credits(code))}
        terms[term - 1].append((slot if (code, term) in slots else audited.title(code), code))
    return terms


def _why(audited: AuditedVariant, change: Difference) -> str:
    """The rule that the plan would break if this one change were taken back."""
    code, student = change.course.code, audited.student
    if change.kind == "again":
        return _("You failed it.")
    if change.kind == "dropped":
        return _("You chose to avoid it.") if code in student.banned else _("The plan does without it now.")
    if change.now is None or not audited.holds(code, change.now):
        return ""
    undone: Schedule = without(audited.schedule, code, change.now)
    if change.then:
        undone = with_added(undone + ((),) * (change.then - len(undone)), code, change.then)
    broken = audit_of(audited.variant, audited.advice, undone).violations
    if not broken:
        return ""
    stand_ins = {code for code, _term in audited.open}
    plain = [each for each in broken if stand_ins.isdisjoint((each.course, *each.related))]
    if not plain:
        return _("Otherwise a slot could not be filled.")
    text = audited.dates.worded(min(plain, key=lambda each: each.course != code).text, always=True)
    return (_("If it stayed: %s") if change.then else _("Without it: %s")) % text
