"""Cohorts' retention and graduation, and how far the enrolled students are behind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.charts.marks import Bar, percent
from studyplanner.history.review.wording import cohort_name, count_text
from studyplanner.translation import percentage

Data = Mapping[str, Any]


@dataclass(frozen=True)
class Point:
    x: str
    y: str
    text: str


@dataclass(frozen=True)
class Curve:
    name: str
    students: int
    points: list[Point]

    @property
    def segments(self) -> list[tuple[Point, Point]]:
        return list(pairwise(self.points))


@dataclass(frozen=True)
class Plot:
    title: str
    terms: list[tuple[int, str]]
    """Each with its place on the axis."""
    curves: list[Curve]


def cohort_plots(paths: Data) -> list[Plot]:
    """Retention, and graduation once somebody has finished."""
    terms = max((len(curve["left"]) for curve in paths["curves"]), default=0)
    if terms < 2:
        return []
    axis = [(term + 1, percent(term / (terms - 1))) for term in range(terms)]
    staying, finishing = Plot(_("Have not left"), axis, []), Plot(_("Have finished"), axis, [])
    for cohort, curve in zip(paths["cohorts"], paths["curves"], strict=True):
        size = cohort["students"]
        stayed = [size - (left or 0) for left in curve["left"]]
        # Rounded one by one, the two could cross.
        finished = [min(count or 0, stayed[-1]) for count in curve["finished"]]
        for plot, counts in ((staying, stayed), (finishing, finished)):
            points = [
                Point(x, percent(1 - count / size), percentage(count / size))
                for (_term, x), count in zip(axis, counts, strict=False)
            ]
            plot.curves.append(Curve(cohort_name(cohort), size, points))
    return [staying, finishing] if any(any(curve["finished"]) for curve in paths["curves"]) else [staying]


def on_track_chart(figures: Data, rules: Programme) -> dict[str, Any]:
    names = {"on_track": _("On track"), "one_behind": _("A term behind"), "more_behind": _("Further behind")}
    total, start, groups = sum(figures[key] or 0 for key in names) or 1, 0, []
    for (key, name), hue in zip(names.items(), (1, 3, 5), strict=True):
        size = figures[key] or 0
        groups.append(
            {"bar": Bar(name, size / total, count_text(size)), "x": percent(start / total), "hue": hue}
        )
        start += size
    return {
        "students": figures["students"],
        "groups": groups,
        "courses": _lacking(figures["courses"], rules),
    }


def _lacking(courses: Sequence[Data], rules: Programme) -> list[Bar]:
    most = max((course["students"] for course in courses), default=1)
    return [
        Bar(
            course_title(rules, course["course"]),
            course["students"] / most,
            _("%(students)d (%(tried)d tried)") % course if course["tried"] else str(course["students"]),
        )
        for course in courses
    ]
