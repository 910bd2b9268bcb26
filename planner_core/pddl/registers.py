"""Makes a register for each atom and each linear sum that some condition reads, scaled to integers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from planner_core.pddl.formulas import Case, LinearComparison, Literal, Sum
from planner_core.pddl.lifted import Atom, LiftedTask, Number, atom_text
from planner_core.pddl.operators import Operator
from planner_core.problem import Bounds

TRUE, FALSE = Bounds(lower=1), Bounds(upper=0)


class PddlRegisters:
    def __init__(self, lifted: LiftedTask, operators: Sequence[Operator], goals: Iterable[Case]) -> None:
        self._lifted = lifted
        conditions = [*(operator.condition for operator in operators), *goals]
        tests = dict.fromkeys(test for condition in conditions for test in condition)
        self.atoms = {test.atom: atom_text(test.atom) for test in tests if isinstance(test, Literal)}
        self.initial = {name: int(atom in lifted.facts) for atom, name in self.atoms.items()}
        grains: dict[Atom, int] = defaultdict(lambda: 1)
        for operator in operators:
            for fluent, amount in operator.adds.items():
                grains[fluent] = math.lcm(grains[fluent], amount.denominator)
        self._sums: dict[Sum, tuple[str, int]] = {}
        self._shares: dict[Atom, list[tuple[str, int]]] = defaultdict(list)
        """For each fluent, the registers whose sums contain it, with its factor in each."""
        for terms in dict.fromkeys(test.terms for test in tests if isinstance(test, LinearComparison)):
            self._add_sum(terms, grains)
        self._bounds = {test: self._bound(test) for test in tests}

    def bounds(self, condition: Case) -> dict[str, Bounds] | None:
        """Returns the condition as bounds on registers, or `None` if it contradicts itself."""
        pre: dict[str, Bounds] = {}
        for test in condition:
            register, bounds = self._bounds[test]
            if register in pre and (bounds := pre[register] & bounds).empty:
                return None
            pre[register] = bounds
        return pre

    def effect(self, operator: Operator) -> dict[str, int]:
        """Returns what the operator adds to the registers of linear sums. Atoms are left out."""
        effect: dict[str, int] = {}
        for fluent, amount in operator.adds.items():
            for register, factor in self._shares.get(fluent, ()):
                effect[register] = effect.get(register, 0) + int(factor * amount)
        return {register: amount for register, amount in effect.items() if amount}

    def _add_sum(self, terms: Sum, grains: dict[Atom, int]) -> None:
        name = " + ".join(atom_text(f) if factor == 1 else f"{factor} {atom_text(f)}" for f, factor in terms)
        # The prefix keeps a function apart from a predicate of the same name.
        name = f"value of {name}"
        start: Number = sum(factor * self._lifted.values.get(fluent, 0) for fluent, factor in terms)
        scale = math.lcm(start.denominator, *(factor.denominator * grains[f] for f, factor in terms))
        self._sums[terms], self.initial[name] = (name, scale), int(start * scale)
        for fluent, factor in terms:
            self._shares[fluent].append((name, int(factor * scale)))

    def _bound(self, test: Literal | LinearComparison) -> tuple[str, Bounds]:
        if isinstance(test, Literal):
            return self.atoms[test.atom], TRUE if test.truth else FALSE
        name, scale = self._sums[test.terms]
        edge = test.sign * test.bound * scale
        least = math.floor(edge) + 1 if test.strict else math.ceil(edge)
        return name, Bounds(lower=least) if test.sign > 0 else Bounds(upper=-least)
