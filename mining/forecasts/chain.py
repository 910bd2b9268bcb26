"""A Markov chain over how much of the degree is left, in steps, and the student's pace, in classes."""

import numpy as np

from mining.arrays import Flags, Floats, Ints, sums_by_group

STEPS = 48
PACES = 5
HORIZON = 30
"""The most terms ahead that a forecast of the time to degree looks."""
SMOOTHING_WIDTH = 0.24
"""A move also counts for nearby steps, within about this share of the steps that are left."""
OTHER_PACE_WEIGHT = 0.12
"""The weight with which a move also counts for the neighbouring class of pace."""

_STEPS = np.arange(STEPS + 1)


def transition_chances(moves: tuple[Ints, Ints, Ints, Ints], weight: Floats, usual_gain: int) -> Floats:
    """Returns the transition chances by step and pace. Without any moves, a term gains `usual_gain`.

    `moves` has the step, pace, gain and next pace of each observed term. Step 0 is the degree.
    """
    counts = np.zeros((STEPS + 1, PACES, STEPS + 1, PACES))
    np.add.at(counts, moves, weight)
    counts[STEPS, :, usual_gain] += 1e-3 * np.eye(PACES)
    # A move that reached the degree shows only that the student could have gained at least so much.
    short_of_degree = (_STEPS[:, None] > _STEPS)[:, None, :]
    ended = _smoothed_counts(counts * short_of_degree[..., None])
    reached = (
        _smoothed_counts(counts.sum(axis=3)[..., ::-1].cumsum(axis=2)[..., ::-1] * short_of_degree) + 1e-12
    )
    goes_on = (1 - ended.sum(axis=3) / reached).cumprod(axis=2)
    gains = ended / reached[..., None]
    gains[:, :, 1:] *= goes_on[:, :, :-1, None]
    chances = np.zeros_like(gains)
    for step in _STEPS[1:]:
        chances[step, :, step:0:-1] = gains[step, :, :step]
        chances[step, :, 0, 0] = goes_on[step, :, step - 1]
    return chances


def event_rates(step: Ints, pace: Ints, happened: Flags) -> Floats:
    """Returns the smoothed rate of an event, by step and class of pace."""
    events, cases = (
        _smoothed_counts(sums_by_group(step * PACES + pace, values, (STEPS + 1) * PACES).reshape(-1, PACES))
        for values in (happened, np.ones_like(happened))
    )
    return (events + 0.05) / (cases + 1)


def finishing_chances(chances: Floats) -> Floats:
    """Returns the chance of finishing in exactly each coming term, by step and class of pace."""
    matrix = chances.reshape((STEPS + 1) * PACES, -1)
    arrived, terms = np.repeat(_STEPS == 0, PACES).astype(float), []
    for _ in range(HORIZON):
        arrived = matrix @ arrived
        terms.append(arrived)
    return np.array(terms).T.reshape(STEPS + 1, PACES, HORIZON)


def _smoothed_counts(counts: Floats) -> Floats:
    near = np.exp(-0.5 * ((_STEPS[:, None] - _STEPS) / (1 + SMOOTHING_WIDTH * _STEPS[:, None])) ** 2) + 1e-4
    like = OTHER_PACE_WEIGHT ** np.abs(np.arange(PACES)[:, None] - np.arange(PACES))
    smoothed: Floats = np.einsum("ab,pq,bq...->ap...", near, like, counts, optimize=True)
    return smoothed
