"""Builds a first plan without a solver, by filling the terms in order with the most urgent courses."""

from collections import Counter
from collections.abc import Iterator, Sequence

from studyplanner.curriculum.encoding.constraints import (
    Condition,
    Not,
    PoolReaches,
    Since,
    SomeOf,
    pool_conditions,
)
from studyplanner.curriculum.encoding.instance import Instance, Option, Run
from studyplanner.curriculum.search.presolve.windows import with_exact_options
from studyplanner.curriculum.search.start_plans.deadlines import latest_starts


def fill_terms(instance: Instance, selection: Counter[int]) -> list[Run] | None:
    """Places the selected runs in terms, or returns `None` if that fails. Minimums per term are ignored."""
    chosen = with_exact_options(instance, selection)
    return None if chosen is None else _GreedyFiller(chosen, selection).fill()


class _GreedyFiller:
    def __init__(self, instance: Instance, selection: Counter[int]) -> None:
        self._instance = instance
        self._left = Counter(selection)
        self._starts: dict[int, list[int]] = {number: [] for number in selection}
        self._used = [[0, 0, 0] for _ in instance.limits]
        """The credits, courses and hours that are used so far in each term."""
        self._pinned = instance.pins
        self._due = latest_starts(instance, selection)
        self._on_loads = [bound for bound in instance.bounds if bound.measure == "load"]

    def fill(self) -> list[Run] | None:
        instance = self._instance
        for term in range(1, instance.horizon + 1):
            waiting = [instance.options[number] for number in +self._left]
            for option in sorted(waiting, key=lambda option: self._urgency(option, term)):
                if group := self._with_corequisites(option, term):
                    self._try(group, term)
        if self._left.total():
            return None
        return [(number, term) for number, terms in self._starts.items() for term in terms]

    def _urgency(self, option: Option, term: int) -> tuple[int, ...]:
        latest = self._instance.starts[option.id][-1] - (self._left[option.id] - 1) * option.duration
        latest = min(latest, self._due.get(option.id, latest))
        return (option.id, term) not in self._pinned, latest, option.usual_term or 0, -option.credits

    def _can_start(self, option: Option, term: int) -> bool:
        starts = self._starts[option.id]
        reserved = sum(number == option.id and pinned > term for number, pinned in self._pinned)
        return (
            self._left[option.id] > reserved
            and term in self._instance.starts[option.id]
            and (not starts or self._instance.end(option, starts[-1]) < term)
        )

    def _with_corequisites(self, option: Option, term: int) -> list[Option]:
        """Returns the option with those that must start beside it. Mutual ones fit only as a group."""
        group = [option] if self._can_start(option, term) else []
        for member in group:
            for number in self._missing_corequisites(member, term):
                other = self._instance.options.get(number)
                if other is not None and other not in group and self._can_start(other, term):
                    group.append(other)
        return group

    def _missing_corequisites(self, option: Option, term: int) -> Iterator[int]:
        if not self._holds(option.requires, term):
            for reach in pool_conditions(option.requires):
                if reach.pool.kind in ("started", "running") and not self._holds(reach, term):
                    yield from reach.pool.weights

    def _try(self, group: Sequence[Option], term: int) -> None:
        for option in group:
            self._starts[option.id].append(term)
            self._count(option, term, 1)
        if not all(self._fits(option, term) for option in group):
            for option in group:
                self._starts[option.id].pop()
                self._count(option, term, -1)

    def _count(self, option: Option, term: int, sign: int) -> None:
        self._left[option.id] -= sign
        terms = (self._used[own - 1] for own in self._instance.span(option.duration, term))
        for used, load, hours in zip(terms, option.loads, option.hours, strict=True):
            used[:] = used[0] + sign * load, used[1] + sign, used[2] + sign * hours

    def _fits(self, option: Option, term: int) -> bool:
        rivals = set(option.rivals("running", "unfinished")) - {option.id}
        for index in (own - 1 for own in self._instance.span(option.duration, term)):
            if any(self._is_running(other, index + 1) for other in rivals):
                return False
            if not self._can_attend(index + 1):
                return False
            limits = self._instance.limits[index]
            caps = (limits.max_credits, limits.max_courses, limits.max_hours)
            if any(cap is not None and used > cap for used, cap in zip(self._used[index], caps, strict=True)):
                return False
        for bound in self._on_loads:
            if sum(used[0] for used in self._used[bound.terms[0] - 1 : bound.terms[-1]]) > (bound.upper or 0):
                return False
        return self._holds(option.requires, term)

    def _can_attend(self, term: int) -> bool:
        instance = self._instance
        if (week := instance.weeks.get(term)) is None or not week.binds:
            return True
        running = (instance.options[n].code for n in self._starts if self._is_running(n, term))
        return week.fits([*running, *instance.in_progress[term]])

    def _is_running(self, number: int, term: int) -> bool:
        starts = self._starts.get(number, ())
        return any(
            term in self._instance.span(self._instance.options[number].duration, start) for start in starts
        )

    def _holds(self, condition: Condition, term: int) -> bool:
        if isinstance(condition, Since):
            return term >= condition.term
        if isinstance(condition, SomeOf):
            return sum(self._holds(part, term) for part in condition.parts) >= condition.count
        if isinstance(condition, Not):
            part = condition.part
            return not self._holds(part if isinstance(part, Since) else PoolReaches(part), term)
        pool = condition.pool
        if pool.kind == "running":
            return any(self._is_running(other, term) for other in pool.weights)
        return condition.amount <= sum(
            pool.weights[number]
            for number in self._starts.keys() & pool.weights.keys()
            for start in self._starts[number]
            if self._instance.ready(pool, self._instance.options[number], start) <= term
        )
