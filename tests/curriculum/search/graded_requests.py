"""Small random requests with a record that matters: grades, means, retakes, and areas that are choosy."""

from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.formats import combine
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.rules import Average, CoursesPassed, CreditsPassed, NotPassed
from studyplanner.curriculum.student import Attempt, Transfer
from tests.curriculum.search.random_requests import SEASONS, Dice
from tests.curriculum.search.university_requests import UniversityDice

LETTERS = ("A", "B", "C", "D", "F")
POINTS = dict(zip(LETTERS, map(Decimal, ("4", "3.3", "2", "1", "0")), strict=True))
SCALES = (
    (LETTERS, LETTERS, {}),
    (LETTERS, LETTERS, POINTS),
    (LETTERS, LETTERS, POINTS),
    (LETTERS, LETTERS, {grade: POINTS[grade] for grade in "ABCD"}),
    (("S", "A", "B", "C", "F"), ("S", "A", "B", "C", "F"), {}),
    (("1.0", "1.3", "3.0", "4.0", "5.0"), ("1.0", "1.3", "3.0", "4.0", "5.0"), {}),
    ("higher_is_better", ("95", "70", "65", "50", "20"), {}),
    ("lower_is_better", ("1", "2", "2.5", "4", "5"), {}),
)
"""The programme's `grades`, those to draw from the best to a fail, and its `grade_points`."""
THEMES = ("means", "means", "weak grades", "pass/fail", "pass/fail", "transfers", "deadlines", "sizes")


def graded_request(seed):
    return GradedDice(seed).request()


