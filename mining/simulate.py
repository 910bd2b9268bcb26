"""Simulates student logs with known effects, for the demo and for measuring the miner.

The log is built to mislead, as real ones do: strength and period sway every result, and strong students take
more courses, take them earlier and leave less often.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mining.arrays import Flags, Floats, Ints, sigmoid
from mining.catalogue import Catalogue

MAX_ATTEMPTS = 4
RETAKE_BONUS = 0.3
SUMMER_BONUS = 1.5
TRANSFER_EDGE = 0.5
WITHDRAWN_AMONG_FAILS = 0.15


@dataclass(frozen=True)
class Pool:
    """Courses from which a student picks at least `credits`; all of them if that is None."""

    courses: tuple[str, ...]
    credits: float | None = None


@dataclass(frozen=True)
class Effect:
    """A change in the log odds of passing `course`.

    It applies once for `passed:X` and `alongside:X`, for each credit above the threshold for `load`, and for
    each credit below it for `credits`.
    """

    course: str
    register: str
    log_odds: float
    threshold: float = 0.0


@dataclass(frozen=True)
class Scenario:
    catalogue: Catalogue
    pools: tuple[Pool, ...] = ()
    specialisations: tuple[tuple[Pool, ...], ...] = ()
    effects: tuple[Effect, ...] = ()
    pass_rates: Mapping[str, float] = field(default_factory=dict)
    """An average student's pass rate in each course, before effects. Other courses get a random rate."""
    term_credits: float = 30.0
    cohorts: int = 8
    wander: float = 0.25
    """How often a student means to take a course in another term than its usual one."""
    transfers: float = 0.0
    """The share of students whose first courses are credited, as passes of their first term."""
    exemptions: float = 0.0
    """The share of students, strong ones mostly, who are exempt from one of the first term's courses."""
    summer_school: float = 0.0
    """How often a student retakes a failed course in an easy short term after each year."""
    silent_drops: float = 0.0
    """How often a term that goes badly loses some of its fails, which are then missing from the log."""


def simulate(
    scenario: Scenario,
    *,
    students: int = 2000,
    seed: int = 0,
    plan: Mapping[str, int] | None = None,
    to_the_end: bool = False,
) -> pd.DataFrame:
    """Returns a simulated attempts table. A cohort enters each year, and the last ones are still enrolled.

    With `plan`, a term from 1 for each course, everybody follows it and retakes failed courses first.
    With `to_the_end`, nobody leaves and the log runs until all have finished.
    The same seed gives the same students and courses whatever these two are.
    """
    simulation = _Simulation(scenario, students, seed, plan)
    log = pd.concat(simulation.run(to_the_end), ignore_index=True)
    if "exempt" in log:
        log["exempt"] = log["exempt"].notna()
    return log.sort_values(["student", "term", "course"], ignore_index=True)


