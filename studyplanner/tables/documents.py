"""YAML and JSON documents, within limits and with line numbers for their problems."""

import json
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from studyplanner.problems import InputError
from studyplanner.tables.fields import Bare, Field, Path, Report
from studyplanner.tables.limits import MAX_DEPTH, MAX_ITEMS, MAX_VALUES, TOO_DEEP, TOO_LONG, TOO_MANY
from studyplanner.tables.text import check_size, decode, quoted, refusal

if TYPE_CHECKING:
    from studyplanner.tables.yaml_tree import Lines

MAX_DOCUMENT_BYTES = 10 * 2**20
_NAMING_KEYS = ("code", "name", "course")


def read_document(content: bytes, name: str) -> Field:
    """The top of a YAML or JSON file. Scalars keep their text as typed; an empty file holds None."""
    check_size(content, name, MAX_DOCUMENT_BYTES)
    text = decode(content, name)
    if not text.lstrip().startswith(("{", "[")):
        return _read_yaml(text, name)
    try:
        data = _parse_json(text, name)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        not_json = refusal(name, f"is not valid JSON: {error.msg.removesuffix(' at')}", place)
    else:
        _check_limits(data, name)
        return _top(data, name, cache(lambda: _json_lines(text)))
    try:
        return _read_yaml(text, name)
    except InputError:
        if name.lower().endswith((".yaml", ".yml")):
            raise
        raise not_json from None


def as_document(data: object, name: str = "") -> Field:
    """The top of data that is already parsed, such as a request's body."""
    _check_limits(data, name)
    return _top(data, name, lambda: None)


def _parse_yaml(text: str, name: str) -> "tuple[Any, Lines | None]":
    # Imported late: planning from CSV or JSON is spared PyYAML's start-up.
    from studyplanner.tables.yaml_tree import parse_yaml

    return parse_yaml(text, name)


def _read_yaml(text: str, name: str) -> Field:
    data, lines = _parse_yaml(text, name)
    return _top(data, name, lambda: lines)


def _parse_json(text: str, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise refusal(name, f"the key {quoted(repeated)} is given twice")
        return mapping

    try:
        return json.loads(
            text, parse_int=Bare, parse_float=Bare, parse_constant=Bare, object_pairs_hook=without_repeats
        )
    except RecursionError:
        raise refusal(name, TOO_DEEP) from None


def _json_lines(text: str) -> "Lines | None":
    """JSON's parser keeps no lines, but nearly all JSON is YAML too."""
    try:
        return _parse_yaml(text, "")[1] if "\n" in text.strip() else None
    except InputError:
        return None


def _check_limits(data: object, name: str) -> None:
    level, values = [data], 0
    for _ in range(MAX_DEPTH + 1):
        collections = [value for value in level if isinstance(value, dict | list | tuple)]
        if not collections:
            return
        if any(len(value) > MAX_ITEMS for value in collections if not isinstance(value, dict)):
            raise refusal(name, TOO_LONG)
        values += sum(map(len, collections))
        if values > MAX_VALUES:
            raise refusal(name, TOO_MANY)
        level = [
            item for value in collections for item in (value.values() if isinstance(value, dict) else value)
        ]
    raise refusal(name, TOO_DEEP)


def _top(data: object, name: str, lines: "Callable[[], Lines | None]") -> Field:
    def locate(path: Path) -> str:
        return ", ".join(filter(None, [_line(lines(), path), _dotted(data, path)]))

    return Field(data, Report(name, locate))


def _line(lines: "Lines | None", path: Path) -> str:
    """The line of the path's end, or of the last step that the file has."""
    line = 0
    for step in path:
        if not lines or step not in lines:
            break
        line, lines = lines[step]
    return f"line {line}" if line else ""


def _dotted(value: Any, path: Path) -> str:
    """Such as `courses.CS201.requires`. A list's member goes by its name, or else by its position from 1."""
    words = ""
    for step in path:
        if isinstance(step, str):
            value = value.get(step) if isinstance(value, dict) else None
            words += f".{quoted(step)[1:-1]}"
            continue
        value = value[step]
        if isinstance(value, dict):
            names = [value[key] for key in _NAMING_KEYS if isinstance(value.get(key), str) and value[key]]
            words += f".{quoted(names[0])[1:-1]}" if names else f"[{step + 1}]"
    return words.removeprefix(".")
