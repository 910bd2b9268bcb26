"""Groups students into entry cohorts: whole years of entrants, joined until each is large enough to draw."""

import math
from dataclasses import dataclass

from mining.arrays import Flags
from mining.privacy import MIN_STUDENTS
from mining.records import Records

MOST_COHORTS = 8
FEWEST_STUDENTS = 50
"""A cohort needs this many students: counts are rounded to tens, so a smaller one's curve is coarse."""


@dataclass(frozen=True)
class Intake:
    first: int
    last: int
    """The first and the last period in which the cohort's students began."""
    members: Flags


def group_intakes(records: Records, whole: Flags, seasons: int, coming: int) -> list[Intake]:
    """Groups the `whole` students by year. `coming` is the season after the log's last term, from 0."""
    if not records.calendar or whole.sum() < 2 * MIN_STUDENTS:
        return []
    entry, now = records.first_period, int(records.period.max())
    opening = (now + 1 - coming) % seasons
    year = (entry - opening) // seasons
    years = range(int(year[whole].min()), int(year[whole].max()) + 1)
    width = math.ceil(len(years) / MOST_COHORTS)
    starts = [years.start]
    for each in years:
        so_far, later = whole & (year >= starts[-1]) & (year < each), whole & (year >= each)
        if each - starts[-1] >= width and min(so_far.sum(), later.sum()) >= FEWEST_STUDENTS:
            starts.append(each)
    return [
        Intake(
            max(0, opening + start * seasons),
            min(now, opening + stop * seasons - 1),
            whole & (year >= start) & (year < stop),
        )
        for start, stop in zip(starts, [*starts[1:], years.stop], strict=True)
    ]
