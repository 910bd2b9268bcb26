"""How grades compare."""

from decimal import ROUND_FLOOR, Decimal

from studyplanner.curriculum.describe import number
from studyplanner.curriculum.programme import Programme
from studyplanner.files import parse_number
from studyplanner.translation import figure


def merit(programme: Programme, grade: str) -> Decimal | None:
    """Higher for a better grade; None for a grade that is not on the programme's scale."""
    scale = programme.grades
    if isinstance(scale, tuple):
        return Decimal(-scale.index(grade)) if grade in scale else None
    value = parse_number(grade)
    return -value if value is not None and scale == "lower_is_better" else value


def mean_scale(programme: Programme, grade: str) -> Decimal | None:
    """What a grade is worth in a mean: its points, its number if all grades are numbers, or its `merit`."""
    if programme.grade_points:
        value = programme.grade_points.get(grade)
    elif _listed_numbers(programme):
        value = parse_number(grade)
    else:
        return merit(programme, grade)
    return None if value is None else value * _direction(programme)


def needed_mean(programme: Programme, minimum: str) -> Decimal | None:
    """The same for a minimum, in which a number means points."""
    points = parse_number(minimum) if programme.grade_points else None
    return mean_scale(programme, minimum) if points is None else points * _direction(programme)


def listed_values(programme: Programme) -> list[Decimal]:
    """What the listed grades are worth in a mean. Empty for a scale without ends."""
    listed = programme.grades if isinstance(programme.grades, tuple) else programme.grade_points
    return [value for grade in listed if (value := mean_scale(programme, grade)) is not None]


def is_by_places(programme: Programme) -> bool:
    return isinstance(programme.grades, tuple) and not (programme.grade_points or _listed_numbers(programme))


def mean_text(programme: Programme, mean: Decimal, rounding: str = ROUND_FLOOR) -> str:
    """Rounded toward the worse, so that a mean that falls short never reads like the minimum."""
    if is_by_places(programme):
        return programme.grades[-int(mean.to_integral_value(rounding))]
    value = mean.quantize(Decimal("0.01"), rounding) * _direction(programme) + 0
    return figure(value, ".1f") if value % 1 == 0 and value < 10 else number(value)


def lower_is_better(programme: Programme) -> bool:
    """Of the numbers that a mean is taken of."""
    points = programme.grade_points
    listed = programme.grades if isinstance(programme.grades, tuple) else points
    values = [points[grade] for grade in listed if grade in points] or _listed_numbers(programme)
    return values[0] < values[-1] if values else programme.grades == "lower_is_better"


def _direction(programme: Programme) -> int:
    return -1 if lower_is_better(programme) else 1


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
