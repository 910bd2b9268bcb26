"""Finds blocks of credit from earlier studies, which registrars book as the passes of one term."""

import numpy as np

from mining.arrays import Flags, run_starts, sums_by_group
from mining.records import Records

FEWEST_COURSES = 4
ABOVE_USUAL = 1.25
"""A first term is a block of credit if its load exceeds nearly all later terms and this many usual loads."""
ABOVE_USUAL_LATER = 2.0
RARE_OPENING = 0.1
"""A course is not for beginners if less than this share of its students take it in their first term."""


def credited_terms(records: Records) -> Flags:
    """Marks the entries of terms that hold more than anybody studies in one term, most of it passed.

    Which of that term's passes were really sat cannot be told.
    """
    tried = ~records.credited
    count, passes = sums_by_group(records.slot, tried), sums_by_group(records.slot, tried & records.passed)
    load = records.load[run_starts(records.slot)]
    opening = run_starts(records.slot_student)
    later = load[~opening]
    sizes, how_often = np.unique(load[opening], return_counts=True)
    usual = max(sizes[how_often.argmax()], np.median(later) if len(later) else 0)
    rare, hardly_ever = np.quantile(later, [0.95, 0.99]) if len(later) >= 20 else (2 * usual, 2 * usual)
    many = (passes >= FEWEST_COURSES) & (2 * passes > count) & (count >= np.median(count) + 2)
    limit = np.where(opening, max(hardly_ever, ABOVE_USUAL * usual), max(rare, ABOVE_USUAL_LATER * usual))
    blocks = many & (load > limit)
    # A smaller block of credit shows by holding only passes, some in courses that nobody starts with.
    heavy = opening & (passes >= FEWEST_COURSES) & (passes == count) & (load > max(rare, usual))
    ordinary = records.first & ~(blocks | heavy)[records.slot]
    takers, beginners = records.per_course(ordinary), records.per_course(ordinary & opening[records.slot])
    advanced = sums_by_group(records.slot, tried & (beginners < RARE_OPENING * takers)[records.course])
    found: Flags = (blocks | (heavy & (advanced >= 2)))[records.slot]
    return found
