"""Tags and filters that all pages share."""

import re

from django import template
from django.template.defaultfilters import stringfilter
from django.utils.html import format_html
from django.utils.safestring import SafeString

from studyplanner.curriculum import describe

register = template.Library()
register.filter(describe.number)
register.filter(describe.credits_text)
register.filter(describe.season_text)


@register.filter(is_safe=True)
@stringfilter
def one_stop(text: str) -> str:
    """Drops the second full stop of a sentence that ends with a name such as "B.Sc."."""
    return re.sub(r"(?<=\w)\.\.(?!\S)", ".", text)


@register.simple_tag
def icon(name: str) -> SafeString:
    """Draws a symbol of `partials/icons.html`. It is decoration, so say its meaning in text beside it."""
    return format_html('<svg class="icon" aria-hidden="true"><use href="#icon-{}"/></svg>', name)
