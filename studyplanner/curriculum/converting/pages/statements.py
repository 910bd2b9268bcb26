"""Reads what a page's sentences say of the whole programme: its total, credit cap and minimum averages."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.codes import SUBJECT
from studyplanner.curriculum.converting.pages.markup import PageBlock

WHOLE_DEGREE = 100
"""The fewest credits of a whole degree. A smaller total is a major's, a minor's or a short degree's."""
_AMOUNT = (
    r"(?<![\w.-])(?P<total>\d{2,3})(?: ?[-–] ?\d{2,3})?"
    rf"(?: (?:total|minimum|approved|degree))?[ -]{words.UNIT}"
)
_TOTALS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        _AMOUNT,
        rf"\b(?:total|minimum)(?: \w+){{0,2}} {words.UNIT}(?: [a-z]+){{0,7}}[:=]? (?P<total>\d{{2,3}})\b",
    )
]
_OF_THE_WHOLE = re.compile(r"(?i)\b(?:total|degree|graduat\w+|program|minor|major|certificate|bachelor)\b")
_REQUIRED = re.compile(r"(?i)\b(?:total|requir\w+|minimum|at least|fewer than|must|consists?)\b")
_NOT_ASKED = re.compile(
    r"(?i)\b(?:admi[st]\w+|accept\w+|honou?rs|distinction|transfer\w*|declar\w+|eligib\w+|appl(?:y|ica\w+)|probation"
    r"|dismissal|maximum|more than|up to|exceed\w*|residen\w+|double|second|dean's|scholarship)\b"
)
_PER_TERM = "(?:per|each|in a) (?:semester|quarter|term)"
_CAP = re.compile(
    rf"(?i)\bmaximum {words.UNIT} {_PER_TERM}:? (\d\d(?:\.\d)?)\b"
    rf"|\b(?:maximum of|no more than) (\d\d(?:\.\d)?) {words.UNIT} {_PER_TERM}"
)
_AVERAGE = re.compile(r"(?i)\bGPA\b|\bgrade[ -]point average")
_POINTS = re.compile(r"(?<![\d.])[1-3]\.\d{1,3}(?!\d)")
_OVERALL = re.compile(r"(?i)\b(?:overall|cumulative|all work)\b")
_OWN_COURSES = re.compile(
    r"(?i)\b(?:in|for|of|towards?) (?:the |all )?(?:major|minor|certificate)\b|\b(?:major|minor) (?:req|GPA)"
)
_SUBJECTS = re.compile(rf"\bin (?:all )?((?:{SUBJECT}(?:, |,? and |,? or )){{0,20}}{SUBJECT}) courses")


class StatedAmount(NamedTuple):
    value: Decimal
    text: str


class StatedAverage(NamedTuple):
    points: float
    text: str
    subjects: tuple[str, ...] | None
    """The subjects that are averaged. Empty for the programme's courses, and None for the whole record."""


@dataclass(frozen=True)
class Statements:
    total: StatedAmount | None = None
    cap: Decimal | None = None
    averages: tuple[StatedAverage, ...] = ()
    has_quarters: bool = False


def is_statement(text: str) -> bool:
    """Whether the text states the programme's total or an average, and so is about no single table."""
    total = _stated_total_credits(text)
    is_total = total and (total.value >= WHOLE_DEGREE or "total" in text.lower())
    return bool(_stated_average(text) or (is_total and not re.search(r"(?i)\bfrom\b", text)))


def read_statements(
    blocks: Sequence[PageBlock], tabs: Sequence[str], sums: Sequence[StatedAmount], is_minor: bool
) -> Statements:
    """Reads the statements. `tabs` hold requirements, and a minor ignores others. `sums` are from tables."""
    about = _blocks_about_degree(blocks, is_minor)
    own = [block for block in about if block.tab in tabs or not (is_minor or "minor" in block.tab)]
    texts = _sentences(own)
    totals = [total for text in texts if (total := _stated_total_credits(text))]
    totals += [
        StatedAmount(hours.least, b.text)
        for b in blocks
        if b.level == 1 or (b.level and words.DEGREE.search(b.text))
        if (hours := words.stated_hours(b.text))
    ]
    averages: dict[tuple[str, ...] | None, StatedAverage] = {}
    ruling = [block for block in own if block.tab in tabs or "require" in block.tab]
    for average in filter(None, map(_stated_average, _sentences(ruling))):
        averages.setdefault(average.subjects, average)
    caps = (Decimal(found[1] or found[2]) for found in map(_CAP.search, texts) if found)
    return Statements(
        _likeliest_total(totals, sums, is_minor),
        next((cap for cap in caps if cap >= 12), None),
        tuple(averages.values()),
        any(re.search(r"(?i)\bquarter (?:credit|unit|hour)", text) for text in texts),
    )


def _blocks_about_degree(blocks: Sequence[PageBlock], is_minor: bool) -> Iterator[PageBlock]:
    """Yields the blocks that are not under a heading about honours, admission or a minor."""
    aside: PageBlock | None = None
    for block in blocks:
        if aside and (block.tab != aside.tab or 0 < block.level <= aside.level):
            aside = None
        is_other = words.ANOTHER_AWARD.search(block.text) or words.ENTRY.search(block.text)
        if not aside and block.level > 1 and is_other and not (is_minor and words.MINOR.search(block.text)):
            aside = block
        if not aside:
            yield block


def _sentences(blocks: Sequence[PageBlock]) -> list[str]:
    return [each for block in blocks for text in block.lines() for each in words.sentences(text)]


def _stated_total_credits(text: str) -> StatedAmount | None:
    if _NOT_ASKED.search(text) or not _REQUIRED.search(text):
        return None
    values = [Decimal(found["total"]) for pattern in _TOTALS for found in pattern.finditer(text)]
    if not values or (max(values) < WHOLE_DEGREE and not _OF_THE_WHOLE.search(text)):
        return None
    return StatedAmount(max(values), text)


def _likeliest_total(
    said: Sequence[StatedAmount], sums: Sequence[StatedAmount], is_minor: bool
) -> StatedAmount | None:
    """Picks the total: of whole degrees' totals the most frequent, and otherwise the largest."""
    if not is_minor:
        for totals in (said, sums):
            if counts := Counter(total.value for total in totals if total.value >= WHOLE_DEGREE):
                return max(totals, key=lambda total: (counts[total.value], total.value * (totals is sums)))
    return max((total for total in (*said, *sums) if total.value < WHOLE_DEGREE), default=None)


def _stated_average(text: str) -> StatedAverage | None:
    points = set(map(float, _POINTS.findall(text)))
    if not _AVERAGE.search(text) or _NOT_ASKED.search(text) or len(points) != 1:
        return None
    if subjects := _SUBJECTS.search(text):
        return StatedAverage(points.pop(), text, tuple(re.findall(SUBJECT, subjects[1])))
    if _OWN_COURSES.search(text) and not re.search(r"(?i)upper|technical", text):
        return StatedAverage(points.pop(), text, ())
    return StatedAverage(points.pop(), text, None) if _OVERALL.search(text) else None
