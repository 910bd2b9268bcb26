"""Measures the effect of one candidate advice, and how much of it could have another cause."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mining.arrays import Flags, Floats, Ints, sigmoid
from mining.outcomes.candidates import CandidateAdvice
from mining.outcomes.model import CourseModel
from mining.privacy import MIN_STUDENTS
from mining.regression import Design, Fit

SUBJECT_ABILITY_Z = 2.0
TAKEN_TOGETHER_SHARE = 0.8
HIDDEN_STRENGTH_FACTOR = 1.5
"""Scales up the linear estimate of hidden strength, which can be up to a third too low."""


@dataclass(frozen=True)
class Measurement:
    met: Ints
    missed: Ints
    """The entries that met the advice and those that missed it, only from periods that have both."""
    adjusted_met: float
    adjusted_missed: float
    gain_error: float
    log_odds: float
    """The effect of meeting the advice on the log odds of a pass."""
    genuine: float
    """The part of the effect that hidden differences in strength do not account for."""
    z: float
    """The z-score of the genuine part of the effect."""

    @property
    def gain(self) -> float:
        return self.adjusted_met - self.adjusted_missed

    @property
    def p(self) -> float:
        """The one-sided p-value of the genuine part of the effect."""
        return math.erfc(self.z / math.sqrt(2)) / 2


def measure_effect(
    model: CourseModel, candidate: CandidateAdvice, others: Sequence[CandidateAdvice]
) -> Measurement | None:
    """Measures the advice, or returns None if too few students met or missed it in the same periods."""
    aside = _entries_without_choice(model, candidate)
    exposure, comparable = model.exposure(candidate), model.comparable(candidate) & ~aside
    met, missed = comparable & (exposure == 0), comparable & (exposure > 0)
    if min(met.sum(), missed.sum()) < MIN_STUDENTS:
        return None
    held = [model.exposure(other) for other in others]
    held += [aside.astype(float)] if aside.any() else []
    if candidate.advice.delta > 0 and candidate.advice.register in ("alongside", "load"):
        # Dropped courses are often missing from a log, so a term that goes badly looks light.
        held.append(model.background.rest_of_term[model.rows])
    held += _subject_ability(model, candidate, [*held, exposure])
    fit = model.fit([*held, exposure])
    log_odds = -float(fit.coefficients[-1])
    # The test is a likelihood ratio, since Wald's and the score test mislead where nearly everybody passes.
    z = math.copysign(math.sqrt(2 * max(0, fit.log_posterior - model.fit(held).log_posterior)), log_odds)
    hidden = HIDDEN_STRENGTH_FACTOR * _hidden_strength_bias(model, fit, held, exposure)
    genuine = max(0, 1 - hidden / log_odds) if log_odds > 0 else 1
    adjusted = _standardised_rates(model, fit, held, comparable)
    return Measurement(model.rows[met], model.rows[missed], *adjusted, log_odds, genuine, z * genuine)


def _entries_without_choice(model: CourseModel, candidate: CandidateAdvice) -> Flags:
    """Marks the entries that met or missed the advice for another reason than a choice of timing.

    Whoever is exempt from a course is good at its subject. And where two courses go together, such as a
    lecture and its lab, whoever has only one of them in a light term has dropped the other.
    """
    advice, records = candidate.advice, model.background.records
    aside = model.background.exempt_from(advice.other, model.rows)
    missed = model.exposure(candidate) > 0
    if (advice.register, advice.delta) == ("alongside", 1) and missed.mean() <= 1 - TAKEN_TOGETHER_SHARE:
        load = records.load[model.rows]
        aside |= missed & (load < np.median(load))
    return aside


def _subject_ability(model: CourseModel, candidate: CandidateAdvice, columns: list[Floats]) -> list[Floats]:
    """Returns the results in the advice's other course as a control, if they add to the model.

    Whoever is good at mathematics passes both Calculus and Statistics, in whichever order.
    """
    if not candidate.advice.other:
        return []
    results = model.background.results_in(candidate.advice.other, model.rows)
    return [results] if model.fit([*columns, results]).z(-1) > SUBJECT_ABILITY_Z else []


def _hidden_strength_bias(model: CourseModel, fit: Fit, held: list[Floats], exposure: Floats) -> float:
    """Estimates the log odds that the advice only seems to give, through strength that results do not show.

    Students know their strength better than a few results tell it, and choose by it. That leaves a trace:
    their choice foretells how the estimate of their strength will move later. Where too little follows for
    that to be seen, all of the link between choice and strength is taken to be of this kind.
    """
    strength, rows, column = model.background.strength, model.rows, model.strength_column
    controls = model.controls.with_columns(held)
    at_worst, _, information = _regress_exposure(controls, fit.weight, exposure, column)
    seen, error, _ = _regress_exposure(
        controls.with_columns([strength.mean_before[rows]]), fit.weight, exposure, column
    )
    link = max(0.0, min(seen + error, max(at_worst, seen - 2 * error)))
    doubt = (strength.slope[rows] + fit.coefficients[column]) * strength.variance[rows]
    return max(0.0, float(link * (fit.weight * controls.scale**2 * doubt).sum() / information))


def _regress_exposure(
    controls: Design, weight: Floats, exposure: Floats, column: int
) -> tuple[float, float, float]:
    """Regresses exposure on controls. Returns a column's negated slope, its error and the residual sum."""
    information = controls.information(weight)
    inverse = np.linalg.inv(information + 1e-6 * np.eye(len(information)))
    coefficients = inverse @ controls.products(weight * controls.scale * exposure)
    residual = controls.scale * exposure - controls.times(coefficients)
    error = np.linalg.norm(controls.times(inverse[column]) * weight * residual)
    return -float(coefficients[column]), float(error), float(weight @ residual**2) + 1e-9


def _standardised_rates(
    model: CourseModel, fit: Fit, held: list[Floats], who: Flags
) -> tuple[float, float, float]:
    """Returns the pass rates had all of `who` met the advice and had all missed it, and the gap's error."""
    rates, gradients = [], []
    for exposure in (0.0, 1.0):
        design = model.controls.with_columns([*held, np.full(len(who), exposure)])
        chance = sigmoid(model.offset + design.times(fit.coefficients))
        rates.append(float(chance[who].mean()))
        gradients.append(design.products(who * chance * (1 - chance)) / who.sum())
    gradient = gradients[0] - gradients[1]
    return rates[0], rates[1], math.sqrt(gradient @ fit.covariance @ gradient)
