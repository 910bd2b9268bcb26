"""Array types and the few numeric helpers that several modules share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def sigmoid(log_odds: Floats) -> Floats:
    # In place, since most of the time on a long log would go into allocating.
    odds = np.clip(log_odds, -30.0, 30.0)
    np.exp(np.negative(odds, out=odds), out=odds)
    odds += 1
    return np.reciprocal(odds, out=odds)


def sums(group: Ints, values: Floats | Flags, size: int = 0) -> Floats:
    """The sum of `values` for each group number below `size`."""
    return np.bincount(group, weights=values, minlength=size).astype(float, copy=False)


def earlier_sums(owner: Ints, values: Floats) -> Floats:
    """For each entry, the sum of the values before it that have its owner. Owners are sorted."""
    before = np.cumsum(values) - values
    return before - before[np.searchsorted(owner, owner)]


def run_starts(*columns: Ints) -> Flags:
    """Where a new run of equal rows begins."""
    starts = np.zeros(len(columns[0]), dtype=bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts
