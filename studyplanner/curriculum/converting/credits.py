"""Reads a course's credits as published, such as `3 OR 4 hours.`, ` 1-3` or `7,5 ECTS`."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from studyplanner.curriculum.formats.values import json_number
from studyplanner.curriculum.limits import MAX_COURSE_CREDITS

_NUMBER = r"(?:\d{1,5}(?:\.\d{1,6}|,(?:5|25|75|0)0?(?![\d,]))?|\.\d{1,3})"
_SIZES = rf"(?<![\d.]){_NUMBER}(?: ?(?:[-–—/,]{{1,2}}|,? ?(?:to|or|bis|oder)) ?{_NUMBER}){{0,12}}(?!\d)"
_UNIT = (
    r"(?:semester |quarter )?(?:credit|unit|ects|cp\b|lp\b|cr\b|uoc|leistungspunkt|point|hp\b|cfu|s\.?h\b)"
)
_ANY = re.compile(_SIZES, re.IGNORECASE)
_WITH_UNIT = re.compile(rf"({_SIZES}) ?{_UNIT}", re.IGNORECASE)
# Matches the hours of lecture, laboratory and so on that follow the credits in `3 (3-0-6)`.
_BREAKDOWN = re.compile(r"(?<=[\w.]) ?\([^()]*\)")


class PublishedCredits(NamedTuple):
    low: Decimal
    high: Decimal
    sure: bool
    """Whether the text has no other figures that could be the credits."""

    @property
    def data(self) -> int | float | str:
        low, high = json_number(self.low), json_number(self.high)
        return low if low == high else f"{low}-{high}"


@lru_cache(maxsize=512)
def read_credits(text: str) -> PublishedCredits | None:
    text = " ".join(text[:300].split())
    if not _WITH_UNIT.search(text) and _ANY.search(shorter := _BREAKDOWN.sub("", text)):
        text = shorter
    found = list(dict.fromkeys(_WITH_UNIT.findall(text) or _ANY.findall(text)))
    # A spreadsheet's error, as in #DIV/0!, is no figure.
    if not found or text.startswith("#"):
        is_zero = re.match("(?i)no[n ]?-?credit|zero", text)
        return PublishedCredits(Decimal(0), Decimal(0), True) if is_zero else None
    sizes = [round(Decimal(number.replace(",", ".")), 3) for number in re.findall(_NUMBER, found[0])]
    if max(sizes) > MAX_COURSE_CREDITS:
        return None
    if len(sizes) == 2 and not sizes[1]:
        return PublishedCredits(sizes[0], sizes[0], True)
    if sizes != sorted(sizes) and "-" in found[0]:
        return PublishedCredits(sizes[0], sizes[0], False)
    return PublishedCredits(min(sizes), max(sizes), len(found) == 1 and not text.startswith("-"))
