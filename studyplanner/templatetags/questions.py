from html import unescape

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag(takes_context=True)
def asks(context: template.RequestContext, *sentences: str, to: str = "") -> SafeString:
    """Returns the attributes of a button that asks first. Yes posts its form `to` an address, or here."""
    here = context.request.get_full_path()
    # Translations that a template has put together are escaped already.
    question = " ".join(unescape(each) if isinstance(each, SafeString) else str(each) for each in sentences)
    page = reverse("ask", query={"question": question, "to": to or here, "back": here})
    return format_html('formaction="{}" data-confirm="{}" data-action="{}"', page, question, to or here)
