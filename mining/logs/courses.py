"""Matches the course codes of a log to the programme's courses."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from mining.logs.text import with_umlauts_spelled

_MOST_COMPARED = 1000


def course_key(text: str) -> str:
    """Returns a key that is the same for `CS 101`, `cs-101` and `CS101`, but not for `1-11` and `11-1`."""
    return re.sub(r"(?<!\d)[\s_-]+|[\s_-]+(?!\d)", "", with_umlauts_spelled(text))


class Courses:
    """Looks up the programme's courses by their codes and by the other names that they go by."""

    def __init__(self, names: Mapping[str, Sequence[str]]) -> None:
        self._names = names
        pairs = {(course_key(name), code) for code, others in names.items() for name in others if name}
        uses = Counter(key for key, _ in pairs)
        self._by_key = {key: code for key, code in sorted(pairs) if uses[key] == 1}
        self._by_key |= {course_key(code): code for code in names}

    def __contains__(self, code: str) -> bool:
        return code in self._names

    def __bool__(self) -> bool:
        return bool(self._names)

    def find(self, text: str) -> str | None:
        return text if text in self._names else self._by_key.get(course_key(text))

    def nearest(self, text: str) -> str | None:
        """Returns the code of a course with a similar code or name, for the user to confirm."""
        key = course_key(text)
        alike = [other for other in self._by_key if other[:1] == key[:1]][:_MOST_COMPARED]
        matches = get_close_matches(key, alike, n=1, cutoff=0.85)
        return self._by_key[matches[0]] if matches else None

    def codes(self, rows: Mapping[str, int], chosen: Mapping[str, str]) -> dict[str, str]:
        """Maps each spelling in `rows` to the programme's code, or else to the log's usual spelling of it."""
        matched = {course_key(text): self.find(code) or code for text, code in chosen.items()}
        usual: dict[str, str] = {}
        for text in sorted(rows, key=lambda text: (not _looks_like_code(text), -rows[text], text)):
            usual.setdefault(course_key(text), text)
        return {t: matched.get(course_key(t)) or self.find(t) or usual[course_key(t)] for t in rows}


def _looks_like_code(text: str) -> bool:
    return text.isupper() and any(map(str.isdigit, text))
