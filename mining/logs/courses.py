"""Which of the programme's courses a code in the log means."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from mining.logs.text import plain

_MOST_COMPARED = 1000


def course_key(text: str) -> str:
    """The same for `CS 101`, `cs-101` and `CS101`, but not for `1-11` and `11-1`."""
    return re.sub(r"(?<!\d)[\s_-]+|[\s_-]+(?!\d)", "", plain(text))


class Courses:
    """The programme's codes, each with the other names that the course goes by."""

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
        """A course that may be meant, for the user to confirm."""
        key = course_key(text)
        alike = [other for other in self._by_key if other[:1] == key[:1]][:_MOST_COMPARED]
        matches = get_close_matches(key, alike, n=1, cutoff=0.85)
        return self._by_key[matches[0]] if matches else None

    def codes(self, rows: Mapping[str, int], chosen: Mapping[str, str]) -> dict[str, str]:
        """For each spelling, given with its number of rows, the programme's code or else one of the log's."""
        matched = {course_key(text): self.find(code) or code for text, code in chosen.items()}
        usual: dict[str, str] = {}
        for text in sorted(rows, key=lambda text: (not _looks_like_code(text), -rows[text], text)):
            usual.setdefault(course_key(text), text)
        return {t: matched.get(course_key(t)) or self.find(t) or usual[course_key(t)] for t in rows}


def _looks_like_code(text: str) -> bool:
    return text.isupper() and any(map(str.isdigit, text))
