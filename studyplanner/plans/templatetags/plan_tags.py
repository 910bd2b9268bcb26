"""Template filters for a plan's terms, courses and areas."""

from django import template

from studyplanner.plans.asking.searches import is_in_another_language, may_look_for_risk
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.outlook import rough_percent
from studyplanner.plans.reading.term_names import with_term_names

register = template.Library()
register.filter(is_in_another_language)
register.filter(may_look_for_risk)
register.filter(rough_percent)


@register.filter
def term_name(term: int, audited: AuditedVariant) -> str:
    return audited.dates.name(term)


@register.filter
def course_title(code: str, audited: AuditedVariant) -> str:
    return audited.title(code)


@register.filter
def area_name(name: str, audited: AuditedVariant) -> str:
    return audited.area_names[name]


@register.filter
def worded(text: str, audited: AuditedVariant) -> str:
    return with_term_names(text, audited.dates, audited.student)
