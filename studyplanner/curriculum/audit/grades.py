"""How grades compare."""

import math
from collections.abc import Iterable
from decimal import ROUND_FLOOR, Decimal

from studyplanner.curriculum.describe import number
from studyplanner.curriculum.programme import Programme
from studyplanner.files import parse_number


def merit(programme: Programme, grade: str) -> Decimal | None:
    """Higher for a better grade; None for a grade that is not on the programme's scale."""
    scale = programme.grades
    if isinstance(scale, tuple):
        return Decimal(-scale.index(grade)) if grade in scale else None
    value = parse_number(grade)
    return -value if value is not None and scale == "lower_is_better" else value


def mean_merit(programme: Programme, graded: Iterable[tuple[str, Decimal]]) -> Decimal | None:
    """Of grades with their credits. None without a grade that weighs anything."""
    merits = [(mean_scale(programme, grade), credits) for grade, credits in graded]
    weight = sum(credits for value, credits in merits if value is not None)
    return (
        sum((value * credits for value, credits in merits if value is not None), Decimal(0)) / weight
        if weight
        else None
    )


def mean_scale(programme: Programme, grade: str) -> Decimal | None:
    """Like `merit`, but listed grades that are all numbers count as those numbers."""
    if (values := _listed_numbers(programme)) is None:
        return merit(programme, grade)
    value = parse_number(grade)
    return -value if value is not None and values[0] < values[-1] else value


def mean_text(programme: Programme, mean: Decimal) -> str:
    """Rounded toward the worse, so that a mean that falls short never reads like the minimum."""
    if isinstance(programme.grades, tuple) and _listed_numbers(programme) is None:
        return programme.grades[-math.floor(mean)]
    return number(abs(mean.quantize(Decimal("0.01"), ROUND_FLOOR)))


def _listed_numbers(programme: Programme) -> list[Decimal] | None:
    listed = programme.grades if isinstance(programme.grades, tuple) else ()
    values = [value for grade in listed if (value := parse_number(grade)) is not None]
    return values if listed and len(values) == len(listed) else None


def meets(programme: Programme, grade: str | None, minimum: str | None) -> bool:
    """A pass without a grade meets any minimum."""
    if grade is None or minimum is None:
        return True
    reached, needed = merit(programme, grade), merit(programme, minimum)
    return reached is None or needed is None or reached >= needed
