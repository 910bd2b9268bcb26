"""Finds the names of areas that only keep them apart, by a serial number or a filler."""

import re
from collections.abc import Sequence

from mining.logs import languages
from mining.logs.text import squeezed
from studyplanner.curriculum.programme import Area, Programme

_REPEAT = re.compile(r" \(\d{1,2}\)$")
_ENDING = re.compile(r"(.+)(?:[ .]\d{1,2}|[,:] ([^,:]+))")
_NUMBERED = re.compile(r"(\w+) (?:\d{1,2}|[a-z])", re.IGNORECASE)


def own_name(member: Programme, area: Area) -> str:
    """Without an added programme's code, and without the number that tells a repeated name apart."""
    return _REPEAT.sub("", area.name.removeprefix(f"{member.code}: "))


def is_serial(name: str, above: Sequence[str]) -> bool:
    """Whether it says nothing that the names above it do not, as "Core 2" under "Core", or "Option B"."""
    while name.casefold() not in map(str.casefold, above):
        if (numbered := _NUMBERED.fullmatch(name)) and is_word(numbered[1], "serial"):
            break
        ending = _ENDING.fullmatch(name)
        if not ending or (ending[2] and not is_word(ending[2], "filler")):
            return False
        name = ending[1]
    return True


def is_word(text: str, key: str) -> bool:
    return squeezed(text) in languages.words("areas")[key]
