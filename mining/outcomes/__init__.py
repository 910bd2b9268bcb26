"""Outcome defaults: where comparable students passed a course more often."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mining.arrays import Floats
from mining.findings import Default
from mining.outcomes.model import Background
from mining.outcomes.strength import estimate_strength
from mining.outcomes.study import Finding, enough_to_study, study_course
from mining.registers import Registers
from mining.regulations import Regulations

DISCOVERY_RATE = 0.25
"""The false discovery rate allowed on the earlier cohorts, before the check on the later ones."""
FALSE_DISCOVERY_RATE = 0.05
MIN_GAIN = 0.02
MIN_LOG_ODDS = 0.25
"""A huge log makes every flaw of the model significant. Effects below this are not told from such flaws."""


@dataclass(frozen=True)
class Outcomes:
    defaults: tuple[Default, ...] = ()
    studied: int = 0
    too_thin: int = 0
    """Numbers of courses."""
    reversed: int = 0
    """Rules that were dropped because they pointed the other way on the held-out students."""


def mine_outcomes(
    registers: Registers, regulations: Regulations, progress: Callable[[float], None]
) -> Outcomes:
    records = registers.records
    attempts = {
        code: rows[records.graded[rows]]
        for code, rows, listed in zip(records.codes, records.by_course, regulations.listed, strict=True)
        if listed
    }
    studied = {code: rows for code, rows in attempts.items() if enough_to_study(records.passed[rows])}
    if not studied:
        return Outcomes(too_thin=len(attempts))
    background = Background(registers, estimate_strength(records))
    findings: list[Finding] = []
    tests = 0
    for done, (code, rows) in enumerate(studied.items()):
        progress(done / len(studied))
        found, tried = study_course(background, code, rows)
        findings, tests = findings + found, tests + tried

    discovered = _q_values([f.earlier.p * _sides(f) for f in findings], tests) <= DISCOVERY_RATE
    q_values = _q_values([f.overall.p * _sides(f) for f in findings], tests)
    # The rest have served as controls: a real effect must be held equal even if it cannot be advised.
    usable = [
        (finding, float(q))
        for finding, q, stands_out in zip(findings, q_values, discovered, strict=True)
        if stands_out
        and regulations.leave_open(finding.advice)
        and (records.has_credits or finding.advice.other)
    ]
    defaults = tuple(finding.to_default(q) for finding, q in usable if _is_sound(finding, q))
    return Outcomes(defaults, len(studied), len(attempts) - len(studied), sum(f.reversed for f, _ in usable))


def _sides(finding: Finding) -> int:
    """A pair of courses is one test of both directions; a target is tested in one."""
    return 2 if finding.advice.other else 1


def _q_values(p_values: list[float], tests: int) -> Floats:
    """Benjamini and Hochberg's adjustment, for the smallest of the p-values of so many tests."""
    order = np.argsort(p_values, kind="stable")
    scaled = np.array(p_values)[order] * tests / np.arange(1, len(order) + 1)
    return np.minimum(1, np.minimum.accumulate(scaled[::-1])[::-1])[np.argsort(order)]


def _is_sound(finding: Finding, q: float) -> bool:
    large = (
        finding.shrunk_gain >= MIN_GAIN and finding.overall.log_odds * finding.overall.genuine >= MIN_LOG_ODDS
    )
    return large and q <= FALSE_DISCOVERY_RATE and not finding.reversed
