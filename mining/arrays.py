"""Array types and the few numeric helpers that several modules share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def sigmoid(log_odds: Floats) -> Floats:
    chance: Floats = 1 / (1 + np.exp(-log_odds.clip(-30.0, 30.0)))
    return chance


def sums_by_group(group: Ints, values: Floats | Flags, size: int = 0) -> Floats:
    """Returns the sum of `values` for each group number below `size`."""
    return np.bincount(group, weights=values, minlength=size).astype(float, copy=False)


def earlier_sums(owner: Ints, values: Floats) -> Floats:
    """Returns, for each position, the sum of the earlier values with the same owner. `owner` is sorted."""
    before = np.cumsum(values) - values
    return before - before[np.searchsorted(owner, owner)]


def run_starts(*columns: Ints) -> Flags:
    """Marks the rows that differ from the row before in any of the columns, and the first row."""
    starts = np.zeros(len(columns[0]), dtype=bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts
