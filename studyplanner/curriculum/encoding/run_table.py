"""Creates the actions `take(course, term)`, and the sums over them that the rules refer to."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from planner_core import Default
from studyplanner.curriculum.encoding.builder import ActionDraft, ProblemBuilder, Sum
from studyplanner.curriculum.encoding.constraints import EVERY_TERM, Bound, OptionPool
from studyplanner.curriculum.encoding.instance import Instance, Option, Run

Slots = Mapping[int, ActionDraft]
"""An action for each term, in the order of the terms."""


class RunTable:
    """Holds a `take` action for each option and start term. An option not in the instance is never taken."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.builder = ProblemBuilder()
        self.terms = range(1, instance.horizon + 1)
        self.takes: dict[int, Slots] = {
            number: {
                term: self.builder.action(f"take {option.code} in term {term}")
                for term in self._slots(option)
            }
            for number, option in instance.options.items()
        }
        self.by_run: dict[Run, ActionDraft] = {
            (number, term): take for number, slots in self.takes.items() for term, take in slots.items()
        }
        self._planned: dict[tuple[int, ...], Sum] = {}
        self._loads: dict[int, Sum] = {}

    def _slots(self, option: Option) -> Sequence[int]:
        return self.instance.starts[option.id]

    def present(self, ids: Iterable[int]) -> list[Option]:
        return [self.instance.options[number] for number in ids if number in self.takes]

    def runs(self, ids: Iterable[int]) -> Sum:
        return Sum.of(take for option in self.present(ids) for take in self.takes[option.id].values())

    def planned(self, options: Sequence[Option]) -> Sum:
        """Returns a sum that is 1 if any of these options of one course has a run, and is never above 1."""
        ids, most = tuple(option.id for option in options), sum({o.earns: o.runs for o in options}.values())
        if ids not in self._planned:
            planned = runs = self.runs(ids)
            if most > 1:
                planned = self.builder.switch(f"plan {options[0].code}").times(1)
                self.builder.bound(f"runs left of {options[0].code}", planned.times(most) - runs, lower=0)
            self._planned[ids] = planned
        return self._planned[ids]

    def charge(self, cost: Callable[[Option, int], int]) -> str:
        """Gives each run a fixed cost, as a default that is never met, and returns its register."""
        never_raised = self.builder.register("never raised", Sum())
        for (number, term), take in self.by_run.items():
            if amount := cost(self.instance.options[number], term):
                take.defaults[never_raised] = Default(1, amount, 1)
        return never_raised

    def can_express(self, bound: Bound) -> bool:
        return True

    def counts(self, bound: Bound, option: Option, start: int) -> bool:
        return self.instance.counts(bound, option, start)

    def running(self, ids: Iterable[int], term: int) -> Sum:
        return Sum.of(take for _, take, _ in self._running(self.present(ids), term))

    def reached(self, pool: OptionPool, term: int) -> Sum:
        """Returns what the pool adds up to for a course that starts in the given term."""
        return Sum(
            [
                (take, pool.weights[option.id])
                for option in self.present(pool.weights)
                for start, take in self.takes[option.id].items()
                if start <= term and self.instance.ready(pool, option, start) <= term
            ]
        )

    def register(self, pool: OptionPool, term: int) -> str:
        """Adds a register for the pool's sum at the term, with its known bounds, which tighten the ILP."""
        value, label = self.reached(pool, term), f"passed before term {term}"
        if pool.kind != "credits":
            return self.builder.register(label, value)
        return self.builder.bound(label, value, *self.credit_range(pool, term))

    def credit_range(self, pool: OptionPool, term: int) -> tuple[int, int]:
        """Returns the fewest and the most credits of the pool that a plan can have passed before the term."""
        instance = self.instance
        uncounted = sum(
            o.runs * (o.credits - o.loads[-1] if o.id in pool.weights else o.credits)
            for o in instance.options.values()
        )
        later = instance.capacity[-1] - instance.capacity[term - 1]
        return max(0, instance.least_credits - later - uncounted), instance.capacity[term - 1]

    def load(self, term: int) -> Sum:
        if term not in self._loads:
            running = self._running(self.instance.options.values(), term)
            self._loads[term] = Sum([(take, option.loads[part]) for option, take, part in running])
        return self._loads[term]

    def load_range(self, term: int) -> tuple[int, int]:
        """Returns a term's lowest and highest load. It must hold what the other terms have no room for."""
        instance, limits = self.instance, self.instance.limits[term - 1]
        left_over = instance.least_credits - instance.capacity[-1] + limits.max_credits
        return max(limits.min_credits, left_over), limits.max_credits

    def hours(self, term: int) -> Sum:
        running = self._running(self.instance.options.values(), term)
        return Sum([(take, option.hours[part]) for option, take, part in running])

    def _running(self, options: Iterable[Option], term: int) -> Iterator[tuple[Option, ActionDraft, int]]:
        for option in options:
            takes = self.takes[option.id]
            if option.duration == 1:
                if term in takes:
                    yield option, takes[term], 0
                continue
            for start in sorted(takes, reverse=True):
                if start <= term and term in (span := self.instance.span(option.duration, start)):
                    yield option, takes[start], span.index(term)


class TimelessRunTable(RunTable):
    """A relaxation that nearly ignores terms: each run has only the earliest start that it could have."""

    def _slots(self, option: Option) -> Sequence[int]:
        return self.instance.starts[option.id][: option.runs]

    def can_express(self, bound: Bound) -> bool:
        is_timeless = bound.measure in ("starts", "ends") and (
            bound.upper is None or bound.terms == EVERY_TERM
        )
        return is_timeless or bound.measure == "courses"

    def counts(self, bound: Bound, option: Option, start: int) -> bool:
        return any(self.instance.counts(bound, option, term) for term in self.instance.starts[option.id])
