"""Changes that need a new search. Each gives the plan's next variant, still without an answer."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from studyplanner.curriculum.explain.schedules import Run, differences, runs
from studyplanner.curriculum.fitting import fit_to_seasons
from studyplanner.curriculum.formats import student_from_data, student_to_data
from studyplanner.curriculum.guidance import facts_of
from studyplanner.curriculum.plan import EarlierPlan, Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.rules import added_programmes, rules_of, rules_today
from studyplanner.plans.asking.variants import derived_variant, fresh_variant, with_programmes
from studyplanner.plans.changing.by_hand import EditError, without_wishes_for
from studyplanner.plans.changing.carrying_sections import with_fitting_sections
from studyplanner.plans.models import Variant
from studyplanner.plans.reading import pace
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.term_names import with_term_names


def replan_around_changes(audited: AuditedVariant) -> Variant:
    return search_near_board(audited, _("Planned around your changes"), pin_manual_changes(audited))


def ban(audited: AuditedVariant, course: str) -> Variant:
    student = without_wishes_for(pin_manual_changes(audited), course)
    student = replace(student, banned=tuple(sorted({*student.banned, course})))
    return search_near_board(audited, _("Banned %(course)s") % {"course": audited.title(course)}, student)


def replan_from_scratch(audited: AuditedVariant) -> Variant:
    chosen = [each for each in audited.attended if each.is_chosen]
    return _new_search(audited, _("Searched for the best plan"), audited.student, sections=chosen)


def retry(audited: AuditedVariant) -> Variant:
    return _copy_search_closeness(audited.variant, derived_variant(audited.variant, _("Searched again")))


def apply_fix(audited: AuditedVariant, fix: int) -> Variant:
    fixes = audited.found.fixes if audited.found else ()
    if fix >= len(fixes):
        raise EditError(_("That fix is no longer on offer."))
    label = with_term_names(fixes[fix].text, audited.dates, audited.student)
    return search_near_board(audited, label, fixes[fix].student)


def finish_sooner(audited: AuditedVariant) -> Variant:
    if (offer := pace.earlier_finish(audited)) is None:
        raise EditError(_("That is no longer on offer."))
    student = replace(audited.student, terms=None, max_terms=offer.terms)
    return _new_search(audited, _("Finish by %(term)s") % {"term": offer.graduation}, student)


def plan_shortest(audited: AuditedVariant) -> Variant:
    label = _("Searched for the shortest plan")
    return _new_search(audited, label, pin_manual_changes(audited), goal="recommended")


def return_to_usual_pace(audited: AuditedVariant) -> Variant:
    student = pace.without_deadline(audited, pin_manual_changes(audited))
    return _new_search(audited, _("Back to the usual pace"), student)


def take_shortcut(audited: AuditedVariant) -> Variant:
    if (offer := audited.variant.shortcut) is None:
        raise EditError(_("That is no longer on offer."))
    student = student_from_data(offer["student"], audited.programme)
    label = _("Finish by %(term)s") % {"term": audited.dates.name(offer["terms"])}
    return _new_search(audited, label, student)


def specialise(audited: AuditedVariant, name: str) -> Variant:
    if not any(part.name == name for area in audited.open_choices for part in area.parts):
        raise EditError(_("That is no longer on offer."))
    student = pin_manual_changes(audited)
    student = replace(student, specialisation=(*student.specialisation, name))
    return search_loosely(audited, _("Specialised in %(area)s") % {"area": audited.area_names[name]}, student)


def drop_programme(audited: AuditedVariant, name: str) -> Variant:
    """Removes the added programme whose code is `name`."""
    added = audited.programme.added
    place = next((at for at, each in enumerate(added) if each.code == name), None)
    if place is None:
        raise EditError(_("That programme is not part of this plan."))
    student, audit, own = pin_manual_changes(audited), audited.audit, set[str]()
    if audit:
        areas = (area.name for top in added[place].requirements for area in top.walk())
        own = {code for area in areas for code in audit.areas.get(area, ())}
        own -= set(audit.counted_twice.get(name, ()))
    variant = search_loosely(audited, _("Removed %(name)s") % {"name": added[place].name}, student, own)
    return with_programmes(variant, variant.added[:place] + variant.added[place + 1 :], student)


def update(audited: AuditedVariant) -> Variant:
    """Replans under today's rules. Raises InputError if the student's details name something they lack."""
    programme, added = audited.saved.programme, added_programmes(audited.variant)
    rules, change = rules_today(programme, added), audited.rule_change
    moved = fit_to_seasons(audited.student, audited.programme, rules)
    details = audited.variant.details if moved == audited.student else student_to_data(moved, rules)
    student, attended = student_from_data(details, rules), audited.attended
    label = _("Replanned with today's rules and advice")
    if change and change.of_timetables and audited.audit:
        student, attended = with_fitting_sections(audited, Request(rules, student))
        label = label if change.of_rules else _("Replanned for today's timetable")
    variant = fresh_variant(programme, student, audited.request.goal, label, added)
    variant.sections = attended
    if change and change.of_timetables:
        return (
            search_keeping_board(audited, variant)
            if audited.audit
            else _copy_search_closeness(audited.variant, variant)
        )
    return variant


def search_keeping_board(audited: AuditedVariant, variant: Variant) -> Variant:
    """Sets up a search under today's rules that changes as little of the board as it can."""
    known, change = rules_of(variant).by_code, audited.rule_change
    terms = audited.terms_under(rules_of(variant))
    near = [list(filter(known.__contains__, codes)) for codes in terms.relaid(audited.schedule)]
    variant.keep(near, earlier_plan(audited, whole=bool(change and not change.of_rules and audited.plan)))
    variant.slots = sorted((code, terms.places[term]) for code, term in audited.open if term in terms.places)
    return variant


