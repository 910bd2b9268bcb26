from collections.abc import Mapping
from typing import Any

from django import template
from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from mining.privacy import MIN_STUDENTS
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.history.models import MiningRun
from studyplanner.history.published.advice import current_advice
from studyplanner.history.review.wording import count_text, share_text, term_label, word_default
from studyplanner.history.services import fits_rules
from studyplanner.translation import percentage

register = template.Library()
register.filter(term_label)
register.filter(count_text)
register.filter("as_percent", percentage)


@register.filter
def seat_count(students: int | None) -> str:
    return str(intcomma(students)) if students else f"<{MIN_STUDENTS}"


@register.filter
def note_text(note: Mapping[str, Any]) -> str:
    return str(note.get("translations", {}).get(get_language(), note["text"]))


@register.simple_tag
def why_outdated(programme: Programme, run: MiningRun | None) -> str:
    """Says why the run's figures are out of date, or returns "" if mining again would change nothing."""
    if list(programme.logs.values_list("pk", flat=True)) != (run.logs if run else []):
        return _("The logs have changed since they were last mined.")
    if run is None:
        return ""
    if not fits_rules(run, programme):
        return _("The rules have changed since these figures were worked out.")
    if "paths" not in run.findings or "withdrew" not in run.findings["insight"]["hurdles"]:
        return _("These figures are from an earlier release: they are fewer, and count withdrawals as fails.")
    return ""


@register.inclusion_tag("history/_course_advice.html")
def course_advice(programme: Programme, code: str) -> dict[str, Any]:
    """Shows a course's pass rate and published advice, the highest weight first."""
    advice, rules = current_advice(programme), regulations(programme)
    defaults = sorted((d for d in advice.defaults if d.course == code), key=lambda default: -default.rho)
    facts = advice.courses.get(code, {})
    rate = facts.get("pass_rate")
    return {
        "facts": facts,
        "pass_rate": rate and share_text(rate),
        "pieces": [word_default(rules, default) for default in defaults],
        "simulated": advice.simulated,
    }
