"""Counts retention and graduation, term by term."""

import numpy as np

from mining.careers import Careers
from mining.findings import Data
from mining.paths.entry_cohorts import Intake
from mining.privacy import MIN_STUDENTS, count
from mining.records import Records

MOST_TERMS = 16


def retention_curves(records: Records, careers: Careers, intake: Intake) -> Data:
    """Counts, for each term since entry, how many had left before it, and how many had finished by its end.

    The curves end where the cohort's latest entrants stand now, so that every point is on the same students.
    """
    intakes = np.flatnonzero(np.bincount(records.first_period[intake.members]) >= MIN_STUDENTS)
    followed = records.period.max() - max(intakes, default=intake.last) + 1
    terms = range(1, min(MOST_TERMS, followed) + 1)
    stayed = records.last_period - records.first_period + 1
    return {
        "left": [count((intake.members & careers.left & (stayed < term)).sum()) for term in terms],
        "finished": [count((intake.members & careers.finished & (stayed <= term)).sum()) for term in terms],
    }
