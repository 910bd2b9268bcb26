"""What the readers of files find wrong, in the words of the editor's forms in place of a file's keys."""

import re

from django.utils.translation import gettext as _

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
    """Such as `CS201 Algorithms, Offered in: …`. Without `rules`, a course is named by its code."""
    place, cause = _place_text(problem.place, rules), with_labels(problem.cause)
    return f"{place}: {cause}" if place and not cause.startswith(f"{place} ") else cause


def _place_text(place: str, rules: Programme | None) -> str:
    top, _dot, rest = place.partition(".")
    holder = {"courses": Course, "requirements": Area}.get(top)
    if holder is None or not rest:
        name = top.partition("[")[0]
        if key := file_keys(Programme).get(name):
            return _(key.label) if key.label else ""
        return _("Catalogue") if name == "catalogue" else place
    keys = file_keys(holder)
    # A code or a name may hold dots, so it ends at the first one that a key follows.
    found = re.match(rf"(.+?)\.({'|'.join(keys)})(?:$|[.\[])", rest.rpartition(".parts.")[2])
    name = found[1] if found else rest.rpartition(".parts.")[2]
    course = rules.by_code.get(name) if rules and holder is Course else None
    title = course.title if course else name
    return f"{title}, {_(keys[found[2]].label)}" if found else title
