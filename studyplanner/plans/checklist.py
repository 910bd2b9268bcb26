"""What a plan takes on trust, for the student to tick off."""

import hashlib
from collections.abc import Container
from dataclasses import dataclass, replace

from django.utils import translation

from studyplanner.curriculum.plan import Assumption
from studyplanner.plans.standing import Standing


@dataclass(frozen=True)
class Item:
    key: str
    text: str
    original: str
    """The text in English. Ticks are stored by it, so that they hold in every language."""
    confirmed: bool
    for_slots: bool
    """Whether only stand-ins rest on it, so that another choice may do away with it."""


def checklist(standing: Standing) -> list[Item]:
    stand_ins, transfers = {code for code, _term in standing.open}, standing.student.transfer
    shown = _assumptions(standing)
    with translation.override("en"):
        originals = _assumptions(replace(standing)) if shown else ()
    return [
        Item(
            # A browser would rewrite the line breaks of a text that it sends back.
            hashlib.sha256(original.text.encode()).hexdigest()[:16],
            standing.calendar.worded(each.text)
            if any(transfer.term for transfer in transfers)
            else each.text,
            original.text,
            original.text in standing.saved.confirmed and not (each.about_grades and standing.gradeless),
            bool(each.courses) and stand_ins.issuperset(each.courses),
        )
        for each, original in zip(shown, originals, strict=True)
    ]


def ticked(standing: Standing, keys: Container[str]) -> list[str]:
    """The texts to keep as confirmed."""
    return [item.original for item in checklist(standing) if item.key in keys]


def _assumptions(standing: Standing) -> tuple[Assumption, ...]:
    return standing.audit.assumptions if standing.audit else ()
