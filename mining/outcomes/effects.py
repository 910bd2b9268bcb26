"""Measuring one candidate, and how much of what it shows could be something else."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mining.arrays import Flags, Floats, sigmoid
from mining.outcomes.candidates import Candidate
from mining.outcomes.model import STRENGTH_COLUMN, CourseModel
from mining.privacy import MIN_STUDENTS
from mining.regression import Fit

TALENT_Z = 2.0


@dataclass(frozen=True)
class Measurement:
    met: Flags
    missed: Flags
    """Both among the model's entries, and only from periods that have both."""
    adjusted_met: float
    adjusted_missed: float
    gain_error: float
    log_odds: float
    """In favour of meeting the advice."""
    genuine: float
    """The part of the effect that hidden differences in strength do not account for."""
    z: float
    """Of that part."""

    @property
    def gain(self) -> float:
        return self.adjusted_met - self.adjusted_missed

    @property
    def p(self) -> float:
        """One-sided."""
        return math.erfc(self.z / math.sqrt(2)) / 2


def measure(model: CourseModel, candidate: Candidate, others: Sequence[Candidate]) -> Measurement | None:
    """None where too few students met it, or missed it, in the same periods."""
    exposure, comparable = model.exposure(candidate), model.comparable(candidate)
    met, missed = comparable & (exposure == 0), comparable & (exposure > 0)
    if min(met.sum(), missed.sum()) < MIN_STUDENTS:
        return None
    held = [model.exposure(other) for other in others]
    held += _talent(model, candidate, [*held, exposure])
    fit = model.fit([*held, exposure])
    log_odds = -float(fit.coefficients[-1])
    # The likelihood ratio, since Wald's and the score test both mislead where nearly everybody passes.
    z = math.copysign(math.sqrt(2 * max(0, fit.log_posterior - model.fit(held).log_posterior)), log_odds)
    genuine = max(0, 1 - _hidden_strength(model, fit, held, exposure) / log_odds) if log_odds > 0 else 1
    adjusted_met, adjusted_missed, error = _standardise(model, fit, held, comparable)
    return Measurement(met, missed, adjusted_met, adjusted_missed, error, log_odds, genuine, z * genuine)


def _talent(model: CourseModel, candidate: Candidate, columns: list[Floats]) -> list[Floats]:
    """The results in the other course, if they tell more than having it behind one does.

    Whoever is good at mathematics passes both Calculus and Statistics, in whichever order.
    """
    if not candidate.advice.other:
        return []
    results = model.background.results_in(candidate.advice.other, model.rows)
    return [results] if model.fit([*columns, results]).z(-1) > TALENT_Z else []


def _hidden_strength(model: CourseModel, fit: Fit, held: list[Floats], exposure: Floats) -> float:
    """The log odds that the advice would seem to give through strength that the results do not show.

    Students know their strength better than a few results tell it, and choose by it. That leaves a trace: their
    choice foretells how the estimate of their strength will move later. Where too little follows for that to
    be seen, all of the link between choice and strength is taken to be of this kind.
    """
    strength, rows = model.background.strength, model.rows
    weight = fit.chance * (1 - fit.chance) * model.scale**2
    controls = np.column_stack([model.controls, *held])
    at_worst, _, information = _strength_link(controls, weight, exposure)
    seen, error, _ = _strength_link(np.column_stack([controls, strength.mean_before[rows]]), weight, exposure)
    link = max(0.0, min(seen + error, max(at_worst, seen - 2 * error)))
    slope = strength.slope[rows] + fit.coefficients[STRENGTH_COLUMN]
    return max(0.0, float(link * (weight @ (slope * strength.variance[rows])) / information))


def _strength_link(controls: Floats, weight: Floats, exposure: Floats) -> tuple[float, float, float]:
    """By least squares: how exposure falls with strength, the error of that, and the variation left over."""
    weighted = controls.T * weight
    inverse = np.linalg.inv(weighted @ controls + 1e-6 * np.eye(controls.shape[1]))
    coefficients = inverse @ (weighted @ exposure)
    residual = exposure - controls @ coefficients
    error = np.linalg.norm(inverse[STRENGTH_COLUMN] @ weighted * residual)
    return -float(coefficients[STRENGTH_COLUMN]), float(error), float(weight @ residual**2) + 1e-9


def _standardise(model: CourseModel, fit: Fit, held: list[Floats], who: Flags) -> tuple[float, float, float]:
    """The pass rates had all of these students met it and had all missed it, and the error of the difference."""
    rates, gradients = [], []
    for exposure in (0.0, 1.0):
        design = model.design([*held, np.full(len(who), exposure)])[who]
        chance = sigmoid(model.offset[who] + design @ fit.coefficients)
        rates.append(float(chance.mean()))
        gradients.append((chance * (1 - chance)) @ design / len(chance))
    gradient = gradients[0] - gradients[1]
    return rates[0], rates[1], math.sqrt(gradient @ fit.covariance @ gradient)
