"""Compares grades, and gives their values in an average."""

from decimal import ROUND_FLOOR, Decimal

from studyplanner.curriculum.describe import number
from studyplanner.curriculum.programme import Programme
from studyplanner.files import parse_number
from studyplanner.translation import figure


def grade_merit(programme: Programme, grade: str) -> Decimal | None:
    """Returns a number that is higher for a better grade, or None if the grade is not on the scale."""
    scale = programme.grades
    if isinstance(scale, tuple):
        return Decimal(-scale.index(grade)) if grade in scale else None
    value = parse_number(grade)
    return -value if value is not None and scale == "lower_is_better" else value


def mean_scale(programme: Programme, grade: str) -> Decimal | None:
    """Returns a grade's value in a mean: its points, its number if all are numbers, or its `grade_merit`."""
    if programme.grade_points:
        value = programme.grade_points.get(grade)
    elif _listed_numbers(programme):
        value = parse_number(grade)
    else:
        return grade_merit(programme, grade)
    return None if value is None else value * _scale_direction(programme)


def needed_mean(programme: Programme, minimum: str) -> Decimal | None:
    """Returns a minimum average on the scale of `mean_scale`. With grade points, a number means points."""
    points = parse_number(minimum) if programme.grade_points else None
    return mean_scale(programme, minimum) if points is None else points * _scale_direction(programme)


def listed_values(programme: Programme) -> list[Decimal]:
    """Returns the value in a mean of each listed grade. The list is empty for a scale without ends."""
    listed = programme.grades if isinstance(programme.grades, tuple) else programme.grade_points
    return [value for grade in listed if (value := mean_scale(programme, grade)) is not None]


def averages_by_position(programme: Programme) -> bool:
    return isinstance(programme.grades, tuple) and not (programme.grade_points or _listed_numbers(programme))


def mean_text(programme: Programme, mean: Decimal, rounding: str = ROUND_FLOOR) -> str:
    """Formats a mean, rounded toward the worse so that one that falls short never reads as enough."""
    if averages_by_position(programme):
        return programme.grades[-int(mean.to_integral_value(rounding))]
    value = mean.quantize(Decimal("0.01"), rounding) * _scale_direction(programme) + 0
    return figure(value, ".1f") if value % 1 == 0 and value < 10 else number(value)


def lower_is_better(programme: Programme) -> bool:
    """Whether a lower number is better, on the scale on which means are taken."""
    points = programme.grade_points
    listed = programme.grades if isinstance(programme.grades, tuple) else points
    values = [points[grade] for grade in listed if grade in points] or _listed_numbers(programme)
    return values[0] < values[-1] if values else programme.grades == "lower_is_better"


def _scale_direction(programme: Programme) -> int:
    return -1 if lower_is_better(programme) else 1


def _listed_numbers(programme: Programme) -> list[Decimal] | None:
    listed = programme.grades if isinstance(programme.grades, tuple) else ()
    values = [value for grade in listed if (value := parse_number(grade)) is not None]
    return values if listed and len(values) == len(listed) else None


def meets_minimum_grade(programme: Programme, grade: str | None, minimum: str | None) -> bool:
    """Whether the grade is at least the minimum. A pass without a grade meets any minimum."""
    if grade is None or minimum is None:
        return True
    reached, needed = grade_merit(programme, grade), grade_merit(programme, minimum)
    return reached is None or needed is None or reached >= needed
