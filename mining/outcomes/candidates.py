"""Lists every piece of advice that one course's attempts could support, as columns of a regression."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Ints
from mining.findings import Advice, Register
from mining.privacy import MIN_STUDENTS
from mining.registers import RegisterValues
from mining.regression import Fit

TARGET_QUANTILES = (0.1, 0.25, 0.4, 0.55, 0.7, 0.85)
EXPECTED_DIRECTION = {"passed": 1, "alongside": -1, "load": -1, "credits": 1}
UNEXPECTED_WEIGHT = 0.1
"""The weight of advice in the unexpected direction, such as a heavier term: it is often self-selection."""
AMOUNT_WEIGHT = 0.4
"""The weight of advice on load or credits, whose many targets are nearly the same test."""


def weight_of(advice: Advice) -> float:
    """Returns the advice's weight in the control of false discoveries, fixed before any result is seen."""
    expected = advice.delta == EXPECTED_DIRECTION[advice.register]
    return (1 if advice.other else AMOUNT_WEIGHT) * (1 if expected else UNEXPECTED_WEIGHT)


@dataclass(frozen=True)
class CandidateAdvice:
    advice: Advice
    all_or_nothing: bool = True
    """Whether every miss of the advice harms alike. If not, harm grows with the shortfall."""

    def exposure(self, shortfall: Floats) -> Floats:
        """Returns 0 for those who met the advice, and on average 1 for those who missed it."""
        missed = shortfall > 0
        if self.all_or_nothing or not missed.any():
            return missed.astype(float)
        return shortfall / float(shortfall[missed].mean())


class CandidateColumns:
    """One course's candidates: first on other courses, in either direction; then on amounts, as harm only."""

    def __init__(self, registers: RegisterValues, code: str, rows: Ints) -> None:
        self._members: list[CandidateAdvice] = []
        codes = registers.records.codes
        blocks = []
        tables: dict[Register, sparse.csr_array] = {
            "passed": registers.passed(rows),
            "alongside": registers.alongside(rows),
        }
        for register, table in tables.items():
            students = np.bincount(table.indices, minlength=len(codes))
            others = np.flatnonzero(np.minimum(students, len(rows) - students) >= MIN_STUDENTS)
            blocks.append(table[:, others])
            self._members += [
                CandidateAdvice(Advice(code, register, codes[other], -1, 0)) for other in others
            ]
        self._courses = sparse.hstack(blocks, format="csr").tocsc()
        self._amounts = self._amount_columns(registers, code, rows)

    @property
    def total_weight(self) -> float:
        """The total weight of the tests that the columns stand for."""
        pairs = self._courses.shape[1]
        amounts = sum(weight_of(member.advice) for member in self._members[pairs:])
        return float(pairs * (1 + UNEXPECTED_WEIGHT) + amounts)

    def scores(self, fit: Fit, result: Floats) -> Floats:
        """Returns each column's score test against a fit: negative where the column seems to harm."""
        design = fit.design
        residual, weight = (result - fit.chance) * design.scale, fit.weight * design.scale**2
        groups = sparse.csr_array((weight, design.group, np.arange(len(weight) + 1)))
        by_group = (self._courses.T @ groups).toarray()
        overlap = np.vstack(
            [
                np.hstack([by_group, self._courses.T @ (design.columns * weight).T]),
                design.products(self._amounts * (fit.weight * design.scale)),
            ]
        )
        own = np.concatenate([by_group.sum(axis=1), self._amounts**2 @ weight])
        unexplained = own - ((overlap @ fit.covariance) * overlap).sum(axis=1)
        slopes = np.concatenate([residual @ self._courses, np.minimum(0, self._amounts @ residual)])
        # The added 0.1 is a weak prior: it silences columns that the model already holds.
        scores: Floats = slopes / np.sqrt(np.maximum(unexplained, 0) + 0.1)
        return scores

    def candidate(self, column: int, score: float) -> CandidateAdvice:
        """Returns the advice that a column's score supports."""
        member = self._members[column]
        return member if score < 0 else CandidateAdvice(replace(member.advice, delta=1, target=1))

    def _amount_columns(self, registers: RegisterValues, code: str, rows: Ints) -> Floats:
        columns = []
        amounts: dict[Register, Floats] = {
            "load": registers.records.load[rows],
            "credits": registers.records.earned[rows],
        }
        for register, values in amounts.items():
            for delta in (1, -1):
                # Quantiles are mirrored, so that a target is always a value that some students met.
                targets = -delta * np.unique(np.quantile(-delta * values, TARGET_QUANTILES, method="lower"))
                for target in targets:
                    advice = Advice(code, register, "", delta, float(target) + 0.0)
                    shortfall = np.maximum(0, delta * (advice.target - values))
                    if MIN_STUDENTS <= np.count_nonzero(shortfall) <= len(rows) - MIN_STUDENTS:
                        shapes = [CandidateAdvice(advice, all_or_nothing=False), CandidateAdvice(advice)]
                        self._members += shapes
                        columns += [shape.exposure(shortfall) for shape in shapes]
        return np.array(columns).reshape(len(columns), len(rows))
