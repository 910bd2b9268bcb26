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
    season: int | None
    """The next term's position among the regular seasons, from 0. A run of an earlier release has none."""
    after_intake: int
    """In a run without `season`: how many terms the next lies after the season in which most begin."""
    earlier: Mapping[str, Sequence[int | None]]
    forecast: Mapping[str, SeatDemand] | None
    """The demand by course, or None if the forecast failed its test on the programme's past."""
    backtest: Data | None

    @property
    def as_last_year(self) -> bool:
        """Tells whether last year's figures replace a forecast that did no better than they did."""
        return self.backtest is not None and not self.backtest["beats_plain"]

    def likely_season(self, rules: Programme) -> str:
        """Returns the next term's season as mining found it, or else the one that fits the earlier terms."""
        if not (regular := regular_seasons(rules)):
            return ""
        if self.season is not None:
            return regular[self.season % len(regular)]
        # On a tie, most students are taken to begin in the programme's first season.
        out_of_season = dict.fromkeys((regular[self.after_intake % len(regular)], *regular), 0)
        for code, counts in self.earlier.items():
            if code in rules.by_code and (offered := rules.by_code[code].offered):
                for season in out_of_season.keys() - offered:
                    out_of_season[season] += sum(count or 0 for count in counts)
        return min(out_of_season, key=out_of_season.__getitem__)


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
        earlier.get("season"),
        earlier.get("after_intake", 0),
        earlier["courses"],
        forecast,
        forecasts["backtests"]["seats"],
    )