def search_near_board(audited: AuditedVariant, label: str, student: Student) -> Variant:
    """Returns a search that changes as little as it can of the last board that the student saw."""
    variant = _new_search(audited, label, student)
    if not audited.schedule:
        return _copy_search_closeness(audited.variant, variant)
    variant.keep(audited.schedule, earlier_plan(audited))
    return variant


def earlier_plan(audited: AuditedVariant, over: int = 0, *, whole: bool = False) -> EarlierPlan:
    """Describes the board after its first `over` terms. With `whole`, even unneeded courses are kept."""
    if audited.audit is None:
        return EarlierPlan(**audited.variant.earlier)
    past = runs(audited.without_slots[:over])
    slots = tuple(code for code, term in sorted(audited.open) if term > over)
    return EarlierPlan(
        missed=tuple(code for code, _term in past),
        spare=tuple(code for code, _term in runs(audited.schedule[over:])) if whole else (),
        slots=slots,
        movable=slots,
        open_choices=tuple(area.name for area in audited.open_choices),
    )


def _copy_search_closeness(asked: Variant, variant: Variant) -> Variant:
    variant.near, variant.closeness, variant.earlier = asked.near, asked.closeness, asked.earlier
    return variant


def search_loosely(
    audited: AuditedVariant, label: str, student: Student, free: Container[str] = ()
) -> Variant:
    """Returns a search near the board, but free to replace the stand-ins and the courses in `free`."""
    near = [[code for code in codes if code not in free] for codes in audited.without_slots]
    return _new_search(audited, label, student, near=near or None)


def _new_search(audited: AuditedVariant, label: str, student: Student, **fields: Any) -> Variant:
    board = {"slots": sorted(audited.open), "sections": audited.attended} if audited.audit else {}
    return derived_variant(audited.variant, label, student, **board | fields)


def pin_manual_changes(audited: AuditedVariant) -> Student:
    """Returns the student with pins on the courses placed by hand, and bans on the electives removed."""
    pinned = {**audited.student.pinned, **dict(sorted(placed_by_hand(audited)))}
    return _without_removed(audited, replace(audited.student, pinned=pinned), audited.programme)


def with_edits_as_wishes(audited: AuditedVariant, student: Student, rules: Programme) -> Student:
    """Returns `student` wanting the electives added by hand, and banning those removed by hand."""
    before = {code for code, _term in runs(audited.origin.schedule)} if audited.origin else set()
    added = {code for code, _term in placed_by_hand(audited) - audited.open} - before
    wanted = _electives(added, rules) - {*student.banned, *student.passed, *student.wanted}
    return _without_removed(audited, replace(student, wanted=(*student.wanted, *sorted(wanted))), rules)


def placed_by_hand(audited: AuditedVariant) -> set[Run]:
    """The runs that the student has added or moved since the last search."""
    if (origin := audited.origin) is None:
        return set()
    placed = {(one.course, one.after) for one in differences(origin.schedule, audited.schedule) if one.after}
    # A stand-in that only replaced another in the same term was not placed by the student.
    gained = Counter(term for _code, term in audited.open) - Counter(term for _code, term in origin.open)
    return {run for run in placed if run not in audited.open or run[1] in gained}


def _removed_by_hand(audited: AuditedVariant) -> set[str]:
    """The courses that have been on the board since the last search and are gone. Slots do not count."""
    if (origin := audited.origin) is None:
        return set()
    shown = set(runs(origin.without_slots))
    for edited, slots in origin.variant.derived.filter(role=Variant.Role.STEP).values_list("edited", "slots"):
        shown |= set(runs(edited or ())) - {(code, term) for code, term in slots}
    return {code for code, _term in shown} - {code for code, _term in runs(audited.schedule)}


def _without_removed(audited: AuditedVariant, student: Student, rules: Programme) -> Student:
    asked = {*student.wanted, *student.retake, *student.pinned, *student.due, *student.banned}
    asked |= {name.course for name in student.sections}
    return replace(
        student, banned=(*student.banned, *sorted(_electives(_removed_by_hand(audited), rules) - asked))
    )


def _electives(codes: set[str], rules: Programme) -> set[str]:
    return (codes & rules.by_code.keys()) - facts_of(rules).compulsory
