"""Forecasts next term's seats in each course from who returns, what similar students took, and newcomers."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from mining.arrays import Flags, Floats, Ints
from mining.forecasts.offering import chance_to_run
from mining.forecasts.pools import JUST_FAILED, KINDS, ReadinessPools
from mining.forecasts.states import TermStates
from mining.privacy import count
from mining.records import Records
from mining.regression import group_rates

YEARS = 4
TERM_DECAY = 0.85
INTAKE_DECAY = 0.6
"""The factors by which a term's weight falls each half year, and an intake's weight each year."""
NOT_RUN_SHARE, NOT_RUN_STUDENTS = 0.15, 7
"""A course did not run if it had at most this share of its recent peak, and at most this many students."""
ODDS_POWER = 3
"""A course runs or does not, so the expected seats lean to the likelier case by this power of the odds."""
MOST_STUDENTS = 2500
"""Take-up is learnt from at most about this many students of each past term."""
LEAST_SPREAD = 0.1


@dataclass(frozen=True)
class SeatForecast:
    """Next term's expected seats and their 80% interval, for each course of the log."""

    expected: Floats
    low: Floats
    high: Floats
    runs: Floats
    """The chance that the course runs at all."""


def earlier_seats(records: Records, seasons: int) -> tuple[list[int], dict[str, list[int | None]]]:
    """Returns the last years' periods in the coming season, latest first, and each course's seats in them."""
    periods = list(range(len(records.seats) - seasons, -1, -seasons))[:YEARS]
    seats = zip(records.codes, records.seats[periods].T, strict=True)
    return periods, {code: list(map(count, own)) for code, own in seats}


def forecast_seats(states: TermStates) -> SeatForecast:
    first = max(1, states.now + 1 - YEARS * states.seasons)
    courses = np.flatnonzero(states.regulations.listed & states.records.seats[first - 1 :].any(axis=0))
    figures = np.zeros((4, len(states.records.codes)))
    seats = states.records.seats[:, courses]
    if states.now < states.seasons:
        # The log is too short to show anybody entering the coming season, so the latest figures are used.
        last = seats[max(0, states.now + 1 - states.seasons)]
        figures[:, courses] = last, last / 2, 1.5 * last, np.where(last > 0, 0.9, 0.3)
    elif len(courses):
        ran = seats > np.minimum(NOT_RUN_SHARE * seats[first - 1 :].max(axis=0), NOT_RUN_STUDENTS)
        demand, spread = _expected_seats(ReadinessPools(states, courses, first), first, ran[first:])
        runs = chance_to_run(states, courses, ran, first)
        expected = demand * runs**ODDS_POWER / (runs**ODDS_POWER + (1 - runs) ** ODDS_POWER)
        low, high = (_seat_quantile(level, demand, spread, runs) for level in (0.1, 0.9))
        figures[:, courses] = expected, np.minimum(low, expected), np.maximum(high, expected), runs
    return SeatForecast(figures[0], np.floor(figures[1] + 1e-9), np.ceil(figures[2] - 1e-9), figures[3])


def as_last_year(seats: SeatForecast, states: TermStates) -> SeatForecast:
    """Replaces the forecast by last year's seats, with intervals that would hold 80% of recent changes."""
    counts = states.records.seats * states.regulations.listed
    before, after = counts[: -states.seasons][-YEARS:], counts[states.seasons :][-YEARS:]
    changes = (abs(after - before) / np.sqrt(before + 1))[before + after > 0]
    last = counts[-states.seasons]
    reach = np.quantile(changes, 0.8) * np.sqrt(last + 1) * (last + seats.expected >= 1)
    return replace(seats, expected=last, low=np.floor(last - reach).clip(0), high=np.ceil(last + reach))


