"""Charts how closely the cohorts keep to the plan, and the commonest departures from it."""

from typing import Any

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.charts.marks import ChartBar
from studyplanner.history.review.wording import Data, cohort_name, count_text, share_text
from studyplanner.translation import percentage


def conformance_chart(paths: Data, rules: Programme) -> dict[str, Any]:
    figures = paths["conformance"]
    departures = [_deviation_data(deviation, rules) for deviation in figures["deviations"]]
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
        "fates_known": any(departure["finished"] for departure in departures),
    }


def _deviation_data(deviation: Data, rules: Programme) -> Data:
    """Adds the share who finished and their median terms, with and without the departure, if known."""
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
    return {
        **deviation,
        "title": course_title(rules, deviation["course"]),
        "what": what[deviation["kind"]] % deviation,
        "finished": bars,
        "terms": (own["terms"], others["terms"]) if own["terms"] and others["terms"] else None,
    }
