"""Finds one course's rules on earlier cohorts, checks them on later ones, and measures them on all."""

from dataclasses import dataclass

from mining import privacy
from mining.arrays import Flags, Ints
from mining.cohorts import Split, draw_students, split_by_cohort
from mining.findings import Advice
from mining.outcomes.candidates import CandidateAdvice, CandidateColumns
from mining.outcomes.effects import measure_effect
from mining.outcomes.evidence import Evidence
from mining.outcomes.model import ControlVariables, CourseModel
from mining.outcomes.selection import select_advice

MIN_ATTEMPTS = 60
MOST_SCREENED = 10_000
"""At most this many attempts are screened: they show any effect worth keeping. Measuring uses all."""


@dataclass(frozen=True)
class ScreenedCandidate:
    """A candidate that stood out on the earlier cohorts."""

    candidate: CandidateAdvice
    others: tuple[CandidateAdvice, ...]
    """The course's other chosen candidates, which are controls when this one is measured."""
    p: float
    rows: Ints
    split: Split

    @property
    def advice(self) -> Advice:
        return self.candidate.advice


def enough_to_study(passed: Flags) -> bool:
    return len(passed) >= MIN_ATTEMPTS and min(passed.sum(), (~passed).sum()) >= privacy.MIN_STUDENTS


def screen_candidates(
    background: ControlVariables, code: str, rows: Ints
) -> tuple[list[ScreenedCandidate], float]:
    """Returns the candidates that stand out on the earlier cohorts, and the weight of all tests."""
    records = background.records
    split = split_by_cohort(records.entry[records.student[rows]], records.calendar)
    screened = rows[~split.held_out]
    earlier = CourseModel(background, screened[draw_students(len(screened), MOST_SCREENED)])
    candidates = CandidateColumns(background.registers, code, earlier.rows)
    chosen = select_advice(earlier, candidates)
    leads: dict[str, ScreenedCandidate] = {}
    for candidate in chosen:
        # Of several targets on one register, only the most significant is kept.
        name = candidate.advice.register_name
        others = tuple(other for other in chosen if other.advice.register_name != name)
        found = measure_effect(earlier, candidate, others)
        if found is not None and (name not in leads or found.p < leads[name].p):
            leads[name] = ScreenedCandidate(candidate, others, found.p, rows, split)
    return list(leads.values()), candidates.total_weight


def follow_up(background: ControlVariables, lead: ScreenedCandidate) -> Evidence:
    later, overall = (
        measure_effect(CourseModel(background, rows), lead.candidate, lead.others)
        for rows in (lead.rows[lead.split.held_out], lead.rows)
    )
    assert overall is not None, "the earlier cohorts alone had both groups"
    units = float(background.registers.shortfall(lead.advice, overall.missed).mean())
    met, missed = (
        privacy.share(background.records.passed[rows].sum(), len(rows))
        for rows in (overall.met, overall.missed)
    )
    return Evidence(lead.advice, overall, later, lead.split.description, met, missed, units)
