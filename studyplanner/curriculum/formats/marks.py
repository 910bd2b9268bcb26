"""Tells whether a grade is a pass. Without a programme's `pass_grade`, the usual pass marks are assumed."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from mining.logs import languages
from mining.logs.text import squeezed
from studyplanner.curriculum.formats.values import Scale, spell_grade
from studyplanner.curriculum.programme import Programme
from studyplanner.files import parse_number
from studyplanner.translation import figure, gettext_noop
from studyplanner.translation import gettext as _

Result = Literal["passed", "failed"]

HIGHEST_MARK = 100
LETTER_GRADE = re.compile(r"[A-F][+-]?|AB|BC|CD|A\*")
_RESULTS: dict[str, Result] = {"pass": "passed", "exempt": "passed", "fail": "failed"}
_SEVEN_STEPS = {-3, 0, 2, 4, 7, 10, 12}
_ENOUGH_MARKS = 3
_GERMAN_STEPS = {
    Decimal(step) / 10 for step in (10, 13, 15, 17, 20, 23, 25, 27, 30, 33, 35, 37, 40, 43, 47, 50)
}


@dataclass(frozen=True)
class MarkScale:
    """A numeric grading scale. Pass marks vary, so a grade outside `passes` and `fails` is unclear."""

    assumption: str
    """The untranslated text that tells users of this scale. `%(least)s` stands for the lowest pass."""
    passes: tuple[float, float] | None
    fails: tuple[float, float] | None
    beyond_doubt: tuple[float, float] | None = None
    """The range of grades that pass so clearly that users are not told of the assumed scale."""

    def outcome(self, mark: Decimal) -> Result | None:
        return (
            "passed"
            if _is_mark_in_span(mark, self.passes)
            else "failed"
            if _is_mark_in_span(mark, self.fails)
            else None
        )

    def worded(self) -> str:
        return _(self.assumption) % {"least": figure(self.passes[0] if self.passes else 0, "g")}

    def assumes(self, mark: Decimal) -> bool:
        return self.outcome(mark) is not None and not _is_mark_in_span(mark, self.beyond_doubt)


def _is_mark_in_span(mark: Decimal, span: tuple[float, float] | None) -> bool:
    return span is not None and span[0] <= float(mark) <= span[1]


_GERMAN = gettext_noop("grades from 1.0 to 4.0 were taken for passes, and those above for fails")
_AT_LEAST = gettext_noop("grades of %(least)s or more were taken for passes")
_LOWER_IS_BETTER = MarkScale(_GERMAN, (0.7, 4), (4.01, 6), beyond_doubt=(0.7, 3))
_LOOKS_GERMAN = MarkScale(_GERMAN, (1, 4), (4.01, 5))
_GRADE_POINTS = MarkScale(
    gettext_noop("grades from 1.0 to 4.0 were taken for passes, and 0 for a fail"), (1, 4), (0, 0)
)
_UNKNOWN = MarkScale(gettext_noop("a grade of 0 was taken for a fail"), None, (0, 0))
_SEVEN_STEP_SCALE = MarkScale(_AT_LEAST, (2, 12), (-3, 0), beyond_doubt=(10, 12))
_OUT_OF_30 = MarkScale(_AT_LEAST, (18, 30), (0, 17))
_OUT_OF_6 = MarkScale(_AT_LEAST, (4, 6), (0, 2.99))
_BY_HIGHEST_MARK = {
    10: MarkScale(
        gettext_noop("grades were read as out of 10, where 6 passes and less than 4 fails"),
        (6, 10),
        (0, 3.99),
    ),
    20: MarkScale(
        gettext_noop("grades were read as out of 20, where 10 passes and less than 8 fails"),
        (10, 20),
        (0, 7.99),
    ),
    # 25 is a good grade out of 30, and a fail out of 100.
    30: _UNKNOWN,
    HIGHEST_MARK: MarkScale(
        gettext_noop("grades were read as out of 100, where 60 passes and less than 40 fails"),
        (60, 100),
        (0, 39.99),
        beyond_doubt=(75, 100),
    ),
}


def grade_outcome(grade: str, programme: Programme) -> Result | None:
    """Returns whether a single grade plainly passes or fails, or None in any doubt."""
    if stated := outcome_by_pass_grade(grade, programme):
        return stated
    mark = parse_number(grade)
    if mark is None:
        return _letter_outcome(grade.strip().upper().replace("−", "-"), programme)
    if programme.grades == "higher_is_better":
        return None  # This value is also the default of a programme that says nothing of its grades.
    scale = guess_mark_scale([mark], programme.grades)
    if scale is _LOWER_IS_BETTER or spell_grade(grade, programme.grades):
        return scale.outcome(mark)
    return None


def outcome_by_pass_grade(grade: str, programme: Programme) -> Result | None:
    """Judges a grade by the programme's `pass_grade`. Returns None without one, or if they do not compare."""
    least, grades = programme.pass_grade, programme.grades
    if least is None:
        return None
    mark, least_mark = parse_number(grade), parse_number(least)
    if mark is not None and least_mark is not None:
        if not lower_is_better(grades):
            return "passed" if mark >= least_mark else "failed"
        # Portals print 0 for "no grade" on scales that start at 1.
        return None if mark <= 0 else "passed" if mark <= least_mark else "failed"
    spelled = spell_grade(grade, grades)
    if isinstance(grades, str) or spelled is None or least not in grades:
        return None
    if grades.index(spelled) <= grades.index(least):
        return "passed"
    return "failed" if spelled in _ranked_grades(grades) else None


