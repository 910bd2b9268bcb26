"""A second simulator, student by student, that shares nothing with `mining.simulate`.

Each campus breaks one of the miner's assumptions, so that it is not scored only on its home ground.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

Rule = tuple[str, str, int]
"""Course, register and direction."""


@dataclass(frozen=True)
class Campus:
    courses: int = 24
    per_term: int = 4
    taken: float = 1.0
    """The part of the courses that a student takes."""
    cohorts: int = 10
    ease: float = 0.8
    strength: float = 1.0
    two_kinds_of_student: bool = False
    talent: float = 0.0
    """The spread of a further strength in each of three subjects."""
    drift: float = 0.0
    disorder: float = 1.2
    """In terms, how far students stray from the courses' order."""
    self_selection: float = 0.5
    """How much more, and how much bolder, strong students choose."""
    period: float = 0.4
    sitting: float = 0.0
    reform: bool = False
    """Halfway through, half the courses move, and half get easier."""
    attempts: int = 3
    leaving: float = 0.1
    calendar: bool = True
    log_starts: int = 0


CAMPUSES = {
    "plain": Campus(),
    "few courses": Campus(courses=12, per_term=3),
    "many electives": Campus(courses=90, per_term=5, taken=0.4),
    "any order": Campus(disorder=10),
    "strict order": Campus(disorder=0.4),
    "easy courses": Campus(ease=1.8),
    "wide strengths": Campus(strength=2.0),
    "two kinds of student": Campus(two_kinds_of_student=True),
    "subject talents": Campus(talent=0.7),
    "drifting strength": Campus(drift=0.35),
    "strong self-selection": Campus(self_selection=1.5),
    "erratic exams": Campus(sitting=0.6, period=0.8),
    "reform": Campus(reform=True),
    "no retakes": Campus(attempts=1),
    "many leave": Campus(leaving=0.7),
    "one cohort": Campus(cohorts=1),
    "semester numbers": Campus(calendar=False),
    "log starts midway": Campus(cohorts=12, log_starts=4),
}

CREDITS = 5
EFFECT = 1.2


class World:
    """One draw of a campus's courses, periods and planted rules."""

    def __init__(self, campus: Campus, seed: int, planted: str) -> None:
        self.campus, self.random = campus, random.Random(seed)
        draw = self.random
        self.codes = [f"K{index:03}" for index in range(campus.courses)]
        self.level = {code: index * campus.taken / campus.per_term for index, code in enumerate(self.codes)}
        self.ease = {code: draw.gauss(campus.ease, 0.5) for code in self.codes}
        self.subject = {code: draw.randrange(3) for code in self.codes}
        self.boldness = {code: draw.gauss(0, 0.6) for code in self.codes}
        self.moved = {code: campus.reform * draw.choice((-2, 0, 0, 2)) for code in self.codes}
        self.eased = {code: campus.reform * draw.choice((0, 1.5)) for code in self.codes}
        self.period = [draw.gauss(0.04 * term - 0.3, campus.period) for term in range(campus.cohorts + 14)]
        self.sitting = {code: [draw.gauss(0, campus.sitting) for _ in self.period] for code in self.codes}
        self.rules = self._plant(planted)

    def log(self, students: int) -> pd.DataFrame:
        rows = [row for student in range(students) for row in self._study(student)]
        table = pd.DataFrame(rows, columns=["student", "course", "term", "passed"])
        return table.astype({"passed": "boolean"}).assign(withdrawn=False, credits=float(CREDITS))

    def _plant(self, planted: str) -> list[Rule]:
        step = self.campus.per_term
        later = self.random.sample(range(step, len(self.codes)), 8)
        pairs = [(self.codes[b], self.codes[b - self.random.randint(1, step)]) for b in later]
        if planted == "orders":
            return [(course, f"passed:{other}", 1) for course, other in pairs]
        if planted == "others":
            kinds = [
                ("alongside:{}", -1),
                ("alongside:{}", 1),
                ("passed:{}", -1),
                ("load", -1),
                ("credits", 1),
            ]
            return [(b, name.format(a), delta) for (b, a), (name, delta) in zip(pairs, kinds, strict=False)]
        return []

    def _study(self, student: int) -> Iterator[tuple[int, str, int, bool]]:
        campus, draw = self.campus, self.random
        strength = draw.gauss(draw.choice((-1, 1)), 0.4) if campus.two_kinds_of_student else draw.gauss(0, 1)
        talents = [draw.gauss(0, campus.talent) for _ in range(3)]
        entry = draw.randrange(campus.cohorts)
        reformed = entry >= campus.cohorts / 2
        place = {
            code: draw.gauss(self.level[code] + reformed * self.moved[code], campus.disorder)
            - campus.self_selection * strength * self.boldness[code]
            for code in draw.sample(self.codes, round(campus.taken * campus.courses))
        }
        waiting, passed, tries = sorted(place, key=place.__getitem__), set(), dict.fromkeys(place, 0)
        for period in range(entry, min(entry + 14, campus.cohorts + 7)):
            size = max(1, round(draw.gauss(campus.per_term + campus.self_selection * strength, 1)))
            term, results = waiting[:size], {}
            for code in term:
                log_odds = campus.strength * strength + talents[self.subject[code]] + self._ease(code, period)
                log_odds += sum(self._effect(rule, term, passed) for rule in self.rules if rule[0] == code)
                results[code] = draw.random() < 1 / (1 + math.exp(-log_odds))
                tries[code] += 1
                if period >= campus.log_starts:
                    yield student, code, period if campus.calendar else period - entry, results[code]
            passed |= {code for code in term if results[code]}
            waiting = [code for code in waiting if code not in passed and tries[code] < campus.attempts]
            strength = math.sqrt(1 - campus.drift**2) * strength + draw.gauss(0, campus.drift)
            if not waiting or draw.random() < campus.leaving * (1 - sum(results.values()) / len(term)):
                return

    def _ease(self, code: str, period: int) -> float:
        eased = self.eased[code] * (period >= self.campus.cohorts / 2 + self.level[code])
        return self.ease[code] + self.period[period] + self.sitting[code][period] + eased

    def _effect(self, rule: Rule, term: list[str], passed: set[str]) -> float:
        """Plus or minus half the effect for meeting or missing a rule. Load is a slope, credits a step."""
        course, register, delta = rule
        name, _, other = register.partition(":")
        if name == "load":
            return delta * EFFECT / 3 * (len(term) - self.campus.per_term)
        if name == "credits":
            holds = len(passed) >= max(1, 0.75 * (self.level[course] - 0.5) * self.campus.per_term)
        else:
            holds = other in (passed if name == "passed" else term)
        return delta * EFFECT * (holds - 0.5)
