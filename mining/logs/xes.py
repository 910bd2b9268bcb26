"""Reads and writes XES, the format of process mining tools. A trace is a student and an event an attempt."""

import math
import re
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from xml.sax.saxutils import quoteattr

import numpy as np
from lxml import etree

from mining.logs.limits import MAX_COLUMNS, MAX_EVENTS, LogError
from mining.logs.log import OPEN, CleanedLog
from mining.logs.sheet import LogColumn, LogSheet, Mask
from mining.logs.students import pseudonym_text
from mining.logs.vocabulary import MEANINGS
from mining.translation import figure, gettext_noop
from mining.translation import gettext as _

_STUDENT, _POSITION = "case:concept:name", "position in the trace"
_MAX_DEPTH = 50
_COMPLETING = ("", "complete", "unknown")
_PLACEHOLDERS = ("", "__invalid__", "unknown", "default", "name", "string")
_NO_TIME = ("1970-01-01", "1969-12-31")
_DECLARATION = re.compile(
    rb"<\?xml[^>]{1,40}encoding=.((?:utf-8|iso|latin|windows|cp|koi|shift|euc|gb|big)[\w-]{0,12})",
    re.IGNORECASE,
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def is_xml(content: bytes) -> bool:
    start = content[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith((b"<?xml", b"<log", b"<!"))


def declared_text(content: bytes) -> str | None:
    """Decodes the file as its XML declaration says. Returns None if there is none, or if it is wrong."""
    declared = _DECLARATION.match(content)
    try:
        return content.decode(declared[1].decode()) if declared else None
    except (LookupError, UnicodeError):
        return None


def read_xes(text: str) -> LogSheet:
    """Returns a column for each attribute of events, and one named `case:…` for each attribute of traces."""
    reader = _XesReader()
    parser = etree.XMLParser(target=reader, encoding="utf-8")  # type: ignore[arg-type]
    try:
        etree.fromstring(text.lstrip().encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = _("is not well-formed XML: %s") % error.msg.rpartition(", line")[0].strip()
        raise LogError(cause, _("line %s") % error.lineno) from error
    return reader.sheet()


class _XesReader:
    """Takes lxml's stream of tags, so that memory grows with the events rather than with the markup."""

    def __init__(self) -> None:
        self._path: list[str] = []
        self._cells: dict[str, list[str]] = {_STUDENT: [], _POSITION: []}
        self._texts: dict[str, str] = {}
        self._trace: dict[str, str] = {}
        self._traces = self._events = self._first_event = 0
        self._prefix = ""
        self._defaults: dict[str, str] = {}

    def doctype(self, *_parts: object) -> None:
        raise LogError(_("has a DOCTYPE, which XES does not use"))

    def close(self) -> None:
        """Does nothing: lxml calls `close` even after an error, so `sheet` builds the result."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path.append(tag.rpartition("}")[2])
        key, value = attributes.get("key", ""), attributes.get("value", "")
        match self._path:
            case ["log", "trace", "event", _]:
                self._set(key, self._events - 1, value)
            case ["log", "trace", "event"]:
                self._events += 1
                if self._events > MAX_EVENTS:
                    raise LogError(_("has more than the limit of %s events") % figure(MAX_EVENTS))
            case ["log", "trace", _]:
                self._trace[f"case:{key}"] = value
            case ["log", "global"]:
                self._prefix = "case:" if attributes.get("scope") == "trace" else ""
            case ["log", "global", _] if len(self._defaults) < MAX_COLUMNS:
                # Most tools declare only placeholders as the defaults for missing attributes.
                if value.lower() not in _PLACEHOLDERS and not value.startswith(_NO_TIME):
                    self._defaults[self._prefix + key] = value
            case [root] if root != "log":
                raise LogError(_("is XML but not XES: it starts with <%s> instead of <log>") % root[:40])
            case path if len(path) > _MAX_DEPTH:
                raise LogError(_("nests deeper than the limit of %s levels") % _MAX_DEPTH)

    def end(self, _tag: str) -> None:
        if self._path.pop() != "trace" or len(self._path) != 1:
            return
        self._traces += 1
        # A default name for all nameless traces would make them one student.
        shared = self._defaults | {_STUDENT: f"trace {self._traces}"} | self._trace
        for position, event in enumerate(range(self._first_event, self._events), 1):
            self._set(_POSITION, event, str(position))
            for key, value in shared.items():
                self._set(key, event, value)
        self._trace, self._first_event = {}, self._events

    def _set(self, key: str, event: int, value: str) -> None:
        """Keeps an event's first value for a key. Attributes past the limit on columns are left out."""
        cells = self._cells.get(key)
        if cells is None:
            if len(self._cells) >= MAX_COLUMNS:
                return
            cells = self._cells[key] = []
        if len(cells) <= event:
            cells.extend([self._defaults.get(key, "")] * (event - len(cells)))
            cells.append(self._texts.setdefault(value, value))

    def sheet(self) -> LogSheet:
        """Returns the events, which are numbered from 1: lxml's line numbers are unreliable in long files."""
        if not self._events:
            raise LogError(_("has no events"))
        columns = {
            key: LogColumn.of(key, cells + [""] * (self._events - len(cells)))
            for key, cells in self._cells.items()
            if key
        }
        unusable: tuple[tuple[str, Mask], ...] = ()
        if lifecycle := columns.pop("lifecycle:transition", None):
            unfinished = lifecycle.where(lambda value: value.lower() not in _COMPLETING)
            unusable = ((gettext_noop("an event that completes nothing"), unfinished),)
        return LogSheet(tuple(columns.values()), np.arange(self._events) + 1, unusable, ordered_by=_POSITION)


_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<log xes.version="1849-2016" xmlns="http://www.xes-standard.org/">
<extension name="Concept" prefix="concept" uri="http://www.xes-standard.org/concept.xesext"/>
<extension name="Time" prefix="time" uri="http://www.xes-standard.org/time.xesext"/>
<global scope="trace"><string key="concept:name" value="__INVALID__"/></global>
<global scope="event">{event_globals}</global>
<classifier name="Course" keys="concept:name"/>
<int key="format" value="1"/>
<string key="description" value="Timestamps stand for the order of terms, half a year each."/>
"""
_FIRST_YEAR = 2000
_TIMES = ("start_timestamp", "time:timestamp")


def write_xes(log: CleanedLog) -> Iterator[bytes]:
    """Yields the file, a trace at a time. Each event spans its term, so a term's courses are concurrent."""
    courses = [_xml_attribute("string", "concept:name", course) for course in log.courses]
    term_key = "term" if log.calendar else "term of study"
    terms = [
        _xml_attribute("string", term_key, label) + _term_time_attributes(n)
        for n, label in enumerate(log.terms)
    ]
    known = log.rows["outcome"].ne(OPEN).any()
    outcomes = [_xml_attribute("string", "outcome", meaning) if known else "" for meaning in MEANINGS]
    rows = log.rows.sort_values(["student", "term", "course"])
    everywhere = ["concept:name", term_key, *(["outcome"] if known else [])]
    declared = [_xml_attribute("string", key, "__INVALID__") for key in everywhere]
    declared += [_xml_attribute("date", key, f"{_NO_TIME[0]}T00:00:00+00:00") for key in _TIMES]
    yield _HEAD.format(event_globals="".join(declared)).encode()
    for student, attempts in groupby(rows.itertuples(index=False), attrgetter("student")):
        events = "".join(
            f"<event>{courses[row.course]}{terms[row.term]}{outcomes[row.outcome]}{_credits_attribute(row.credits)}</event>\n"
            for row in attempts
        )
        name = _xml_attribute("string", "concept:name", pseudonym_text(student))
        yield f"<trace>{name}\n{events}</trace>\n".encode()
    yield b"</log>\n"


def _xml_attribute(kind: str, key: str, value: str) -> str:
    return f'<{kind} key="{key}" value={quoteattr(_NOT_XML.sub("", value))}/>'


def _credits_attribute(credits: float) -> str:
    return "" if math.isnan(credits) else f'<float key="credits" value="{credits:g}"/>'


def _term_time_attributes(position: int) -> str:
    year, half = divmod(position, 2)
    times = [f"{_FIRST_YEAR + year}-{6 * half + month:02}-01T00:00:00+00:00" for month in (1, 6)]
    return "".join(_xml_attribute("date", key, time) for key, time in zip(_TIMES, times, strict=True))
