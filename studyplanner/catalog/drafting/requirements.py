"""Merges a draft's requirements with those that were published meanwhile, area by area and key by key."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from studyplanner.catalog.drafting.editing import Areas
from studyplanner.catalog.drafting.renaming import areas_by_name, renamed_areas
from studyplanner.curriculum.formats.area_data import area_to_data
from studyplanner.curriculum.programme import Area, Programme

Rows = dict[str, dict[str, Any]]
"""Maps an area's original name to its keys, with a `parent` key in place of its parts."""
_TOP = ""


def merged_requirements(base: Areas, mine: Areas, in_force: Areas) -> Areas:
    """Merges both sides' changes to `base`; `mine` wins where they conflict. The result is not checked."""
    if base in (mine, in_force):
        return in_force if base == mine else mine
    old, own, new = (
        dict(_flatten_areas(each, _original_names(base, each), _TOP)) for each in (base, mine, in_force)
    )
    dissolved = {
        group: own[name]["parent"]
        for name in old
        if name in own and (group := old[name]["parent"]) in old and group not in own
    }
    rows: Rows = {}
    order = _merged_area_order(old, own, new)
    for name in order:
        if name in old and name in own and name in new:
            rows[name] = new[name] | {key: it for key, it in own[name].items() if it != old[name][key]}
        elif name in own and own[name] != old.get(name):
            rows[name] = own[name]
        elif name not in old:
            rows[name] = new[name] | {"parent": dissolved.get(new[name]["parent"], new[name]["parent"])}
    for name in list(rows):
        # If the draft has changed a part of a group that was removed meanwhile, the group returns.
        while name in own and (name := rows[name]["parent"]) in own and name not in rows:
            rows[name] = own[name]
    areas = tuple(_build_area_tree({name: rows[name] for name in order if name in rows}, _TOP))
    placed = {area.name for each in areas for area in each.walk()}
    is_lost = any(rows[name]["name"] not in placed for name in rows.keys() & own.keys())
    return mine if is_lost else areas


def with_names_of(rules: Programme, other: Programme) -> Programme:
    """Returns the rules with each renamed area under the name that it has in `other`."""
    names = _original_names(other.requirements, rules.requirements)

    def named(areas: Areas) -> Areas:
        return tuple(replace(a, name=names.get(a.name, a.name), parts=named(a.parts)) for a in areas)

    return replace(rules, requirements=named(rules.requirements))


def _original_names(base: Areas, later: Areas) -> dict[str, str]:
    old, new = (areas_by_name({"requirements": list(map(area_to_data, each))}) for each in (base, later))
    return {area["name"]: name for name, area in renamed_areas(old, new).items()}


def _flatten_areas(
    areas: Areas, first_names: Mapping[str, str], parent: str
) -> Iterator[tuple[str, dict[str, Any]]]:
    for area in areas:
        name = first_names.get(area.name, area.name)
        keys = {field.name: getattr(area, field.name) for field in fields(Area) if field.name != "parts"}
        yield name, keys | {"parent": parent}
        yield from _flatten_areas(area.parts, first_names, name)


def _merged_area_order(old: Rows, own: Rows, new: Rows) -> list[str]:
    """Orders areas as published, unless the draft reordered them. An added area follows its neighbour."""
    is_moved = [name for name in own if name in old] != [name for name in old if name in own]
    order, others = (list(own), new) if is_moved else (list(new), own)
    at = 0
    for name in others:
        if name not in order:
            order.insert(at, name)
        at = order.index(name) + 1
    return order


def _build_area_tree(rows: Rows, parent: str) -> Iterator[Area]:
    """Builds the areas under `parent`. Empty groups are dropped, and so are the parts of a missing group."""
    for name, row in rows.items():
        if row["parent"] == parent:
            keys = {key: value for key, value in row.items() if key != "parent"}
            area = Area(**keys, parts=tuple(_build_area_tree(rows, name)))
            if area.parts or area.courses or area.check:
                yield area
