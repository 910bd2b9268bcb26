"""Holds out students, to check on them what was learnt from the others."""

from dataclasses import dataclass

import numpy as np

from mining.arrays import Flags, Ints

HELD_OUT = 0.25
FEWEST_HELD_OUT, MOST_HELD_OUT = 0.1, 0.55


@dataclass(frozen=True)
class Split:
    held_out: Flags
    description: str


def split_by_cohort(entry: Ints, calendar: bool) -> Split:
    """Holds out about the latest quarter of the students by first term; without cohorts, a random quarter."""
    cohorts, sizes = np.unique(entry, return_counts=True)
    from_here_on = np.cumsum(sizes[::-1])[::-1] / len(entry)
    cut = np.abs(from_here_on - HELD_OUT).argmin()
    if calendar and FEWEST_HELD_OUT <= from_here_on[cut] <= MOST_HELD_OUT:
        return Split(entry >= cohorts[cut], "later cohorts")
    return Split(draw_students(len(entry), HELD_OUT * len(entry)), "random students")


def draw_students(students: int, how_many: float) -> Flags:
    """Marks a random sample of the students, which is the same every time."""
    return np.random.default_rng(0).permutation(students) < how_many
