"""The outer search: a first plan, and then the fewest terms, upward from a lower bound."""

from collections import Counter
from dataclasses import replace

from planner_core import Result, Status
from planner_core.clock import Clock
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.encoding.task import Task
from studyplanner.curriculum.search.attempts import ROUNDS, Attempts, Effort
from studyplanner.curriculum.search.best import SENSE
from studyplanner.curriculum.search.bounds import least_credits, roomy_horizons
from studyplanner.curriculum.search.greedy import fill_terms
from studyplanner.curriculum.search.selecting import Choice, choose_courses
from studyplanner.curriculum.search.shortlist import shortlist
from studyplanner.curriculum.search.surplus import without_surplus
from studyplanner.curriculum.search.windows import narrowed

SPARE_TERMS = 2
"""With so many terms more than the bounds ask for, a plan is usually easy to find."""
SHARE_OF_CHOICE, SHARE_OF_FIRST_CHOICE = 0.15, 0.3


class Horizons:
    def __init__(self, task: Task, attempts: Attempts) -> None:
        self._attempts, self._best = attempts, attempts.best
        self.task = task
        """Less the runs that no plan has, once the search has begun."""
        self.choice = Choice(None, 0)

    def begin(self, *, any_will_do: bool = False) -> None:
        """Rule out what reasoning can, and find some plan if that is easy."""
        best = self._best
        catalogue = narrowed(self.task, self.task.horizon) if best.horizons else None
        if catalogue is None:
            best.horizons.clear()
            return
        sampled = self._choose_from_sample(catalogue)
        if not (any_will_do and best.found) and not self._attempts.clock.expired():
            self._bound(catalogue, sampled or self._choose(self._pruned(catalogue)))
        if best.horizons and self.task.near:
            best.offer(self.task.near)
        if best.horizons and not self.task.has_minimums:
            for horizon in (min(best.horizons[0] + SPARE_TERMS, best.horizons[-1]), best.horizons[-1]):
                if not best.found and horizon in best.horizons:
                    self._decide(horizon, ROUNDS[0])

    def resume(self) -> None:
        """In place of `begin`, for a task on which another search has begun, and whose plan is the draft."""
        self._best.horizons[:] = roomy_horizons(self.task, self._best.horizons)
        self._fill(self.task, Counter(number for number, _ in self._attempts.draft))

    def shorten(self, effort: Effort) -> None:
        best = self._best
        for tried, horizon in enumerate(list(best.horizons)):
            if self._attempts.clock.expired() or (best.found and horizon >= best.values[0]):
                return
            if tried == 1 and not best.found and self.task.has_minimums:
                self._decide_without_minimums(self._attempts.part(effort.share / 2))
            if horizon in best.horizons:
                self._decide(horizon, effort)

    def _choose(self, task: Task, share: float = SHARE_OF_CHOICE) -> Choice | None:
        return choose_courses(task, self._attempts.part(share), self._best.aims)

    def _choose_from_sample(self, task: Task) -> Choice | None:
        """An early plan for a large catalogue. The choice is returned if no other can be better."""
        sample = shortlist(task, ())
        if (
            sample is None
            or (choice := self._choose(sample, SHARE_OF_FIRST_CHOICE)) is None
            or choice.runs is None
        ):
            return None
        self._fill(sample, choice.runs)
        credits = sum(task.options[number].credits for number in choice.runs.elements())
        if self._best.aims == SENSE:
            return Choice(choice.runs, least_credits(task))
        return choice if credits == least_credits(task) and not choice.least_shortfall else None

    def _bound(self, task: Task, choice: Choice | None) -> None:
        best = self._best
        if choice is None:
            best.horizons.clear()
            return
        self.task, self.choice = replace(task, least_credits=choice.least_credits), choice
        best.horizons[:] = roomy_horizons(self.task, best.horizons)
        if best.horizons:
            best.plain_floors = {"terms": best.horizons[0], "credits": choice.least_credits}
            self._fill(self.task, choice.runs)

    def _fill(self, task: Task, courses: Counter[int] | None) -> None:
        if courses is None:
            return
        # The official plan is often valid, and then hard to beat.
        usual = [(number, task.options[number].usual_term or 0) for number in courses.elements()]
        if all(term in task.starts[number] for number, term in usual) and self._best.offer(usual):
            self._attempts.draft = usual
            return
        runs = fill_terms(task, courses)
        self._attempts.draft = runs or [(number, task.starts[number][0]) for number in courses.elements()]
        if runs is not None:
            self._best.offer(runs)

    def _decide(self, horizon: int, effort: Effort) -> None:
        """Find a plan with so many terms, or rule them out, or run out of time."""
        task = self._attempts.within(self.task, horizon)
        if task is None or self._has_no_plan(task, effort):
            # Without minimums, any shorter plan could be padded with empty terms.
            lowest = horizon if self.task.has_minimums else 0
            self._best.horizons[:] = (
                terms for terms in self._best.horizons if not lowest <= terms <= horizon
            )

    def _has_no_plan(self, task: Task, effort: Effort) -> bool:
        attempts = self._attempts
        if attempts.arrange(task, attempts.draft, self._best.aims, effort.patience):
            return False
        for catalogue, clock in attempts.catalogues(task, effort.share):
            result = attempts.solve(encode(self._pruned(task) if catalogue is task else catalogue), (), clock)
            if catalogue is task or (result is not None and result.found):
                return _is_refuted(result)
        return False

    def _pruned(self, task: Task) -> Task:
        return without_surplus(task, task.capacity[-1], self._attempts.in_use)

    def _decide_without_minimums(self, clock: Clock) -> None:
        """One argument for all horizons: terms that a plan may not need are let off their minimums."""
        horizons, limits = self._best.horizons, self.task.limits
        if not horizons:
            return
        optional = [replace(term, min_credits=0, min_courses=0) for term in limits[horizons[0] :]]
        task = narrowed(replace(self.task, limits=(*limits[: horizons[0]], *optional)), horizons[-1])
        if task is None or _is_refuted(encode(task).solve((), clock)):
            horizons.clear()


def _is_refuted(result: Result | None) -> bool:
    return result is not None and result.status is Status.UNSOLVABLE
