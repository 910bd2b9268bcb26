"""Estimates each student's strength, for each result from their results in the other courses.

The model is a logistic item-response model with a standard normal strength, and an effect for each course,
each period and each sitting. It is fitted by expectation propagation, which gives with no further work the
belief about a student that leaves any one course out.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mining.arrays import Floats, sigmoid, sums_by_group
from mining.records import Records
from mining.regression import GroupEffect

ITERATIONS = 10
DAMPING = 0.8


@dataclass(frozen=True)
class Strength:
    """The estimated strength of each entry's student, and the model's other terms, by entry."""

    mean: Floats
    variance: Floats
    mean_before: Floats
    """The student's strength as estimated from their earlier terms alone."""
    slope: Floats
    """The log odds that one unit of strength is worth in the course."""
    baseline: Floats
    """The log odds of a pass that the course and the period alone give."""
    surprise: Floats
    """The result, as 1 or 0, minus an average student's chance of passing."""


def estimate_strength(records: Records) -> Strength:
    result, graded = records.passed.astype(float), records.graded.astype(float)
    period = pd.factorize(records.term)[0]
    pair = pd.factorize(records.student * len(records.codes) + records.course)[0]
    everyone = np.zeros_like(period)
    shared = [GroupEffect(2 * records.course + records.first, 3.0), GroupEffect(period, 1.0)]
    sittings = pd.factorize(records.course * (period.max() + 1) + period)[0]
    local = [GroupEffect(sittings, 0.4)] if records.calendar else []
    slopes = [GroupEffect(everyone, 1.0), GroupEffect(records.course, 0.25)]

    def elsewhere(values: Floats) -> Floats:
        """Returns, for each entry, the sum over its student's other courses."""
        rest: Floats = (
            sums_by_group(records.student, values)[records.student] - sums_by_group(pair, values)[pair]
        )
        return rest

    log_odds, slope = np.zeros(len(result)), np.ones(len(result))
    precision, shift = np.zeros(len(result)), np.zeros(len(result))
    mean, variance = np.zeros(len(result)), np.ones(len(result))
    for _ in range(ITERATIONS):
        scale, edge = attenuation(slope, variance), slope * mean
        for effect in shared + local:
            residual, weight = _likelihood_derivatives(result, graded, scale, log_odds + edge)
            log_odds += effect.step(residual, weight)
        residual, weight = _likelihood_derivatives(result, graded, scale, log_odds + edge)
        curvature = slope**2 * weight
        rest = 1 - variance * curvature
        precision += DAMPING * (curvature / rest - precision)
        shift += DAMPING * ((slope * residual + mean * curvature) / rest - shift)
        variance = 1 / (1 + elsewhere(precision))
        mean = variance * elsewhere(shift)
        scale = attenuation(slope, variance)
        for effect in slopes:
            fitted = log_odds + slope * mean
            residual, weight = _likelihood_derivatives(result, graded, scale, fitted)
            # A steeper slope also makes the uncertainty about the strength count for more.
            lever = mean - fitted * scale**2 * np.pi / 8 * slope * variance
            slope += effect.step(residual * lever, weight * (lever**2 + variance))
    return Strength(
        mean=mean,
        variance=variance,
        mean_before=records.before(shift) / (1 + records.before(precision)),
        slope=slope,
        baseline=sum((effect.values[effect.group] for effect in shared), np.zeros(len(result))),
        surprise=graded * (result - sigmoid(log_odds * attenuation(slope, np.ones(len(result))))),
    )


def attenuation(slope: Floats, variance: Floats) -> Floats:
    """Returns the factor by which uncertainty about a strength flattens log odds (MacKay's approximation)."""
    return 1 / np.sqrt(1 + np.pi / 8 * slope**2 * variance)


def _likelihood_derivatives(
    result: Floats, graded: Floats, scale: Floats, log_odds: Floats
) -> tuple[Floats, Floats]:
    """Returns the first and the negated second derivative of each entry's log likelihood by its log odds."""
    chance, lever = sigmoid(scale * log_odds), graded * scale
    return (result - chance) * lever, (1 - chance) * chance * lever * scale
