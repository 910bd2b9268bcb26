"""Finds short terms, such as summer schools, in which few students take a course or two."""

import numpy as np

from mining.arrays import Flags, Floats, Ints, run_starts, sums_by_group
from mining.catalogue import Catalogue
from mining.records import Records

SHORT_SHARE = 0.45
"""A short term has under this share of the work of the busiest term before it, and likewise after it."""
NEARLY_SHORT_SHARE, CLEARLY_SHORT_SHARE = 0.6, 0.35
"""Between these shares of the work, a season may count as short in one year and as regular in the next."""
COMPARED_TERMS = 4
LIGHT_LOAD = 0.7
"""A term is light if its students take at most this share of the usual load."""
NEARLY_ALL = 0.8


def short_terms(records: Records, catalogue: Catalogue | None) -> tuple[int, ...]:
    """Returns the short terms' positions, judged by the work in them: labels such as `2020.3` do not say."""
    if not records.calendar or not len(records.term):
        return ()
    starts = run_starts(records.slot)
    terms, term = np.unique(records.term[starts], return_inverse=True)
    load = records.load[starts]
    # Credit that was only booked is no work.
    worked = (load > 0) & (sums_by_group(records.slot, records.credited & ~records.exempt) == 0)
    work, students = sums_by_group(term, load * worked, len(terms)), sums_by_group(term, worked, len(terms))
    light = work <= LIGHT_LOAD * np.median(load[worked] if worked.any() else load) * students
    skipped = _count_absent_students(records, term, len(terms)) >= np.maximum(students, 5)
    before, after = _busiest_before(work), _busiest_before(work[::-1])[::-1]
    few = students < NEARLY_ALL * _busiest_before(students)

    short = (work < SHORT_SHARE * np.minimum(before, after)) & (light | skipped)
    # Without credits, one term in which a whole cohort takes a single course may be a placement.
    if not records.has_credits and short.sum() == 1:
        short &= few
    short[0] = light[0] and work[0] < SHORT_SHARE / 2 * after[0] and len(terms) > 2
    still_admitting = (terms.searchsorted(records.entry) >= max(1, len(terms) - 1 - COMPARED_TERMS)).any()
    for last in range(max(2, len(terms) - COMPARED_TERMS + 1), len(terms)):
        dips = work[last:].max() < SHORT_SHARE * before[last] and (
            light[last] or work[last] < SHORT_SHARE / 2 * before[last]
        )
        if dips and not short[last] and (few[last] or short.any()):
            short[last] = (
                _is_short_term_due(short[:last]) if short[1:last].any() else still_admitting and light[last]
            )
    depth = work / np.where(before > 0, before, after).clip(1e-9)
    return tuple(terms[_alike_every_year(short, depth, catalogue)].tolist())


def regular_seasons(records: Records, catalogue: Catalogue | None) -> int:
    """Returns the number of regular terms a year. A programme may list its summer school as a season too."""
    listed = catalogue.seasons if catalogue else 2
    if listed < 3 or not records.short_terms or len(records.seats) <= listed:
        return listed
    return min(range(listed, 1, -1), key=lambda lag: abs(records.seats[lag:] - records.seats[:-lag]).mean())


def _alike_every_year(short: Flags, depth: Floats, catalogue: Catalogue | None) -> Flags:
    """Makes each season short in all years or in none, or later terms would be out of step with the year.

    In doubt, it is regular if the programme has so many seasons.
    """
    dips = short | (depth < NEARLY_SHORT_SHARE)
    year = int(np.bincount(np.diff(np.flatnonzero(dips)), minlength=1).argmax())
    if year < 3 or dips.sum() < 3:
        return short
    alike, listed = short.copy(), catalogue is not None and catalogue.seasons == year
    for season in (slice(first, None, year) for first in range(year)):
        if dips[season].all() and short[season].any() and not short[season].all():
            alike[season] = not listed or np.median(depth[season]) < CLEARLY_SHORT_SHARE
    return alike


def _busiest_before(work: Floats) -> Floats:
    return np.array([work[max(0, at - COMPARED_TERMS) : at].max(initial=0) for at in range(len(work))])


def _count_absent_students(records: Records, term: Ints, terms: int) -> Floats:
    """Counts, for each term, the students who took nothing in it, but something both before and after."""
    goes_on = np.flatnonzero(np.diff(records.slot_student) == 0)
    change = np.bincount(term[goes_on] + 1, minlength=terms) - np.bincount(term[goes_on + 1], minlength=terms)
    return np.cumsum(change).astype(float)


def _is_short_term_due(short: Flags) -> bool:
    """Tells whether the rhythm so far makes the next term short. A log's dwindling end can look short too."""
    regular_runs = np.diff(np.flatnonzero(short)) - 1
    since = len(short) - 1 - int(np.flatnonzero(short)[-1])
    return since in regular_runs or (since >= 2 and not regular_runs.any())
