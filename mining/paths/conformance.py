"""Measures how closely students keep to the plan, where they depart from it, and how those fared."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mining.arrays import Flags, Floats, Ints
from mining.careers import NEVER, Careers, completed_terms
from mining.cohorts import draw_students
from mining.findings import Data
from mining.paths.entry_cohorts import Intake
from mining.paths.official_plan import OfficialPlan
from mining.paths.petri_net import PlanNet, replay
from mining.privacy import MIN_STUDENTS, count, share
from mining.records import Records

MOST_STUDENTS = 2000
"""At most this many students are replayed: each takes milliseconds, and shares are then within two points."""
DEVIATIONS = 10


def conformance(
    records: Records,
    careers: Careers,
    plan: OfficialPlan,
    intakes: Sequence[Intake],
    progress: Callable[[float], None],
) -> Data | None:
    completed, last = completed_terms(records), int(plan.due.max())
    judged = np.flatnonzero(careers.whole & (completed > 0))
    if len(judged) < MIN_STUDENTS:
        return None
    own = judged[draw_students(len(judged), MOST_STUDENTS)]
    completed, finished = completed[own], careers.finished[own]
    horizon = np.where(finished, last, np.minimum(completed, last))
    # A pass in a term that is still running is not judged yet.
    passed = np.where(plan.passed[own] <= completed[:, None], plan.passed[own], NEVER)
    fitness = replay(plan, passed, horizon, progress)
    had_time = records.first_period[own] + plan.length <= records.period.max() + 1
    ended = (finished | careers.left[own]) & had_time & careers.fates_known

    def fates(group: Flags) -> Data:
        """Says how many of a group finished, and how fast, among those who had time to finish or leave."""
        terms = completed[group & ended & finished]
        median = int(np.quantile(terms, 0.5, method="lower")) if len(terms) >= MIN_STUDENTS else None
        return {"finished": share(len(terms), (group & ended).sum()), "terms": median}

    deviations = _plan_deviations(plan, plan.tried[own], passed, horizon, fates)
    return {
        **_fitness_summary(fitness),
        "sampled": len(own) < len(judged),
        "cohorts": [_fitness_summary(fitness[intake.members[own]]) for intake in intakes],
        "deviations": sorted(deviations, key=lambda each: (-each["students"], each["term"]))[:DEVIATIONS],
        "pnml": PlanNet(plan, last).to_pnml(),
    }


def _fitness_summary(fitness: Floats) -> Data:
    return {
        "students": count(len(fitness)),
        "fitness": round(float(fitness.mean()), 2) if len(fitness) >= MIN_STUDENTS else None,
        "exact": count((fitness == 1).sum()),
    }


def _plan_deviations(
    plan: OfficialPlan, first_tried: Ints, passed: Ints, horizon: Ints, fates: Callable[[Flags], Data]
) -> Iterator[Data]:
    """Yields each departure from a course's planned term, beside the students who kept to the term."""
    for course, due in enumerate(plan.due.tolist()):
        reached, tried = horizon >= due, first_tried[:, course] <= due
        early, late = reached & (passed[:, course] < due), reached & (passed[:, course] > due)
        for kind, group in {"failed": late & tried, "postponed": late & ~tried, "early": early}.items():
            if size := count(group.sum()):
                yield {
                    "course": plan.codes[course],
                    "kind": kind,
                    "term": due,
                    "students": size,
                    "of": count(reached.sum()),
                    "deviating": fates(group),
                    "keeping": fates(reached & ~early & ~late),
                }
