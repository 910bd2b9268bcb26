"""Charts how closely the cohorts keep to the plan, and the commonest departures from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.charts.marks import ChartBar
from studyplanner.history.review.wording import cohort_name, count_text, share_text
from studyplanner.translation import percentage

Data = Mapping[str, Any]


@dataclass(frozen=True)
class Departure:
    title: str
    what: str
    students: int
    of: int
    finished: list[ChartBar]
    """Bars for the share who finished, with and without the departure. Empty unless both are known."""
    terms: tuple[int, int] | None
    """The median terms to the degree of those who departed, and of those who kept to the plan."""


def conformance_chart(paths: Data, rules: Programme) -> dict[str, Any]:
    figures = paths["conformance"]
    departures = [_departure(deviation, rules) for deviation in figures["deviations"]]
    return {
        **figures,
        "fit": percentage(figures["fitness"]),
        "exact": count_text(figures["exact"]),
        "cohorts": [
            ChartBar(cohort_name(cohort), fit["fitness"], percentage(fit["fitness"]))
            for cohort, fit in zip(paths["cohorts"], figures["cohorts"], strict=True)
            if fit["fitness"] is not None
        ],
        "departures": departures,
        "fates_known": any(departure.finished for departure in departures),
    }


def _departure(deviation: Data, rules: Programme) -> Departure:
    what = {
        "failed": _("Tried, but not passed by term %(term)d"),
        "postponed": _("Not tried by term %(term)d"),
        "early": _("Passed before term %(term)d"),
    }
    own, others = deviation["deviating"], deviation["keeping"]
    bars = [
        ChartBar(label, group["finished"]["rate"], share_text(group["finished"]), muted=group is others)
        for label, group in ((_("These students"), own), (_("Those who kept to the plan"), others))
        if own["finished"] and others["finished"]
    ]
    return Departure(
        course_title(rules, deviation["course"]),
        what[deviation["kind"]] % deviation,
        deviation["students"],
        deviation["of"],
        bars,
        (own["terms"], others["terms"]) if own["terms"] and others["terms"] else None,
    )
