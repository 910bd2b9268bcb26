"""Tells which season of the programme follows a log's last term, since a log's terms have no seasons."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mining.catalogue import Catalogue
from mining.records import Records

YEARS = 2
CLEAR_FACTOR = 4
"""A season is certain if every other choice puts over this many times as many attempts out of season."""


class ComingSeason(NamedTuple):
    position: int
    """The season's position among the regular seasons, from 0."""
    certain: bool


def coming_season(records: Records, catalogue: Catalogue, regular: Sequence[int] = ()) -> ComingSeason:
    """Matches the log's regular terms to the seasons so that the fewest recent attempts are out of season.

    On a tie, most students are taken to begin in the first season. `regular` lists the catalogue's seasons
    that are not optional; by default, none is optional.
    """
    regular, now = regular or range(catalogue.seasons), len(records.seats) - 1
    offered = [course.offered if (course := catalogue.by_code.get(code)) else None for code in records.codes]
    runs_in = np.array([[own is None or season in own for own in offered] for season in regular])
    periods = np.arange(now + 1)[-YEARS * len(regular) :]
    seats = records.seats[periods] * runs_in.any(axis=0)
    shifts = range(len(regular))
    misplaced = [(seats * ~runs_in[(periods + shift) % len(regular)]).sum() for shift in shifts]
    beginners = np.bincount(-records.period[records.study_term == 1] % len(regular), minlength=len(regular))
    best = min(shifts, key=lambda shift: (misplaced[shift], -beginners[shift]))
    certain = all(misplaced[shift] > CLEAR_FACTOR * misplaced[best] for shift in shifts if shift != best)
    return ComingSeason((now + 1 + best) % len(regular), certain)
