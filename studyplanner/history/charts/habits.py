"""Draws all habits as one map of the courses in their usual order."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.curriculum.explain import advice_text
from studyplanner.curriculum.programme import Programme
from studyplanner.history.charts.board import CourseMap, MapCard, MapLink, lay_out
from studyplanner.history.models import Default


def usual_order_map(
    habits: Sequence[Default], facts: Mapping[str, Any], rules: Programme
) -> CourseMap | None:
    """Lays out the habits, each on the later of its courses. `facts` are mining's figures on courses."""
    decisions, links = defaultdict(list), []
    for habit in habits:
        advice = habit.to_default()
        decisions[habit.course].append(habit.decision)
        if advice.other:
            links.append(
                MapLink(advice.other, habit.course, advice_text(rules, advice), 2, f"is-{habit.decision}")
            )
    terms = _column_by_course(sorted({*decisions, *(link.source for link in links)}), links, facts, rules)
    return lay_out([_habit_card(code, term, decisions[code]) for code, term in terms.items()], links, rules)


def _column_by_course(
    codes: Sequence[str], links: Sequence[MapLink], facts: Mapping[str, Any], rules: Programme
) -> dict[str, int]:
    """Returns each course's column. One without a usual term goes after the courses that it follows."""
    known = {code: rules.by_code[code].usual_term for code in codes if code in rules.by_code}
    known |= {code: facts[code]["usual_term"] for code in codes if code in facts}
    terms = {code: known.get(code) or 1 for code in codes}
    loose = [link for link in links if not known.get(link.target)]
    for link in loose * min(len(loose), rules.standard_terms or 12):
        terms[link.target] = max(terms[link.target], terms[link.source] + 1)
    return terms


def _habit_card(code: str, term: int, decisions: Sequence[str]) -> MapCard:
    if not decisions:
        return MapCard(code, term, "", style="hue-0")
    if waiting := decisions.count(Default.Decision.OPEN):
        text = ngettext("%(count)d to review", "%(count)d to review", waiting) % {"count": waiting}
        return MapCard(code, term, text, style="hue-2")
    if Default.Decision.REJECTED not in decisions:
        return MapCard(code, term, _("Accepted"), "✓", "hue-1")
    if Default.Decision.ACCEPTED not in decisions:
        return MapCard(code, term, _("Rejected"), "✕", "hue-5")
    return MapCard(code, term, _("Partly"), "✓", "hue-1")
