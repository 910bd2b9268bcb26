"""The brute force's reading of grades and means."""

import re
from fractions import Fraction

PASS_FAIL = ("P", "S", "CR")


class Grades:
    def __init__(self, programme):
        self.scale, self.points, self.retakes = programme.grades, programme.grade_points, programme.retakes
        self.listed = self.scale if isinstance(self.scale, tuple) else ()

    def of(self, attempt):
        """None for an attempt that does not say how well it went."""
        is_blank = attempt.grade in (*PASS_FAIL, "TR") and attempt.grade not in self.listed
        return None if is_blank or attempt.status == "in_progress" else attempt.grade

    def merit(self, grade):
        """Higher is better."""
        if self.listed:
            return -self.listed.index(grade)
        return Fraction(grade) if self.scale == "higher_is_better" else -Fraction(grade)

    def meets(self, grade, minimum):
        return grade is None or minimum is None or self.merit(grade) >= self.merit(minimum)

    def worth(self, grade):
        """Of a grade or a minimum in a mean, where higher is better. None if it is left out."""
        if grade is None:
            return None
        if self.points:
            values = [self.points[listed] for listed in self.listed if listed in self.points]
            value = self.points.get(grade) if grade in self.listed else grade
        elif self.listed and all(re.fullmatch(r"[\d.]+", listed) for listed in self.listed):
            values, value = list(map(Fraction, self.listed)), grade
        else:
            return self.merit(grade)
        return None if value is None else Fraction(value) * (1 if values[0] >= values[-1] else -1)

    def is_reached(self, minimum, graded):
        """By the mean of these grades and credits. None without a grade that weighs."""
        values = [(self.worth(grade), Fraction(credits)) for grade, credits in graded]
        weighing = [(value, credits) for value, credits in values if value is not None and credits]
        above = [(value - self.worth(minimum)) * credits for value, credits in weighing]
        return sum(above) >= 0 if above else None

    def counting(self, attempts, places):
        """Those of a class's finished attempts that are part of a mean."""
        if self.retakes == "all":
            return attempts
        if self.retakes == "best":
            return sorted(attempts, key=self.standing)[-places:]
        if all(re.fullmatch(r"\d{4}\.\d", attempt.term or "") for attempt in attempts):
            return sorted(attempts, key=lambda attempt: (attempt.term, attempt.status != "failed"))[-places:]
        return sorted(attempts, key=is_bare_pass)[-places:]

    def standing(self, attempt):
        grade = self.of(attempt)
        return attempt.status != "failed", grade is not None, 0 if grade is None else self.merit(grade)


def is_bare_pass(attempt):
    return (attempt.status, attempt.term, attempt.grade, attempt.credits) == ("passed", None, None, None)
