"""How grades compare."""

from decimal import Decimal

from studyplanner.curriculum.programme import Programme
from studyplanner.tables import parse_number


def merit(programme: Programme, grade: str) -> Decimal | None:
    """Higher for a better grade; None for a grade that is not on the programme's scale."""
    scale = programme.grades
    if isinstance(scale, tuple):
        return Decimal(-scale.index(grade)) if grade in scale else None
    value = parse_number(grade)
    return -value if value is not None and scale == "lower_is_better" else value


def meets(programme: Programme, grade: str | None, minimum: str | None) -> bool:
    """A pass without a grade meets any minimum."""
    if grade is None or minimum is None:
        return True
    reached, needed = merit(programme, grade), merit(programme, minimum)
    return reached is None or needed is None or reached >= needed
