"""Measures how closely students keep to the plan, where they depart from it, and how those fared."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mining.arrays import Flags, Floats, Ints
from mining.careers import NEVER
from mining.cohorts import draw_students
from mining.findings import Data
from mining.paths.entry_cohorts import Intake
from mining.paths.official_plan import OfficialPlan
from mining.paths.petri_net import PlanNet
from mining.paths.replay import Replay, replay
from mining.paths.students import StudentProgress
from mining.privacy import MIN_STUDENTS, count, share

MOST_STUDENTS = 2000
"""At most this many students are replayed: each takes milliseconds, and shares are then within two points."""
DEVIATIONS = 10


@dataclass(frozen=True)
class _Completions:
    """Says for each replayed student whether they finished, and after how many terms."""

    known: Flags
    """Marks the students who have finished or left, and began early enough to have done either."""
    finished: Flags
    terms: Ints

    def of(self, group: Flags) -> Data:
        terms = self.terms[group & self.known & self.finished]
        return {
            "finished": share(len(terms), (group & self.known).sum()),
            "terms": int(np.quantile(terms, 0.5, method="lower")) if len(terms) >= MIN_STUDENTS else None,
        }


def conformance(
    students: StudentProgress,
    plan: OfficialPlan,
    intakes: Sequence[Intake],
    progress: Callable[[float], None],
) -> Data | None:
    careers, last = students.careers, int(plan.due.max())
    judged = np.flatnonzero(careers.whole & (students.completed > 0))
    if len(judged) < MIN_STUDENTS:
        return None
    own = judged[draw_students(len(judged), MOST_STUDENTS)]
    completed = students.completed[own]
    horizon = np.where(careers.finished[own], last, np.minimum(completed, last))
    # A pass in a term that is still running is not judged yet.
    passed = np.where(plan.passed[own] <= completed[:, None], plan.passed[own], NEVER)
    replayed = replay(plan, passed, horizon, progress)
    had_time = students.first_period[own] + plan.length <= students.now + 1
    known = (careers.finished | careers.left)[own] & had_time & students.fates_known
    deviations = _deviations(
        plan, own, horizon, replayed, _Completions(known, careers.finished[own], completed)
    )
    return {
        **_fit(replayed.fitness),
        "sampled": len(own) < len(judged),
        "cohorts": [_fit(replayed.fitness[intake.members[own]]) for intake in intakes],
        "deviations": sorted(deviations, key=lambda each: (-each["students"], each["term"]))[:DEVIATIONS],
        "pnml": PlanNet(plan, last).to_pnml(),
    }


def _fit(fitness: Floats) -> Data:
    return {
        "students": count(len(fitness)),
        "fitness": round(float(fitness.mean()), 2) if len(fitness) >= MIN_STUDENTS else None,
        "exact": count((fitness == 1).sum()),
    }


def _deviations(
    plan: OfficialPlan, own: Ints, horizon: Ints, replayed: Replay, fates: _Completions
) -> Iterator[Data]:
    """Yields each departure from a course's planned term, beside the students who kept to the term."""
    for course, due in enumerate(plan.due.tolist()):
        reached, tried = horizon >= due, plan.tried[own, course] <= due
        early, late = replayed.early[:, course] & reached, replayed.late[:, course]
        for kind, group in {"failed": late & tried, "postponed": late & ~tried, "early": early}.items():
            if size := count(group.sum()):
                yield {
                    "course": plan.codes[course],
                    "kind": kind,
                    "term": due,
                    "students": size,
                    "of": count(reached.sum()),
                    "deviating": fates.of(group),
                    "keeping": fates.of(reached & ~early & ~late),
                }
