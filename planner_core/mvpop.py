"""Multi-valued partial order plans (Section 4)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Matrix: TypeAlias = NDArray[np.int64]
Occurrence: TypeAlias = tuple[int, int]
"""One occurrence of an action: the number of its copy, and its position within the copy, from 0."""
_Done: TypeAlias = tuple[int, ...]


class MvPOP:
    """A partially ordered plan: `matrix[b, a]` (P) occurrences of copy a precede the first of copy b.

    `copies` names the action of each row and column. The maximum, the goal, is one more row and column at
    the end. A matrix that breaks an axiom of Definition 5 is a `ValueError`.
    """

    def __init__(self, copies: Sequence[str], matrix: ArrayLike) -> None:
        self.copies = tuple(copies)
        self.matrix: Matrix = np.array(matrix, dtype=np.int64)
        self.matrix.flags.writeable = False
        self.maximum = len(self.copies)
        if self.matrix.shape != (self.maximum + 1, self.maximum + 1) or (self.matrix < 0).any():
            raise ValueError(
                "the matrix must hold counts, with a row and a column for each copy and the goal"
            )
        ordered = self.matrix > 0
        if ordered.diagonal().any():
            raise ValueError("the matrix is not irreflexive")
        if (ordered & ordered.T).any():
            raise ValueError("the matrix is not asymmetric")
        if not ordered[-1, :-1].all():
            raise ValueError("the last row is not the maximum: each copy must occur before it")
        depths = ordered.sum(axis=1)
        self._order: list[int] = np.argsort(depths[:-1], kind="stable").tolist()
        self._waits = [self._direct(row, depths) for row in self.matrix]

    @classmethod
    def from_table(cls, names: Sequence[str], table: ArrayLike) -> Self:
        """Builds an MvPOP from a table as the paper prints it: in any order, perhaps with unused copies."""
        matrix = np.array(table, dtype=np.int64)
        occurs, follows = matrix.any(axis=0), matrix.any(axis=1)
        tops = np.flatnonzero(follows & ~occurs if matrix.any() else [len(names) == 1])
        if len(tops) != 1:
            raise ValueError("the matrix has no single maximum")
        kept = [*np.flatnonzero(occurs), *tops]
        return cls([names[copy] for copy in kept[:-1]], matrix[np.ix_(kept, kept)])

    @classmethod
    def from_list(cls, plan: Sequence[str]) -> Self:
        """Returns the MvPOP whose only linearization is the given list (Lemma 1)."""
        return cls(plan, np.tri(len(plan) + 1, k=-1))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MvPOP):
            return NotImplemented
        return self.copies == other.copies and np.array_equal(self.matrix, other.matrix)

    def __hash__(self) -> int:
        return hash((self.copies, self.counts))

    def __repr__(self) -> str:
        return f"MvPOP({self.copies!r}, {self.matrix.tolist()!r})"

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """How often each copy occurs in the plan (P[g, a])."""
        return tuple(self.matrix[-1, :-1].tolist())

    def before(self, b: int, a: int) -> int:
        return int(self.matrix[b, a])

    def waits_for(self, copy: int) -> dict[int, int]:
        """Returns the copies that directly precede this copy, with how many occurrences of each it awaits."""
        return dict(self._waits[copy])

    @cached_property
    def incomparable(self) -> Matrix:
        """The matrix I: `[b, a]` counts the occurrences of a that may come before or after one of b.

        Unlike in Lemma 3, a copy that starts only after all of b has none.
        """
        totals = self.matrix[-1]
        wholly_after = (self.matrix == totals).T
        free: Matrix = np.where(wholly_after, 0, totals - self.matrix)
        np.fill_diagonal(free, totals - 1)
        free[-1] = 0
        free.flags.writeable = False
        return free

    def linearizations(self) -> Iterator[tuple[str, ...]]:
        """Yields, once each, every list of actions that keeps the order, without the goal (Definition 6)."""
        length = sum(self.counts)
        if not length:
            yield ()
            return
        plan: list[str] = []
        choices = [self._continuations({(0,) * self.maximum})]
        while choices:
            del plan[len(choices) - 1 :]
            name, readings = next(choices[-1], ("", None))
            if readings is None:
                choices.pop()
            elif len(choices) == length:
                yield (*plan, name)
            else:
                plan.append(name)
                choices.append(self._continuations(readings))

    def partial_order(self) -> dict[Occurrence, set[Occurrence]]:
        """Returns each occurrence with its direct predecessors, in the form that `graphlib` takes.

        The occurrences of one copy are alike, so chaining them loses no linearization.
        """
        order: dict[Occurrence, set[Occurrence]] = {}
        for copy in self._order:
            order[copy, 0] = {(other, count - 1) for other, count in self._waits[copy].items()}
            order |= {(copy, number): {(copy, number - 1)} for number in range(1, self.counts[copy])}
        return order

    def steps(self) -> list[Counter[str]]:
        """Returns the plan as parallel steps, each copy as early as possible. In a step any order works."""
        steps: list[Counter[str]] = []
        placed: dict[int, int] = {}
        for copy in self._order:
            placed[copy] = max((placed[other] + 1 for other in self._waits[copy]), default=0)
            if placed[copy] == len(steps):
                steps.append(Counter())
            steps[placed[copy]][self.copies[copy]] += self.counts[copy]
        return steps

    def _direct(self, row: Matrix, depths: Matrix) -> dict[int, int]:
        """Returns a row's direct predecessors. Checking the latest ones also proves the row transitive."""
        implied = np.zeros_like(row)
        unchecked = np.flatnonzero(row)
        while unchecked.size:
            latest = unchecked[depths[unchecked].argmax()]
            np.maximum(implied, self.matrix[latest], out=implied)
            unchecked = unchecked[(implied[unchecked] == 0) & (unchecked != latest)]
        if (row < implied).any():
            raise ValueError("the matrix is not transitive")
        return {int(copy): int(row[copy]) for copy in np.flatnonzero(row > implied)}

    def _continuations(self, readings: set[_Done]) -> Iterator[tuple[str, set[_Done]]]:
        """Yields each next action with the states after it. Grouping copies by name avoids repeats."""
        following: dict[str, set[_Done]] = {}
        for copy in self._order:
            for done in readings:
                if done[copy] < self.counts[copy] and all(done[a] >= n for a, n in self._waits[copy].items()):
                    after = (*done[:copy], done[copy] + 1, *done[copy + 1 :])
                    following.setdefault(self.copies[copy], set()).add(after)
        return iter(following.items())
