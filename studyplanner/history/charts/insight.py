"""Turns mining's insight figures into charts. A chart is None or empty where it has too few students."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.charts.marks import ChartBar, ChartColumn, columns, course_bars, percent
from studyplanner.history.charts.progress import cohort_plots, on_track_chart
from studyplanner.history.review.wording import Data
from studyplanner.translation import percentage

_TERMS_SHOWN = 12
_MOVES_SHOWN = 8


def insight_charts(findings: Data, rules: Programme) -> dict[str, Any]:
    insight = findings["insight"]
    charts: dict[str, Any] = {"students": insight.get("students")}
    if paths := findings.get("paths"):
        charts["cohorts"] = cohort_plots(paths)
        charts["on_track"] = paths["standing"] and on_track_chart(paths["standing"], rules)
    charts["hurdles"] = {
        name: course_bars(rows, rules, lambda row: _("%(students)d of %(of)d") % row)
        for name, rows in insight.get("hurdles", {}).items()
        if rows
    }
    if degree := insight.get("time_to_degree"):
        charts["degree"] = {**degree, "columns": _time_to_degree_columns(degree)}
    if adherence := insight.get("adherence"):
        terms = adherence["terms"][:_TERMS_SHOWN]
        bars = [ChartBar(str(term["term"]), term["passed"], percentage(term["passed"])) for term in terms]
        charts["adherence"] = {
            "on_time": percentage(adherence["on_time"]),
            "columns": columns(bars),
            "drifts": _moved_courses(adherence["courses"], rules),
        }
    if calibration := (findings["chance"] or {}).get("calibration"):
        points = [
            {**point, "x": percent(point["predicted"]), "y": percent(1 - point["observed"])}
            for point in calibration["bins"]
        ]
        charts["calibration"] = {**calibration, "points": points}
    return charts


def _time_to_degree_columns(degree: Data) -> list[ChartColumn]:
    if len(degree["bins"]) < 2:
        return []
    most, standard = max(group["students"] for group in degree["bins"]), degree["standard_terms"]

    def bar(first: int | None, last: int | None, students: int) -> ChartBar:
        if first is None:
            label = f"≤ {last}"
        else:
            label = f"≥ {first}" if last is None else str(first) if first == last else f"{first}–{last}"
        late = standard is not None and (last is None or last > standard)
        return ChartBar(label, students / most, str(students), muted=late)

    return columns([bar(group["from"], group["to"], group["students"]) for group in degree["bins"]])


def _moved_courses(courses: Sequence[Data], rules: Programme) -> list[Data]:
    """Returns the courses that students take in another term than the official one."""
    moved = [course for course in courses if course["official_term"] != course["usual_term"]][:_MOVES_SHOWN]
    last = max((max(course["official_term"], course["usual_term"]) for course in moved), default=1)
    return [
        {
            **course,
            "title": course_title(rules, course["course"]),
            "official_x": percent((course["official_term"] - 0.5) / last),
            "usual_x": percent((course["usual_term"] - 0.5) / last),
        }
        for course in moved
    ]
