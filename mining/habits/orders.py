"""Counts, with pm4py, how many students took one course in an earlier term than another."""

from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd
from pm4py.statistics.eventually_follows.pandas import get as eventually_follows

from mining.arrays import Ints, run_starts

PAIRS_PER_BATCH = 2_000_000
"""Limits the pairs of events in a batch: pm4py joins each trace with itself, which takes quadratic memory."""

_START = "start_timestamp"


def count_orders(
    student: Ints, course: Ints, term: Ints, progress: Callable[[float], None]
) -> Counter[tuple[int, int]]:
    """Returns the eventually-follows graph of events that are sorted by student.

    Each event lasts for its whole term. With a single timestamp, pm4py would order a term's courses by row.
    """
    day = np.datetime64("2000-01-01", "s") + term.astype("timedelta64[D]")
    events = pd.DataFrame(
        {
            "case:concept:name": student,
            "concept:name": course,
            _START: day,
            "time:timestamp": day + np.timedelta64(23, "h"),
        }
    )
    batch = (np.cumsum(np.bincount(student) ** 2) // PAIRS_PER_BATCH)[student]
    starts = np.flatnonzero(run_starts(batch))
    parameters = {eventually_follows.Parameters.START_TIMESTAMP_KEY: _START}
    orders: Counter[tuple[int, int]] = Counter()
    for start, stop in zip(starts, np.append(starts, len(events))[1:], strict=True):
        orders.update(eventually_follows.apply(events.iloc[start:stop], parameters))
        progress(stop / len(events))
    return orders
