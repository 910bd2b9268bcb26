"""Counts how far the enrolled students are behind the plan, and which courses they lack."""

import numpy as np

from mining.careers import NEVER, Careers, completed_terms
from mining.findings import Data
from mining.paths.official_plan import OfficialPlan
from mining.privacy import MIN_STUDENTS, count
from mining.records import Records

COURSES = 10


def on_track(records: Records, careers: Careers, plan: OfficialPlan) -> Data | None:
    """Groups the enrolled by the terms' worth of credits owed. An early course offsets a late one."""
    completed = completed_terms(records)
    judged = careers.enrolled & (completed > 0)
    if judged.sum() < MIN_STUDENTS:
        return None
    completed, done = completed[judged], plan.passed[judged] < NEVER
    owed = ((plan.due <= completed[:, None]).astype(int) - done) @ plan.credits
    terms = np.floor(owed * plan.length / max(plan.credits.sum(), 1e-9) + 0.5)
    # Whoever has not finished still needs a term, whatever they have passed.
    behind = np.maximum(terms, completed + 1 - plan.length)
    overdue = (behind > 0)[:, None] & ~done & (plan.due <= completed[:, None])
    tried = overdue & (plan.tried[judged] <= completed[:, None])
    lacking = {at: size for at, total in enumerate(overdue.sum(axis=0)) if (size := count(total))}
    return {
        "students": count(judged.sum()),
        "on_track": count((behind <= 0).sum()),
        "one_behind": count((behind == 1).sum()),
        "more_behind": count((behind > 1).sum()),
        "courses": [
            {"course": plan.codes[at], "students": lacking[at], "tried": count(tried[:, at].sum())}
            for at in sorted(lacking, key=lambda at: (-lacking[at], plan.due[at]))[:COURSES]
        ],
    }
