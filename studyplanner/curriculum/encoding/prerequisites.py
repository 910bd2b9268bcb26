"""Encodes prerequisites as lower bounds of the `take` actions. Free helper actions decide alternatives."""

from functools import cache

from planner_core import Bounds
from studyplanner.curriculum.encoding.builder import ActionDraft, Sum
from studyplanner.curriculum.encoding.constraints import (
    Condition,
    Not,
    OptionPool,
    PoolReaches,
    Since,
    SomeOf,
    conjuncts,
    negations,
)
from studyplanner.curriculum.encoding.run_table import RunTable, Slots


class Prerequisites:
    def __init__(self, table: RunTable) -> None:
        self._table = table
        self._builder = table.builder
        self._register = cache(table.register)
        self._last_start = 0
        """The last term in which the option that is being encoded can start."""

    def require_all(self) -> None:
        for option in self._table.instance.options.values():
            self._last_start = self._table.instance.starts[option.id][-1]
            self._require(option.requires, self._table.takes[option.id], once=option.runs == 1)

    def _require(self, condition: Condition, slots: Slots, *, once: bool) -> None:
        """Makes each action require the condition in its term. With `once`, only one of them can occur."""
        for part in conjuncts(condition):
            if isinstance(part, SomeOf):
                self._several(part, slots)
            elif isinstance(part, Since):
                self._builder.bound("too early", Sum.of(self._before(part.term, slots)), upper=0)
            elif isinstance(part, Not):
                self._not(part.part, slots)
            else:
                self._reach(part, slots, once=once)

    def _not(self, part: OptionPool | Since, slots: Slots) -> None:
        """Encodes a negation in the goal, as a precondition would be met just by putting the action first."""
        if isinstance(part, Since):
            self._builder.bound("too late", Sum.of(slots[at] for at in slots if at >= part.term), upper=0)
            return
        most = sum(option.runs for option in self._table.present(part.weights))
        for term, action in slots.items():
            self._builder.bound(
                "not passed", self._table.reached(part, term) + action.times(most), upper=most
            )

    def _before(self, first: int, slots: Slots) -> list[ActionDraft]:
        return [action for term, action in slots.items() if term < first]

    def _reach(self, reach: PoolReaches, slots: Slots, *, once: bool) -> None:
        if reach.pool.kind == "started":
            self._started(reach.pool, slots, once=once)
            return
        for term, action in slots.items():
            if reach.pool.kind == "running":
                spare = self._table.running(reach.pool.weights, term) - action.times(1)
                self._builder.bound(f"company in term {term}", spare, lower=0)
                continue
            register = self._register(reach.pool, term)
            stricter = action.pre[register].lower if register in action.pre else None
            action.pre[register] = Bounds(lower=max(reach.amount, stricter or 0))

    def _started(self, pool: OptionPool, slots: Slots, *, once: bool) -> None:
        """Encodes `concurrent` in the goal, since as preconditions two mutual corequisites would deadlock."""
        so_far = Sum()
        for term, action in slots.items():
            so_far = so_far + action.times(1) if once else action.times(1)
            self._builder.bound(f"started by term {term}", self._table.reached(pool, term) - so_far, lower=0)

    def _several(self, several: SomeOf, slots: Slots) -> None:
        """Encodes a choice of parts. A part is established once, or in each term if it contains a `Not`."""
        lasting: list[Slots] = []
        passing: list[Slots] = []
        for part in several.parts:
            lasts = not any(negations(part))
            helper = self._builder.action if lasts else self._builder.switch
            establish = {term: helper(f"establish a part by term {term}") for term in slots}
            if lasts:
                self._builder.bound("established", Sum.of(establish.values()), upper=1)
            self._require(part, establish, once=lasts)
            (lasting if lasts else passing).append(establish)
        held = Sum()
        for term, action in slots.items():
            held += Sum.of(establish[term] for establish in lasting)
            now = held + Sum.of(establish[term] for establish in passing)
            action.pre[self._builder.register(f"parts by term {term}", now)] = Bounds(lower=several.count)


class TimelessPrerequisites(Prerequisites):
    """Prerequisites without terms: what a course needs must be chosen, and possible by its last start."""

    def __init__(self, table: RunTable) -> None:
        super().__init__(table)
        self._sums: dict[tuple[OptionPool, int], Sum] = {}

    def _not(self, part: OptionPool | Since, slots: Slots) -> None:
        """Adds nothing, since some order of the courses may satisfy a negation."""

    def _before(self, first: int, slots: Slots) -> list[ActionDraft]:
        return list(slots.values()) if self._last_start < first else []

    def _reach(self, reach: PoolReaches, slots: Slots, *, once: bool) -> None:
        key = (reach.pool, self._last_start)
        if key not in self._sums:
            value = self._sums[key] = self._table.reached(*key)
            if reach.pool.is_threshold:
                most = sum(weight for _, weight in value.effects)
                self._sums[key] = self._builder.tally("threshold", value, most)
        for action in slots.values():
            self._builder.bound("prerequisite", self._sums[key] - action.times(reach.amount), lower=0)
