"""Exports and imports plans. Every export marks a draft as one, and an import is audited afresh."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from typing import Any, get_args

from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import find_programme
from studyplanner.curriculum.explain.schedules import Run
from studyplanner.curriculum.formats import (
    plan_to_data,
    schedule_from_data,
    student_from_data,
    write_curricular_analytics,
)
from studyplanner.curriculum.formats.plan_data import term_fields
from studyplanner.curriculum.formats.student_data import with_passes_stated
from studyplanner.curriculum.formats.timetables.names import read_section
from studyplanner.curriculum.limits import MAX_AMOUNT
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.sizes import with_sizes
from studyplanner.curriculum.timetable import SectionName
from studyplanner.files import Field, read_document, refusal, write_csv
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import added_programmes, read_added, rules_today
from studyplanner.plans.asking.sections import TermSection
from studyplanner.plans.asking.variants import fresh_variant
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.reading.audited import MOST_COURSES, AuditedVariant
from studyplanner.plans.reading.board import PlanBoard
from studyplanner.plans.schedule_field import sizes_data

FORMAT = 1
KEYS = (
    *("format", "name", "programme", "goal", "student", "schedule", "valid", "broken_rules", "plan"),
    *("with", "sizes", "open", "open_choices", "confirmed", "sections", "chosen_sections"),
)
PROGRAMME_KEYS = ("code", "version", "name")
LONGEST_TEXT = 20_000


def to_data(audited: AuditedVariant) -> dict[str, Any]:
    answer = audited.plan if audited.audit else audited.found
    if answer and audited.has_newer_times:
        answer = replace(answer, status="feasible", proved=(), fewest_terms=None) if audited.audit else None
    sizes = list(map(sizes_data, audited.schedule))
    further = {
        "with": [_programme_identity(each) for each in added_programmes(audited.variant)],
        "sizes": sizes if any(sizes) else [],
        "open": [term.open for term in audited.laid_out.terms] if audited.open else [],
        "open_choices": [area.name for area in audited.open_choices],
        "confirmed": audited.saved.confirmed,
        "sections": _sections_data(audited, chosen=False),
        "chosen_sections": _sections_data(audited, chosen=True),
    }
    return {
        "format": FORMAT,
        "name": audited.saved.name,
        "programme": _programme_identity(audited.saved.programme),
        "goal": audited.variant.goal,
        "student": audited.variant.details,
        "schedule": audited.schedule,
        "valid": audited.is_valid,
        "broken_rules": audited.broken_rules,
        "plan": plan_to_data(answer) if answer else None,
        **{key: value for key, value in further.items() if value},
    }


def to_curricular_analytics(audited: AuditedVariant) -> bytes:
    slots = {code: name for (code, _term), name in audited.slots.items()}
    return write_curricular_analytics(audited.programme, audited.schedule, slots=slots)


def to_csv(board: PlanBoard) -> bytes:
    verdict = _("meets every rule") if board.audited.is_valid else _("DRAFT, breaks rules")
    if board.audited.is_valid and board.audited.out_of_reach:
        verdict = _("TOO SHORT for a required average")
    about_a_course = _("Code"), _("Course"), _("Credits"), _("Area")
    rows: list[list[Any]] = [[_("Term"), _("Term name"), *about_a_course, _("Plan"), _("Broken rule")]]
    for row in board.rows:
        for card in row.cards:
            course, broken = card.course, " ".join(violation.text for violation in card.broken)
            area = _("Retake, no new credit") if card.is_retake else card.colour.area
            names = [course.short_name, course.name, card.credits, area]
            if card.slot:
                names = ["", _("Your choice: %(slot)s") % {"slot": card.slot}, card.credits, card.slot]
            rows.append([row.study_term, row.name, *names, verdict, broken])
        rows += [[row.study_term, row.name, "", "", "", "", verdict, each.text] for each in row.broken]
    today = board.audited.rule_change.broken if board.audited.rule_change else []
    rows += [["", "", "", "", "", "", verdict, text] for text in (*(v.text for v in board.broken), *today)]
    notes = [_("Assumed: %(text)s") % {"text": item.text} for item in board.printed_checklist]
    if board.rests_on_grades:
        notes.append(_("It also rests on grades, which are not shown here."))
    rows += [["", "", "", note, "", "", verdict, ""] for note in notes]
    return write_csv(rows)


def read_plan(content: bytes, name: str) -> tuple[SavedPlan, Variant]:
    """Reads an exported JSON plan into an unsaved plan without an owner, and its step. Raises InputError."""
    document = read_document(content, name)
    document.mapping(KEYS, required=("format", "programme", "student", "schedule"))
    if (document["format"].integer(1, 1000) or FORMAT) > FORMAT:
        document["format"].error(_("This file comes from a newer release of Study Planner."))
    programme = _read_named_programme(document["programme"])
    title = document["name"].text()
    goal: Goal = document["goal"].choice(get_args(Goal)) or "recommended"
    named = [each for each in document["with"].items() if each.mapping(PROGRAMME_KEYS, required=("code",))]
    added = read_added(programme, [(each["code"], each["version"].text()) for each in named])
    choices, confirmed = (
        [each.text(LONGEST_TEXT) or "" for each in document[key].items()]
        for key in ("open_choices", "confirmed")
    )
    student_data, schedule_data = document["student"].plain(), document["schedule"].plain()
    slots, sizes = _read_slots(document), _read_course_credits(document)
    sections = _read_plan_sections(document, rules_today(programme, added).by_code) if programme else []
    document.finish()
    assert programme is not None

    rules = rules_today(programme, added)
    student = student_from_data(with_passes_stated(student_data), rules, name)
    dates = Dates.of(rules, student)
    variant = fresh_variant(programme, dates.starting(student), goal, _("Imported from a file"), added)
    variant.sections = [
        TermSection(dates.position(term), section, chosen) for term, section, chosen in sections
    ]
    variant.edited = [
        with_sizes(codes, sizes[at]) if at < len(sizes) else codes
        for at, codes in enumerate(schedule_from_data(schedule_data, rules, name))
    ]
    if sum(map(len, variant.edited)) > MOST_COURSES:
        cause = _("A plan can hold at most %(most)d courses.") % {"most": MOST_COURSES}
        raise refusal(name, cause, "schedule")
    variant.slots, variant.open_choices = slots, choices
    return SavedPlan(programme=programme, name=title or programme.name, confirmed=confirmed), variant


def _programme_identity(programme: Programme) -> dict[str, str]:
    return {key: getattr(programme, key) for key in PROGRAMME_KEYS}


def _sections_data(audited: AuditedVariant, *, chosen: bool) -> list[list[dict[str, str]]]:
    own = [
        each for each in audited.attended if each.is_chosen == chosen and each.position >= audited.dates.first
    ]
    last = max((each.position for each in own), default=0)
    return [
        [each.name._asdict() for each in own if each.position == position]
        for position in range(audited.dates.first, last + 1)
    ]


def _read_plan_sections(document: Field, codes: Collection[str]) -> list[tuple[int, SectionName, bool]]:
    """Reads each section with its term and whether it is chosen. The audit checks that it exists."""
    found = {
        (term, name[:2]): (term, name, key == "chosen_sections")
        for key in ("sections", "chosen_sections")
        for term, items in enumerate(term_fields(document[key]), 1)
        for item in items.items()
        if (name := read_section(item, codes))
    }
    return list(found.values())


def _read_course_credits(document: Field) -> list[dict[str, Decimal]]:
    """Reads the credits of variable courses by term. The audit checks that they are in range."""
    return [
        {
            _read_planned_code(document, code, term): size.decimal(0, MAX_AMOUNT) or Decimal(0)
            for code, size in sizes.entries()
        }
        for term, sizes in enumerate(document["sizes"].items(), 1)
    ]


def _read_slots(document: Field) -> list[Run]:
    terms = enumerate(document["open"].items(), 1)
    return [
        (_read_planned_code(document, code, term), term) for term, codes in terms for code in codes.items()
    ]


def _read_planned_code(document: Field, field: Field, term: int) -> str:
    """Reads a course code, and reports an error unless the schedule has it in that term."""
    code, terms = field.text() or "", list(document["schedule"].items())
    if term > len(terms) or code not in (each.text() for each in terms[term - 1].items()):
        field.error(_("The schedule does not have this course in term %(term)d.") % {"term": term})
    return code


def _read_named_programme(field: Field) -> Programme | None:
    field.mapping(PROGRAMME_KEYS, required=("code",))
    if (code := field["code"].text()) is None:
        return None
    try:
        if (programme := find_programme(code, field["version"].text())).stands_alone:
            return programme
        field.error(_("This programme can only be added to another."))
    except Programme.DoesNotExist:
        field.error(_("This site does not have that programme, or not that version of its regulations."))
    return None