def lower_is_better(grades: Scale) -> bool:
    listed = _listed_marks(grades)
    return grades == "lower_is_better" or (bool(listed) and listed[0] < listed[-1])


def _listed_marks(grades: Scale) -> list[Decimal]:
    return [] if isinstance(grades, str) else [m for g in grades if (m := parse_number(g)) is not None]


def _ranked_grades(grades: tuple[str, ...]) -> tuple[str, ...]:
    """Returns the listed grades up to the first fail. Those after it, such as P and W, have no rank."""
    fail = next((at for at, grade in enumerate(grades) if _usual_outcome(grade) == "failed"), len(grades))
    return grades[: fail + 1]


def _usual_outcome(grade: str) -> Result | None:
    if grade.upper().rstrip("+-") == "E":
        return None
    if LETTER_GRADE.fullmatch(grade.upper()):
        return "failed" if grade[0] in "Ff" else "passed"
    return _RESULTS.get(languages.keys("outcomes").get(squeezed(grade), ""))


def _letter_outcome(grade: str, programme: Programme) -> Result | None:
    grades = () if isinstance(programme.grades, str) else programme.grades
    spelled = spell_grade(grade, grades)
    if spelled is None and programme.pass_grade in grades and LETTER_GRADE.fullmatch(grade):
        # An unlisted A+ or D- is judged like the listed grades of its letter, if they all agree.
        alike = {
            outcome_by_pass_grade(listed, programme) for listed in grades if listed[0].upper() == grade[0]
        }
        if grade[0] != "F":
            return alike.pop() if len(alike) == 1 and programme.pass_grade[0] != grade[0] else None
    if usual := _usual_outcome(grade):
        return usual
    ranked = _ranked_grades(grades)
    if spelled is None or spelled not in ranked:
        return None
    if grade == "E":
        # E is the last pass of the ECTS grades, which have no signs, and the fail of lists that end with it.
        signed = any(listed[-1] in "+-" for listed in ranked)
        return "failed" if spelled == ranked[-1] else None if signed else "passed"
    at = ranked.index(spelled)
    return "passed" if 2 * at < len(ranked) - 1 or "passed" in map(_usual_outcome, ranked[at:]) else None


def guess_mark_scale(marks: Collection[Decimal], grades: Scale, *, has_gpa: bool = False) -> MarkScale:
    """Guesses the grading scale from a transcript's marks and the programme's `grades`."""
    listed = _listed_marks(grades)
    seen = {*marks, *listed}
    top = max(seen, default=0)
    if lower_is_better(grades):
        return _LOWER_IS_BETTER if top <= 6 else _UNKNOWN
    if seen <= _SEVEN_STEPS and len(seen) >= _ENOUGH_MARKS and (top == 12 or len(seen) > _ENOUGH_MARKS):
        return _SEVEN_STEP_SCALE
    if 20 < top <= 30 and len([mark for mark in seen if mark >= 18]) >= _ENOUGH_MARKS:
        return _OUT_OF_30
    if top > 6:
        return next((scale for limit, scale in _BY_HIGHEST_MARK.items() if top <= limit), _UNKNOWN)
    has_gpa |= top == 4 and len(seen) > _ENOUGH_MARKS
    if has_gpa and not listed and top <= 4 and any(mark * 2 % 1 for mark in marks):
        return _GRADE_POINTS
    return _upper_half_passes(listed) if listed else _guess_short_scale(set(marks))


def _guess_short_scale(marks: set[Decimal]) -> MarkScale:
    """Guesses a scale that ends by 6 from the marks' steps, since such scales run in both directions."""
    steps = marks - {0}
    if steps <= _GERMAN_STEPS and any(mark * 2 % 1 for mark in steps):
        return _GRADE_POINTS if max(marks) <= 4 or 0 in marks else _LOOKS_GERMAN
    quarters = all(mark * 4 % 1 == 0 for mark in steps)
    if quarters and len(steps) >= _ENOUGH_MARKS and any(mark > 4 and mark % 1 for mark in steps):
        return _OUT_OF_6
    return _UNKNOWN


def _upper_half_passes(listed: list[Decimal]) -> MarkScale:
    best = float(max(listed))
    return MarkScale(_AT_LEAST, (4 if best > 5 else best / 2, best), (0, 0))
