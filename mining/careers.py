"""Who finished, who is still enrolled, and who left."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mining.arrays import Flags, Floats, run_starts, sums
from mining.privacy import MIN_STUDENTS
from mining.records import Records
from mining.regulations import Regulations

GRACE_TERMS = 1
"""A student may miss so many of the log's last terms and still count as enrolled."""
FULL_RECORD = 0.85
"""Without a programme to judge by: the part of the fullest records that counts as finished."""


@dataclass(frozen=True)
class Careers:
    """Flags by student. Without calendar periods, nobody is known to have left."""

    finished: Flags
    left: Flags
    joined_midway: Flags
    """Their studies began before the log does, so what they had passed is unknown."""
    whole: Flags
    """The log holds all their studies: they neither joined midway nor came with a block of credit."""
    basis: Literal["programme", "estimated"]
    cut_short: bool
    """Even the fullest records are far from the programme's degree."""


def trace_careers(records: Records, regulations: Regulations) -> Careers:
    gone = records.period[records.last_rows] < records.period.max() - GRACE_TERMS
    joined_midway = _joined_midway(records)
    met = met_the_rules(records, regulations)
    credits = sums(records.student, records.passed * records.course_credits[records.course])
    fullest = _fullest(records, credits, gone)
    # Nearly as much passed as in the fullest records; among the enrolled, fully as much.
    full = (credits > 0) & (credits >= np.where(gone, FULL_RECORD, 1) * fullest)
    cut_short = fullest < 0.75 * regulations.degree_credits
    basis: Literal["programme", "estimated"] = "estimated"
    if met is None:
        finished = full
    # Logs lack transfer credit and courses from elsewhere. If the rules miss many full records, trust these.
    elif (met & full & gone).sum() < 0.75 * (full & gone).sum() and not cut_short:
        finished = full | met
    else:
        finished, basis = met, "programme"
    left = gone & ~finished & ~joined_midway & records.calendar
    return Careers(finished, left, joined_midway, ~joined_midway & ~records.with_block, basis, cut_short)


def met_the_rules(records: Records, regulations: Regulations) -> Flags | None:
    catalogue = regulations.catalogue
    if catalogue is None:
        return None
    compulsory = sum(course.compulsory for course in catalogue.courses)
    if not compulsory and not catalogue.total_credits:
        return None
    stands_for_compulsory = regulations.equivalents @ regulations.compulsory > 0
    done = sums(records.student, records.passed & stands_for_compulsory[records.course])
    credits = sums(records.student, records.passed * records.course_credits[records.course])
    return (done >= compulsory) & (credits.round(3) >= (catalogue.total_credits or 0))


def _fullest(records: Records, credits: Floats, gone: Flags) -> float:
    """The credits of a typical one of the fullest records."""
    judged = gone & ~records.with_block & records.calendar
    credits = credits[
        judged if judged.sum() >= 5 * MIN_STUDENTS else ~records.with_block | records.with_block.all()
    ]
    return float(np.median(credits[credits >= FULL_RECORD * np.quantile(credits, 0.95)]))


def _joined_midway(records: Records) -> Flags:
    """Students of the log's first terms who begin with courses that later entrants do not begin with."""
    if not records.calendar:
        return records.study_term[run_starts(records.student)] > 1
    early = records.period[run_starts(records.student)] <= records.period.min() + GRACE_TERMS
    plain = ~early & ~records.with_block
    if plain.sum() < 5 * MIN_STUDENTS:
        return np.zeros(records.students, dtype=bool)
    opening = records.study_term == 1
    later = records.first & plain[records.student]
    takers = sums(records.course, later, len(records.codes))
    # A course that later entrants never took says nothing either way: the programme may have changed.
    opens = (sums(records.course, later & opening, len(records.codes)) + 0.5) / (takers + 1)
    typical = sums(records.student, opening * opens[records.course]) / sums(records.student, opening)
    midway: Flags = early & ~records.with_block & (typical < 0.5 * np.quantile(typical[plain], 0.25))
    return midway
