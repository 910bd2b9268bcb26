"""Fills in a page's form as a browser would."""

from lxml import html


def form_values(response):
    """What the page's last form would send untouched."""
    values = {}
    for name, value in html.fromstring(response.content.decode()).forms[-1].form_values():
        values.setdefault(name, []).append(value)
    return values


def text_of(response):
    main = html.fromstring(response.content.decode()).find(".//main")
    return " ".join(main.text_content().split())
