"""The words of logs and transcripts: one TOML table for each language, and any that the host adds."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from mining.logs.limits import LogError
from mining.logs.text import quoted_list, squeezed

HOST_FOLDER = "STUDYPLANNER_LOG_LANGUAGES"
"""The environment variable that names a folder of further tables."""

_OVERLAPPING = ("headers", "phrases")

Words = Mapping[str, frozenset[str]]
Table = Mapping[str, Mapping[str, str]]


@cache
def words(section: str) -> Words:
    """Returns the `squeezed` words under each key of a section, in all languages."""
    known: dict[str, set[str]] = {}
    for table in _own_tables():
        for key, entries in _section_words(table, section):
            known.setdefault(key, set()).update(entries)
    for path in _host_tables():
        for key, entries in _section_words(_read_host_table(path), section):
            if key not in known:
                cause = f"has no key “{key}”; it has {quoted_list(known, most=40)}"
                raise LogError(cause, f"{path.name}, [{section}]")
            # Headers and phrases may name several things. Any other word has one meaning: the host's wins.
            for other in known.values() if section not in _OVERLAPPING and key != "negation" else ():
                other -= entries
            known[key] |= entries
    return {key: frozenset(entries) for key, entries in known.items()}


@cache
def keys(section: str) -> Mapping[str, str]:
    """Maps each word of a section to the key that it stands under."""
    return {word: key for key, entries in words(section).items() if key != "negation" for word in entries}


@cache
def _own_tables() -> list[Table]:
    return [_read_word_table(path) for path in sorted(Path(__file__).parent.glob("*.toml"))]


def _host_tables() -> list[Path]:
    folder = os.environ.get(HOST_FOLDER)
    if folder and not Path(folder).is_dir():
        raise LogError("names no folder", HOST_FOLDER)
    return sorted(Path(folder).glob("*.toml")) if folder else []


def _read_word_table(path: Path) -> Table:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except (OSError, ValueError) as error:
        raise LogError(f"cannot be read as TOML in UTF-8: {error}", path.name) from error


def _read_host_table(path: Path) -> Table:
    """Reads one of the host's tables, which may have only the sections that ours have."""
    table, sections = _read_word_table(path), sorted(set().union(*_own_tables()))
    for section, entries in table.items():
        if section not in sections or not isinstance(entries, dict):
            known = ", ".join(f"[{name}]" for name in sections)
            raise LogError(f"is none of {known}", f"{path.name}, {section}")
        if not all(isinstance(text, str) for text in entries.values()):
            raise LogError("needs each key's words as one text, with commas", f"{path.name}, [{section}]")
    return table


def _section_words(table: Table, section: str) -> Iterator[tuple[str, set[str]]]:
    for key, text in table.get(section, {}).items():
        yield key, set(map(squeezed, text.split(","))) - {""}
