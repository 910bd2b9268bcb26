"""Finds mutexes: pairs of atoms that never hold together (Haslum and Geffner's h²).

An effect that sets an atom is an addition only if the earlier value is known. Most operators do not state it:
a move asks for the old place, and takes for granted that the new one is false.
"""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from planner_core.clock import Clock
from planner_core.pddl.formulas import Literal
from planner_core.pddl.lifted import Atom
from planner_core.pddl.operators import Operator

# The table has a bit for each pair of atoms. Atoms beyond this number count as compatible with all.
MAX_ATOMS = 6000


class Mutexes:
    def __init__(
        self, atoms: Iterable[Atom], facts: Collection[Atom], operators: Sequence[Operator], clock: Clock
    ) -> None:
        self._numbers = dict(zip(atoms, range(MAX_ATOMS), strict=False))
        self._reached = self._mask(self._among(facts))
        self._rows = [self._reached if atom in facts else 0 for atom in self._numbers]
        """For each atom, a bit mask of the atoms that may hold together with it."""
        changes = [
            (needs, self._mask(needs), gains, self._mask(gains), ~self._mask(losses))
            for needs, gains, losses in dict.fromkeys(map(self._outline, operators))
            if gains
        ]
        rows, before = self._rows, None
        while rows != before:
            before = list(rows)
            for needs, needed, gains, gained, kept in changes:
                clock.check()
                if (beside := self._beside(needs)) & needed == needed:
                    self._reached |= gained
                    for atom in gains:
                        rows[atom] |= beside & kept | gained
            self._mirror()

    def false_before(self, operator: Operator) -> set[Atom] | None:
        """Returns the atoms that the operator sets and that are false before. `None` if it never starts."""
        needs = self._needs(operator, True)
        beside, numbers = self._beside(needs), self._numbers
        if not all(beside >> atom & 1 for atom in needs):
            return None
        return {atom for atom in operator.sets if atom in numbers and not beside >> numbers[atom] & 1}

    def _outline(self, operator: Operator) -> tuple[tuple[int, ...], ...]:
        gains = self._among(atom for atom, truth in operator.sets.items() if truth)
        losses = self._among(atom for atom, truth in operator.sets.items() if not truth)
        return self._needs(operator, True), gains, losses + self._needs(operator, False)

    def _needs(self, operator: Operator, truth: bool) -> tuple[int, ...]:
        return self._among(t.atom for t in operator.condition if isinstance(t, Literal) and t.truth == truth)

    def _among(self, atoms: Iterable[Atom]) -> tuple[int, ...]:
        return tuple([self._numbers[atom] for atom in atoms if atom in self._numbers])

    def _mask(self, atoms: Iterable[int]) -> int:
        return sum(1 << atom for atom in set(atoms))

    def _beside(self, atoms: Iterable[int]) -> int:
        beside = self._reached
        for atom in atoms:
            beside &= self._rows[atom]
        return beside

    def _mirror(self) -> None:
        count, width = len(self._rows), len(self._rows) // 8 + 1
        packed = np.frombuffer(b"".join(row.to_bytes(width, "little") for row in self._rows), dtype=np.uint8)
        bits = np.unpackbits(packed.reshape(count, width), axis=1, count=count, bitorder="little")
        mirrored = np.packbits(bits | bits.T, axis=1, bitorder="little")
        self._rows[:] = [int.from_bytes(row.tobytes(), "little") for row in mirrored]
