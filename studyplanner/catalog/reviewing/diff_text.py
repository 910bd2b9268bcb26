"""Describes changes to regulations with the labels of the editing forms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from studyplanner.catalog.drafting.diff import RegulationChange
from studyplanner.catalog.forms.fields import field_for
from studyplanner.curriculum.describe import courses_text, credits_text, join_words, season_text
from studyplanner.curriculum.keys import Key, OneOf
from studyplanner.curriculum.programme import Overlap

MOST_SHOWN = 300


@dataclass(frozen=True)
class ChangedItem:
    title: str
    action: str
    lines: list[tuple[str, str, str]]
    """The label, the old text and the new text of each changed value."""


@dataclass(frozen=True)
class ChangeList:
    entries: list[ChangedItem]
    more: int


def list_changes(changes: Sequence[RegulationChange]) -> ChangeList:
    """Lists the changes. Those that can make a plan invalid come first, since thousands may be cut off."""
    shown = sorted(changes, key=lambda change: not change.binds)[:MOST_SHOWN]
    settings = [
        line for change in shown if change.kind == "settings" for line in _changed_value_lines(change)
    ]
    entries = [ChangedItem(_("Settings"), "changed", settings)] if settings else []
    entries += [
        ChangedItem(each.title, each.action, [*_changed_value_lines(each)])
        for each in shown
        if each.kind != "settings"
    ]
    return ChangeList(entries, len(changes) - len(shown))


def change_summary(change: RegulationChange) -> str:
    """Describes a change in one line, such as `CS201 Algorithms (Offered in: winter → summer)`."""
    if change.action != "changed":
        text = _("%(thing)s is added") if change.action == "added" else _("%(thing)s is removed")
        return text % {"thing": change.title}
    lines = "; ".join(
        f"{label}: {old or '–'} → {new or '–'}" for label, old, new in _changed_value_lines(change)
    )
    return f"{change.title} ({lines})" if change.title else lines


def _changed_value_lines(change: RegulationChange) -> Iterator[tuple[str, str, str]]:
    for name, values in change.values.items():
        key = change.keys.get(name)
        label = _(key.label) if key else _("Catalogue")
        old, new = (value_text(key, value) if key else value or "" for value in values)
        yield label, "" if change.action == "added" else old, "" if change.action == "removed" else new


def value_text(key: Key, value: Any) -> str:
    if key.name == "offered":
        return _("every term") if value is None else ", ".join(map(season_text, value)) or _("never")
    if key.name == "parts":
        return ", ".join(part.name for part in value)
    if isinstance(value, Overlap):
        limits = [] if value.max_courses is None else [courses_text(value.max_courses)]
        return join_words(limits + ([] if value.max_credits is None else [credits_text(value.max_credits)]))
    if isinstance(key.type, OneOf):
        return _(key.type.labels[value])
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return "" if value is None else str(field_for(key).prepare_value(value))
