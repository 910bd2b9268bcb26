"""Planned terms by name, in templates."""

from django import template

from studyplanner.plans.planning import is_in_another_language
from studyplanner.plans.standing import Standing

register = template.Library()
register.filter(is_in_another_language)


@register.filter
def term_name(term: int, standing: Standing) -> str:
    return standing.calendar.name(term)


@register.filter
def worded(text: str, standing: Standing) -> str:
    return standing.calendar.worded(text)
