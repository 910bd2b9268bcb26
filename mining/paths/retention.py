"""Counts retention and graduation, term by term."""

import numpy as np

from mining.findings import Data
from mining.paths.entry_cohorts import Intake
from mining.paths.students import StudentProgress
from mining.privacy import MIN_STUDENTS, count

MOST_TERMS = 16


def curves(students: StudentProgress, intake: Intake) -> Data:
    """Counts, for each term since entry, how many had left before it, and how many had finished by its end.

    The curves end where the cohort's latest entrants stand now, so that every point is on the same students.
    """
    entry, careers = students.first_period, students.careers
    intakes = np.flatnonzero(np.bincount(entry[intake.members]) >= MIN_STUDENTS)
    followed = students.now - int(intakes.max() if len(intakes) else intake.last) + 1
    terms = range(1, min(MOST_TERMS, followed) + 1)
    stayed = students.last_period - entry + 1
    return {
        "left": [count((intake.members & careers.left & (stayed < term)).sum()) for term in terms],
        "finished": [count((intake.members & careers.finished & (stayed <= term)).sum()) for term in terms],
    }
