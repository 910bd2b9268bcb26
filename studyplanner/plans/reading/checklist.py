"""The checklist of a plan's assumptions, which the student ticks off."""

import hashlib
from collections.abc import Container
from dataclasses import dataclass, replace

from django.utils import translation

from studyplanner.curriculum.explain.area_names import assumption_text
from studyplanner.curriculum.plan import Assumption
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.term_names import with_term_names


@dataclass(frozen=True)
class ChecklistItem:
    key: str
    text: str
    original: str
    """The text in English. Ticks are stored under it, so that they hold in every language."""
    confirmed: bool
    for_slots: bool
    """Whether only stand-ins need the assumption, so that another choice may remove it."""
    about_grades: bool
    is_ahead: bool
    """Whether the assumption is about grades still to be earned, which nobody can confirm."""


def checklist(audited: AuditedVariant) -> list[ChecklistItem]:
    stand_ins = {code for code, _term in audited.open}
    names_terms = audited.weeks or any(transfer.term for transfer in audited.student.transfer)
    to_come = {each.course for each in audited.running}.union(*audited.schedule)
    shown = _assumptions(audited)
    texts = [assumption_text(audited.programme, each.text) for each in shown]
    with translation.override("en"):
        originals = _assumptions(replace(audited)) if shown else ()
    return [
        ChecklistItem(
            # The key is a hash, since a browser would rewrite the line breaks of the text itself.
            hashlib.sha256(original.text.encode()).hexdigest()[:16],
            with_term_names(text, audited.dates, audited.student) if names_terms else text,
            original.text,
            original.text in audited.saved.confirmed,
            bool(each.courses) and stand_ins.issuperset(each.courses),
            each.about_grades,
            each.about_grades and to_come.issuperset(each.courses),
        )
        for each, text, original in zip(shown, texts, originals, strict=True)
        if not each.out_of_reach
    ]


def ticked_assumptions(audited: AuditedVariant, keys: Container[str]) -> list[str]:
    """Returns the English texts of the ticked assumptions, to be stored as confirmed."""
    return [item.original for item in checklist(audited) if item.key in keys and not item.is_ahead]


def _assumptions(audited: AuditedVariant) -> tuple[Assumption, ...]:
    return audited.audit.assumptions if audited.audit else ()
