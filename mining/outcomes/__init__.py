"""Mines outcome defaults: the circumstances in which comparable students passed a course more often."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mining.arrays import Floats
from mining.findings import Advice, Default
from mining.outcomes.candidates import weight_of
from mining.outcomes.evidence import Evidence
from mining.outcomes.model import ControlVariables
from mining.outcomes.strength import estimate_strength
from mining.outcomes.study import ScreenedCandidate, enough_to_study, follow_up, screen_candidates
from mining.records import Records
from mining.registers import RegisterValues
from mining.regulations import Regulations

SCREENING_RATE = 0.4
"""The false discovery rate allowed on the earlier cohorts, before the check on the later ones."""
RATE_IF_HELD, RATE_OTHERWISE = 0.05, 0.01
"""The final false discovery rates: for a rule that held on the later cohorts, and for any other."""
MIN_GAIN = 0.02
MIN_LOG_ODDS = 0.25
"""Smaller effects are dropped, since on a huge log every flaw of the model makes one significant."""


@dataclass(frozen=True)
class OutcomeFindings:
    defaults: tuple[Default, ...] = ()
    studied: int = 0
    too_thin: int = 0
    """The numbers of courses that were studied, and of those with too little data to study."""
    reversed: int = 0
    """The number of rules that were dropped because they pointed the other way on the held-out students."""


def mine_outcomes(
    registers: RegisterValues, regulations: Regulations, progress: Callable[[float], None]
) -> OutcomeFindings:
    records = registers.records
    attempts = {
        code: rows[records.graded[rows] & ~records.in_short_term[rows]]
        for code, rows, listed in zip(records.codes, records.by_course, regulations.listed, strict=True)
        if listed
    }
    studied = {code: rows for code, rows in attempts.items() if enough_to_study(records.passed[rows])}
    if not studied:
        return OutcomeFindings(too_thin=len(attempts))
    background = ControlVariables(registers, estimate_strength(records))
    leads: list[ScreenedCandidate] = []
    tests = 0.0
    for done, (code, rows) in enumerate(studied.items()):
        progress(done / len(studied))
        found, tried = screen_candidates(background, code, rows)
        leads, tests = leads + found, tests + tried

    # Candidates that cannot be advised are dropped only here, having served as controls for the others.
    evidence = [
        follow_up(background, lead)
        for lead, q in zip(leads, _q_values([(lead.advice, lead.p) for lead in leads], tests), strict=True)
        if q <= SCREENING_RATE
        and regulations.leave_open(lead.advice)
        and _log_can_support(records, lead.advice)
    ]
    q_values = _q_values([(each.advice, each.overall.p) for each in evidence], tests)
    defaults = [
        each.to_default(q) for each, q in zip(evidence, q_values, strict=True) if _is_sound_evidence(each, q)
    ]
    dropped = sum(each.reversed for each in evidence)
    return OutcomeFindings(tuple(defaults), len(studied), len(attempts) - len(studied), dropped)


def _log_can_support(records: Records, advice: Advice) -> bool:
    """Tells whether the log can support the advice: rules on amounts need credits.

    A minimum load also needs withdrawals, or a light term cannot be told from one with dropped courses.
    """
    if (advice.register, advice.delta) == ("load", 1) and not records.withdrawn.any():
        return False
    return records.has_credits or bool(advice.other)


def _q_values(p_values: list[tuple[Advice, float]], tests: float) -> Floats:
    """Returns weighted Benjamini–Hochberg q-values. `tests` is the weight of all tests, listed or not."""
    # scipy.stats has this too, but importing it takes as long as mining a small log.
    weighted = np.array([p / weight_of(advice) for advice, p in p_values])
    order = np.argsort(weighted, kind="stable")
    scaled = weighted[order] * tests / np.arange(1, len(order) + 1)
    return np.minimum(1, np.minimum.accumulate(scaled[::-1])[::-1])[np.argsort(order)]


def _is_sound_evidence(evidence: Evidence, q: float) -> bool:
    overall = evidence.overall
    large = evidence.shrunk_gain >= MIN_GAIN and overall.log_odds * overall.genuine >= MIN_LOG_ODDS
    return large and not evidence.reversed and q <= (RATE_IF_HELD if evidence.held else RATE_OTHERWISE)
