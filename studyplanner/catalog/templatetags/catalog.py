from django import template
from django.forms import BoundField, Form

from studyplanner.catalog import access, wording

register = template.Library()
register.filter(access.administers)
register.filter(wording.offering)
register.filter(wording.size)
register.simple_tag(wording.demand)


@register.filter
def fields(form: Form, names: str) -> list[BoundField]:
    return [form[name] for name in names.split()]
