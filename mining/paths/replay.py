"""Replays students' passes on the plan's Petri net, with pm4py's token-based replay."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pm4py.algo.conformance.tokenreplay.variants import token_replay
from pm4py.objects.log.obj import Event, EventLog, Trace

from mining.arrays import Flags, Floats, Ints
from mining.careers import NEVER
from mining.paths.official_plan import OfficialPlan
from mining.paths.petri_net import START, PlanNet, end_of

_BATCH = 200
_PARAMETERS = {
    token_replay.Parameters.SHOW_PROGRESS_BAR: False,
    token_replay.Parameters.WALK_THROUGH_HIDDEN_TRANS: False,
    token_replay.Parameters.TRY_TO_REACH_FINAL_MARKING_THROUGH_HIDDEN: False,
}


@dataclass(frozen=True)
class Replay:
    fitness: Floats
    """How well each student's passes fit the plan, from 0 to 1."""
    early: Flags
    """Marks, by student and course, the passes before the course's planned term."""
    late: Flags
    """Marks, by student and course, what was not passed by the end of its planned term."""


def replay(plan: OfficialPlan, passed: Ints, horizon: Ints, progress: Callable[[float], None]) -> Replay:
    """Replays some rows of `plan.passed`. `horizon` has the terms that each student is held to."""
    fitness, done = np.zeros(len(passed)), 0
    early, stray = np.zeros((2, *passed.shape), dtype=bool)
    for terms in np.unique(horizon).tolist():
        net, own = PlanNet(plan, terms), np.flatnonzero(horizon == terms)
        for batch in np.array_split(own, 1 + len(own) // _BATCH):
            log = EventLog([_trace(net, passed[student], terms) for student in batch])
            results = token_replay.apply(log, net.net, net.initial, net.final, _PARAMETERS)
            for student, result in zip(batch, results, strict=True):
                fitness[student] = result["trace_fitness"]
                early[student, _courses(net, result["transitions_with_problems"])] = True
                stray[student, _courses(net, result["reached_marking"])] = True
            done += len(batch)
            progress(done / len(passed))
    return Replay(fitness, early, stray & ~early)


def _trace(net: PlanNet, passed: Ints, terms: int) -> Trace:
    passes = [(term, 0, label) for term, label in zip(passed, net.labels, strict=True) if term < NEVER]
    ends = [(term, 1, end_of(term)) for term in range(1, terms + 1)]
    return Trace([Event({"concept:name": label}) for *_, label in sorted([(0, 1, START), *passes, *ends])])


def _courses(net: PlanNet, parts: list[object]) -> list[int]:
    return [net.course_of[part] for part in parts if part in net.course_of]
