"""Reads weekdays as registrars and students write them, in English and German."""

import re
from functools import lru_cache

from studyplanner.files import heading, quoted
from studyplanner.translation import gettext as _

DAY_NAMES = (
    "mondays monday montags montag mon mo m",
    "tuesdays tuesday dienstags dienstag tues tue die tu di t",
    "wednesdays wednesday mittwochs mittwoch weds wed mit we mi w",
    "thursdays thursday donnerstags donnerstag thurs thur thu don th do r",
    "fridays friday freitags freitag fri fre fr f",
    "saturdays saturday samstags samstag sonnabend sat sam sa s",
    "sundays sunday sonntags sonntag sun son su so u",
)
_DAYS = {name: day for day, names in enumerate(DAY_NAMES) for name in names.split()}
_LONGEST_FIRST = sorted(_DAYS, key=len, reverse=True)
_SPANS = {
    **dict.fromkeys(("weekdays", "wochentags"), (0, 1, 2, 3, 4)),
    **dict.fromkeys(("weekend", "weekends", "wochenende"), (5, 6)),
    **dict.fromkeys(("daily", "everyday", "taglich"), (0, 1, 2, 3, 4, 5, 6)),
}
_UNSET = frozenset(
    {"", "arranged", "arr", "byarrangement", "tobearranged", "byappointment", "appt", "tba", "tbd", "tbc"}
    | {"tobeannounced", "tobedetermined", "none", "null", "nan", "na", "online", "async", "asynchronous"}
    | {"nv", "nvb", "nachvereinbarung", "nachabsprache", "nn", "offen", "keine"}
)
_TO = re.compile(r"[–—]|\b(?:to|through|thru|bis)\b")
_RANGE = re.compile(r"(?<![a-z-])([a-z]+)-([a-z]+)(?![a-z-])")
_BETWEEN = re.compile(r"\b(?:and|und)\b|[\s,;/&+|._-]+")
_MAX_LENGTH = 100


class UnreadableError(ValueError):
    """Says that a cell or a typed value cannot be used. The message gives the cause."""


@lru_cache(maxsize=1000)
def is_unset(text: str) -> bool:
    """Whether a cell says that it has no value, as `TBA` does."""
    return heading(text) in _UNSET


def parse_days(text: str) -> tuple[int, ...]:
    if is_unset(text):
        return ()
    if heading(text) in _SPANS:
        return _SPANS[heading(text)]
    if len(text) > _MAX_LENGTH:
        raise _no_weekdays_error(text)
    if text == "SU":
        raise UnreadableError(_('"SU" may be Sunday or the whole weekend; write Sun, or Sat Sun'))
    plain = " ".join(_TO.sub("-", text.lower()).replace(".", " ").split())
    plain = _RANGE.sub(lambda found: _expand_day_range(found[1], found[2], text), re.sub(" ?- ?", "-", plain))
    days: list[int] = []
    for word in filter(None, _BETWEEN.split(plain)):
        names = _split_into_day_names(word) or ()
        start = len(days)
        for at, name in enumerate(names):
            days += _days_meant_by_name(name, days, after_letter=at > 0 and len(names[at - 1]) == 1)
        # Days that are run together, as in MWF, must be in order, which tells them from ordinary words.
        run = days[start + (days[start : start + 1] == [6]) :]
        if not names or run != sorted(set(run)):
            raise _no_weekdays_error(text)
    return tuple(sorted(set(days)))


def _days_meant_by_name(name: str, before: list[int], after_letter: bool) -> list[int]:
    """Returns the days that a name means: the second T of `MTWTF` is Thursday, `SU` in `MTWRFSU` two."""
    if name == "t" and before[-1:] in ([1], [2]):
        return [3]
    if name == "s" and before[-1:] == [5]:
        return [6]
    return [5, 6] if name == "su" and after_letter and 5 not in before else [_DAYS[name]]


@lru_cache(maxsize=1000)
def _split_into_day_names(word: str) -> tuple[str, ...] | None:
    if not word:
        return ()
    for name in filter(word.startswith, _LONGEST_FIRST):
        if (rest := _split_into_day_names(word[len(name) :])) is not None:
            return (name, *rest)
    return None


def _expand_day_range(first: str, last: str, text: str) -> str:
    if first not in _DAYS or last not in _DAYS:
        raise _no_weekdays_error(text)
    length = (_DAYS[last] - _DAYS[first]) % 7
    if len(first) == 1 and length == 2:
        cause = _("%s may be two days or three; list them, as in Mon Wed")
        raise UnreadableError(cause % quoted(text))
    return " ".join(DAY_NAMES[(_DAYS[first] + step) % 7].split()[1] for step in range(length + 1))


def _no_weekdays_error(text: str) -> UnreadableError:
    return UnreadableError(_("%s names no weekdays such as Mon Wed, MWF or Mon-Fri") % quoted(text))
