"""Compares the plans for each option of an undecided specialisation."""

from dataclasses import dataclass

from studyplanner.curriculum.explain.schedules import runs
from studyplanner.curriculum.programme import Area
from studyplanner.plans.comparing.comparison import ComparedPlan, compare
from studyplanner.plans.models import Inquiry
from studyplanner.plans.reading.audited import AuditedVariant


@dataclass(frozen=True)
class ComparedTrack:
    name: str
    column: ComparedPlan | None = None
    """The plan with this specialisation, or None if no plan was found."""
    courses: tuple[tuple[str, str, bool], ...] = ()
    """The plan's courses for this specialisation: term, title, and whether it is a slot."""


def compare_specialisations(audited: AuditedVariant, area: Area, inquiry: Inquiry) -> list[ComparedTrack]:
    variants = audited.variant.derived.filter(pk__in=(inquiry.answer or {}).values())
    others = [AuditedVariant(audited.saved, variant) for variant in variants]
    columns = {each.audited.variant.label: each for each in compare(audited, others).columns[1:]}
    left = (part for part in area.parts if part.name not in audited.student.specialisation)
    return [_compared_track(part, columns.get(part.name)) for part in left]


def _compared_track(part: Area, column: ComparedPlan | None) -> ComparedTrack:
    if column is None or column.audited.audit is None:
        return ComparedTrack(part.name)
    audited = column.audited
    own = {code for area in part.walk() for code in column.audited.audit.areas.get(area.name, ())}
    courses = (
        (audited.dates.name(term), audited.title(code, term), (code, term) in audited.open)
        for code, term in runs(audited.schedule)
        if code in own
    )
    return ComparedTrack(part.name, column, tuple(courses))
