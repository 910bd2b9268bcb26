"""Reads YAML as lists, mappings and text, from the parser's events.

`yaml.load` would read `NO` as false and `6.100` as 6.1. `yaml.compose` takes half as long again for a large
catalogue, and builds all of a file before a limit can refuse it.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from typing import Any

import yaml

from studyplanner.diagnostics import InputError, in_line
from studyplanner.files.fields import Unquoted
from studyplanner.files.text import printable, quoted, refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

_CHARACTERS_PER_VALUE = 100


class YamlReader:
    def __init__(self, text: str, name: str, max_values: int) -> None:
        self._text, self._name, self._max_values = text, name, max_values
        self._events: Any = iter(yaml.CBaseLoader(text).get_event, None)
        self._unquoted = cache(lambda text: None if text in ("", "~", "null") else Unquoted(text))
        self._anchors: dict[str, tuple[Any, int]] = {}
        """Each anchor's value, and how many values an alias to it adds."""
        self._values = 0

    def read(self) -> Any:
        """Returns the file's only document. An empty document, as after a last `---`, is ignored."""
        document = None
        try:
            for event in self._events:
                if isinstance(event, yaml.NodeEvent) and (value := self._value(event)) is not None:
                    if document is not None:
                        raise self._refusal(event, _("a second document starts here; a file holds one"))
                    document = value
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from error
        except yaml.reader.ReaderError as error:
            place = in_line(self._text.encode()[: error.position].count(b"\n") + 1)
            raise refusal(self._name, _("holds a control character, which is not text"), place) from error
        return document

    def _value(self, event: Any) -> Any:
        values_before = self._values
        if type(event) is yaml.ScalarEvent:
            value: Any = self._unquoted(event.value) if event.implicit[0] else event.value
            self._values += 1 + len(event.value) // _CHARACTERS_PER_VALUE
        elif type(event) is not yaml.AliasEvent:
            self._values += 1
            is_list = type(event) is yaml.SequenceStartEvent
            value = list(map(self._value, self._members())) if is_list else self._mapping(event)
        elif event.anchor in self._anchors:
            value, size = self._anchors[event.anchor]
            self._values += size
        else:
            cause = _("*%s names no anchor; put a pattern that starts with * in quotes")
            raise self._refusal(event, cause % printable(event.anchor))
        if self._values > self._max_values:
            cause = _("holds more than the limit of %s values") % figure(self._max_values)
            raise self._refusal(event, _("%s, with aliases written out") % cause)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - values_before
        return value

    def _members(self) -> Iterator[Any]:
        """Yields the first event of each item or key, up to the end of the open list or mapping."""
        return takewhile(lambda event: isinstance(event, yaml.NodeEvent), self._events)

    def _mapping(self, start: Any) -> dict[str, Any]:
        pairs: dict[str, Any] = {}
        for event in self._members():
            key = self._value(event)
            if not isinstance(key, str):
                raise self._refusal(event, _("a key must be text"))
            if key in pairs:
                raise self._refusal(event, _("the key %s is given twice") % quoted(key))
            pairs[str(key)] = self._value(next(self._events))
        merged = pairs.pop("<<", [])
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, dict):
                raise self._refusal(start, _("<< must be followed by keys with values"))
            pairs |= {key: value for key, value in source.items() if key not in pairs}
        return pairs

    def _refusal(self, event: Any, cause: str) -> InputError:
        return refusal(self._name, cause, in_line(event.start_mark.line + 1))

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        cause = f"{error.problem} {error.context or ''}".strip()
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        if re.match(r" *\t", "".join(self._text.split("\n")[line - 1 : line])):
            cause = _("indent with spaces, not with tabs")
        elif "alias" in cause:
            cause = _("a pattern that starts with * must be in quotes")
        elif "nesting depth" in cause:
            raise RecursionError  # `read_document` words this error, as it does when Python's stack is full.
        return refusal(self._name, _("is not valid YAML: %s") % cause, in_line(line))
