"""Reads next term's demand for each course from the latest mining run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.programme import Programme

Data = Mapping[str, Any]
_DOUBTFUL_BELOW = 0.8
"""A course whose chance of being offered is below this is marked as doubtful."""


@dataclass(frozen=True)
class SeatDemand:
    """The seats that one course is expected to need. Each figure is None if it is below ten."""

    expected: int | None = None
    low: int | None = None
    high: int | None = None
    doubtful: bool = False


@dataclass(frozen=True)
class NextTermSeats:
    last_term: str
    """The log's last term. The forecast is for the regular term after it."""
    earlier_terms: Sequence[str]
    """The terms of recent years in the forecast's season, oldest first."""
    after_intake: int
    """The next term's position among the programme's regular seasons, from 0."""
    earlier: Mapping[str, Sequence[int | None]]
    forecast: Mapping[str, SeatDemand] | None
    """The demand by course, or None if the forecast failed its test on the programme's past."""
    backtest: Data | None

    @property
    def as_last_year(self) -> bool:
        """Tells whether last year's figures replace a forecast that did no better than they did."""
        return self.backtest is not None and not self.backtest["beats_plain"]

    def likely_season(self, rules: Programme) -> str:
        """Returns the name of the season that mining takes the next term for."""
        regular = regular_seasons(rules)
        return regular[self.after_intake % len(regular)] if regular else ""


def next_seats(findings: Data) -> NextTermSeats | None:
    """Returns the forecast, or None if the log has no calendar terms or an earlier release mined it."""
    paths, forecasts = findings.get("paths"), findings["insight"].get("forecasts")
    if not paths or not forecasts:
        return None
    forecast = None
    if forecasts["seats"] is not None:
        forecast = {
            each["course"]: SeatDemand(
                each["expected"], each["interval"][0], each["interval"][1], each["runs"] < _DOUBTFUL_BELOW
            )
            for each in forecasts["seats"]
        }
    earlier = paths["earlier_seats"]
    return NextTermSeats(
        paths["terms"][-1],
        earlier["terms"],
        earlier["after_intake"],
        earlier["courses"],
        forecast,
        forecasts["backtests"]["seats"],
    )
