"""YAML as plain lists, mappings and text, built from the parser's events.

PyYAML's own constructor would read `NO` as false and `6.100` as 6.1, let a repeated key overwrite the
first, and recurse as deep as the file nests.
"""

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from studyplanner.diagnostics import InputError, in_line
from studyplanner.files.documents.fields import Bare
from studyplanner.files.documents.limits import MAX_DEPTH, MAX_ITEMS, MAX_VALUES, too_deep, too_long, too_many
from studyplanner.files.text import quoted, refusal
from studyplanner.translation import gettext as _

Lines = dict[str | int, tuple[int, "Lines | None"]]
"""For each key or position of a collection: its line, and the same for what it holds."""

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null")
_MERGE = "<<"
_CHARACTERS_PER_VALUE = 100


@dataclass(slots=True)
class _Open:
    """A collection whose end has not come yet."""

    value: Any
    line: int
    anchor: str | None
    values_before: int
    lines: Lines = field(default_factory=dict)
    key: str | None = None
    height: int = 0


class _Builder:
    def __init__(self, name: str) -> None:
        self.name = name
        self.stack = [_Open([], 0, None, 0)]
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        """The value, how many values it expands to, and how deep they nest."""
        self.values = 0

    def take(self, event: Any) -> None:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.ScalarEvent):
            self.scalar(event, line)
        elif isinstance(event, yaml.CollectionStartEvent):
            empty: Any = {} if isinstance(event, yaml.MappingStartEvent) else []
            self.count(1, 1, line)
            self.stack.append(_Open(empty, line, event.anchor, self.values - 1))
        elif isinstance(event, yaml.CollectionEndEvent):
            self.close(self.stack.pop())
        elif isinstance(event, yaml.AliasEvent):
            self.alias(str(event.anchor), line)

    def scalar(self, event: yaml.ScalarEvent, line: int) -> None:
        value: str | None = event.value
        if event.implicit[0]:
            value = None if value in _NULLS else Bare(value)
        size = 1 + len(event.value) // _CHARACTERS_PER_VALUE
        self.count(size, 0, line)
        if event.anchor:
            self.anchors[event.anchor] = (value, size, 0)
        self.add(value, line, None)

    def close(self, done: _Open) -> None:
        if isinstance(done.value, dict) and _MERGE in done.value:
            self.merge(done)
        if done.anchor:
            self.anchors[done.anchor] = (done.value, self.values - done.values_before, done.height + 1)
        self.stack[-1].height = max(self.stack[-1].height, done.height + 1)
        self.add(done.value, done.line, done.lines)

    def merge(self, done: _Open) -> None:
        merged = done.value.pop(_MERGE)
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, dict):
                raise self.refusal(done.line, _("<< must be followed by keys with values"))
            for key, value in source.items():
                done.value.setdefault(key, value)

    def alias(self, anchor: str, line: int) -> None:
        if anchor not in self.anchors:
            raise self.refusal(
                line, _("*%s names no anchor; put a pattern that starts with * in quotes") % anchor[:60]
            )
        value, size, height = self.anchors[anchor]
        self.count(size, height, line)
        self.stack[-1].height = max(self.stack[-1].height, height)
        self.add(value, line, None)

    def count(self, values: int, height: int, line: int) -> None:
        self.values += values
        if self.values > MAX_VALUES:
            raise self.refusal(line, _("%s, with aliases written out") % too_many())
        if len(self.stack) - 1 + height > MAX_DEPTH:
            raise self.refusal(line, too_deep())

    def add(self, value: Any, line: int, lines: Lines | None) -> None:
        parent = self.stack[-1]
        if isinstance(parent.value, list):
            parent.lines[len(parent.value)] = (line, lines)
            parent.value.append(value)
            if len(parent.value) > MAX_ITEMS:
                raise self.refusal(parent.line, too_long())
        elif parent.key is not None:
            parent.value[parent.key] = value
            parent.lines[parent.key] = (parent.lines[parent.key][0], lines)
            parent.key = None
        elif not isinstance(value, str):
            raise self.refusal(line, _("a key must be text"))
        elif value in parent.value:
            raise self.refusal(line, _("the key %s is given twice") % quoted(value))
        else:
            parent.key = str(value)
            parent.lines[parent.key] = (line, None)

    def refusal(self, line: int, cause: str) -> InputError:
        return refusal(self.name, cause, in_line(line))


def parse_yaml(text: str, name: str) -> tuple[Any, Lines | None]:
    builder = _Builder(name)
    try:
        for event in yaml.parse(text, _LOADER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        cause = f"{error.problem} {error.context or ''}".strip()
        if error.context and "alias" in error.context:
            cause = _("a pattern that starts with * must be in quotes")
        elif "nesting depth" in cause:
            cause = _("it nests deeper than the limit of %s levels") % MAX_DEPTH
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        if re.match(r" *\t", "".join(text.split("\n")[line - 1 : line])):
            cause = _("indent with spaces, not with tabs")
        raise builder.refusal(line, _("is not valid YAML: %s") % cause) from error
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise builder.refusal(line, _("holds a control character, which is not text")) from error
    top = builder.stack[0]
    documents = [(value, *top.lines[at]) for at, value in enumerate(top.value) if value is not None]
    if len(documents) > 1:
        raise builder.refusal(documents[1][1], _("a second document starts here; a file holds one"))
    return (documents[0][0], documents[0][2]) if documents else (None, None)
