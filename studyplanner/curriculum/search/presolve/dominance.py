"""Leaves out the electives of a large catalogue that no best plan needs.

A *stand-in* is a course with no conditions that harms nothing. If a course has more stand-ins in each of its
terms than any plan could use, one of them is always free to take its place, and the plan gets no worse.
So whatever is proved on the smaller catalogue holds for the whole.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from studyplanner.curriculum.encoding.constraints import ALWAYS, Bound, OptionPool, negations, pool_conditions
from studyplanner.curriculum.encoding.instance import AreaNeed, Instance, Option
from studyplanner.curriculum.search.presolve.windows import with_only_options


class ElectiveRole(NamedTuple):
    """Everything that an elective contributes to a plan, unless another course names it."""

    loads: tuple[int, ...]
    hours: tuple[int, ...]
    helps: frozenset[AreaNeed | OptionPool]
    ceilings: frozenset[AreaNeed]
    usual_term_penalty: tuple[int, ...]
    starts: tuple[int, ...]

    def covers(self, other: "ElectiveRole") -> bool:
        return (
            (self.loads, self.hours) == (other.loads, other.hours)
            and self.helps >= other.helps
            and self.ceilings <= other.ceilings
            and self.usual_term_penalty in ((), other.usual_term_penalty)
        )


def without_dominated(instance: Instance, most_credits: int, keep: Iterable[int] = ()) -> Instance:
    """Drops dominated electives. For each plan of up to `most_credits`, an equally good one remains."""
    protected = set(protected_options(instance))
    spare = most_credits - sum(instance.options[number].credits for number in instance.necessary)
    electives = _Electives(instance, protected, spare)
    thresholds: set[OptionPool] = set()
    while True:
        kept = _with_referenced_options(instance, protected.union(keep, electives.to_keep(thresholds)))
        needed = (
            reach.pool for number in kept for reach in pool_conditions(instance.options[number].requires)
        )
        found = {pool for pool in needed if pool.is_threshold}
        if found <= thresholds:
            return with_only_options(instance, kept)
        thresholds |= found


def _with_referenced_options(instance: Instance, ids: Iterable[int]) -> set[int]:
    """Returns the given options, and all options that their prerequisites or advice name, transitively."""
    kept: set[int] = set()
    waiting = list(ids)
    while waiting:
        if (option := instance.options.get(waiting.pop())) and option.id not in kept:
            kept.add(option.id)
            pools = (reach.pool for reach in pool_conditions(option.requires) if not reach.pool.is_threshold)
            waiting += (number for pool in pools for number in pool.weights)
            waiting += (other for advice in option.advice if advice.direction > 0 for other in advice.others)
    return kept


def protected_options(instance: Instance) -> Iterator[int]:
    yield from instance.necessary
    yield from instance.origins
    yield from (option.id for own in instance.retakes.values() for option in own)
    for bound in instance.bounds:
        yield from () if _is_pure_upper_limit(bound) else bound.ids
    for need in instance.all_needs():
        for accepted in need.compulsory:
            yield from instance.of_families(accepted)


def _is_pure_upper_limit(bound: Bound) -> bool:
    """Whether any one run meets the bound, and fewer runs never break it. Other bounds' courses are kept."""
    counts_runs = bound.measure in ("starts", "ends", "courses", "running", "unfinished")
    return counts_runs and not bound.lower and bool(bound.upper)


class _Electives:
    def __init__(self, instance: Instance, protected: set[int], spare_credits: int) -> None:
        self._instance, self._spare = instance, spare_credits
        others = (option for option in instance.options.values() if option.id not in protected)
        self._options = sorted(others, key=lambda option: option.choice_penalty)
        self._leaves = [need for need in instance.all_needs() if not need.parts]
        self._ceilings = {leaf for need in instance.all_needs() if need.has_ceiling for leaf in need.walk()}
        shunned = {number for runs, _ in instance.unlike for number, _ in runs}
        for option in instance.options.values():
            shunned.update(n for advice in option.advice if advice.direction < 0 for n in advice.others)
            for negation in negations(option.requires):
                shunned.update(negation.part.weights if isinstance(negation.part, OptionPool) else ())
        # A course that every plan has in one size cannot also stand in for an elective in another size.
        taken = {instance.options[number].code for number in instance.necessary}
        free = (o for o in self._options if o.id not in shunned and o.code not in taken)
        self._stand_ins = {option.id for option in free if self._is_plain(option)}

    def to_keep(self, thresholds: Iterable[OptionPool]) -> set[int]:
        by_role = self._by_role(list(thresholds))
        # Versatile stand-ins come first, since each serves many roles, so that fewer are kept in all.
        ranked = sorted(by_role, key=lambda role: (-len(role.starts), -len(role.helps), len(role.ceilings)))
        offers = [
            (role, stand_ins)
            for role in ranked
            if (stand_ins := [number for number in by_role[role] if number in self._stand_ins])
        ]
        kept: set[int] = set()
        for role, ids in by_role.items():
            if role.helps or self._instance.has_minimums:
                enough = self._enough(role, [offer for offer in offers if offer[0].covers(role)])
                kept.update(ids if enough is None else enough)
        return kept

    def _is_plain(self, option: Option) -> bool:
        options = self._instance.options
        tied = (options[number].code for bound in option.bounds for number in bound.ids if number in options)
        is_free = option.requires is ALWAYS and all(code == option.code for code in tied)
        return option.earns and is_free and not (option.advice or option.charges)

    def _by_role(self, thresholds: Sequence[OptionPool]) -> dict[ElectiveRole, list[int]]:
        by_role = defaultdict(list)
        counts_hours = any(limits.max_hours is not None for limits in self._instance.limits)
        for option in self._options:
            family = option.family if option.earns else None
            helps: list[AreaNeed | OptionPool] = [leaf for leaf in self._leaves if family in leaf.families]
            helps += [pool for pool in thresholds if option.id in pool.weights]
            role = ElectiveRole(
                option.loads,
                option.hours if counts_hours else (),
                frozenset(helps),
                frozenset([need for need in self._ceilings if family in need.families]),
                option.usual_term_penalty,
                self._instance.starts[option.id],
            )
            by_role[role].append(option.id)
        return by_role

    def _enough(
        self, role: ElectiveRole, offers: Sequence[tuple[ElectiveRole, list[int]]]
    ) -> set[int] | None:
        """Returns more stand-ins than a plan has room for in each of the role's terms, or else `None`."""
        if not sum(role.loads):
            return None
        enough: set[int] = set()
        for term in role.starts:
            room = self._spare - sum(role.loads)
            for number in (n for offer, stand_ins in offers if term in offer.starts for n in stand_ins):
                if room < 0:
                    break
                option = self._instance.options[number]
                if self._has_times(option, term):
                    continue
                enough.add(number)
                # The plan may have the stand-in in its smallest size.
                room -= option.credits - option.added
            if room >= 0:
                return None
        return enough

    def _has_times(self, option: Option, start: int) -> bool:
        """Whether a binding timetable could keep this run from standing in for another course."""
        weeks = filter(None, map(self._instance.weeks.get, self._instance.span(option.duration, start)))
        return any(week.binds and week.kinds(option.code) for week in weeks)
