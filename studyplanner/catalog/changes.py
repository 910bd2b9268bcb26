"""How a file differs from the programme that it would replace."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from studyplanner.catalog.forms.settings import SettingsForm
from studyplanner.curriculum.programme import Programme


@dataclass(frozen=True)
class Difference:
    heading: str
    names: list[str]


def differences(before: Programme, after: Programme) -> list[Difference]:
    titles = {course.code: course.title for course in (*before.courses, *after.courses)}
    courses = [[titles[code] for code in codes] for codes in _compare(before.by_code, after.by_code)]
    areas = _compare(_areas(before), _areas(after))
    settings = [
        str(field.label)
        for name, field in SettingsForm.base_fields.items()
        if getattr(before, name, None) != getattr(after, name, None)
    ]
    headings = [
        _("Courses added"),
        _("Courses removed"),
        _("Courses changed"),
        _("Requirements added"),
        _("Requirements removed"),
        _("Requirements changed"),
        _("Settings changed"),
    ]
    groups = zip(headings, [*courses, *areas, settings], strict=True)
    return [Difference(heading, names) for heading, names in groups if names]


def _areas(rules: Programme) -> dict[str, object]:
    """A part's change is not its parent's too."""
    return {
        area.name: (replace(area, parts=()), [part.name for part in area.parts]) for area in rules.areas()
    }


def _compare(before: Mapping[str, object], after: Mapping[str, object]) -> list[list[str]]:
    """The keys added, removed and changed."""
    return [
        [key for key in after if key not in before],
        [key for key in before if key not in after],
        [key for key in after if key in before and before[key] != after[key]],
    ]
