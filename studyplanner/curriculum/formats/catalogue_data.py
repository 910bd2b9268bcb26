"""Reads and writes the catalogue file, and adapts its courses to one programme."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from studyplanner.curriculum.formats.course_data import course_fields, read_codes, read_course
from studyplanner.curriculum.formats.key_data import KeyReader, keys_to_data
from studyplanner.curriculum.formats.rule_data import RuleReader
from studyplanner.curriculum.formats.values import (
    FORMAT,
    Data,
    Points,
    Scale,
    check_format,
    points_text,
    scale_text,
    spell_average,
    spell_grade,
)
from studyplanner.curriculum.keys import Holder, stated_keys
from studyplanner.curriculum.programme import Catalogue, Course
from studyplanner.curriculum.requisites import respell_rule
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import Field, as_document, quoted
from studyplanner.translation import gettext as _

Catalogues = Callable[[str], Catalogue]
"""A function that finds the catalogue which a programme names, or raises `InputError`."""


def catalogue_from_data(data: object, name: str) -> tuple[Catalogue, tuple[Diagnostic, ...]]:
    return catalogue_from_document(as_document(data, name), name)


def catalogue_from_document(document: Field, name: str) -> tuple[Catalogue, tuple[Diagnostic, ...]]:
    check_format(document)
    if not document.mapping(("format", "courses"), required=("courses",)):
        document.finish()
    fields = course_fields(document["courses"])
    if document.sound and not fields:
        document["courses"].error(_("a catalogue needs at least one course"))
    reader = KeyReader(RuleReader(read_codes(fields), grades=None))
    courses = tuple(read_course(each, reader) for each in fields)
    return Catalogue(name, courses), document.finish()


def catalogue_to_data(catalogue: Catalogue) -> Data:
    return {"format": FORMAT, "courses": [keys_to_data(course) for course in catalogue.courses]}


@dataclass
class CourseAdapter:
    """Fits courses that were written elsewhere to a programme's calendar and grades.

    A season that the programme does not have is left out. Empty seasons or no grades mean no change.
    """

    seasons: Sequence[str]
    grades: Scale | None
    complain: Callable[[str], None]
    points: Points | None = None
    strange_seasons: set[str] = field(default_factory=set)

    def course(self, course: Course) -> Course:
        offered, requires = course.offered, course.requires
        if offered and self.seasons and not set(offered).issubset(self.seasons):
            own = {season.casefold(): season for season in self.seasons}
            self.strange_seasons.update(name for name in offered if name.casefold() not in own)
            offered = tuple(dict.fromkeys(own[name.casefold()] for name in offered if name.casefold() in own))
        if requires is not None and course.asks_for_grades:
            requires = respell_rule(requires, partial(self._spelled, course.code))
        same = (offered, requires) == (course.offered, course.requires)
        return course if same else replace(course, offered=offered, requires=requires)

    def demands(self, holder: Holder, name: str) -> Holder:
        """Returns an area or programme with its required grades and averages spelled for this scale."""
        changes = {
            key.name: self._spelled(name, str(key.type), value)
            for key, value in stated_keys(holder)
            if key.role == "demand" and key.type in ("grade", "mean")
        }
        return replace(holder, **changes)  # type: ignore[type-var]

    def _spelled(self, owner: str, kind: str, name: str) -> str:
        if (grades := self.grades) is None or kind not in ("grade", "mean"):
            return name
        points = self.points if kind == "mean" else None
        if grade := spell_grade(name, grades) if kind == "grade" else spell_average(name, grades, points):
            return grade
        cause = _(
            "%(course)s asks for the grade %(grade)s, which is not among the programme's grades (%(scale)s)"
        )
        scale = points_text(points) if points else scale_text(grades)
        self.complain(cause % {"course": owner, "grade": quoted(name), "scale": scale})
        return name
