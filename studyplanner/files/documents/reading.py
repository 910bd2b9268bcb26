"""YAML and JSON documents, within limits and with line numbers for their diagnostics."""

import json
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from studyplanner.diagnostics import InputError, in_line
from studyplanner.files.documents.fields import Bare, Field, Path, Report
from studyplanner.files.documents.limits import MAX_DEPTH, MAX_ITEMS, MAX_VALUES, too_deep, too_long, too_many
from studyplanner.files.text import check_size, decode, printable, quoted, refusal
from studyplanner.translation import gettext as _

if TYPE_CHECKING:
    from studyplanner.files.documents.yaml_tree import Lines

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
        place = _("line %(line)s, column %(column)s") % {"line": error.lineno, "column": error.colno}
        not_json = refusal(name, _("is not valid JSON: %s") % error.msg.removesuffix(" at"), place)
    else:
        _check_limits(data, name)
        return _top(data, name, cache(lambda: _lines(text) if "\n" in text.strip() else None))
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


def _parse_yaml(text: str, name: str, lines: "Lines | None" = None) -> Any:
    # Imported late: planning from CSV or JSON is spared PyYAML's start-up.
    from studyplanner.files.documents.yaml_tree import parse_yaml

    return parse_yaml(text, name, lines)


def _read_yaml(text: str, name: str) -> Field:
    return _top(_parse_yaml(text, name), name, cache(lambda: _lines(text)))


def _parse_json(text: str, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            repeated = Counter(key for key, _value in pairs).most_common(1)[0][0]
            raise refusal(name, _("the key %s is given twice") % quoted(repeated))
        return mapping

    try:
        return json.loads(
            text, parse_int=Bare, parse_float=Bare, parse_constant=Bare, object_pairs_hook=without_repeats
        )
    except RecursionError:
        raise refusal(name, too_deep()) from None


def _lines(text: str) -> "Lines | None":
    """By reading the file once more. JSON's parser keeps no lines, but nearly all JSON is YAML too."""
    lines: Lines = {}
    try:
        _parse_yaml(text, "", lines)
    except InputError:
        return None
    return lines


def _check_limits(data: object, name: str) -> None:
    level, values = [data], 0
    for _depth in range(MAX_DEPTH + 1):
        collections = [value for value in level if isinstance(value, dict | list | tuple)]
        if not collections:
            return
        if any(len(value) > MAX_ITEMS for value in collections if not isinstance(value, dict)):
            raise refusal(name, too_long())
        values += sum(map(len, collections))
        if values > MAX_VALUES:
            raise refusal(name, too_many())
        level = [
            item for value in collections for item in (value.values() if isinstance(value, dict) else value)
        ]
    raise refusal(name, too_deep())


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
    return in_line(line) if line else ""


def _dotted(value: Any, path: Path) -> str:
    """Such as `courses.CS201.requires`. A list's member goes by its name, or else by its position from 1."""
    words = ""
    for step in path:
        if isinstance(step, str):
            value = value.get(step) if isinstance(value, dict) else None
            words += f".{printable(step)}"
            continue
        # The path may lead into a list that the file only inherits, as a course does from its catalogue.
        value = value[step] if isinstance(value, list) and step < len(value) else None
        if isinstance(value, dict):
            names = [value[key] for key in _NAMING_KEYS if isinstance(value.get(key), str) and value[key]]
            words += f".{printable(names[0])}" if names else f"[{step + 1}]"
    return words.removeprefix(".")
