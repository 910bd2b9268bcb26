from decimal import Decimal
from functools import lru_cache

from django import template
from django.contrib.auth.models import AnonymousUser
from django.forms import BoundField, Form
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import get_language

from studyplanner.accounts.models import User
from studyplanner.catalog import access, hooks
from studyplanner.catalog.browsing import wording
from studyplanner.catalog.browsing.outline import ProgrammeOutline
from studyplanner.catalog.drafting.editors import DraftEditor, editor_for
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.reviewing.doubts import open_doubts
from studyplanner.curriculum.describe import describe_overlap
from studyplanner.curriculum.programme import Programme as Regulations

register = template.Library()
register.filter(access.administers)
register.filter(open_doubts)
register.filter(hooks.new_version_warnings)
register.filter("demands", wording.programme_conditions)
register.filter(wording.further_facts)
register.filter("offering", wording.offering_text)
register.filter("overlap", describe_overlap)
register.filter("size", wording.course_credits_text)
register.filter("words", lambda text: text.split())
register.simple_tag(wording.requirement_text, name="demand")


@register.filter
def fields(form: Form, names: str) -> list[BoundField]:
    """Returns the named fields or, without names, all not yet shown, so that no key lacks its field."""
    shown = vars(form).setdefault("shown", set())
    chosen = names.split() or [name for name in form.fields if name not in shown]
    shown.update(chosen)
    return [form[name] for name in chosen]


@register.filter
def in_use(fields: list[BoundField]) -> bool:
    """Tells whether any of the fields has a value or an error."""
    return any(
        each.errors or (each.value() and each.value() != getattr(each.field, "empty_value", None))
        for each in fields
    )


@register.filter
def optional_seasons(rules: Regulations) -> list[tuple[str, Decimal]]:
    """Lists the optional seasons and caps. A template would confuse a season `items` with the method."""
    return list(rules.optional_seasons.items())


@register.filter
def manage_path_for(owner: Programme | Catalogue, user: User | AnonymousUser) -> str:
    """Returns the owner's `manage_path`, or "" for a user who may not edit it."""
    return owner.manage_path if access.administers(user, owner) else ""


@register.simple_tag
def editor_or(editor: DraftEditor | None, programme: Programme) -> DraftEditor:
    return editor or editor_for(programme)


@register.simple_tag
def requirements(name: str, outline: ProgrammeOutline, owner: Programme | DraftEditor) -> SafeString:
    """Renders the tree of requirements with the template of this name."""
    return _rendered(name, outline, owner.pk, get_language())


@lru_cache(maxsize=64)
def _rendered(name: str, outline: ProgrammeOutline, pk: int | str, language: str) -> SafeString:
    """Caches the rendered requirements, which take most of the time of a large degree's page."""
    owner = {"pk": pk, "course_route": Programme.course_route}
    return render_to_string(name, {"outline": outline, "requirements": outline.requirements, "owner": owner})
