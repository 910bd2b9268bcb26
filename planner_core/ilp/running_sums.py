"""A change of variables before HiGHS: each binary in a chain of exclusive ones becomes a running sum.

Cumulative rows shrink to two or three entries, and a branch splits a chain in halves instead of ruling out
one member. That suits the bare tree; the heuristics of HiGHS do better on the original.
Bounds on the sums cannot keep the original variables non-negative, so the model needs rows for that.
"""

from collections.abc import Sequence

import highspy
import numpy as np

Links = Sequence[tuple[int, int]]
"""The pairs of columns that are neighbours in a chain, listed in the chain's order."""


def in_running_sums(highs: highspy.Highs, links: Links) -> highspy.HighsLp:
    """Returns a copy of the loaded model in which each chained column is the sum of its chain so far."""
    model: highspy.HighsLp = highs.getLp()
    costs, lower, upper = list(model.col_cost_), model.col_lower_, model.col_upper_
    before = np.full(model.num_col_, -1)
    for earlier, later in links:
        before[later] = earlier
        costs[earlier] -= costs[later]
        lower[later] += lower[earlier]
        upper[later] = min(1, upper[later] + upper[earlier])
    model.col_cost_, model.col_lower_, model.col_upper_ = costs, lower, upper

    # A variable is its sum minus the sum before it, so each entry recurs, negated, at the earlier sum.
    height, width, matrix = model.num_row_, model.num_col_, model.a_matrix_
    _, starts, columns, values = highs.getRowsEntries(height, np.arange(height, dtype=np.int32))
    # highspy pads an empty array to one element.
    starts, columns, values = starts[:height], columns[: highs.getNumNz()], values[: highs.getNumNz()]
    rows = np.repeat(np.arange(height), np.diff(starts, append=len(values)))
    moved = before[columns] >= 0
    places = np.append(columns, before[columns[moved]]) + width * np.append(rows, rows[moved])
    places, which = np.unique(places, return_inverse=True)
    values = np.bincount(which, np.append(values, -values[moved]))
    rows, matrix.index_ = np.divmod(places[values != 0], width)
    matrix.start_, matrix.value_ = np.searchsorted(rows, np.arange(height + 1)), values[values != 0]
    matrix.format_ = highspy.MatrixFormat.kRowwise
    return model


def differences(sums: Sequence[float], links: Links) -> list[float]:
    """Turns a solution in running sums back into the values of the original variables."""
    values = list(sums)
    for earlier, later in links:
        values[later] -= sums[earlier]
    return values
