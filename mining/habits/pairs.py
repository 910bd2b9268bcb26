"""Picks the students whose habits count, and finds the pairs of courses that they took in a fixed order."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mining import privacy
from mining.arrays import Flags, sums_by_group
from mining.careers import Careers
from mining.cohorts import draw_students
from mining.findings import Advice, Default
from mining.habits.orders import count_orders
from mining.records import Records
from mining.regulations import Regulations

KEPT_BY = 0.8
"""An order of two courses is a firm habit if at least this share of students kept it."""
SURELY_KEPT_BY = 0.6
"""A firm habit's share must have a 95% interval above this value. Ten of ten do; nine of ten do not."""
WEAKLY_KEPT_BY, SURELY_WEAKLY_KEPT_BY = 2 / 3, 0.55
"""The share and its lower bound for a weak habit, used only where firm ones do not place a course."""
FEWEST_SUCCESSFUL = 30
MOST_SUCCESSFUL = 5000
"""Orders are counted on at most this many students: counting is slow, and more would not change a share."""
LONGEST_RECORD = 1000
"""More courses than this under one id are not one student's."""


@dataclass(frozen=True)
class SuccessfulStudents:
    records: Records
    core: Flags
    """Marks the courses that every plan holds, as far as can be told."""


@dataclass(frozen=True)
class OrderedPair:
    default: Default
    earlier: int
    later: int
    firm: bool
    firmness: float
    coverage: float
    """The share of the later course's students who took the earlier one at all."""


def successful_students(records: Records, careers: Careers, regulations: Regulations) -> SuccessfulStudents:
    """Picks the students who finished, or are enrolled and mostly pass; everybody if these are few."""
    passes = sums_by_group(records.student, records.passed & records.graded)
    doing_well = ~careers.left & (passes >= 2 / 3 * sums_by_group(records.student, records.graded))
    plausible = sums_by_group(records.student, records.first) <= LONGEST_RECORD
    chosen = (careers.finished | doing_well) & plausible & careers.whole
    if chosen.sum() < FEWEST_SUCCESSFUL:
        chosen = plausible & ~records.with_block
    chosen[chosen] = draw_students(chosen.sum(), MOST_SUCCESSFUL)
    core = regulations.compulsory
    if regulations.catalogue is None:
        finished = careers.finished if careers.finished.sum() >= privacy.MIN_STUDENTS else chosen
        takers = records.per_course((records.first | records.credited) & finished[records.student])
        core = takers >= KEPT_BY * max(1, finished.sum())
    return SuccessfulStudents(records.of_students(chosen), core)


def find_pairs(
    successful: SuccessfulStudents, regulations: Regulations, progress: Callable[[float], None]
) -> list[OrderedPair]:
    records = successful.records
    takers = records.per_course(records.first)
    rows = records.first & (regulations.listed & (takers >= privacy.MIN_STUDENTS))[records.course]
    student, course = records.student[rows], records.course[rows]
    orders = count_orders(student, course, records.term[rows], progress)
    frequent = sorted(pair for pair, kept in orders.items() if kept >= privacy.MIN_STUDENTS)
    if not frequent:
        return []
    took = sparse.csr_array((np.ones(len(student)), (student, course)))
    took_both = (took.T @ took).tocsr()[tuple(np.array(frequent).T)]
    pairs = []
    for (earlier, later), both in zip(frequent, took_both.tolist(), strict=True):
        kept = orders[earlier, later]
        firmness = _wilson_lower_bound(kept, both)
        if kept < WEAKLY_KEPT_BY * both or firmness < SURELY_WEAKLY_KEPT_BY:
            continue
        advice = Advice(records.codes[later], "passed", records.codes[earlier])
        if regulations.leave_open(advice):
            firm = kept >= KEPT_BY * both and firmness >= SURELY_KEPT_BY
            rho = 1 + firm * round(9 * (firmness - SURELY_KEPT_BY) / (1 - SURELY_KEPT_BY))
            default = Default(advice, rho, "habit", kept_evidence(kept, both))
            pairs.append(OrderedPair(default, earlier, later, firm, firmness, both / float(takers[later])))
    return pairs


def kept_evidence(kept: float, students: float) -> dict[str, privacy.RoundedShare | None]:
    share = privacy.share(kept, students)
    if share is not None and share["bound"] == "at_least" and kept >= KEPT_BY * students:
        # A firm habit already reveals that its share is at least `KEPT_BY`.
        share["rate"] = max(share["rate"], KEPT_BY)
    return {"kept": share}


def _wilson_lower_bound(kept: float, students: float) -> float:
    """Returns the lower end of Wilson's 95% interval for the share `kept` of `students`."""
    z = 1.96
    spread = z * math.sqrt(kept * (students - kept) / students + z**2 / 4)
    return (kept + z**2 / 2 - spread) / (students + z**2)
