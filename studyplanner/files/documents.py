"""Reads YAML and JSON within limits, naming the line and the keys of each diagnostic, and writes YAML."""

import json
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from studyplanner.diagnostics import in_line
from studyplanner.files.fields import Field, Path, Report, Unquoted
from studyplanner.files.text import check_size, decode, printable, quoted, refusal
from studyplanner.translation import figure, gettext_noop
from studyplanner.translation import gettext as _

MAX_DOCUMENT_BYTES = 10 * 2**20
_MAX_DEPTH = 100
_MAX_VALUES = 1_000_000
_MAX_ITEMS = 50_000
_TOO_DEEP = gettext_noop("nests deeper than the limit of %s levels")
# Brackets that are followed by a bare word, as in `{passed: [CS101]}`, start YAML in flow style.
_JSON_START = re.compile(r"\s*[\[{][\[{\s]*+(?![^\W\d])")
_NAMING_KEYS = ("code", "name", "course")


def read_document(content: bytes, name: str) -> Field:
    """Returns the top of a YAML or JSON file. Scalars keep their text as typed; an empty file holds None."""
    check_size(content, name, MAX_DOCUMENT_BYTES)
    text = decode(content, name)
    try:
        if _JSON_START.match(text) and not name.lower().endswith((".yaml", ".yml")):
            return as_document(_parse_json(text, name), name, text if "\n" in text.strip() else "")
        # Imported late: planning from CSV or JSON is spared PyYAML's start-up.
        from studyplanner.files.yaml_reading import YamlReader

        return as_document(YamlReader(text, name, _MAX_VALUES).read(), name, text)
    except RecursionError:
        raise refusal(name, _(_TOO_DEEP) % _MAX_DEPTH) from None


def write_yaml(data: object) -> bytes:
    import yaml

    text = yaml.dump(
        data, None, yaml.CSafeDumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
    return text.encode()


def as_document(data: object, name: str = "", text: str = "") -> Field:
    """Returns the top of data that is already parsed. With the data's `text`, diagnostics name their line."""
    level, depth, values = [data], 0, 0
    while collections := [value for value in level if isinstance(value, (dict, list, tuple))]:
        if (depth := depth + 1) > _MAX_DEPTH:
            raise refusal(name, _(_TOO_DEEP) % _MAX_DEPTH)
        if any(len(value) > _MAX_ITEMS for value in collections if not isinstance(value, dict)):
            raise refusal(name, _("a list is longer than the limit of %s items") % figure(_MAX_ITEMS))
        if (values := values + sum(map(len, collections))) > _MAX_VALUES:
            raise refusal(name, _("holds more than the limit of %s values") % figure(_MAX_VALUES))
        level = [item for each in collections for item in (each.values() if isinstance(each, dict) else each)]
    line = _line_finder(text)
    return Field(
        data, Report(name, lambda path: ", ".join(filter(None, [line(path), _dotted_path(data, path)])))
    )


def _parse_json(text: str, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            repeated = Counter(key for key, _value in pairs).most_common(1)[0][0]
            raise refusal(name, _("the key %s is given twice") % quoted(repeated))
        return mapping

    numbers: dict[str, Any] = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), Unquoted)
    try:
        return json.loads(text, object_pairs_hook=without_repeats, **numbers)
    except json.JSONDecodeError as error:
        place = _("line %(line)s, column %(column)s") % {"line": error.lineno, "column": error.colno}
        raise refusal(name, _("is not valid JSON: %s") % error.msg.removesuffix(" at"), place) from None


def _line_finder(text: str) -> Callable[[Path], str]:
    """Returns a function that names the line of a path's last step that the text has."""

    @cache
    def top() -> Any:
        """Parses the text once more, since only diagnostics need lines. Nearly all JSON is YAML too."""
        import yaml

        with suppress(yaml.YAMLError):
            return next((node for node in yaml.compose_all(text, yaml.CBaseLoader) if node.value), None)

    @cache
    def children(node: Any) -> dict[str | int, Any]:
        if node.id == "mapping":
            return {key.value: (key, value) for key, value in node.value}
        return {at: (item, item) for at, item in enumerate(node.value)} if node.id == "sequence" else {}

    def line(path: Path) -> str:
        node, start = text and top(), None
        for step in path:
            if not node or step not in children(node):
                break
            start, node = children(node)[step]
        return in_line(start.start_mark.line + 1) if start else ""

    return line


def _dotted_path(value: Any, path: Path) -> str:
    """Writes a path like `courses.CS201.requires`. A list's item goes by its name, or its position from 1."""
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
