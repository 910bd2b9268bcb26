"""A problem and its objectives in the form that the solvers share: numbered, one-sided, in integers.

Each register has two *sides*, up (2i) and down (2i + 1), so `side ^ 1` is the opposite one. The *level* of
a side is how far the register has moved that way from its initial value. Both kinds of bound then read
`level >= need`; an action *helps* the sides that it moves and *harms* their opposites.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from planner_core.errors import PrecisionError, place_of
from planner_core.objectives import Objective
from planner_core.problem import Action, Default, Problem

# HiGHS treats a value within 1e-6 of an integer as whole. Above these sizes, the error can reach a unit.
MAX_EFFECT = 10**6
MAX_NUMBER = 10**9
MAX_TOTAL = 10**13
_RUNS_PER_PIECE = 720

Runs = Sequence[tuple[int, int]]
"""A plan, written as pairs of an action's number and how often the action occurs in a row."""


class SegmentLevels(NamedTuple):
    levels: defaultdict[int, int]
    """The level of each side at the end of the segment."""
    worst: dict[tuple[int, int], int]
    """The lowest level that each action meets, by action and by a side that the action depends on."""


class CompiledDefault(NamedTuple):
    """A default (soft precondition) as one objective prices it: `weight * (need - unit * level)`."""

    owner: int
    side: int
    need: int
    unit: int
    weight: int
    has_target: bool
    """Whether the default has a target, beyond which a higher level earns nothing."""

    @property
    def enough(self) -> int:
        """The lowest level at which the default is fully met."""
        return -(-self.need // self.unit)

    def price(self, level: int) -> int:
        gap = self.need - self.unit * level
        return self.weight * (max(gap, 0) if self.has_target else gap)


@dataclass(frozen=True)
class Criterion:
    """An objective, multiplied by `scale` so that its values are integers."""

    weights: Sequence[int]
    defaults: Sequence[CompiledDefault]
    scale: int
    floor: float
    """A lower bound on the objective that is known without any search."""

    @property
    def never_falls(self) -> bool:
        """Whether adding actions to a plan can never lower this objective's value."""
        return min(self.weights, default=0) >= 0 and all(default.has_target for default in self.defaults)

    def weight_of(self, runs: Runs) -> int:
        return sum([self.weights[action] * count for action, count in runs])


class CompiledProblem:
    """A problem in numbered form. Actions keep their positions, and the goal is numbered after them."""

    def __init__(self, problem: Problem, objectives: Sequence[Objective] = ()) -> None:
        self.problem = problem
        self.goal = len(problem.actions)
        owners = self._owners = (*problem.actions, problem.goal_action)
        self.registers = list(dict.fromkeys(x for owner in owners for x in (*owner.pre, *owner.defaults)))
        self._up = {register: 2 * number for number, register in enumerate(self.registers)}
        self.sides = range(2 * len(self.registers))
        self._units = self._common_divisors()
        self.moves = [self._moves(action) for action in owners]
        """For each action, how far it moves each side that it helps."""
        self.movers: list[dict[int, int]] = [{} for _ in self.sides]
        """For each side, the actions that help it and how far each of them moves it."""
        for action, moves in enumerate(self.moves):
            for side, amount in moves.items():
                self.movers[side][action] = amount
        self.needs = [dict(self._needs(owner)) for owner in range(len(owners))]
        """For each action, the level that its preconditions require on each side."""
        self.criteria = [self._criterion(objective) for objective in objectives]
        self.defaults: list[list[CompiledDefault]] = [[] for _ in owners]
        """For each action, its defaults as all the objectives price them."""
        for criterion in self.criteria:
            for default in criterion.defaults:
                self.defaults[default.owner].append(default)
        self.watched = [
            list(dict.fromkeys([*needs, *(default.side for default in defaults)]))
            for needs, defaults in zip(self.needs, self.defaults, strict=True)
        ]
        """For each action, the sides on which it has a precondition or a default."""

    def place(self, owner: int, side: int | None = None) -> str:
        name = None if owner == self.goal else self.problem.actions[owner].name
        return place_of(name, None if side is None else self.registers[side // 2])

    def self_harm(self, action: int, side: int) -> int:
        return self.moves[action].get(side ^ 1, 0)

    def replay(self, runs: Runs) -> Iterator[tuple[int, dict[int, int]]]:
        """Yields each run's action and then the goal, with the lowest level met on each watched side."""
        return self._replay((*runs, (self.goal, 1)), defaultdict(int))

    def segment(self, runs: Runs) -> SegmentLevels:
        """Replays the runs from a level of 0 on every side, and returns the final and lowest levels."""
        segment = SegmentLevels(defaultdict(int), {})
        for action, levels in self._replay(runs, segment.levels):
            for side, level in levels.items():
                segment.worst[action, side] = min(level, segment.worst.get((action, side), level))
        return segment

    def worst_levels(self, runs: Runs) -> dict[tuple[int, int], int]:
        """Returns the lowest level that each action and the goal meet on each side that they depend on.

        A long plan mostly repeats itself. It is taken in pieces, and equal pieces are replayed once.
        """
        runs, known = (*runs, (self.goal, 1)), cache(self.segment)
        levels, worst = self.segment(runs[:_RUNS_PER_PIECE])
        for start in range(_RUNS_PER_PIECE, len(runs), _RUNS_PER_PIECE):
            piece = known(runs[start : start + _RUNS_PER_PIECE])
            for at, level in piece.worst.items():
                worst[at] = min(levels[at[1]] + level, worst.get(at, levels[at[1]] + level))
            for side, level in piece.levels.items():
                levels[side] += level
        return worst

    def unmet(self, worst: Mapping[tuple[int, int], int]) -> tuple[int, int] | None:
        """Returns an action and a side where these levels break a precondition, or `None`."""
        return next((at for at, level in worst.items() if level < self.needs[at[0]].get(at[1], level)), None)

    def score(self, runs: Runs) -> tuple[int, ...] | None:
        """Returns the exact value of each criterion, or `None` if the runs are not a valid plan."""
        worst = self.worst_levels(runs)
        if self.unmet(worst):
            return None
        return tuple(
            criterion.weight_of(runs)
            + sum(w.price(worst[w.owner, w.side]) for w in criterion.defaults if (w.owner, w.side) in worst)
            for criterion in self.criteria
        )

    def check_precision(self, runs: Runs) -> None:
        """Raises `PrecisionError` if the plan's sums are too large for a floating-point proof to hold."""
        for action, count in dict.fromkeys(runs):
            factors = [*self.moves[action].values(), *(abs(c.weights[action]) for c in self.criteria)]
            if count * max(factors, default=1) > MAX_TOTAL:
                raise _too_large_error(self.place(action), f"the sum over its {count:,} occurrences")

    def _replay(self, runs: Runs, levels: defaultdict[int, int]) -> Iterator[tuple[int, dict[int, int]]]:
        for action, count in runs:
            lowest = {side: levels[side] for side in self.watched[action]}
            for side in lowest if count > 1 else ():
                lowest[side] -= (count - 1) * self.self_harm(action, side)
            yield action, lowest
            for side, amount in self.moves[action].items():
                levels[side] += amount * count
                levels[side ^ 1] -= amount * count

    def _common_divisors(self) -> dict[str, int]:
        units = dict.fromkeys(self.registers, 0)
        for action in self.problem.actions:
            for register, amount in action.effect.items():
                if register in units:
                    units[register] = math.gcd(units[register], amount)
        return {register: unit or 1 for register, unit in units.items()}

    def _moves(self, action: Action) -> dict[int, int]:
        moves = {}
        for register, amount in action.effect.items():
            if amount and register in self._up:
                size = abs(amount) // self._units[register]
                if size > MAX_EFFECT:
                    raise _too_large_error(place_of(action.name, register), f"the effect {amount}")
                moves[self._up[register] + (amount < 0)] = size
        return moves

    def _needs(self, owner: int) -> Iterator[tuple[int, int]]:
        for register, bounds in self._owners[owner].pre.items():
            up, start = self._up[register], self.problem.initial.get(register, 0)
            for side, sign, bound in ((up, 1, bounds.lower), (up + 1, -1, bounds.upper)):
                if bound is None:
                    continue
                need = -(sign * (start - bound) // self._units[register])
                if need <= 0 and not self.movers[side ^ 1]:
                    continue
                if abs(need) > MAX_NUMBER:
                    raise _too_large_error(
                        self.place(owner, side), f"the way from {start} to the bound {bound}"
                    )
                yield side, need

    def _criterion(self, objective: Objective) -> Criterion:
        prices = [objective.length + objective.cost * exact_fraction(a.cost) for a in self.problem.actions]
        for name, weight in objective.weights.items():
            prices[self.problem.position(name)] += exact_fraction(weight)
        scale = math.lcm(*{price.denominator for price in prices})
        weights = [int(price * scale) for price in prices]
        if max(map(abs, weights), default=0) > MAX_NUMBER:
            sizes = [max(abs(price.numerator), price.denominator) for price in prices]
            culprit = self.place(sizes.index(max(sizes)))
            what = "its cost, in units of the finest fraction among the costs,"
            raise _too_large_error(culprit, what, "round the costs, or use a coarser unit")
        defaults = list(self._compiled_defaults(objective, scale))
        known = (
            -math.inf if objective.at_least is None else math.ceil(exact_fraction(objective.at_least) * scale)
        )
        criterion = Criterion(weights, defaults, scale, known)
        return Criterion(weights, defaults, scale, max(known, 0)) if criterion.never_falls else criterion

    def _compiled_defaults(self, objective: Objective, scale: int) -> Iterator[CompiledDefault]:
        for owner in range(self.goal + 1):
            factor = objective.goal_defaults if owner == self.goal else objective.defaults
            for register, default in self._owners[owner].defaults.items() if factor else ():
                if default.relevance and (objective.registers is None or register in objective.registers):
                    yield self._compiled_default(owner, register, default, factor * scale)

    def _compiled_default(self, owner: int, register: str, default: Default, factor: int) -> CompiledDefault:
        side, unit = self._up[register] + (default.direction < 0), self._units[register]
        start = self.problem.initial.get(register, 0)
        need = 0 if default.target is None else default.direction * (default.target - start)
        weight = factor * default.relevance
        if max(abs(need), weight) > MAX_NUMBER or unit > MAX_EFFECT:
            raise _too_large_error(self.place(owner, side), "the default")
        return CompiledDefault(owner, side, need, unit, weight, default.target is not None)


def exact_fraction(number: float) -> int | Fraction:
    """Returns the number exactly as it was written in decimal, so that 0.1 becomes one tenth."""
    return number if isinstance(number, int) else Fraction(str(number))


def to_int_or_float(number: int | Fraction) -> float:
    return int(number) if number.denominator == 1 else float(number)


def _too_large_error(place: str, what: str, advice: str = "use a coarser unit") -> PrecisionError:
    return PrecisionError(place, f"{what} is too large for the solver to be exact; {advice}")