class GradedDice(UniversityDice):
    """Each request has a theme, since a condition decides something only with a record to match."""

    sizes = (3, 4, 4, 4)
    densities = (0.1, 0.2, 0.3)

    def themed(self, theme, value, otherwise=None):
        return self.often(0.6 if theme == self.theme else 0.1, value, otherwise)

    def grade(self):
        """One that a rule may ask for."""
        return self.choice(self.marks[:3])

    def mean(self):
        return self.choice([self.grade(), "2.5", "3"]) if self.points else self.grade()

    def programme(self):
        self.theme = self.choice(THEMES)
        self.ranges = 0.4 if self.theme == "sizes" else 0.08
        self.scale, self.marks, self.points = self.choice(SCALES)
        optional = {
            season: self.credits(2, 6) for season in ("short", "late")[: self.choice([0, 0, 0, 1, 2])]
        }
        self.has_optional = bool(optional)
        first = replace(
            Dice.programme(self),
            seasons=(*SEASONS, *optional),
            optional_seasons=optional,
            max_attempts=self.often(0.15, self.randint(2, 3)),
            max_transfer=self.often(0.1, self.credits(1, 3)),
            grade_points=self.points,
            min_average=self.themed("means", self.mean()),
            retakes=self.choice(["all", "last", "best"]),
        )
        return combine(first, [self.minor(first, "minor0")] if self.random() < 0.25 else [])

    def minor(self, first, code):
        total, mean = self.often(0.5, self.credits(1, 5)), self.often(0.15, self.mean())
        return replace(super().minor(first, code), total_credits=total, min_average=mean)

    def course(self, code):
        others = [other for other in self.codes if other != code]
        return replace(
            super().course(code),
            duration=self.often(0.3 if self.has_optional else 0.08, 2, 1),
            requires=self.often(0.3, self.rule(others, depth=1)),
            together=self.often(0.06, (self.choice(others),), ()),
            excludes=self.often(0.05, (self.choice(others),), ()),
            equivalent=self.often(0.12, (self.choice(others),), ()),
            repeat=self.often(0.15, 2, 1),
            due_term=self.often(0.03, self.randint(1, 4)),
        )

    def rule(self, codes, depth):
        rule = self.often(0.2, NotPassed(self.choice(codes)), super().rule(codes, depth))
        if isinstance(rule, CreditsPassed | CoursesPassed) and rule.among:
            return replace(rule, excepted=self.often(0.7, (self.choice([*codes, "?1"]),), ()))
        return self.often(0.08, Average(self.mean()), rule)

    def requirements(self):
        """Often one wide area, which needs most of the record."""
        if self.random() < 0.4:
            return tuple(self.area(depth=2, shared=False) for _ in range(self.choice([1, 2, 2])))
        beside = self.often(0.4, (self.wide(shared=True),), ())
        return self.wide(shared=False), *beside

    def wide(self, shared):
        size = self.choice([{"min_courses": self.randint(2, 3)}, {"min_credits": self.credits(3, 7)}])
        if self.random() < 0.6:
            return self.choosy(
                Area(next(self.names), ("*",), all=self.random() < 0.15, shared=shared, **size)
            )
        parts = tuple(
            self.choosy(Area(next(self.names), (pattern,), min_courses=self.randint(0, 1), shared=shared))
            for pattern in self.choice([("A*", "B*"), ("?1", "*")])
        )
        return self.choosy(Area(next(self.names), parts=parts, shared=shared, **size))

    def area(self, depth, shared):
        return self.choosy(super().area(depth, shared))

    def choosy(self, area):
        return replace(
            area,
            min_average=self.themed("means", self.mean()),
            min_grade=self.themed("weak grades", self.grade()),
            own_only=self.themed("transfers", True, False),
            max_pass_fail=self.themed("pass/fail", self.choice([0, 1, 1])),
            due_term=self.themed("deadlines", self.choice([1, 1, 2, 2, 3])),
            min_course_credits=self.themed("sizes", self.credits(2, 3), 0),
        )

    def student(self, programme):
        fewest = {"pass/fail": 2}.get(self.theme, 1)
        self.taken = self.sample(self.codes, self.randint(fewest, fewest + 1))
        student = super().student(programme)
        more = {"means": 3, "pass/fail": 3, "deadlines": 0}.get(self.theme, 1)
        homes = [area.name for area in programme.areas() if not area.parts and not area.shared]
        target = self.choice([{"area": self.choice([None, *homes])}, {"course": self.choice(self.codes)}])
        transfers = [
            self.themed("transfers", Transfer(self.credits(1, 3), term=self.choice([None, 1, 2]), **target)),
            self.often(0.3 if programme.added else 0, Transfer(self.credits(1, 3))),
        ]
        student = replace(
            student,
            term_number=self.choice([1, 1, 1, 2, 3]),
            record=(*student.record, *(self.attempt() for _ in range(more))),
            transfer=(*student.transfer, *filter(None, transfers)),
            extra_seasons=tuple(season for season in programme.optional_seasons if self.random() < 0.7),
            retake=self.often(0.15, (self.choice([*self.taken, *self.taken, *self.codes]),), ()),
            max_year_credits=self.often(0.25, self.credits(3, 9)),
        )
        return replace(student, retakable=frozenset(self.often(0.15, sorted(student.passed)[:1], ())))

    def attempt(self):
        status = self.choice(
            ["passed"] * 7 + ["failed"] * (5 if self.theme == "means" else 1) + ["in_progress"]
        )
        usual = {"weak grades": self.marks[2:4], "pass/fail": ("P", "S", "CR"), "transfers": ("TR", "TR")}
        ungraded = self.choice(["P", "S", "CR", "TR"])
        grades = {
            "passed": [None, ungraded, *self.marks[:4], *usual.get(self.theme, ()) * 4],
            "failed": [None, self.marks[-1], self.marks[-1]],
            "in_progress": [None],
        }
        return Attempt(
            self.choice(self.taken),
            status,
            term=self.choice([None, "long ago", *["2028.2", "2029.1", "2029.2"] * 2]),
            grade=self.choice(grades[status]),
            credits=self.often(0.15, self.credits(0, 4)),
        )
