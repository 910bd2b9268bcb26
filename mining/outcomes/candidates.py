"""Every piece of advice that one course's attempts could support, as columns of a regression."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Ints
from mining.findings import Advice, Register
from mining.privacy import MIN_STUDENTS
from mining.registers import Registers

TARGET_QUANTILES = (0.1, 0.25, 0.4, 0.55, 0.7, 0.85)


@dataclass(frozen=True)
class Candidate:
    advice: Advice
    all_or_nothing: bool = True
    """Otherwise the harm grows with the distance from the target."""

    def exposure(self, shortfall: Floats) -> Floats:
        """0 for those who met the advice, and on average 1 for those who missed it."""
        missed = shortfall > 0
        if self.all_or_nothing or not missed.any():
            return missed.astype(float)
        return shortfall / float(shortfall[missed].mean())


class Candidates:
    """Columns for other courses come first and may point either way. Those for amounts can only mean harm."""

    def __init__(self, registers: Registers, code: str, rows: Ints) -> None:
        self._members: list[Candidate] = []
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
            self._members += [Candidate(Advice(code, register, codes[other], -1, 0)) for other in others]
        self._courses = sparse.hstack(blocks, format="csr").T
        self._amounts = self._amount_columns(registers, code, rows)

    def __len__(self) -> int:
        return len(self._members)

    def scores(self, residual: Floats, weight: Floats, weighted_design: Floats, covariance: Floats) -> Floats:
        """The score test of each column against a fitted model: negative where it seems to harm."""
        moments = np.column_stack([residual, weight, weighted_design])
        products = np.vstack([self._courses @ moments, self._amounts @ moments])
        pairs = self._courses.shape[0]
        squares = np.concatenate([products[:pairs, 1], self._amounts**2 @ weight])
        explained = ((products[:, 2:] @ covariance) * products[:, 2:]).sum(axis=1)
        # The added 0.1 is a weak prior: it silences columns that the model already holds.
        scores: Floats = products[:, 0] / np.sqrt(np.maximum(squares - explained, 0) + 0.1)
        scores[pairs:] = np.minimum(scores[pairs:], 0)
        return scores

    def candidate(self, column: int, score: float) -> Candidate:
        """The advice that a column's score speaks for."""
        member = self._members[column]
        return member if score < 0 else Candidate(replace(member.advice, delta=1, target=1))

    def _amount_columns(self, registers: Registers, code: str, rows: Ints) -> Floats:
        columns = []
        amounts: dict[Register, Floats] = {
            "load": registers.records.load[rows],
            "credits": registers.records.earned[rows],
        }
        for register, values in amounts.items():
            for delta in (1, -1):
                # Mirrored, so that a target is always a value that some students met exactly.
                targets = -delta * np.unique(np.quantile(-delta * values, TARGET_QUANTILES, method="lower"))
                for target in targets:
                    advice = Advice(code, register, "", delta, float(target) + 0.0)
                    shortfall = registers.shortfall(advice, rows)
                    if MIN_STUDENTS <= np.count_nonzero(shortfall) <= len(rows) - MIN_STUDENTS:
                        shapes = [Candidate(advice, all_or_nothing=False), Candidate(advice)]
                        self._members += shapes
                        columns += [shape.exposure(shortfall) for shape in shapes]
        return np.array(columns).reshape(len(columns), len(rows))
