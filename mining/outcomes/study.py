"""One course from candidates to evidence: found on earlier cohorts, checked on later ones, measured on all."""

from dataclasses import dataclass

from mining import privacy
from mining.arrays import Flags, Ints
from mining.cohorts import split_by_cohort
from mining.findings import Advice, Data, Default
from mining.outcomes.candidates import Candidates
from mining.outcomes.effects import Measurement, measure
from mining.outcomes.model import Background, CourseModel
from mining.outcomes.selection import select

MIN_ATTEMPTS = 60
HELD_P = 0.05
SHRINKAGE_Z = 2.0
"""An effect is shrunk by (this / its z)²: what only just stood out was probably also lucky."""


@dataclass(frozen=True)
class Finding:
    advice: Advice
    earlier: Measurement
    later: Measurement | None
    overall: Measurement
    held_out: str
    passed: Flags
    units: float
    """The mean shortfall of those who missed the advice."""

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
            "met": privacy.share(self.passed[overall.met].sum(), overall.met.sum()),
            "missed": privacy.share(self.passed[overall.missed].sum(), overall.missed.sum()),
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
            "verdict": "held" if self.later.p < HELD_P else "unclear",
            "students": privacy.count((self.later.met | self.later.missed).sum()),
            "gain": round(self.later.gain, 3),
        }


def enough_to_study(passed: Flags) -> bool:
    return len(passed) >= MIN_ATTEMPTS and min(passed.sum(), (~passed).sum()) >= privacy.MIN_STUDENTS


def study_course(background: Background, code: str, rows: Ints) -> tuple[list[Finding], int]:
    """What stands out among these first attempts, and how many candidates were tried."""
    records = background.records
    split = split_by_cohort(records.entry[records.student[rows]], records.calendar)
    earlier = CourseModel(background, rows[~split.held_out])
    candidates = Candidates(background.registers, code, earlier.rows)
    chosen = select(earlier, candidates)
    if not chosen:
        return [], len(candidates)
    later, everyone = CourseModel(background, rows[split.held_out]), CourseModel(background, rows)
    findings: dict[str, Finding] = {}
    for candidate in chosen:
        # Several targets on one register trace one curve. The best of them speaks for it.
        name = candidate.advice.register_name
        others = [other for other in chosen if other.advice.register_name != name]
        found, overall = measure(earlier, candidate, others), measure(everyone, candidate, others)
        if found is None or overall is None or (name in findings and findings[name].earlier.z >= found.z):
            continue
        units = float(background.registers.shortfall(candidate.advice, rows)[overall.missed].mean())
        checked = measure(later, candidate, others)
        findings[name] = Finding(
            candidate.advice, found, checked, overall, split.description, records.passed[rows], units
        )
    return list(findings.values()), len(candidates)
