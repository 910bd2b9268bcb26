"""YAML as plain lists, mappings and text, built from the parser's events.

PyYAML's own constructor would read `NO` as false and `6.100` as 6.1, let a repeated key overwrite the
first, and recurse as deep as the file nests.
"""

import re
from collections.abc import Callable
from typing import Any

import yaml
from yaml import (
    AliasEvent,
    DocumentStartEvent,
    MappingEndEvent,
    MappingStartEvent,
    ScalarEvent,
    SequenceEndEvent,
)

from studyplanner.diagnostics import InputError, in_line
from studyplanner.files.documents.fields import Bare
from studyplanner.files.documents.limits import MAX_DEPTH, MAX_ITEMS, MAX_VALUES, too_deep, too_long, too_many
from studyplanner.files.text import quoted, refusal
from studyplanner.translation import gettext as _

Lines = dict[str | int, tuple[int, "Lines"]]
"""For each key or position of a collection: its line, and the same for what it holds."""

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null")
_MERGE = "<<"
_CHARACTERS_PER_VALUE = 100


class _Builder:
    """Each method gets the event that starts a value, and how many collections are open around it."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.next_event: Callable[[], Any] = _LOADER(text).get_event
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        """The value, how many values it expands to, and how deep they nest."""
        self.values = 0
        self.deepest = 0
        """Within the innermost collection that has an anchor."""
        self.bare: dict[str, Bare | None] = dict.fromkeys(_NULLS)

    def document(self, lines: Lines | None) -> Any:
        documents = []
        for start in iter(self.next_event, None):
            if type(start) is DocumentStartEvent:
                documents.append((event := self.next_event(), self.value(event, 0, lines)))
                if len(documents) > MAX_ITEMS:
                    raise self.refusal(start, too_long())
        filled = [(event, value) for event, value in documents if value is not None]
        if len(filled) > 1:
            raise self.refusal(filled[1][0], _("a second document starts here; a file holds one"))
        return filled[0][1] if filled else None

    def value(self, event: Any, depth: int, lines: Lines | None) -> Any:
        if type(event) is not ScalarEvent:
            return self.alias(event, depth) if type(event) is AliasEvent else self.nested(event, depth, lines)
        text = event.value
        value: str | None = text
        if event.implicit[0]:
            value = self.bare[text] if text in self.bare else self.bare.setdefault(text, Bare(text))
        size = 1 + len(text) // _CHARACTERS_PER_VALUE
        self.values += size
        if self.values > MAX_VALUES:
            raise self.too_many(event)
        if event.anchor:
            self.anchors[event.anchor] = (value, size, 0)
        return value

    def nested(self, start: Any, depth: int, lines: Lines | None) -> Any:
        values_before, deepest_before = self.values, self.deepest
        if start.anchor:
            self.deepest = 0
        self.count(start, 1, depth + 1)
        build = self.mapping if type(start) is MappingStartEvent else self.sequence
        value = build(start, depth + 1, lines)
        if start.anchor:
            self.anchors[start.anchor] = (value, self.values - values_before, self.deepest - depth)
            self.deepest = max(self.deepest, deepest_before)
        return value

    def sequence(self, start: Any, depth: int, lines: Lines | None) -> list[Any]:
        items: list[Any] = []
        while type(event := self.next_event()) is not SequenceEndEvent:
            items.append(self.value(event, depth, None if lines is None else _note(lines, len(items), event)))
            if len(items) > MAX_ITEMS:
                raise self.refusal(start, too_long())
        return items

    def mapping(self, start: Any, depth: int, lines: Lines | None) -> dict[str, Any]:
        pairs: dict[str, Any] = {}
        while type(event := self.next_event()) is not MappingEndEvent:
            key = self.value(event, depth, None)
            if not isinstance(key, str):
                raise self.refusal(event, _("a key must be text"))
            if key in pairs:
                raise self.refusal(event, _("the key %s is given twice") % quoted(key))
            inner = None if lines is None else _note(lines, key, event)
            pairs[str(key)] = self.value(self.next_event(), depth, inner)
        if _MERGE in pairs:
            merged = pairs.pop(_MERGE)
            for source in merged if isinstance(merged, list) else [merged]:
                if not isinstance(source, dict):
                    raise self.refusal(start, _("<< must be followed by keys with values"))
                for key, value in source.items():
                    pairs.setdefault(key, value)
        return pairs

    def alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self.anchors:
            cause = _("*%s names no anchor; put a pattern that starts with * in quotes")
            raise self.refusal(event, cause % event.anchor[:60])
        value, size, height = self.anchors[event.anchor]
        self.count(event, size, depth + height)
        return value

    def count(self, event: Any, values: int, depth: int) -> None:
        self.values += values
        if self.values > MAX_VALUES:
            raise self.too_many(event)
        if depth > self.deepest:
            self.deepest = depth
            if depth > MAX_DEPTH:
                raise self.refusal(event, too_deep())

    def too_many(self, event: Any) -> InputError:
        return self.refusal(event, _("%s, with aliases written out") % too_many())

    def refusal(self, event: Any, cause: str) -> InputError:
        return refusal(self.name, cause, in_line(event.start_mark.line + 1))


def _note(lines: Lines, step: str | int, event: Any) -> Lines:
    inner: Lines = {}
    lines[step] = (event.start_mark.line + 1, inner)
    return inner


def parse_yaml(text: str, name: str, lines: Lines | None = None) -> Any:
    """Fills `lines` if it is given. Only a diagnostic needs them, and they take a while."""
    try:
        return _Builder(text, name).document(lines)
    except yaml.MarkedYAMLError as error:
        cause = f"{error.problem} {error.context or ''}".strip()
        if error.context and "alias" in error.context:
            cause = _("a pattern that starts with * must be in quotes")
        elif "nesting depth" in cause:
            cause = _("it nests deeper than the limit of %s levels") % MAX_DEPTH
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        if re.match(r" *\t", "".join(text.split("\n")[line - 1 : line])):
            cause = _("indent with spaces, not with tabs")
        raise refusal(name, _("is not valid YAML: %s") % cause, in_line(line)) from error
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise refusal(name, _("holds a control character, which is not text"), in_line(line)) from error
