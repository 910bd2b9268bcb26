"""Defaults and rates in words, for pages."""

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
"""Figures as mining stores them."""


@dataclass(frozen=True)
class Worded:
    default: Default
    title: str
    advice: str
    evidence: str
    applies: bool
    """False once a course that it names has left the programme."""


def worded(rules: Programme, default: Default) -> Worded:
    applies = all(code in rules.by_code for code in (default.course, default.other) if code)
    title = course_title(rules, default.course)
    return Worded(default, title, advice_text(rules, default), evidence_text(rules, default), applies)


def outcome_gist(evidence: Data) -> str:
    """What speaks for advice from results, without the statistics. Empty for other advice."""
    if "adjusted_met" not in evidence:
        return ""
    text = _(
        "Of 100 comparable students, %(met)d pass at the first try when they do so, and %(missed)d otherwise."
    )
    later = {
        "held": _("It held for later students."),
        "unclear": _("Among later students it was less clear."),
        "untested": _("There were too few later students to check it."),
    }
    passes = {side: round(100 * evidence[f"adjusted_{side}"]) for side in ("met", "missed")}
    return f"{text % passes} {later[evidence['later']['verdict']]}"


def share_text(share: Data) -> str:
    """A rate as a chart's label. Mining gives only a bound where the rate would single out a few students."""
    sign = {None: "", "at_least": "≥", "at_most": "≤"}[share["bound"]]
    return sign + percentage(share["rate"])


def count_text(students: int | None) -> str:
    """Mining gives no figure on a few students, and does not tell a few from none."""
    return str(intcomma(students)) if students else _("under %(floor)d") % {"floor": MIN_STUDENTS}


def cohort_name(cohort: Data) -> str:
    return " – ".join(map(term_label, dict.fromkeys((cohort["first"], cohort["last"]))))


def term_label(label: object) -> str:
    """A log's terms are stored under English names, such as `Summer 2026` or `Oct 2025`."""
    name, space, year = str(label).partition(" ")
    month = MONTHS_3.get(list(month_abbr).index(name)) if name in month_abbr else None
    name = capfirst(str(month)) if month else season_text(name)
    return f"{name}{space}{year}"
