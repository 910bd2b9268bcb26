"""Small random requests that use every kind of rule, wish and default."""

from dataclasses import replace
from decimal import Decimal
from itertools import count
from random import Random

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.rules import AtLeast, Concurrent, CoursesPassed, CreditsPassed, Passed
from studyplanner.curriculum.student import Attempt, Student, Transfer

CODES = ("A1", "A2", "B1", "B2", "C1", "C2")
PATTERNS = ("*", "*", "A*", "B*", "?1", "*2")
SIZES = tuple(map(Decimal, ("0", "1", "2", "2", "2.5", "3", "3", "3", "4")))
SEASONS = ("winter", "summer")
SCALES = {("A", "B", "C"): "ABC", "higher_is_better": "321", "lower_is_better": "123"}


def random_request(seed):
    return Dice(seed).request()


class Dice(Random):
    """Each request has its own density of rules, since one with all of them at once rarely has a plan."""

    densities = (0.3, 0.5, 0.7, 1)
    sizes = (3, 4, 4, 5, 5, 5, 6)
    ranges = 0.05

    def request(self):
        self.density = self.choice(self.densities)
        self.codes = CODES[: self.choice(self.sizes)]
        self.scale = self.choice(list(SCALES))
        self.names = (f"Area {number}" for number in count())
        programme = self.programme()
        defaults = tuple(self.default() for _ in range(self.choice([0, 2, 4, 8])))
        student, goal = self.student(programme), self.choice(["recommended", "balanced"])
        student = self.with_running(student)
        return Request(self.with_few_ranges(programme, student), student, defaults, goal)

    def with_few_ranges(self, programme, student):
        """Each size that is open multiplies the schedules to try."""

        def narrowed(course):
            most = course.credits + self.choice([1, 1, Decimal("1.5"), 2])
            return replace(course, credits_up_to=most if self.random() < self.ranges else None)

        courses = (one if one.code in student.course_credits else narrowed(one) for one in programme.courses)
        return replace(programme, courses=tuple(courses))

    def with_running(self, student):
        """Some attempts in progress go on into the plan."""
        record = [
            replace(one, terms_left=self.choice([0, 1, 1, 2])) if one.status == "in_progress" else one
            for one in student.record
        ]
        return replace(student, record=tuple(record))

    def programme(self):
        return Programme(
            code="random",
            name="Random",
            seasons=SEASONS,
            courses=tuple(map(self.course, self.codes)),
            requirements=self.requirements(),
            max_credits=self.credits(4, 8),
            total_credits=self.maybe(0.5, self.credits(3, 8)),
            max_hours=self.maybe(0.2, self.randint(4, 8)),
            max_attempts=self.maybe(0.2, 2),
            grades=self.scale,
        )

    def maybe(self, chance, value, otherwise=None):
        return value if self.random() < chance * self.density else otherwise

    def credits(self, low, high):
        return Decimal(self.randint(2 * low, 2 * high)) / 2

    def some(self, chance, population):
        return tuple(member for member in population if self.maybe(chance, True))

    def patterns(self):
        return tuple(self.sample([*self.codes, *PATTERNS], self.choice([1, 2, 2, 3, 3])))

    def grade(self):
        return self.choice(SCALES[self.scale])

    def course(self, code):
        others = [other for other in self.codes if other != code]
        return Course(
            code=code,
            name=code,
            credits=self.choice(SIZES),
            credits_up_to=Decimal(5),
            offered=self.maybe(0.3, self.choice([SEASONS[:1], SEASONS[1:]] * 5 + [()])),
            years=self.maybe(0.08, self.choice(["odd", "even", (2030,), (2031, 2032)])),
            duration=self.maybe(0.12, self.choice([2, 2, 3]), 1),
            hours=self.randint(0, 5),
            requires=self.maybe(0.6, self.rule(self.maybe(0.05, self.codes, others), depth=2)),
            together=self.some(0.025, others),
            excludes=self.some(0.015, others),
            equivalent=self.some(0.035, others),
            repeat=self.maybe(0.15, 2, 1),
            max_attempts=self.maybe(0.1, 1),
            usual_term=self.maybe(0.3, self.randint(1, 4)),
        )

    def rule(self, codes, depth):
        kind = self.choice(["passed"] * 3 + ["concurrent", "credits", "courses"] + ["several"] * 2 * depth)
        among = self.choice([None, self.patterns()])
        if kind == "several":
            rules = tuple(self.rule(codes, depth - 1) for _ in range(self.randint(2, 3)))
            return AtLeast(self.choice([1, 1, 2, len(rules)]), rules)
        return {
            "passed": Passed(self.choice(codes), self.choice([None, self.grade()])),
            "concurrent": Concurrent(self.choice(codes)),
            "credits": CreditsPassed(self.credits(1, 5), among),
            "courses": CoursesPassed(self.randint(1, 2), among),
        }[kind]

    def requirements(self):
        everything = Area(next(self.names), ("*",), all=self.random() < 0.5, min_courses=self.randint(1, 3))
        if self.random() < 0.25:
            return (everything,)
        return tuple(self.area(depth=2, shared=False) for _ in range(self.choice([1, 2, 2, 3])))

    def area(self, depth, shared):
        shared = shared or self.random() < 0.2
        least = self.choice([Decimal(0), self.credits(1, 4)])
        limits = {
            "min_credits": least,
            "max_credits": self.maybe(0.6, least + self.credits(0, 5)),
            "min_courses": self.maybe(0.3, self.randint(1, 2), 0),
            "shared": shared,
        }
        if self.random() < 0.15 * depth:
            parts = tuple(self.area(depth - 1, shared) for _ in range(self.randint(2, 3)))
            return Area(next(self.names), parts=parts, choose=self.choice([None, 1, 1, 2]), **limits)
        excepted = self.some(0.06, self.codes)
        return Area(next(self.names), self.patterns(), excepted, all=self.maybe(0.2, True, False), **limits)

    def student(self, programme):
        max_terms = self.choice([3, 4] if len(self.codes) < 6 else [3])
        homes = [area.name for area in programme.areas() if not area.parts and not area.shared]
        return Student(
            start=self.choice([None, *SEASONS]),
            year=self.choice([2030, 2031]),
            term_number=self.randint(1, 3),
            record=tuple(self.attempt() for _ in range(self.choice([0, 0, 1, 2, 3]))),
            transfer=self.maybe(0.2, (Transfer(self.credits(1, 3), area=self.choice([None, *homes])),), ()),
            specialisation=self.some(0.08, [area.name for area in programme.areas()]),
            max_credits=self.maybe(0.2, self.credits(3, 9)),
            min_credits=self.maybe(0.15, self.credits(1, 4), Decimal(0)),
            max_courses=self.maybe(0.2, self.randint(1, 2)),
            min_courses=self.maybe(0.1, self.randint(1, 2), 0),
            max_hours=self.maybe(0.1, self.randint(4, 8)),
            term_credits={term: Decimal(self.choice([0, 0, 3, 9])) for term in self.some(0.08, range(1, 5))},
            course_credits=dict.fromkeys(self.some(0.05, self.codes), Decimal("4.125")),
            pinned={code: self.randint(1, max_terms) for code in self.some(0.04, self.codes)},
            wanted=self.some(0.15, self.codes),
            banned=self.some(0.03, self.codes),
            waived=self.some(0.05, self.codes),
            terms=self.maybe(0.12, self.randint(1, max_terms)),
            max_terms=max_terms,
        )

    def attempt(self):
        status = self.choice(["passed", "passed", "passed", "failed", "in_progress"])
        return Attempt(
            self.choice(self.codes),
            status,
            term=self.choice([None, "2029.1", "2029.2"]),
            grade=self.choice([None, self.grade(), SCALES[self.scale][-1]]) if status == "passed" else None,
            credits=self.maybe(0.2, self.credits(1, 5)),
        )

    def default(self):
        register, delta = (
            self.choice(["passed", "passed", "alongside", "load", "credits"]),
            self.choice([1, -1]),
        )
        if register in ("load", "credits"):
            other, target = None, self.credits(0, 8)
        else:
            other, target = self.choice(self.codes), self.maybe(0.15, self.credits(-1, 2), Decimal(delta > 0))
        return Default(self.choice(self.codes), register, other, delta, self.randint(1, 9), target)