class _Simulation:
    """Simulates all students at once, with matrices of students by courses."""

    def __init__(self, scenario: Scenario, students: int, seed: int, plan: Mapping[str, int] | None) -> None:
        self.scenario, self.plan = scenario, plan
        self.random = np.random.default_rng(seed)
        self.courses = scenario.catalogue.courses
        self.column = {course.code: index for index, course in enumerate(self.courses)}
        self.credits = np.array([course.credits for course in self.courses], dtype=float)
        self.strength = self.random.normal(size=students)
        self.entry = self.random.integers(scenario.cohorts, size=students) * scenario.catalogue.seasons
        drawn = self.random.uniform(0.7, 0.92, len(self.courses))
        rates = np.array([scenario.pass_rates.get(c, p) for c, p in zip(self.column, drawn, strict=True)])
        self.ease = np.log(rates / (1 - rates))
        self.periods = scenario.cohorts * scenario.catalogue.seasons
        self.period_ease = self.random.normal(0, 0.25, self.periods) + np.linspace(-0.3, 0.3, self.periods)
        self.passed = np.zeros((students, len(self.courses)), dtype=bool)
        self.tries = np.zeros(self.passed.shape, dtype=np.int8)
        if plan is None:
            self.wanted = self._choose_courses()
            self.due = self._choose_terms()
        else:
            self.due = np.tile([float(plan.get(code, 0)) for code in self.column], (students, 1))
            self.wanted = self.due > 0

    def run(self, to_the_end: bool) -> Iterator[pd.DataFrame]:
        enrolled = np.ones(len(self.strength), dtype=bool)
        yield from self._arrive_with_credit()
        for term in range(1, 4 * int(self.due.max(initial=1)) + 12):
            taken = self._enrol(term) & enrolled[:, None]
            period = self.entry + term - 1
            passed = self._examine(taken, period)
            yield self._rows(taken & ~self._dropped(taken, passed), passed, self._position(period))
            self.passed |= passed
            self.tries += taken
            if self.scenario.summer_school and term % self.scenario.catalogue.seasons == 0:
                yield self._summer_school(enrolled, period)
            enrolled &= (self.wanted & ~self.passed).any(axis=1)
            if not to_the_end:
                enrolled &= ~self._leaves(taken, passed) & (period + 1 < self.periods)
            if not enrolled.any():
                break

    def _rows(self, taken: Flags, passed: Flags, term: Ints) -> pd.DataFrame:
        student, course = np.nonzero(taken)
        result = passed[student, course]
        withdrawn = ~result & (self.random.random(len(result)) < WITHDRAWN_AMONG_FAILS)
        return pd.DataFrame(
            {
                "student": student + 1,
                "course": np.array(list(self.column))[course],
                "term": term[student],
                "passed": pd.array(result, dtype="boolean"),
                "withdrawn": withdrawn & (not self.scenario.silent_drops),
                "credits": self.credits[course],
            }
        )

    def _position(self, period: Ints) -> Ints:
        return period + period // self.scenario.catalogue.seasons * bool(self.scenario.summer_school)

    def _arrive_with_credit(self) -> Iterator[pd.DataFrame]:
        students = len(self.strength)
        if self.scenario.transfers:
            moved = self.random.random(students) < self.scenario.transfers
            terms_done = self.random.integers(1, 4, students) * moved
            self.strength += TRANSFER_EDGE * moved
            self.passed |= self.wanted & (self.due < terms_done[:, None] + 1)
            self.due -= terms_done[:, None]
            yield self._rows(self.passed, self.passed, self._position(self.entry))
        if self.scenario.exemptions:
            placed = self.strength + self.random.normal(0, 0.7, students)
            exempt = np.zeros_like(self.passed)
            bar = np.quantile(placed, 1 - self.scenario.exemptions)
            exempt[:, self.due.mean(axis=0).argmin()] = placed > bar
            exempt &= self.wanted & ~self.passed
            self.passed |= exempt
            yield self._rows(exempt, exempt, self._position(self.entry)).assign(exempt=True)

    def _dropped(self, taken: Flags, passed: Flags) -> Flags:
        failed = taken & ~passed
        if not self.scenario.silent_drops:
            return np.zeros_like(failed)
        gives_up = (failed.sum(axis=1) >= 2) & (self.random.random(len(failed)) < self.scenario.silent_drops)
        dropped: Flags = failed & gives_up[:, None] & (self.random.random(failed.shape) < 0.5)
        return dropped

    def _summer_school(self, enrolled: Flags, period: Ints) -> pd.DataFrame:
        failed = (self.tries > 0) & ~self.passed
        attends = enrolled & (self.random.random(len(enrolled)) < self.scenario.summer_school)
        taken = failed & (failed.cumsum(axis=1) == 1) & attends[:, None]
        chance = sigmoid(self.strength[:, None] + self.ease + SUMMER_BONUS)
        passed = taken & (self.random.random(taken.shape) < chance)
        self.passed |= passed
        return self._rows(taken, passed, self._position(period) + 1)

    def _choose_courses(self) -> Flags:
        wanted = np.tile([course.compulsory for course in self.courses], (len(self.strength), 1))
        track = self.random.integers(max(1, len(self.scenario.specialisations)), size=len(wanted))
        for index, pools in enumerate(self.scenario.specialisations):
            for pool in pools:
                self._pick(wanted, pool, track == index)
        for pool in self.scenario.pools:
            self._pick(wanted, pool, np.ones(len(wanted), dtype=bool))
        while self._add_prerequisites(wanted):
            pass
        return wanted

    def _pick(self, wanted: Flags, pool: Pool, who: Flags) -> None:
        members = np.array(self._columns(pool.courses), dtype=int)
        popularity = self.random.normal(0, 0.5, len(members))
        favourites = np.argsort(-popularity - self.random.gumbel(size=(len(wanted), len(members))), axis=1)
        clashes = np.zeros((len(self.courses), len(self.courses)), dtype=bool)
        for index, course in enumerate(self.courses):
            others = self._columns(course.excludes + course.equivalent)
            clashes[index, others] = clashes[others, index] = True
        missing = np.where(who, np.inf if pool.credits is None else pool.credits, 0.0)
        everyone = np.arange(len(wanted))
        for choice in members[favourites].T:
            takes = (missing > 0) & ~wanted[everyone, choice] & ~(wanted & clashes[choice]).any(axis=1)
            wanted[everyone[takes], choice[takes]] = True
            missing -= takes * self.credits[choice]

    def _add_prerequisites(self, wanted: Flags) -> bool:
        before = np.count_nonzero(wanted)
        for index, course in enumerate(self.courses):
            for group in (*course.requires, *((code,) for code in course.concurrent + course.together)):
                columns = self._columns(group)
                wanted[:, columns[0]] |= wanted[:, index] & ~wanted[:, columns].any(axis=1)
        return bool(np.count_nonzero(wanted) > before)

    def _choose_terms(self) -> Floats:
        """Draws the term in which each student means to take each course. A random fraction breaks ties."""
        length = self.scenario.catalogue.standard_terms or 6
        usual = np.array([c.usual_term or self.random.integers(1, length + 1) for c in self.courses])
        step = np.array([self.scenario.catalogue.seasons if c.offered else 1 for c in self.courses])
        moved = self.random.random(self.passed.shape) < self.scenario.wander
        earlier = self.random.random(self.passed.shape) < sigmoid(self.strength - 0.3)[:, None]
        due = usual + moved * np.where(earlier, -step, step)
        due = np.where(due < 1, usual, due) + self.random.random(self.passed.shape) * 0.9
        for index, course in enumerate(self.courses):
            due[:, self._columns(course.together)] = due[:, [index]]
        return due

    def _enrol(self, term: int) -> Flags:
        open_now = self.wanted & ~self.passed & (self.due < term + 1) & self._allowed(term)
        appetite = 1.1 + 0.08 * self.strength + self.random.normal(0, 0.13, len(self.strength))
        budget = self.scenario.term_credits * (appetite if self.plan is None else np.maximum(appetite, 1))
        budget = np.minimum(budget, self.scenario.catalogue.max_credits or np.inf)
        queue = np.argsort(np.where(open_now, self.due, np.inf), axis=1, kind="stable")
        taken = np.zeros_like(open_now)
        everyone, load = np.arange(len(taken)), np.zeros(len(taken))
        for course in queue.T[: open_now.sum(axis=1).max(initial=0)]:
            fits = open_now[everyone, course] & ((load + self.credits[course] <= budget) | (load == 0))
            taken[everyone, course] = fits
            load += fits * self.credits[course]
        return self._drop_unaccompanied(taken)

    def _allowed(self, term: int) -> Flags:
        earned = self.passed @ self.credits
        allowed: Flags = earned[:, None] >= [course.min_credits for course in self.courses]
        season = (term - 1) % self.scenario.catalogue.seasons
        for index, course in enumerate(self.courses):
            if course.offered is not None and season not in course.offered:
                allowed[:, index] = False
            for group in course.requires:
                allowed[:, index] &= self.passed[:, self._columns(group)].any(axis=1)
        return allowed

    def _drop_unaccompanied(self, taken: Flags) -> Flags:
        while True:
            before = np.count_nonzero(taken)
            for index, course in enumerate(self.courses):
                for other in self._columns(course.concurrent + course.together):
                    taken[:, index] &= taken[:, other] | self.passed[:, other]
            if np.count_nonzero(taken) == before:
                return taken

    def _examine(self, taken: Flags, period: Ints) -> Flags:
        student = self.strength + self.period_ease[np.minimum(period, self.periods - 1)]
        log_odds = student[:, None] + self.ease + RETAKE_BONUS * self.tries
        for effect in self.scenario.effects:
            log_odds[:, self.column[effect.course]] += effect.log_odds * self._exposure(effect, taken)
        passed: Flags = taken & (self.random.random(taken.shape) < sigmoid(log_odds))
        return passed

    def _exposure(self, effect: Effect, taken: Flags) -> Floats:
        register, _, other = effect.register.partition(":")
        if other:
            return {"passed": self.passed, "alongside": taken}[register][:, self.column[other]].astype(float)
        courses, direction = {"load": (taken, 1), "credits": (self.passed, -1)}[register]
        past: Floats = np.maximum(0, direction * (courses @ self.credits - effect.threshold))
        return past

    def _leaves(self, taken: Flags, passed: Flags) -> Flags:
        failed = (taken & ~passed).sum(axis=1) / np.maximum(1, taken.sum(axis=1))
        out_of_tries = ((self.tries >= MAX_ATTEMPTS) & ~self.passed).any(axis=1)
        leaves: Flags = out_of_tries | (self.random.random(len(failed)) < 0.01 + 0.3 * failed**3)
        return leaves

    def _columns(self, codes: tuple[str, ...]) -> list[int]:
        return [self.column[code] for code in codes]
