"""Logistic regression under normal priors, by Newton's method.

The priors keep every fit finite, also for a group in which everybody passed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mining.arrays import Floats, Ints, sigmoid, sums_by_group

MAX_STEPS = 40
GROUP_ITERATIONS = 12


@dataclass(frozen=True)
class Design:
    """A design matrix: an intercept for each group, then the `columns`, and each entry times its `scale`.

    The entries are sorted by group, so that the intercepts cost one pass however many they are.
    """

    group_starts: Ints
    columns: Floats
    """One row of this array is one column of the design."""
    scale: Floats

    def with_columns(self, columns: Sequence[Floats]) -> "Design":
        return replace(self, columns=np.vstack([self.columns, *columns])) if columns else self

    @cached_property
    def group(self) -> Ints:
        sizes = np.diff(self.group_starts, append=len(self.scale))
        return np.repeat(np.arange(len(sizes)), sizes)

    def times(self, coefficients: Floats) -> Floats:
        groups = len(self.group_starts)
        return self.scale * (coefficients[self.group] + coefficients[groups:] @ self.columns)

    def products(self, values: Floats) -> Floats:
        """Returns the inner product of each column with `values`, or with each of its rows."""
        scaled = values * self.scale
        by_group = np.add.reduceat(scaled, self.group_starts, axis=-1)
        return np.concatenate([by_group, scaled @ self.columns.T], -1)

    def information(self, weight: Floats) -> Floats:
        groups = len(self.group_starts)
        lower = self.products(self.columns * (weight * self.scale))
        diagonal = np.diag(np.add.reduceat(weight * self.scale**2, self.group_starts))
        return np.vstack([np.hstack([diagonal, lower[:, :groups].T]), lower])


@dataclass(frozen=True)
class Fit:
    design: Design
    coefficients: Floats
    covariance: Floats
    chance: Floats
    log_posterior: float

    @property
    def weight(self) -> Floats:
        return self.chance * (1 - self.chance)

    def z(self, column: int) -> float:
        return float(self.coefficients[column] / np.sqrt(self.covariance[column, column]))


def fit_logistic(design: Design, result: Floats, offset: Floats, prior_spread: Floats, start: Floats) -> Fit:
    precision = prior_spread**-2.0

    def evaluate(coefficients: Floats) -> tuple[Floats, float]:
        chance = sigmoid(offset + design.times(coefficients))
        likelihood = np.log(np.abs(1 - result - chance)).sum()
        return chance, float(likelihood - precision @ coefficients**2 / 2)

    coefficients = start
    chance, value = evaluate(coefficients)
    for _ in range(MAX_STEPS):
        covariance = np.linalg.inv(design.information(chance * (1 - chance)) + np.diag(precision))
        gradient = design.products(result - chance) - precision * coefficients
        step = covariance @ gradient
        if step @ gradient < 1e-3:
            break
        while (reached := evaluate(coefficients + step))[1] < value:
            step /= 2
        coefficients = coefficients + step
        chance, value = reached
    return Fit(design, coefficients, covariance.astype(float), chance, value)


class GroupEffect:
    """One coefficient for each group of entries, for models too large for a design matrix."""

    def __init__(self, group: Ints, prior_spread: float) -> None:
        self.group = group
        self.values = np.zeros(group.max(initial=-1) + 1)
        self._precision = prior_spread**-2

    def step(self, gradient: Floats, curvature: Floats) -> Floats:
        """Takes a Newton step, and returns each entry's change."""
        slope = sums_by_group(self.group, gradient) - self._precision * self.values
        change: Floats = np.clip(slope / (sums_by_group(self.group, curvature) + self._precision), -1, 1)
        self.values += change
        return change[self.group]


def fit_around(columns: Floats, result: Floats, usual: Floats, spread: float) -> Floats:
    """Fits coefficients that are shrunk toward `usual`. Without any results, returns `usual`."""
    if not len(result):
        return usual
    design = Design(np.zeros(1, np.int64), columns, np.ones(len(result)))
    spreads = np.append(1e-3, np.full(len(columns), spread))
    return usual + fit_logistic(design, result, usual @ columns, spreads, 0 * spreads).coefficients[1:]


def group_rates(groups: Sequence[Ints], spreads: Sequence[float], tries: Floats, hits: Floats) -> Floats:
    """Fits each cell's rate from an effect for each of its groups. A cell without tries gets a forecast."""
    log_odds = np.zeros(len(tries))
    effects = [GroupEffect(group, spread) for group, spread in zip(groups, spreads, strict=True)]
    for _ in range(GROUP_ITERATIONS):
        for effect in effects:
            rate = sigmoid(log_odds)
            log_odds += effect.step(hits - tries * rate, tries * rate * (1 - rate))
    return sigmoid(log_odds)
