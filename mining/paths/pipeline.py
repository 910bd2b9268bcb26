"""Runs the stages that trace the cohorts' paths, in order."""

from collections.abc import Callable, Sequence

import pandas as pd

from mining.careers import trace_careers, usual_terms
from mining.catalogue import Catalogue
from mining.findings import Data
from mining.forecasts.seats import earlier_seats
from mining.paths.conformance import conformance
from mining.paths.entry_cohorts import group_intakes
from mining.paths.filters import Filters
from mining.paths.official_plan import official_plan
from mining.paths.on_track import on_track
from mining.paths.process_maps import process_maps
from mining.paths.retention import retention_curves
from mining.preparing import read_records
from mining.privacy import MIN_STUDENTS, count
from mining.records import Records
from mining.regulations import Regulations
from mining.seasons import coming_season
from mining.short_terms import regular_seasons


def trace(
    attempts: pd.DataFrame,
    catalogue: Catalogue,
    calendar: bool,
    term_labels: Sequence[str],
    progress: Callable[[float], None] = lambda done: None,
    regular: Sequence[int] = (),
) -> Data | None:
    """Returns the figures on cohorts from what `mining.mine` takes, or None for too small a log.

    `regular` lists the seasons that are not optional, as for `coming_season`.
    """
    if attempts["student"].nunique() < MIN_STUDENTS:
        return None
    records = read_records(attempts, catalogue, calendar)
    regulations = Regulations(catalogue, records.codes)
    careers = trace_careers(records, regulations)
    seasons = regular_seasons(records, catalogue)
    terms = [label for term, label in enumerate(term_labels) if term not in records.short_terms]
    coming = coming_season(records, catalogue, regular).position
    intakes = group_intakes(records, careers.whole, seasons, coming)
    plan = official_plan(records, regulations, careers.whole)
    return {
        "terms": terms if calendar else [],
        "earlier_seats": _earlier_seats(records, seasons, terms, coming) if calendar else None,
        "cohorts": [
            {"first": terms[each.first], "last": terms[each.last], "students": count(each.members.sum())}
            for each in intakes
        ],
        "curves": [retention_curves(records, careers, intake) for intake in intakes]
        if careers.fates_known
        else [],
        "plan": plan and plan.to_data(),
        "standing": plan and on_track(records, careers, plan),
        "maps": process_maps(records, usual_terms(records, careers), Filters(careers, intakes)),
        "conformance": plan and conformance(records, careers, plan, intakes, progress),
    }


def _earlier_seats(records: Records, seasons: int, terms: Sequence[str], coming: int) -> Data:
    """Lists the coming season's seats in earlier years, oldest first, as a guide without a forecast."""
    periods, counts = earlier_seats(records, seasons)
    return {
        "terms": [terms[period] for period in periods[::-1]],
        "season": coming,
        "courses": {code: own[::-1] for code, own in counts.items() if any(own)},
    }
