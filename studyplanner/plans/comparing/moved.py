"""Tells what a search changed on the previous board, and why."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit.report import Audit, Progress, Violation
from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain.schedules import Run, runs, with_added, without_run
from studyplanner.curriculum.explain.what_else.slot_names import slot_names
from studyplanner.curriculum.plan import Schedule
from studyplanner.plans.asking.requests import audit_of
from studyplanner.plans.comparing.comparison import CourseDifference, TitlesByTerm, differences_shown
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.earlier import earlier_boards
from studyplanner.plans.reading.term_names import ABOUT_TERMS_OF_STUDY

MOST_EXPLAINED = 16
"""Only this many changes get a reason, since each reason takes an audit."""


def what_moved(audited: AuditedVariant) -> list[CourseDifference] | None:
    """Lists the search's changes, or None if there was no board. A course passed since is no change."""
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
    old_names, new_names = _slot_names(audited, slots)
    # New runs come last, so that among a term's equal slots the new one is taken to have arrived.
    now = sorted(runs(audited.schedule), key=lambda run: run not in before)
    found = differences_shown(
        _titles_by_term(audited, before, slots, old_names),
        _titles_by_term(audited, now, audited.open, new_names),
        audited,
        audited.programme.by_code,
        failed,
    )
    most = 0 if variant.closeness == Variant.Closeness.IGNORE else MOST_EXPLAINED
    return [replace(each, why=_reason_for_change(audited, each)) for each in found[:most]] + found[most:]


def _slot_names(audited: AuditedVariant, old_slots: set[Run]) -> tuple[dict[str, str], dict[str, str]]:
    """Returns slot names by stand-in, for the previous board and this one. Empty if the former is gone."""
    earlier = next(earlier_boards(audited), None) if old_slots else None
    if earlier is None or not {code for code, _term in old_slots} <= {code for code, _term in earlier.open}:
        return {}, {}
    # Both boards use the same open choices, so that deciding a specialisation renames no slot.
    choices = (*earlier.laid_out.open_choices, *audited.laid_out.open_choices)

    def names(board: AuditedVariant) -> dict[str, str]:
        return slot_names(board.programme, replace(board.laid_out, open_choices=choices))

    return names(earlier), names(audited)


def _titles_by_term(
    audited: AuditedVariant, listed: list[Run], slots: Container[Run], names: Mapping[str, str]
) -> TitlesByTerm:
    """Returns the titles of the runs by term. A slot without a name is titled by its credits alone."""

    def slot_title(code: str) -> str:
        text = _("%(slot)s, %(credits)s") if code in names else _("A course of your choice, %(credits)s")
        return text % {"slot": names.get(code), "credits": credits_text(audited.credits(code))}

    terms: TitlesByTerm = [[] for _term in range(max((term for _code, term in listed), default=0))]
    for code, term in listed:
        terms[term - 1].append((slot_title(code) if (code, term) in slots else audited.title(code), code))
    return terms


def _reason_for_change(audited: AuditedVariant, change: CourseDifference) -> str:
    """Returns the reason for a change: usually the rule that the plan would break without it."""
    code, student = change.course.code, audited.student
    if change.kind == "again":
        return _("You failed it.")
    if change.kind == "dropped":
        return _("You chose to avoid it.") if code in student.banned else _("The plan does without it now.")
    if change.kind == "resized" or change.now is None or not audited.holds(code, change.now):
        return ""
    undone: Schedule = without_run(audited.schedule, code, change.now)
    if change.then:
        undone = with_added(
            undone + ((),) * (change.then - len(undone)), audited.sized(code, change.now), change.then
        )
    audit = audit_of(audited.variant, audited.advice, undone)
    was_last = change.then == len(audited.variant.near or ()) < change.now == len(audited.schedule)
    if was_last and all(each.kind == "together" for each in audit.violations):
        return _("It stays in your last term.")
    if not audit.violations:
        return ""
    stand_ins = {code for code, _term in audited.open}
    plain = [
        each
        for each in audit.violations
        if stand_ins.isdisjoint(each.related)
        and (each.course not in stand_ins or (each.course == code and each.kind == "requires"))
    ]
    if not plain:
        return _("Otherwise a slot could not be filled.")
    violation = min(plain, key=lambda each: each.course != code)
    if not change.then and violation.kind in ("area", "total"):
        return _unmet_area_text(audit, audited.area_names)
    return (_("If it stayed: %s") if change.then else _("Without it: %s")) % _fault_text(audited, violation)


def _fault_text(audited: AuditedVariant, violation: Violation) -> str:
    text = violation.text
    if violation.course and any(code == violation.course for code, _term in audited.open):
        text = text.replace(audited.title(violation.course), _("The likely course in this slot"), 1)
    return text if violation.kind in ABOUT_TERMS_OF_STUDY else audited.dates.worded(text, always=True)


def _unmet_area_text(audit: Audit, names: dict[str, str]) -> str:
    area = _innermost_unmet_area(audit.progress)
    if area is None:
        return _("Without it, the plan would have too few credits.")
    if area.needed_credits > area.credits:
        values = {"area": names[area.name], "credits": credits_text(area.needed_credits - area.credits)}
        return _("Without it, %(area)s would be %(credits)s short.") % values
    return _("Without it, %(area)s would not be complete.") % {"area": names[area.name]}


def _innermost_unmet_area(areas: Sequence[Progress]) -> Progress | None:
    """Returns the innermost unmet area, but no part of a choice: the board may show another part."""
    area = next((each for each in areas if each.chosen and not each.met), None)
    if area and all(part.chosen for part in area.parts):
        return _innermost_unmet_area(area.parts) or area
    return area
