"""A model field for a schedule, which keeps the credits of variable courses that plain JSON would lose."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db import models

from studyplanner.curriculum.formats import json_number
from studyplanner.curriculum.sizes import sizes_of, with_sizes


def sizes_data(codes: Sequence[str]) -> dict[str, Any]:
    return {code: json_number(size) for code, size in sizes_of(codes).items()}


def schedule_data(schedule: Sequence[Sequence[str]] | None) -> list[Any] | None:
    """Returns a schedule as JSON: each term is a list of codes, or with sizes a mapping as in plan files."""
    if schedule is None:
        return None
    return [
        {"courses": list(codes), "sizes": sizes} if (sizes := sizes_data(codes)) else list(codes)
        for codes in schedule
    ]


def _term_course_codes(term: Any) -> list[str]:
    if not isinstance(term, dict):
        return list(term)
    sizes = {code: Decimal(str(size)) for code, size in term["sizes"].items()}
    return list(with_sizes(term["courses"], sizes))


class ScheduleField(models.JSONField):
    def get_prep_value(self, value: Any) -> Any:
        return super().get_prep_value(schedule_data(value))

    def from_db_value(self, *args: Any) -> Any:
        data = super().from_db_value(*args)
        return None if data is None else list(map(_term_course_codes, data))

    def deconstruct(self) -> Any:
        """Presents the field to migrations as the plain JSON column that stores it."""
        name, _path, args, options = super().deconstruct()
        return name, "django.db.models.JSONField", args, options
