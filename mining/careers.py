"""Tells which students finished, which are still enrolled, and which left."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mining.arrays import Flags, Floats, Ints, run_starts, sums_by_group
from mining.privacy import MIN_STUDENTS
from mining.records import Records
from mining.regulations import Regulations

GRACE_TERMS = 1
"""A student may miss this many of the log's last terms and still count as enrolled."""
FULL_RECORD = 0.85
"""Where the rules cannot tell, a student with this share of the fullest records' credits has finished."""
NEVER = 10_000
"""A term number later than any real term, which stands for "never"."""


@dataclass(frozen=True)
class Careers:
    """Says how each student's studies stand. Without calendar terms, nobody is known to have left."""

    finished: Flags
    left: Flags
    enrolled: Flags
    joined_midway: Flags
    """Marks the students who began before the log does, so that their earlier passes are unknown."""
    whole: Flags
    """Marks the students who neither began before the log nor brought a block of transfer credit."""
    basis: Literal["programme", "estimated"]
    cut_short: bool
    """Whether even the fullest records have far fewer credits than the degree needs."""
    fates_known: bool
    """Whether the end of a record tells that its student finished or left."""


def trace_careers(records: Records, regulations: Regulations) -> Careers:
    gone = records.last_period < records.period.max() - GRACE_TERMS
    joined_midway = _joined_midway(records)
    met = met_the_rules(records, regulations)
    credits = sums_by_group(records.student, records.passed * records.course_credits[records.course])
    fullest = _fullest_record_credits(records, credits, gone)
    # A record is full with nearly the credits of the fullest ones; an enrolled student needs fully as many.
    full = (credits > 0) & (credits >= np.where(gone, FULL_RECORD, 1) * fullest)
    cut_short = fullest < 0.75 * regulations.degree_credits
    basis: Literal["programme", "estimated"] = "estimated"
    if met is None:
        finished = full
    # Logs lack credit from elsewhere. If many full records fail the rules, full records count as finished.
    elif (met & full & gone).sum() < 0.75 * (full & gone).sum() and not cut_short:
        finished = full | met
    else:
        finished, basis = met, "programme"
    left = gone & ~finished & ~joined_midway & records.calendar
    enrolled = ~gone & ~finished & ~joined_midway & records.calendar
    whole = ~joined_midway & ~records.with_block
    fates_known = records.calendar and not cut_short
    return Careers(finished, left, enrolled, joined_midway, whole, basis, cut_short, fates_known)


def completed_terms(records: Records) -> Ints:
    """Returns each student's completed terms of study. A term with a pending result does not count."""
    latest = (records.period == records.period.max()) | (not records.calendar)
    last = records.study_term[records.last_rows]
    waiting = latest & (records.study_term == last[records.student]) & ~records.graded & ~records.passed
    completed: Ints = last - (sums_by_group(records.student, waiting & records.has_outcomes) > 0)
    return completed


def met_the_rules(records: Records, regulations: Regulations) -> Flags | None:
    catalogue, compulsory = regulations.catalogue, len(regulations.compulsory_courses)
    if catalogue is None or not (compulsory or catalogue.total_credits):
        return None
    done: Ints = (compulsory_terms(records, regulations, records.passed) < NEVER).sum(axis=1)
    credits = sums_by_group(records.student, records.passed * records.course_credits[records.course])
    return (done >= compulsory) & (credits.round(3) >= (catalogue.total_credits or 0))


def compulsory_terms(records: Records, regulations: Regulations, chosen: Flags) -> Ints:
    """Returns, by student and compulsory course, the first term of study with a chosen entry of the course.

    An equivalent course counts too. Without such an entry, the term is `NEVER`.
    """
    codes = [course.code for course in regulations.compulsory_courses]
    column_of = {other: at for at, code in enumerate(codes) for other in regulations.with_equivalents([code])}
    column = np.array([column_of.get(code, -1) for code in records.codes], np.int64)[records.course]
    rows, terms = np.flatnonzero(chosen & (column >= 0)), np.full((records.students, len(codes)), NEVER)
    np.minimum.at(terms, (records.student[rows], column[rows]), records.study_term[rows])
    return terms[:, [column_of[code] for code in codes]]


def usual_terms(records: Records, careers: Careers) -> Ints:
    """Returns each course's median term of study, where possible among students whom the log holds whole.

    Students who began before the log would seem to take everything early.
    """
    whole = [rows[careers.whole[records.student[rows]]] for rows in records.by_course]
    medians = [
        np.median(records.study_term[rows]) if len(rows) >= MIN_STUDENTS else of_all
        for rows, of_all in zip(whole, records.usual_term, strict=True)
    ]
    return np.array(medians, np.int64)


def _fullest_record_credits(records: Records, credits: Floats, gone: Flags) -> float:
    """Returns the median credits of the fullest records."""
    judged = gone & ~records.with_block & records.calendar
    if judged.sum() < 5 * MIN_STUDENTS:
        judged = ~records.with_block | records.with_block.all()
    credits = credits[judged]
    return float(np.median(credits[credits >= FULL_RECORD * np.quantile(credits, 0.95)]))


def _joined_midway(records: Records) -> Flags:
    """Marks the students of the log's first terms whose first courses are not those of later beginners."""
    if not records.calendar:
        return records.study_term[run_starts(records.student)] > 1
    early = records.first_period <= records.period.min() + GRACE_TERMS
    plain = ~early & ~records.with_block
    if plain.sum() < 5 * MIN_STUDENTS:
        return np.zeros(records.students, dtype=bool)
    opening = records.study_term == 1
    later = records.first & plain[records.student]
    # A course that later entrants never took says nothing either way: the programme may have changed.
    opens = (records.per_course(later & opening) + 0.5) / (records.per_course(later) + 1)
    typical = sums_by_group(records.student, opening * opens[records.course]) / sums_by_group(
        records.student, opening
    )
    # Such a student's first term can be mistaken for transfer credit, but that has beginners' courses.
    advanced = sums_by_group(records.student, opening & (opens[records.course] >= 0.5)) == 0
    untypical = typical < 0.5 * np.quantile(typical[plain], 0.25)
    midway: Flags = early & np.where(records.with_block, advanced, untypical)
    return midway