def _expected_seats(pools: ReadinessPools, first: int, ran: Flags) -> tuple[Floats, Floats]:
    """Returns each course's expected seats if it runs, and their standard deviation."""
    states = pools.states
    past = np.arange(first, states.now + 1)
    members = [pools.before(period) for period in (*past, states.now + 1)]
    came, comes = _attendance(states, members, first)
    pool, took = np.zeros((2, len(members), len(pools.courses), KINDS))
    others, unseen = np.zeros(ran.shape), 0.0
    for at, period in enumerate(past):
        present = members[at][came[at]]
        sample = present[:: 1 + len(present) // MOST_STUDENTS]
        pool[at], took[at] = pools.takers(sample)
        unseen = max(unseen, (len(present) - len(sample)) / max(1, len(present)))
        others[at] = states.records.seats[period, pools.courses] - pools.seats_after(present)
    pool[-1] = pools.sizes(members[-1], comes)

    weight = np.vstack([ran * _recency_weights(states, past)[:, None], np.zeros(ran.shape[1])])[:, :, None]
    term, course, kind = cells = np.nonzero(pool)
    kinds = [0 * kind, kind, course, course * KINDS + kind, course * 2 + (kind >= JUST_FAILED)]
    groups = [*kinds, course * states.seasons + term % states.seasons]
    fitted = np.zeros_like(pool)
    spreads = (3, 2, 0.8, 0.7, 0.7, 0.5)
    fitted[cells] = group_rates(groups, spreads, (weight * pool)[cells], (weight * took)[cells])
    returning = (fitted * pool).sum(axis=2)

    age = states.now + 1 - past
    same_season = ((age % states.seasons == 0) * INTAKE_DECAY ** (age // states.seasons))[:, None] * ran
    newcomers = (same_season * others).sum(axis=0) / np.maximum(same_season.sum(axis=0), 1e-9)
    # The fit has seen the past terms, so its error on them is scaled up for the next term.
    errors = (returning[:-1] - took[:-1].sum(axis=2)) * ran
    relative = 1.5 * np.sqrt((errors**2).sum() / max(1.0, ((returning[:-1] * ran) ** 2).sum()))
    intake = (same_season * (others - newcomers) ** 2).sum(axis=0) / np.maximum(same_season.sum(axis=0), 1e-9)
    demand = returning[-1] + newcomers
    variance = (relative * returning[-1]) ** 2 + 2 * intake + (LEAST_SPREAD * newcomers) ** 2 + demand / 4
    # Rates that were fitted on a sample vary with it, the more so the fewer of it took the course.
    sampling = unseen * returning[-1] ** 2 / (1 + (weight * took).sum(axis=(0, 2)))
    return demand, np.sqrt(variance + sampling)


def _attendance(states: TermStates, members: list[Ints], first: int) -> tuple[list[Flags], Floats]:
    """Returns which members attended each past term, and the chance that each will attend the next."""
    state = np.concatenate(members)
    sizes = list(map(len, members))
    period = first + np.repeat(np.arange(len(members)), sizes)
    came = ~states.is_latest[state] & (np.roll(states.period, -1)[state] == period)
    gap = period - 1 - states.period[state]
    passed = states.total(states.success) / np.bincount(states.of_entry)
    traits = (
        np.digitize(passed[state], [0.01, 0.5, 0.9]),
        np.digitize(states.left[state] / states.needed, [1e-6, 0.06, 0.2]),
        np.minimum(states.stage[state], 20),
    )
    # Members with the same period, gap and traits are fitted as one, which gives the same chances sooner.
    key = np.ravel_multi_index(columns := (period, gap, *traits), [1 + c.max(initial=0) for c in columns])
    _, one, alike = np.unique(key, return_index=True, return_inverse=True)
    period, gap = period[one], gap[one]
    weight = (period <= states.now) * _recency_weights(states, period)
    groups = [gap, *(2 * trait[one] + gap for trait in traits)]
    # Many students may sit out one season of the year, and come back after it.
    in_season = [group * states.seasons + period % states.seasons for group in groups]
    spreads = (3, 2, 1, 1, 1, *[0.3] * len(in_season))
    tries, hits = weight * np.bincount(alike), weight * np.bincount(alike, came)
    chances = group_rates([0 * gap, *groups, *in_season], spreads, tries, hits)
    return np.split(came, np.cumsum(sizes)[:-1]), chances[alike[period[alike] > states.now]]


def _recency_weights(states: TermStates, periods: Ints) -> Floats:
    return np.power(TERM_DECAY, 2 * (states.now - periods) / states.seasons)


def _seat_quantile(level: float, demand: Floats, spread: Floats, runs: Floats) -> Floats:
    """Returns a quantile of the seats: 0 if the course does not run, and normally distributed if it does."""
    within = (level - (1 - runs)) / np.maximum(runs, 1e-9)
    return np.where(within > 0, np.maximum(0, demand + spread * ndtri(np.clip(within, 1e-3, 1))), 0)
