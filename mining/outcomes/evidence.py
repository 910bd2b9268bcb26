"""Holds the evidence for an outcome rule, and turns it into a default."""

from dataclasses import dataclass

from mining import privacy
from mining.findings import Advice, Data, Default
from mining.outcomes.effects import Measurement

HELD_P = 0.05
SHRINKAGE_Z = 2.0
"""An effect loses the share (`SHRINKAGE_Z` / z)², since one that barely stood out was probably also lucky."""


@dataclass(frozen=True)
class Evidence:
    advice: Advice
    overall: Measurement
    later: Measurement | None
    held_out: str
    met: privacy.RoundedShare | None
    missed: privacy.RoundedShare | None
    units: float
    """The mean shortfall of those who missed the advice."""

    @property
    def held(self) -> bool:
        return self.later is not None and self.later.p < HELD_P

    @property
    def reversed(self) -> bool:
        return self.later is not None and self.later.log_odds <= 0

    @property
    def shrunk_gain(self) -> float:
        overall = self.overall
        return overall.gain * overall.genuine * (1 - (SHRINKAGE_Z / max(SHRINKAGE_Z, overall.z)) ** 2)

    def to_default(self, q: float) -> Default:
        overall, margin = self.overall, 1.96 * self.overall.gain_error
        evidence = {
            "met": self.met,
            "missed": self.missed,
            "adjusted_met": round(overall.adjusted_met, 3),
            "adjusted_missed": round(overall.adjusted_missed, 3),
            "gain": round(overall.gain, 3),
            "interval": [round(overall.gain * overall.genuine - margin, 3), round(overall.gain + margin, 3)],
            "shrunk_gain": round(self.shrunk_gain, 3),
            "units": round(self.units, 1),
            "q": float(f"{q:.1g}"),
            "later": {**self._later(), "held_out": self.held_out},
        }
        return Default(self.advice, max(1, round(1000 * self.shrunk_gain / self.units)), "outcome", evidence)

    def _later(self) -> Data:
        if self.later is None:
            return {"verdict": "untested", "students": None, "gain": None}
        return {
            "verdict": "held" if self.held else "unclear",
            "students": privacy.count(len(self.later.met) + len(self.later.missed)),
            "gain": round(self.later.gain, 3),
        }
