"""Reads YAML as lists, mappings and text, from the parser's events.

`yaml.load` would read `NO` as false and `6.100` as 6.1. `yaml.compose` takes half as long again for a large
catalogue, and builds all of a file before a limit can refuse it.
"""

import re
from functools import cache
from typing import Any

import yaml

from studyplanner.diagnostics import InputError, in_line
from studyplanner.files.documents.fields import Unquoted
from studyplanner.files.documents.limits import MAX_DEPTH, MAX_ITEMS, MAX_VALUES, exceeded_limit
from studyplanner.files.text import printable, quoted, refusal
from studyplanner.translation import gettext as _

_NULLS = ("", "~", "null")
_CHARACTERS_PER_VALUE = 100


class YamlReader:
    def __init__(self, text: str, name: str) -> None:
        self._text, self._name = text, name
        self._events: Any = iter(yaml.CBaseLoader(text).get_event, None)
        self._unquoted = cache(lambda text: None if text in _NULLS else Unquoted(text))
        self._anchors: dict[str, tuple[Any, int]] = {}
        """Each anchor's value, and how many values an alias to it adds."""
        self._values = 0

    def read(self) -> Any:
        """Returns the file's only document. An empty document, as after a last `---`, is ignored."""
        document = None
        try:
            for event in self._events:
                if isinstance(event, yaml.NodeEvent) and (value := self._value(event, 1)) is not None:
                    if document is not None:
                        raise self._refusal(event, _("a second document starts here; a file holds one"))
                    document = value
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from error
        except yaml.reader.ReaderError as error:
            place = in_line(self._text.encode()[: error.position].count(b"\n") + 1)
            raise refusal(self._name, _("holds a control character, which is not text"), place) from error
        return document

    def _value(self, event: Any, depth: int) -> Any:
        values_before = self._values
        if type(event) is yaml.ScalarEvent:
            value = self._unquoted(event.value) if event.implicit[0] else event.value
            self._values += 1 + len(event.value) // _CHARACTERS_PER_VALUE
        elif type(event) is not yaml.AliasEvent:
            self._values += 1
            value = self._collection(event, depth)
        elif event.anchor in self._anchors:
            value, size = self._anchors[event.anchor]
            self._values += size
        else:
            cause = _("*%s names no anchor; put a pattern that starts with * in quotes")
            raise self._refusal(event, cause % printable(event.anchor))
        if self._values > MAX_VALUES:
            cause = _("%s, with aliases written out") % exceeded_limit(values=self._values)
            raise self._refusal(event, cause)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - values_before
        return value

    def _collection(self, start: Any, depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise self._refusal(start, exceeded_limit(depth))
        if type(start) is yaml.MappingStartEvent:
            return self._mapping(start, depth)
        items = []
        while type(event := next(self._events)) is not yaml.SequenceEndEvent:
            items.append(self._value(event, depth + 1))
            if len(items) > MAX_ITEMS:
                raise self._refusal(start, exceeded_limit(items=len(items)))
        return items

    def _mapping(self, start: Any, depth: int) -> dict[str, Any]:
        pairs: dict[str, Any] = {}
        while type(event := next(self._events)) is not yaml.MappingEndEvent:
            key = self._value(event, depth + 1)
            if not isinstance(key, str):
                raise self._refusal(event, _("a key must be text"))
            if key in pairs:
                raise self._refusal(event, _("the key %s is given twice") % quoted(key))
            pairs[str(key)] = self._value(next(self._events), depth + 1)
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
            cause = _("it nests deeper than the limit of %s levels") % MAX_DEPTH
        return refusal(self._name, _("is not valid YAML: %s") % cause, in_line(line))
