"""Tells when students with a similar record finished. It needs no NumPy, so that web pages can load it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

FORMAT = 1
PACE_PRIOR = 0.5
"""A student's pace is estimated as if their record began with this many terms at the usual pace."""

_Amount = TypeVar("_Amount", bound=Any)


def pace_of(earned: _Amount, terms: _Amount, usual: float) -> _Amount:
    """Estimates how much a student earns in a term. Takes numbers or arrays of them."""
    pace: _Amount = (earned + PACE_PRIOR * usual) / (terms + PACE_PRIOR)
    return pace


@dataclass(frozen=True)
class TermsLeft:
    terms: int
    """The median number of terms left."""
    interval: tuple[int, int]
    """The range of terms left that holds for 80% of similar students."""

    def at_least(self, fewest: int) -> "TermsLeft":
        """Raises the figures to `fewest`, for a student whose rules or wishes allow no fewer terms."""
        low, high = self.interval
        return TermsLeft(max(fewest, self.terms), (max(fewest, low), max(fewest, high)))

    def to_data(self) -> dict[str, Any]:
        return {"terms": self.terms, "interval": list(self.interval)}


class TermsLeftTable:
    """Evaluates the table that mining stores under `insight.forecasts.outlook`."""

    def __init__(self, model: Mapping[str, Any]) -> None:
        self.counts_credits = model["unit"] == "credits"
        """Whether the table's amounts are credits. If not, they are numbers of courses."""
        self._needed, self._usual = float(model["needed"]), float(model["usual_gain"])
        self._paces = [float(pace) for pace in model["paces"]]
        self._table = [[_terms_left(cell) for cell in row] for row in model["terms"]]
        self._beginner = _terms_left(model["beginner"])

    @classmethod
    def of(cls, findings: Mapping[str, Any]) -> "TermsLeftTable | None":
        """Reads the table from `mine`'s findings. Returns None if it was withheld or is malformed."""
        try:
            forecasts = findings["insight"]["forecasts"]
            found = cls(forecasts["outlook"])
        except (KeyError, TypeError, ValueError, OverflowError):
            return None
        whole = found._table and found._paces and all(len(row) == len(found._paces) for row in found._table)
        sized = 0 < found._needed < math.inf and 0 < found._usual < math.inf
        return found if whole and sized and str(forecasts.get("format")) == str(FORMAT) else None

    def terms_left(self, left: float, earned: float, terms_done: int) -> TermsLeft:
        """Looks up the terms left, if the student finishes. `earned` is what they passed, transfers aside."""
        if not terms_done and left >= 0.9 * self._needed:
            return self._beginner
        pace = pace_of(earned if terms_done else 0, terms_done, self._usual) / max(self._usual, 1e-6)
        row = self._table[
            min(max(1, round(left / max(self._needed, 1e-6) * len(self._table))), len(self._table)) - 1
        ]
        return row[min(range(len(row)), key=lambda column: abs(self._paces[column] - pace))]


def _terms_left(figures: Sequence[int]) -> TermsLeft:
    median, low, high = map(int, figures)
    if not 1 <= low <= median <= high <= 100:
        raise ValueError("not a range of terms")
    return TermsLeft(median, (low, high))
