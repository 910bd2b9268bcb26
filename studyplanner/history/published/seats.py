"""Next term's demand for each course, as the latest mining run has it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.programme import Programme

Data = Mapping[str, Any]
_DOUBTFUL = 0.8
"""A course with a lower chance to run is marked."""


@dataclass(frozen=True)
class Demand:
    """Each figure is None where it is below ten."""

    expected: int | None = None
    low: int | None = None
    high: int | None = None
    doubtful: bool = False


@dataclass(frozen=True)
class Seats:
    last_term: str
    """The log's. The forecast is for the regular term after it."""
    earlier_terms: Sequence[str]
    """The same season of the last years, oldest first."""
    after_intake: int
    """The next term's position among the programme's regular seasons, from 0."""
    earlier: Mapping[str, Sequence[int | None]]
    forecast: Mapping[str, Demand] | None
    """None unless it passed its test on the programme's past."""
    backtest: Data | None

    @property
    def as_last_year(self) -> bool:
        """Whether last year's figures stand in for a forecast that did no better."""
        return self.backtest is not None and not self.backtest["beats_plain"]

    def likely_season(self, rules: Programme) -> str:
        """Returns the name of the season that mining takes the next term for."""
        regular = regular_seasons(rules)
        return regular[self.after_intake % len(regular)] if regular else ""


def next_seats(findings: Data) -> Seats | None:
    """None where the log has no calendar terms, or was mined by an earlier release."""
    paths, forecasts = findings.get("paths"), findings["insight"].get("forecasts")
    if not paths or not forecasts:
        return None
    forecast = None
    if forecasts["seats"] is not None:
        forecast = {
            each["course"]: Demand(
                each["expected"], each["interval"][0], each["interval"][1], each["runs"] < _DOUBTFUL
            )
            for each in forecasts["seats"]
        }
    earlier = paths["earlier_seats"]
    return Seats(
        paths["terms"][-1],
        earlier["terms"],
        earlier["after_intake"],
        earlier["courses"],
        forecast,
        forecasts["backtests"]["seats"],
    )
