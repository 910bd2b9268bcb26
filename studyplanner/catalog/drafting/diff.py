"""Lists how two sets of regulations differ, as changes that can each be applied to a third."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any, Literal

from studyplanner.catalog.drafting import editing
from studyplanner.curriculum.keys import Key, keys_of
from studyplanner.curriculum.programme import Area, Course, Programme

Kind = Literal["course", "area", "settings"]
_NO_SETTINGS = ("courses", "requirements", "added")
_HOLDERS = {"course": Course, "area": Area, "settings": Programme}


@dataclass(frozen=True)
class RegulationChange:
    kind: Kind
    key: str
    """The code of the changed course, or the name of the changed area or setting."""
    title: str
    action: Literal["added", "removed", "changed"]
    values: Mapping[str, tuple[Any, Any]]
    """The old and new value of each attribute. For an added or removed thing, one side is the default."""

    @property
    def binds(self) -> bool:
        """Whether the change can make a plan valid or invalid."""
        return self.action != "changed" or any(key.role != "hint" for key in self.keys.values())

    @property
    def keys(self) -> dict[str, Key]:
        return {name: key for name, key in keys_of(_HOLDERS[self.kind]).items() if name in self.values}


def changes(before: Programme, after: Programme) -> list[RegulationChange]:
    return [*_setting_changes(before, after), *_area_changes(before, after), *_course_changes(before, after)]


def apply_changes(chosen: Iterable[RegulationChange], source: Programme, onto: Programme) -> Programme:
    """Applies the changes to `onto`, with the values that `source` has. The result is not checked."""
    courses, removed = [], set()
    for change in chosen:
        if change.kind == "settings":
            onto = replace(onto, **{change.key: getattr(source, change.key)})
        elif change.kind == "area":
            onto = _apply_area_change(change, source, onto)
        elif course := source.by_code.get(change.key):
            own = onto.by_code.get(change.key, course)
            courses.append(replace(own, **{name: getattr(course, name) for name in change.values}))
        else:
            removed.add(change.key)
    return editing.remove_courses(editing.put_course(onto, *courses), removed)


def overwriting_changes(
    origin: Programme, published: Programme, draft: Programme
) -> Iterator[RegulationChange]:
    """Yields the parts of the draft's changes that overwrite a change from `origin` to `published`."""
    others = {(change.kind, change.key): change for change in changes(origin, published)}
    for change in changes(published, draft) if others else ():
        if (other := others.get((change.kind, change.key))) is None:
            continue
        # A group's parts are merged, and a part that comes or goes is a change of its own.
        both = {
            name: pair for name, pair in change.values.items() if name in other.values and name != "parts"
        }
        if both or change.action != "changed":
            yield replace(change, values=both)


def _apply_area_change(change: RegulationChange, source: Programme, onto: Programme) -> Programme:
    area, known = editing.find_area(source, change.key), editing.find_area(onto, change.key)
    if area is None or known is None or "parts" in change.values:
        return replace(onto, requirements=source.requirements)
    return editing.set_area(onto, replace(known, **{name: getattr(area, name) for name in change.values}))


def _setting_changes(before: Programme, after: Programme) -> Iterator[RegulationChange]:
    for name in (field.name for field in fields(Programme) if field.name not in _NO_SETTINGS):
        old, new = getattr(before, name), getattr(after, name)
        if name == "catalogue":
            old, new = old and old.name, new and new.name
        if old != new:
            yield RegulationChange("settings", name, "", "changed", {name: (old, new)})


def _area_changes(before: Programme, after: Programme) -> Iterator[RegulationChange]:
    """Yields the changed areas. A change inside a part does not count as a change of its parent."""
    old, new = (
        {a.name: replace(a, parts=tuple(Area(part.name) for part in a.parts)) for a in rules.areas()}
        for rules in (before, after)
    )
    for name in new | old:
        if old.get(name) != new.get(name):
            yield _make_change("area", name, name, old.get(name), new.get(name), Area(name))


def _course_changes(before: Programme, after: Programme) -> Iterator[RegulationChange]:
    for code, course in {**before.by_code, **after.by_code}.items():
        old, new = before.by_code.get(code), after.by_code.get(code)
        if old is not new and old != new:
            blank = Course(code, course.name, Decimal(0))
            yield _make_change("course", code, course.title, old, new, blank)


def _make_change(
    kind: Kind, key: str, title: str, old: object, new: object, blank: Course | Area
) -> RegulationChange:
    pairs = {f.name: (getattr(old or blank, f.name), getattr(new or blank, f.name)) for f in fields(blank)}
    values = {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}
    return RegulationChange(
        kind, key, title, "added" if old is None else "removed" if new is None else "changed", values
    )
