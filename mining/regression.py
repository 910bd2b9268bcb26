"""Logistic regression under normal priors, by Newton's method.

The priors keep every fit finite, also for a group in which everybody passed.
"""

from dataclasses import dataclass

import numpy as np

from mining.arrays import Floats, Ints, sigmoid, sums

MAX_STEPS = 40


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    covariance: Floats
    chance: Floats
    log_posterior: float

    def z(self, column: int) -> float:
        return float(self.coefficients[column] / np.sqrt(self.covariance[column, column]))


def fit_logistic(design: Floats, result: Floats, offset: Floats, prior_spread: Floats) -> Fit:
    precision = prior_spread**-2.0

    def evaluate(coefficients: Floats) -> tuple[Floats, float]:
        chance = sigmoid(offset + design @ coefficients)
        likelihood = np.log(np.where(result > 0, chance, 1 - chance)).sum()
        return chance, float(likelihood - precision @ coefficients**2 / 2)

    coefficients = np.zeros(design.shape[1])
    chance, value = evaluate(coefficients)
    for _ in range(MAX_STEPS):
        covariance = np.linalg.inv((design.T * (chance * (1 - chance))) @ design + np.diag(precision))
        gradient = design.T @ (result - chance) - precision * coefficients
        step = covariance @ gradient
        if step @ gradient < 1e-4:
            break
        while (reached := evaluate(coefficients + step))[1] < value:
            step /= 2
        coefficients = coefficients + step
        chance, value = reached
    return Fit(coefficients, covariance, chance, value)


class GroupEffect:
    """One coefficient for each group of entries, for models too large for a design matrix."""

    def __init__(self, group: Ints, prior_spread: float) -> None:
        self.group = group
        self.values = np.zeros(group.max() + 1)
        self._precision = prior_spread**-2

    def step(self, gradient: Floats, curvature: Floats) -> Floats:
        """Take a Newton step from the entries' derivatives, and give the change for each entry."""
        slope = sums(self.group, gradient) - self._precision * self.values
        change = np.clip(slope / (sums(self.group, curvature) + self._precision), -1, 1)
        self.values += change
        return change[self.group]
