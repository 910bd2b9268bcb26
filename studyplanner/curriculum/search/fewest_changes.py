"""The search that changes as little of an earlier plan as possible.

It settles when the plan ends and what changes. The goal then only chooses among plans that change as little.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import CHANGES, Aim, Instance, Run
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.guidance.names import Cue
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search.best import (
    TYPICAL_OBJECTIVES,
    BestPlan,
    possible_plan_lengths,
    unrefuted_lengths,
)
from studyplanner.curriculum.search.horizon_solver import HorizonSolver
from studyplanner.curriculum.search.presolve.dominance import protected_options
from studyplanner.curriculum.search.presolve.shortlist import shortlist
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon, with_only_options
from studyplanner.curriculum.search.stages.horizons import HorizonSearch

CHANGES_WORK = 3.0
"""The most work for one search for fewer changes."""
REFINING_WORK = 1.5
"""The most work for finding an earlier end, and again for the goal, among plans that change no more."""


class FewestChangesSearch:
    def __init__(self, request: Request, instance: Instance, guide: Guide, clock: Clock) -> None:
        self._request, self._instance, self._guide, self._clock = request, instance, guide, clock
        self.lengths = possible_plan_lengths(instance, request.student.terms)
        """The numbers of terms that have not been proved to allow no plan."""

    def fewest_changes(self, deadline: int) -> BestPlan | None:
        """Returns the plan with the fewest changes that ends by the deadline, or else as early as it can."""
        in_time = [terms for terms in reversed(self.lengths) if terms <= deadline]
        later = [terms for terms in self.lengths if terms > deadline]
        # Without minimums, a shorter plan is also one of the longest length, with empty terms at its end.
        tried = in_time if self._instance.has_minimums else in_time[:1]
        unchanged = _with_allowed_runs(self._instance, self._instance.near.__contains__)
        for terms in tried:
            best = self._best([terms])
            best.offer(self._instance.unchanged)
            if not best.found:
                self._minimise(best, narrow_to_horizon(unchanged, terms), self._clock)
            if best.found and not best.value("moves"):
                return best
        if not self._instance.has_minimums:
            return self._search([*tried, *later])
        found = [one for terms in tried if (one := self._search([terms]))]
        return min(found, key=lambda best: best.values[1:]) if found else self._search(later)

    def closing_last(self, nearest: BestPlan, deadline: int) -> BestPlan:
        """Where the plan must grow, keeps its thesis or capstone in the last term, not in its old term."""
        instance, terms = self._instance, nearest.values[0]
        later = {}
        for number, term in self._closing() if terms > deadline else ():
            option, starts = instance.options[number], instance.starts.get(number, ())
            in_time = (at for at in starts if instance.end(option, at) <= terms)
            later[number, term] = number, max([term, *in_time])
        if all(old == new for old, new in later.items()):
            return nearest
        self._instance = replace(instance, near=frozenset(later.get(run, run) for run in instance.near))
        best = self._best([terms])
        best.offer(nearest.runs)
        best.offer({later.get(run, run) for run in nearest.runs})
        self._among_own(best)
        self._among_likely(best)
        return best

    def shortest(self, nearest: BestPlan) -> BestPlan:
        """Returns a plan that ends soonest, among the plans that change no more than `nearest`."""
        clock = self._clock.part(REFINING_WORK)
        for terms in [terms for terms in reversed(self.lengths) if terms <= nearest.terms]:
            best = self._best([terms])
            best.offer(nearest.runs)
            if not best.found:
                self._minimise(best, self._as_near(nearest, terms), clock)
            if best.found and best.values[1:] <= nearest.values[1:]:
                nearest = best
            elif not self._instance.has_minimums:
                break
        return nearest

    def by_goal(self, nearest: BestPlan, aims: Sequence[Aim], on_plan: Callable[[Plan], object]) -> BestPlan:
        """Returns the best plan by these objectives, among those that are as long and change no more."""
        terms = nearest.values[0]
        best = BestPlan(
            self._request, self._instance, (*CHANGES, *aims), self._clock, on_plan, self._guide, [terms]
        )
        best.offer(nearest.runs)
        for stage in range(1, len(CHANGES) + 1):
            best.prove(best.values[:stage], best.values[stage])
        self._minimise(best, self._as_near(nearest, terms), self._clock.part(REFINING_WORK))
        return best

    def _best(self, horizons: Sequence[int]) -> BestPlan:
        return BestPlan(self._request, self._instance, CHANGES, self._clock, horizons=horizons)

    def _search(self, horizons: Sequence[int]) -> BestPlan | None:
        """Returns the plan with the fewest changes, in the first of these lengths that has a plan."""
        if not horizons:
            return None
        best, instance = self._best(horizons), self._instance
        own = with_only_options(instance, set(protected_options(instance)))
        self._minimise(best, narrow_to_horizon(own, horizons[0]))
        if not best.found:
            search = HorizonSearch(instance, best, self._clock)
            search.begin()
            search.finish()
            self.lengths = unrefuted_lengths(instance, self.lengths, set(horizons).difference(best.horizons))
            if not best.found:
                return None
            self._among_own(best)
        self._among_likely(best)
        return best

    def _among_own(self, best: BestPlan) -> None:
        """Looks for fewer changes among the compulsory courses and those of the earlier and the best plan."""
        in_use = {*protected_options(self._instance), *(number for number, _ in best.runs)}
        self._minimise(best, narrow_to_horizon(with_only_options(self._instance, in_use), best.values[0]))

    def _among_likely(self, best: BestPlan) -> None:
        """Looks for fewer changes with further courses. Each is a change itself, so it must save a move."""
        if best.value("moves") > 1 or best.value("additions"):
            self._minimise(best, self._likely(best, best.values[0]))

    def _closing(self) -> list[Run]:
        """Returns the runs of a thesis or capstone in the earlier plan's last term, and its corequisites."""
        instance, options = self._instance, self._instance.options
        ends = {(number, term): instance.end(options[number], term) for number, term in instance.near}
        last = [run for run, end in ends.items() if end == max(ends.values())]
        theses = {n for n, _ in last if Cue.CAPSTONE in self._guide.facts.cues(options[n].code)}

        def partners(number: int) -> set[int]:
            return {number}.union(*(pool.weights for pool in options[number].corequisites))

        closing = theses.union(*map(partners, theses))
        return [(number, term) for number, term in last if number in closing or partners(number) & theses]

    def _likely(self, best: BestPlan, terms: int) -> Instance | None:
        """Returns the instance for this many terms, cut to a shortlist of likely courses if it is large."""
        whole = None if self._clock.expired() else narrow_to_horizon(self._instance, terms)
        return whole and (shortlist(whole, {number for number, _ in best.runs}) or whole)

    def _as_near(self, nearest: BestPlan, terms: int) -> Instance | None:
        """Returns the instance restricted to the kinds of change that the plan `nearest` makes."""
        if nearest.value("additions"):
            return self._likely(nearest, terms)
        most = {aim: nearest.value(aim) for aim in CHANGES}

        def is_as_near(run: Run) -> bool:
            return all(self._instance.change(aim, run) <= most[aim] for aim in CHANGES)

        return narrow_to_horizon(
            _with_allowed_runs(with_only_options(self._instance, self._instance.origins), is_as_near), terms
        )

    def _minimise(self, best: BestPlan, instance: Instance | None, clock: Clock | None = None) -> None:
        """Minimises all the objectives of `best` on one model. A settled one has its value as its bound."""
        clock = clock or self._clock.part(CHANGES_WORK)
        if instance is None or clock.expired():
            return
        solver = HorizonSolver(best, clock)
        encoding = encode(solver.with_scorer(instance), best.aims)
        floors = [best.floor(stage) if best.found else 0 for stage in range(1, len(best.aims) + 1)]
        objectives = list(map(encoding.objective, best.aims, floors))
        if best.guide and best.aims[-len(TYPICAL_OBJECTIVES) :] != TYPICAL_OBJECTIVES:
            objectives.append(encoding.choice_penalties())
        is_start = best.found and all(term in instance.starts.get(number, ()) for number, term in best.runs)
        solver.solve(encoding, objectives, clock.work_left, afresh=not is_start)


def _with_allowed_runs(instance: Instance, is_allowed: Callable[[Run], bool]) -> Instance:
    starts = {
        number: tuple(term for term in terms if is_allowed((number, term)))
        for number, terms in instance.starts.items()
        if number in instance.origins
    }
    return with_only_options(
        replace(instance, starts=starts), [number for number, terms in starts.items() if terms]
    )
