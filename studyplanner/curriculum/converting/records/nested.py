"""Finds the lists of similar objects in JSON of any nesting, and makes a table of each."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from studyplanner.curriculum.converting.limits import MAX_COLUMNS, MAX_DEPTH, MAX_OBJECTS, MAX_RECORDS
from studyplanner.curriculum.converting.records.codes import CODE
from studyplanner.curriculum.converting.records.flattening import flattened
from studyplanner.curriculum.converting.records.grid import RecordTable
from studyplanner.curriculum.converting.records.headings import is_known, is_table_of_courses
from studyplanner.files import refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

KEY, OUTER_KEY = "(key)", "(outer key)"
"""The headings for the JSON keys that a record stands under, which are often its code or subject."""
_SPACE = re.compile(r"[\s,]*")
_CODE_AS_KEY = re.compile(r"[A-Z].*\d\d|\d")
_MAX_GROUPS = 12


class _JsonRecord(NamedTuple):
    value: dict[str, Any]
    parent: dict[str, Any]
    keys: tuple[str, ...]
    """The nearest two keys above the record that are data, such as a code. The nearest comes first."""


def parse_json(text: str, name: str) -> list[Any]:
    """Returns the file's values, of which JSON Lines has several. Numbers are kept as text."""
    if text.count("{") + text.count("[") > MAX_OBJECTS:
        raise refusal(name, _("holds more than the limit of %s lists and objects") % figure(MAX_OBJECTS))
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _n: None, strict=False)
    values, at = [], len(text) - len(text.lstrip())
    try:
        while at < len(text):
            value, at = decoder.raw_decode(text, at)
            values.append(value)
            at = gap.end() if (gap := _SPACE.match(text, at)) else at
            if len(values) > MAX_RECORDS:
                raise refusal(name, _("has more than the limit of %s rows") % figure(MAX_RECORDS))
    except json.JSONDecodeError as error:
        place = _("line %(line)s, column %(column)s") % {"line": error.lineno, "column": error.colno}
        raise refusal(name, _("is not valid JSON: %s") % error.msg.removesuffix(" at"), place) from None
    except RecursionError:
        raise _too_deep_error(name) from None
    return values


def nested_grids(values: list[Any], name: str) -> list[RecordTable]:
    """Returns a table for each field name that has objects under it, the largest table first."""
    values = [_one_object_per_course(values[0])] if len(values) == 1 else values
    shapes = Counter(frozenset(value) for value in _walk_objects(list(filter(_is_container, values)), name))
    groups: dict[str, list[_JsonRecord]] = defaultdict(list)

    def gather(value: Any, group: str, parent: dict[str, Any], keys: tuple[str, ...]) -> None:
        if isinstance(value, list):
            for item in value:
                gather(item, group, parent, keys)
        elif isinstance(value, dict):
            inner = {key: item for key, item in value.items() if isinstance(item, dict | list)}
            # An index, such as of subjects, has only objects below it, and keys that no other object has.
            is_index = len(inner) == len(value) and shapes[frozenset(value)] == 1
            is_index = is_index and not any(map(is_table_of_courses, value))
            if not is_index and not (inner and all(map(_CODE_AS_KEY.match, value))):
                groups[group].append(_JsonRecord(value, parent, keys))
                parent = value
            for key, item in inner.items():
                if is_index or _CODE_AS_KEY.match(key):
                    gather(item, group, parent, (key, *keys[:1]))
                else:
                    gather(item, key, parent, keys)

    gather(values, "", {}, ())
    largest = sorted(groups.values(), key=len, reverse=True)
    if largest and len(largest[-1]) > MAX_RECORDS:
        raise refusal(name, _("has more than the limit of %s rows") % figure(MAX_RECORDS))
    return [_table_from_objects(nodes) for nodes in largest if len(nodes) <= MAX_RECORDS][:_MAX_GROUPS]


def _one_object_per_course(value: Any) -> Any:
    """Returns an object per course, where the file has one per column or only a text under each code."""
    match value:
        case {"columns": [*titles], "data": [[*_first], *_others] as rows}:
            return [dict(zip(map(str, titles), row, strict=False)) for row in rows if isinstance(row, list)]
        case dict() if all(isinstance(text, str) and CODE.fullmatch(key) for key, text in value.items()):
            return {code: {"text": text} for code, text in value.items()}
        case dict() if all(map(_is_container, value.values())) and sum(map(is_known, value)) > 1:
            by_key = {t: c if isinstance(c, dict) else dict(enumerate(c)) for t, c in value.items()}
            first = next(iter(by_key.values()))
            is_flat = not any(map(_is_container, first.values()))
            if is_flat and all(each.keys() == first.keys() for each in by_key.values()):
                return [{title: cells[key] for title, cells in by_key.items()} for key in first]
    return value


def _walk_objects(values: list[Any], name: str) -> Iterator[dict[str, Any]]:
    for _depth in range(MAX_DEPTH):
        yield from (value for value in values if isinstance(value, dict))
        below = (value.values() if isinstance(value, dict) else value for value in values)
        if not (values := [item for items in below for item in items if _is_container(item)]):
            return
    raise _too_deep_error(name)


def _is_container(value: Any) -> bool:
    return isinstance(value, dict | list)


def _too_deep_error(name: str) -> Exception:
    return refusal(name, _("nests deeper than the limit of %s levels") % MAX_DEPTH)


def _table_from_objects(nodes: list[_JsonRecord]) -> RecordTable:
    rows, inherited = [], {KEY, OUTER_KEY}
    outer: dict[int, dict[str, str]] = {}
    for value, parent, keys in nodes:
        if id(parent) not in outer:
            texts = [(key, text) for key, text in parent.items() if isinstance(text, str) and text.strip()]
            outer[id(parent)] = {f"../{key}": text.strip() for key, text in texts[:20]}
            inherited.update(outer[id(parent)])
        rows.append(flattened(value) | dict(zip((KEY, OUTER_KEY), keys, strict=False)) | outer[id(parent)])
    counts = Counter(key for row in rows for key in row)
    common = {key for key, _count in counts.most_common(MAX_COLUMNS)}
    places = [_("entry %s") % number for number in range(1, len(rows) + 1)]
    return RecordTable([key for key in counts if key in common], rows, places, frozenset(inherited))
