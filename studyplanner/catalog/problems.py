"""Rewords the faults that file readers find, with the forms' labels in place of a file's keys."""

import re

from django.forms import Form
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import with_full_stop
from studyplanner.curriculum.formats.key_data import file_keys
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.diagnostics import Diagnostic

_LABELS = {name: key.label for holder in (Programme, Course, Area) for name, key in file_keys(holder).items()}
# What stands in quotation marks is the admin's own text.
_KEY_OR_QUOTATION = re.compile(r'"[^"]*"|\b[a-z]+(?:_[a-z]+)+\b')


def with_labels(text: str) -> str:
    def label(found: re.Match[str]) -> str:
        return _("“%s”") % _(_LABELS[found[0]]) if _LABELS.get(found[0]) else found[0]

    return _KEY_OR_QUOTATION.sub(label, text)


def problem_text(problem: Diagnostic, rules: Programme | None = None) -> str:
    """Words a fault, as in `CS201 Algorithms: “Offered in” must …`. Without `rules`, it shows only codes."""
    thing, label = _place_text(problem.place, rules)
    cause = with_labels(problem.cause)
    if label and _lacks_subject(cause):
        cause, label = _prefix_with_label(label, cause), ""
    place = ", ".join(filter(None, (thing, label)))
    if place and _lacks_subject(cause):
        return with_full_stop(f"{place} {cause}")
    return with_full_stop(
        f"{place}: {cause}" if place and not cause.startswith(f"{place} ") else capfirst(cause)
    )


def add_problem(form: Form, field: str | None, problem: Diagnostic, rules: Programme | None = None) -> None:
    """Shows the problem as a sentence under the field or, where it has no field, above the form."""
    if field is None:
        form.add_error(None, problem_text(problem, rules))
    else:
        label, cause = form[field].label, with_labels(problem.cause)
        text = _prefix_with_label(label, cause) if label and _lacks_subject(cause) else capfirst(cause)
        form.add_error(field, with_full_stop(text))


def _lacks_subject(cause: str) -> bool:
    # Translators: The verbs with which a message about a file's key can begin, as in "is empty".
    return cause.partition(" ")[0] in _("is has must needs names chooses contradicts").split()


def _prefix_with_label(label: object, cause: str) -> str:
    return f"{_('“%s”') % label} {cause}"


def _place_text(place: str, rules: Programme | None) -> tuple[str, str]:
    """Returns the title of the course or area at a diagnostic's place, and the label of the key."""
    top, _dot, rest = place.partition(".")
    holder = {"courses": Course, "requirements": Area}.get(top)
    if holder is None or not rest:
        name = top.partition("[")[0]
        if key := file_keys(Programme).get(name):
            return "", _(key.label) if key.label else ""
        return ("", _("Catalogue")) if name == "catalogue" else (place, "")
    keys = file_keys(holder)
    # A code or a name may hold dots, so it ends at the first one that a key follows.
    found = re.match(rf"(.+?)\.({'|'.join(keys)})(?:$|[.\[])", rest.rpartition(".parts.")[2])
    name = found[1] if found else rest.rpartition(".parts.")[2]
    course = rules.by_code.get(name) if rules and holder is Course else None
    title = course.title if course else name
    return title, _(keys[found[2]].label) if found and keys[found[2]].label else ""
