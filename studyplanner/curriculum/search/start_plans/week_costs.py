"""The tabu search's timetable costs. Clashing pairs steer the search, and whole terms are only checked."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from studyplanner.curriculum.encoding.instance import Instance


class WeekCosts:
    """The costs of timetable clashes between the tabu search's items. Terms count from 0."""

    def __init__(
        self, instance: Instance, codes: Sequence[str], possible: NDArray[np.bool_], price: float
    ) -> None:
        """`possible` says which items can lie in which terms. `price` is for a clash in last year's times."""
        self._instance, self._codes, self._price = instance, codes, price
        self._weeks = {
            term - 1: week
            for term, week in instance.weeks.items()
            if term <= instance.horizon and (week.binds or price)
        }
        self.hard, self.soft = np.zeros((2, len(codes), len(codes), instance.horizon))
        """The costs of clashes in binding and in guessed timetables, by two items and their shared term."""
        for term, week in self._weeks.items():
            table, cost = (self.hard, 1.0) if week.binds else (self.soft, price)
            listed = [at for at in np.flatnonzero(possible[:, term]).tolist() if week.limits(codes[at])]
            for one, other in combinations(listed, 2):
                if not week.fits((codes[one], codes[other])):
                    table[one, other, term] = table[other, one, term] = cost

    def of(self, terms: NDArray[np.intp]) -> float:
        """Returns the cost of overlaps in this placement, or infinity if it breaks a binding timetable."""
        cost = 0.0
        for term, week in self._weeks.items():
            codes = [self._codes[at] for at in np.flatnonzero(terms == term).tolist()]
            codes += self._instance.in_progress[term + 1]
            if not week.binds:
                cost += self._price * week.too_many(codes)
            elif not week.fits(codes):
                return math.inf
        return cost
