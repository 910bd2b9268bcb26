"""What a plan takes on trust, for the student to tick off."""

import hashlib
from collections.abc import Container
from dataclasses import dataclass

from studyplanner.curriculum.plan import Assumption
from studyplanner.plans.standing import Standing


@dataclass(frozen=True)
class Item:
    key: str
    text: str
    confirmed: bool
    for_slots: bool
    """Whether only stand-ins rest on it, so that another choice may do away with it."""


def checklist(standing: Standing) -> list[Item]:
    stand_ins, transfers = {code for code, _term in standing.open}, standing.student.transfer
    return [
        Item(
            _key(each),
            standing.calendar.worded(each.text)
            if any(transfer.term for transfer in transfers)
            else each.text,
            each.text in standing.saved.confirmed and not (each.about_grades and standing.gradeless),
            bool(each.courses) and stand_ins.issuperset(each.courses),
        )
        for each in _assumptions(standing)
    ]


def ticked(standing: Standing, keys: Container[str]) -> list[str]:
    """The texts to keep as confirmed."""
    return [each.text for each in _assumptions(standing) if _key(each) in keys]


def _assumptions(standing: Standing) -> tuple[Assumption, ...]:
    return standing.audit.assumptions if standing.audit else ()


def _key(assumption: Assumption) -> str:
    """A browser would rewrite the line breaks of a text that it sends back."""
    return hashlib.sha256(assumption.text.encode()).hexdigest()[:16]
