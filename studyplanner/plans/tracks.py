"""The parts of an undecided specialisation, side by side."""

from dataclasses import dataclass

from studyplanner.curriculum.explain.schedules import runs
from studyplanner.curriculum.programme import Area
from studyplanner.plans.comparison import Column, compare
from studyplanner.plans.models import Inquiry
from studyplanner.plans.standing import Standing


@dataclass(frozen=True)
class Track:
    name: str
    column: Column | None = None
    """None where no plan was found."""
    courses: tuple[tuple[str, str, bool], ...] = ()
    """What the plan takes for it: term, title, and whether it is a slot."""


def side_by_side(standing: Standing, area: Area, inquiry: Inquiry) -> list[Track]:
    versions = standing.version.derived.filter(pk__in=(inquiry.answer or {}).values())
    others = [Standing(standing.saved, version) for version in versions]
    columns = {each.standing.version.label: each for each in compare(standing, others).columns[1:]}
    left = (part for part in area.parts if part.name not in standing.student.specialisation)
    return [_track(part, columns[part.name]) if part.name in columns else Track(part.name) for part in left]


def _track(part: Area, column: Column) -> Track:
    standing = column.standing
    assert standing.audit is not None
    own = {code for area in part.walk() for code in standing.audit.areas.get(area.name, ())}
    courses = (
        (standing.calendar.name(term), standing.title(code, term), (code, term) in standing.open)
        for code, term in runs(standing.schedule)
        if code in own
    )
    return Track(part.name, column, tuple(courses))
