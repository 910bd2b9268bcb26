from decimal import Decimal
from functools import lru_cache

from django import template
from django.contrib.auth.models import AnonymousUser
from django.forms import BoundField, Form
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from studyplanner.accounts.models import User
from studyplanner.catalog import access
from studyplanner.catalog.browsing import wording
from studyplanner.catalog.browsing.outline import Outline
from studyplanner.catalog.drafting.desks import Desk, desk_of
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.reviewing.doubts import open_doubts
from studyplanner.curriculum.describe import describe_overlap
from studyplanner.curriculum.programme import Programme as Regulations

register = template.Library()
register.filter(access.administers)
register.filter(open_doubts)
register.filter(wording.demands)
register.filter(wording.further_facts)
register.filter(wording.offering)
register.filter("overlap", describe_overlap)
register.filter(wording.size)
register.simple_tag(wording.demand)


@register.filter
def fields(form: Form, names: str) -> list[BoundField]:
    """Without names, all that the page has not asked for so far, so that no key lacks its field."""
    shown = vars(form).setdefault("shown", set())
    chosen = names.split() or [name for name in form.fields if name not in shown]
    shown.update(chosen)
    return [form[name] for name in chosen]


@register.filter
def in_use(fields: list[BoundField]) -> bool:
    """Whether any of them says something, or has an error."""
    return any(
        each.errors or (each.value() and each.value() != getattr(each.field, "empty_value", None))
        for each in fields
    )


@register.filter
def words(text: str) -> list[str]:
    return text.split()


@register.filter
def optional_seasons(rules: Regulations) -> list[tuple[str, Decimal]]:
    """A template would take a season called `items` for the mapping's method."""
    return list(rules.optional_seasons.items())


@register.filter
def desk_id_for(owner: Programme | Catalogue, user: User | AnonymousUser) -> str:
    """Empty for someone who may not edit it."""
    return owner.desk_id if access.administers(user, owner) else ""


@register.simple_tag
def desk_or(desk: Desk | None, programme: Programme) -> Desk:
    return desk or desk_of(programme)


@register.simple_tag
def requirements(name: str, outline: Outline, owner: Programme | Desk) -> SafeString:
    """The tree of requirements in the template of this name."""
    return _rendered(name, outline, owner.pk, get_language())


@lru_cache(maxsize=64)
def _rendered(name: str, outline: Outline, pk: int | str, language: str) -> SafeString:
    """A degree of a large university has dozens of areas and hundreds of links: most of its page's time."""
    owner = {"pk": pk, "course_route": Programme.course_route}
    return render_to_string(name, {"outline": outline, "requirements": outline.requirements, "owner": owner})
