"""Forecasts the time to degree by blending two estimators: nearest neighbours and a Markov chain.

The nearest earlier finishers flatter, since in a young log the slow ones have not finished yet. A Markov
chain learns from every step that anybody took, but forgets that a quick student stays quick.
"""

import numpy as np
from scipy.spatial import KDTree

from mining.arrays import Flags, Floats, Ints, sums_by_group
from mining.careers import GRACE_TERMS
from mining.forecasts import chain
from mining.forecasts.chain import HORIZON, PACES, STEPS
from mining.forecasts.states import TermStates
from mining.outlook import pace_of

PACE_DECAY = 0.8
"""The factor by which a term's weight in a student's pace falls with each later term."""
NEIGHBOURS = 30
NEIGHBOURS_SHARE = 0.6
STAGE_WEIGHT = 0.3
"""In the distance between two students, a term of study weighs this much, and a term's credits weigh 1."""
FINISH_CHANCE_POWER = 4
"""Enrolled students count as finishers by this power of their chance, since non-finishers stay for long."""
ENOUGH_FINISHERS = 20
INTERVAL_COVERAGE = 0.8


class TimeToDegreeModel:
    def __init__(self, states: TermStates, decay: float = PACE_DECAY) -> None:
        self._states = states
        records = states.records
        booked = states.total(records.credited & ~records.exempt) > 0
        gained = states.total(states.earns * ~records.credited)
        self.usual_gain = max(float(gained[~booked].mean()) if not booked.all() else 0.0, 1e-6)
        earned, terms = states.so_far(gained * ~booked, decay), states.so_far(~booked, decay)
        self.pace = pace_of(earned, terms, self.usual_gain)
        self._done = states.finished[states.student] & (states.is_latest | (states.left == 0))
        self._pace_edges = np.quantile(self.pace[~self._done | self._done.all()], np.arange(1, PACES) / PACES)
        self._step, self._class = self._cell(states.left, self.pace)
        self._known = ~self._done & ~states.careers.joined_midway[states.student]
        self._moved = np.flatnonzero(self._known & ~states.is_latest & ~np.roll(booked, -1))
        self._finishes = self._chance_of_finishing()
        self.finishers = finishers(states)
        weight = self.finishers.astype(np.float64) + 1e-3
        weight[states.enrolled] += self.finishes(states.latest[states.enrolled]) ** FINISH_CHANCE_POWER
        self._arrivals = chain.finishing_chances(self._transitions(weight[states.student[self._moved]]))
        self._examples = np.flatnonzero(self._known & self.finishers[states.student])
        self._to_go = terms_to_go(states)[self._examples]

    def finishes(self, state: Ints) -> Floats:
        return self._finishes[self._step[state], self._class[state]]

    def terms_after(self, state: Ints) -> Floats:
        return self.terms_for(self._states.left[state], self._states.stage[state], self.pace[state])

    def terms_for(self, left: Floats, stage: Ints | Floats, pace: Floats) -> Floats:
        """Returns, for each given student, the chance of needing 1, 2, … more terms if they finish."""
        by_chain = self._arrivals[self._cell(left, pace)].copy()
        by_chain[:, -1] += np.maximum(0, 1 - by_chain.sum(axis=1))
        if not len(self._examples) or not len(left):
            return by_chain
        states, examples = self._states, self._examples
        places = self._place(states.left[examples], states.stage[examples], self.pace[examples])
        count = min(len(examples), max(NEIGHBOURS, int(len(examples) ** 0.5)))
        distance, near = KDTree(places).query(self._place(left, stage, pace), range(1, count + 1), p=1)
        cells = np.arange(len(left))[:, None] * HORIZON + np.clip(self._to_go[near], 1, HORIZON) - 1
        by_example = (
            sums_by_group(cells.ravel(), np.ones(cells.size), by_chain.size).reshape(by_chain.shape) / count
        )
        # Neighbours get less weight where they are few or distant.
        share = NEIGHBOURS_SHARE * min(1, count / NEIGHBOURS) * np.clip(2 - distance.mean(axis=1) / 3, 0, 1)
        blended: Floats = share[:, None] * by_example + (1 - share[:, None]) * by_chain
        return blended

    def _place(self, left: Floats, stage: Ints | Floats, pace: Floats) -> Floats:
        return np.column_stack([left / self.usual_gain, STAGE_WEIGHT * stage, pace / self.usual_gain])

    def _cell(self, left: Floats, pace: Floats) -> tuple[Ints, Ints]:
        step = np.clip(np.ceil(left / self._states.needed * STEPS - 1e-6), 1, STEPS).astype(np.int64)
        return step, np.searchsorted(self._pace_edges, pace)

    def _transitions(self, weight: Floats) -> Floats:
        step, before, after = self._step, self._moved, self._moved + 1
        gain = np.where(self._done[after], step[before], np.maximum(0, step[before] - step[after]))
        usual = int(np.clip(round(self.usual_gain / self._states.needed * STEPS), 1, STEPS - 1))
        return chain.transition_chances(
            (step[before], self._class[before], gain, self._class[after]), weight, usual
        )

    def _chance_of_finishing(self) -> Floats:
        states = self._states
        settled = self._known & (states.period < states.now - GRACE_TERMS)
        leaves = chain.event_rates(self._step[settled], self._class[settled], states.is_latest[settled])
        going_on = self._transitions(np.ones(len(self._moved))) * (1 - leaves)[:, :, None, None]
        chances: Floats = chain.finishing_chances(going_on).sum(axis=2).clip(0, 1)
        return chances


def finishers(states: TermStates) -> Flags:
    """Marks the students who show how long the degree takes: if enough, only those who met all the rules."""
    met = states.finished & (states.left[states.latest] == 0) & bool(states.regulations.degree_credits)
    return met if met.sum() >= ENOUGH_FINISHERS else states.finished


def terms_to_go(states: TermStates) -> Ints:
    """Returns, for each state of a student who finished, the terms that followed until the degree."""
    unfinished = (states.left > 0) & ~states.is_latest
    to_go = sums_by_group(states.student, unfinished)[states.student] - states.so_far(unfinished) + unfinished
    return to_go.astype(np.int64)


def median_and_interval(chances: Floats) -> Ints:
    """Returns the median of each row of `terms_for`, and the shortest interval around it that covers 80%."""
    below = np.column_stack([np.zeros(len(chances)), chances.cumsum(axis=1)])
    median = (below[:, 1:-1] < 0.5).sum(axis=1)
    low, high = median.copy(), median.copy()
    waiting = np.arange(len(chances))
    for width in range(HORIZON):
        starts = np.clip(median[waiting, None] - np.arange(width + 1), 0, HORIZON - 1 - width)
        covered = below[waiting[:, None], starts + width + 1] - below[waiting[:, None], starts]
        low[waiting] = starts[np.arange(len(waiting)), covered.argmax(axis=1)]
        high[waiting] = low[waiting] + width
        waiting = waiting[covered.max(axis=1) < INTERVAL_COVERAGE]
    return np.column_stack([median, low, high]) + 1
