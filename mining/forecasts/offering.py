"""Forecasts whether a course will run. Most of the error in seats comes from courses that do not."""

import numpy as np

from mining.arrays import Flags, Floats, Ints, sigmoid
from mining.forecasts.states import TermStates
from mining.regression import fit_around
from mining.seasons import coming_season

TERM_DECAY = 0.8
STEADY_YEARS = 4
_USUAL_WEIGHTS = np.array([0, 1.5, 1, 0, 1, 2, 1, 0, 0, 2, -2])
"""The default weights of the model's inputs, which the fit on the log then adjusts."""
_SPREAD = 1.5


def chance_to_run(states: TermStates, courses: Ints, ran: Flags, first: int) -> Floats:
    """Returns each course's chance to run next term. `ran` is periods by courses; `first` starts the fit."""
    compulsory = states.regulations.compulsory[courses]
    periods = range(first, states.now + 1)
    inputs = [
        _model_inputs(ran[:period], compulsory, states.seasons) for period in (*periods, states.now + 1)
    ]
    known = [ran[:period].any(axis=0) for period in periods]
    columns = np.hstack([own[:, seen] for own, seen in zip(inputs, known, strict=False)])
    result = np.concatenate([ran[period, seen] for period, seen in zip(periods, known, strict=True)])
    weights = fit_around(columns, result.astype(float), _USUAL_WEIGHTS, _SPREAD)
    return sigmoid(weights @ inputs[-1]) * _offered_next_term(states, courses)


def _model_inputs(ran: Flags, compulsory: Flags, seasons: int) -> Floats:
    """Returns the model's inputs for the period that follows the rows of `ran`."""
    age = np.arange(len(ran), 0, -1)
    existed = np.maximum.accumulate(ran, axis=0)
    last_term = 1.0 * ran[-1]
    last_year = 1.0 * ran[-seasons] if len(ran) >= seasons else np.full(len(compulsory), 0.5)
    year_before = 1.0 * ran[-2 * seasons] if len(ran) >= 2 * seasons else last_year
    weight: Floats = np.power(TERM_DECAY, age - 1.0)
    in_season = weight * (age % seasons == 0)
    shares = [(each @ ran + 0.25) / (each @ existed + 0.5) for each in (weight, in_season)]
    centred = np.array([last_year, year_before, last_term, *shares])
    crossed = [compulsory - 0.5, compulsory * (1 - last_term) - 0.25, compulsory * (last_year - 0.5)]
    # Having run in this season every year, or never, says more than the share of years does.
    years = ran[age % seasons == 0][-STEADY_YEARS:]
    steady = [years.all(axis=0) * len(years) / STEADY_YEARS, ~years.any(axis=0) * len(years) / STEADY_YEARS]
    return np.vstack([np.ones(len(compulsory)), centred - 0.5, crossed, steady])


def _offered_next_term(states: TermStates, courses: Ints) -> Flags:
    """Marks the courses that the programme offers next term; if its season is uncertain, in any season."""
    catalogue = states.regulations.catalogue
    if catalogue is None:
        return np.ones(len(courses), dtype=bool)
    coming = coming_season(states.records, catalogue)
    known = coming.certain and states.seasons == catalogue.seasons
    possible = {coming.position} if known else set(range(catalogue.seasons))
    offered = [catalogue.by_code[states.records.codes[course]].offered for course in courses]
    return np.array([own is None or not possible.isdisjoint(own) for own in offered])
