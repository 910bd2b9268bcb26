"""Whether a numeric grade is a pass. No programme states a pass mark, so the usual ones stand in."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from studyplanner.files import parse_number
from studyplanner.translation import figure, gettext_noop
from studyplanner.translation import gettext as _

HIGHEST_MARK = 100
_GERMAN_STEPS = {
    Decimal(step) / 10 for step in (10, 13, 15, 17, 20, 23, 25, 27, 30, 33, 35, 37, 40, 43, 47, 50)
}


@dataclass(frozen=True)
class Scale:
    """Pass marks differ between universities, so a grade that neither passes nor fails is unclear."""

    assumption: str
    """Not yet translated. It may name the `least` pass."""
    passes: tuple[float, float] | None
    fails: tuple[float, float] | None
    beyond_doubt: tuple[float, float] | None = None
    """The passes that need no word about the assumption."""

    def outcome(self, mark: Decimal) -> Literal["passed", "failed"] | None:
        return "passed" if _within(mark, self.passes) else "failed" if _within(mark, self.fails) else None

    def worded(self) -> str:
        return _(self.assumption) % {"least": figure(self.passes[0] if self.passes else 0, "g")}

    def assumes(self, mark: Decimal) -> bool:
        return self.outcome(mark) is not None and not _within(mark, self.beyond_doubt)


def _within(mark: Decimal, span: tuple[float, float] | None) -> bool:
    return span is not None and span[0] <= float(mark) <= span[1]


_GERMAN = gettext_noop("grades from 1.0 to 4.0 were taken for passes, and those above for fails")
_LOWER_IS_BETTER = Scale(_GERMAN, (0.7, 4), (4.01, 6), beyond_doubt=(0.7, 3))
_LOOKS_GERMAN = Scale(_GERMAN, (1, 4), (4.01, 5))
_GRADE_POINTS = Scale(
    gettext_noop("grades from 1.0 to 4.0 were taken for passes, and 0 for a fail"), (1, 4), (0, 0)
)
_UNKNOWN = Scale(gettext_noop("a grade of 0 was taken for a fail"), None, (0, 0))
_BY_TOP = {
    10: Scale(
        gettext_noop("grades were read as out of 10, where 6 passes and less than 4 fails"),
        (6, 10),
        (0, 3.99),
    ),
    20: Scale(
        gettext_noop("grades were read as out of 20, where 10 passes and less than 8 fails"),
        (10, 20),
        (0, 7.99),
    ),
    # 25 is a good grade out of 30, and a fail out of 100.
    30: _UNKNOWN,
    HIGHEST_MARK: Scale(
        gettext_noop("grades were read as out of 100, where 60 passes and less than 40 fails"),
        (60, 100),
        (0, 39.99),
        beyond_doubt=(75, 100),
    ),
}


def scale_of(marks: Collection[Decimal], grades: tuple[str, ...] | str) -> Scale:
    """The scale that a transcript's marks and the programme's `grades` point to."""
    listed = [] if isinstance(grades, str) else [m for g in grades if (m := parse_number(g)) is not None]
    top = max([*marks, *listed], default=0)
    if grades == "lower_is_better" or (listed and listed[0] < listed[-1]):
        return _LOWER_IS_BETTER if top <= 6 else _UNKNOWN
    if top > 6:
        return next((scale for limit, scale in _BY_TOP.items() if top <= limit), _UNKNOWN)
    if listed:
        return _upper_half(listed)
    # Scales that end by 6 run both ways. Only German grades and grade points come in thirds.
    steps = set(marks) - {0}
    if steps <= _GERMAN_STEPS and any(mark * 2 % 1 for mark in steps):
        return _GRADE_POINTS if top <= 4 or 0 in marks else _LOOKS_GERMAN
    return _UNKNOWN


def _upper_half(listed: list[Decimal]) -> Scale:
    best = float(max(listed))
    least = 4 if best > 5 else best / 2
    return Scale(gettext_noop("grades of %(least)s or more were taken for passes"), (least, best), (0, 0))
