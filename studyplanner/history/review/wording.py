"""Puts defaults and rates into words for the pages."""

from calendar import month_abbr
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.dates import MONTHS_3
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from mining.privacy import MIN_STUDENTS
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.describe import course_title, season_text
from studyplanner.curriculum.explain import advice_text, evidence_text
from studyplanner.curriculum.programme import Programme
from studyplanner.translation import percentage

Data = Mapping[str, Any]
"""A set of figures in the JSON form in which mining stores them."""


@dataclass(frozen=True)
class WordedDefault:
    default: Default
    title: str
    advice: str
    evidence: str
    applies: bool
    """Whether the programme still has every course that the default names."""


def word_default(rules: Programme, default: Default) -> WordedDefault:
    applies = all(code in rules.by_code for code in (default.course, default.other) if code)
    title = course_title(rules, default.course)
    return WordedDefault(default, title, advice_text(rules, default), evidence_text(rules, default), applies)


def outcome_summary(evidence: Data) -> str:
    """Says without statistics what speaks for advice from results. Returns "" for other advice."""
    if "adjusted_met" not in evidence:
        return ""
    text = _(
        "Of 100 comparable students, %(met)d pass at the first try when they do so, and %(missed)d otherwise."
    )
    later = {
        "held": _("Later students confirmed it."),
        "unclear": _("Among later students it was less clear."),
        "untested": _("There were too few later students to check it."),
    }
    passes = {side: round(100 * evidence[f"adjusted_{side}"]) for side in ("met", "missed")}
    return f"{text % passes} {later[evidence['later']['verdict']]}"


def share_text(share: Data) -> str:
    """Words a rate for a chart. Mining gives only a bound where the rate would identify a few students."""
    sign = {None: "", "at_least": "≥", "at_most": "≤"}[share["bound"]]
    return sign + percentage(share["rate"])


def count_text(students: int | None) -> str:
    """Words a count of students. Mining hides a small count, and does not tell it from zero."""
    return str(intcomma(students)) if students else _("under %(floor)d") % {"floor": MIN_STUDENTS}


def cohort_name(cohort: Data) -> str:
    return " – ".join(map(term_label, dict.fromkeys((cohort["first"], cohort["last"]))))


def term_label(label: object) -> str:
    """Translates a log's term, which is stored under an English name such as `Summer 2026` or `Oct 2025`."""
    name, space, year = str(label).partition(" ")
    month = MONTHS_3.get(list(month_abbr).index(name)) if name in month_abbr else None
    name = capfirst(str(month)) if month else season_text(name)
    return f"{name}{space}{year}"
