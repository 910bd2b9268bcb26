"""Charts cohorts' retention and graduation, and how far the enrolled students are behind."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from mining.privacy import MIN_STUDENTS
from studyplanner.curriculum.programme import Programme
from studyplanner.history.charts.marks import ChartBar, course_bars, percent
from studyplanner.history.review.wording import Data, cohort_name, count_text
from studyplanner.translation import percentage


@dataclass(frozen=True)
class CurvePoint:
    x: str
    y: str | None
    """The point's height, or None where its count is hidden. The text is then a bound."""
    text: str


@dataclass(frozen=True)
class CohortCurve:
    name: str
    students: int
    points: list[CurvePoint]

    @property
    def drawn(self) -> list[CurvePoint]:
        return [point for point in self.points if point.y]

    @property
    def segments(self) -> list[tuple[CurvePoint, CurvePoint]]:
        return list(pairwise(self.drawn))


@dataclass(frozen=True)
class CohortPlot:
    title: str
    terms: list[tuple[int, str]]
    """The terms since entry, each with its position on the axis."""
    curves: list[CohortCurve]


def cohort_plots(paths: Data) -> list[CohortPlot]:
    """Returns the plots of retention and graduation, each only if ten of a cohort have left or finished."""
    terms = max((len(curve["left"]) for curve in paths["curves"]), default=0)
    if terms < 2:
        return []
    axis = [(term + 1, percent(term / (terms - 1))) for term in range(terms)]
    staying, finishing = CohortPlot(_("Have not left"), axis, []), CohortPlot(_("Have finished"), axis, [])
    for cohort, curve in zip(paths["cohorts"], paths["curves"], strict=True):
        size = cohort["students"]
        stayed = [left and size - left for left in curve["left"]]
        # The counts are rounded separately, so more could seem to have finished than stayed.
        finished = [count and min(count, size - (curve["left"][-1] or 0)) for count in curve["finished"]]
        few = math.ceil(100 * (MIN_STUDENTS - 1) / (size - MIN_STUDENTS / 2)) / 100
        bounds = f"≥{percentage(1 - few)}", f"≤{percentage(few)}"
        for plot, counts, bound in zip((staying, finishing), (stayed, finished), bounds, strict=True):
            points = [
                CurvePoint(x, None, bound)
                if count is None
                else CurvePoint(x, percent(1 - count / size), percentage(count / size))
                for (_term, x), count in zip(axis, counts, strict=False)
            ]
            plot.curves.append(CohortCurve(cohort_name(cohort), size, points))
    return [plot for plot in (staying, finishing) if any(curve.drawn for curve in plot.curves)]


def on_track_chart(figures: Data, rules: Programme) -> dict[str, Any]:
    names = {"on_track": _("On track"), "one_behind": _("A term behind"), "more_behind": _("Further behind")}
    # A hidden count is drawn pale, at the most that it can be.
    sizes = {key: figures[key] or MIN_STUDENTS - 1 for key in names}
    total, start, groups = sum(sizes.values()), 0, []
    for (key, name), hue in zip(names.items(), (1, 3, 5), strict=True):
        bar = ChartBar(name, sizes[key] / total, count_text(figures[key]), muted=not figures[key])
        groups.append({"bar": bar, "x": percent(start / total), "hue": hue})
        start += sizes[key]
    return {
        "students": figures["students"],
        "groups": groups,
        "hidden": not all(figures[key] for key in names),
        "courses": course_bars(figures["courses"], rules, _lacking_text),
    }


def _lacking_text(course: Data) -> str:
    return _("%(students)d (%(tried)d tried)") % course if course["tried"] else str(course["students"])
