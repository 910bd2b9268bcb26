"""Finds what publishing would change: the defaults, the figures beside them, and a new student's plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from operator import itemgetter
from typing import Any, Literal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from mining.outlook import TermsLeftTable
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.review.wording import Data, WordedDefault, word_default

_Figures = tuple[Callable[[int], str], Mapping[Any, object]]
"""One kind of figure: a function that words a count of them, and the figures keyed by their subject."""


@dataclass(frozen=True)
class DefaultChange:
    how: Literal["added", "removed", "changed"]
    words: WordedDefault
    old_rho: int | None = None


@dataclass(frozen=True)
class PlacedCourse:
    title: str
    other_terms: tuple[int, ...]
    """The terms in which the other of the two compared plans has this course."""
    stays: bool


def changed_defaults(
    rules: Programme, before: Sequence[Default], after: Sequence[Default]
) -> list[DefaultChange]:
    old, new = ({(d.course, d.register_name, d.delta): d for d in side} for side in (before, after))
    changes = [
        DefaultChange("removed", word_default(rules, default))
        for key, default in old.items()
        if key not in new
    ]
    for key, default in new.items():
        if key not in old:
            changes.append(DefaultChange("added", word_default(rules, default)))
        elif default != old[key]:
            changes.append(DefaultChange("changed", word_default(rules, default), old[key].rho))
    return sorted(changes, key=lambda change: -change.words.default.rho)


def changed_figures(before: Data, after: Data) -> dict[str, list[str]]:
    """Describes in words the figures that are `added`, `changed` and `removed` between two defaults files."""
    changes: dict[str, list[str]] = {"added": [], "changed": [], "removed": []}
    old_figures, new_figures = _figures_by_kind(before, after), _figures_by_kind(after, before)
    for (name, old), (_name, new) in zip(old_figures, new_figures, strict=True):
        counts = {
            "added": len(new.keys() - old.keys()),
            "changed": sum(old[key] != new[key] for key in old.keys() & new.keys()),
            "removed": len(old.keys() - new.keys()),
        }
        for how, count in counts.items():
            changes[how] += [name(count) % {"count": count}] if count else []
    return changes


def _figures_by_kind(content: Data, other: Data) -> list[_Figures]:
    """Lists a file's figures by kind. Evidence is listed only for the defaults that both files have."""
    key = itemgetter("course", "register", "delta")
    shared, courses = set(map(key, other["defaults"])), content["courses"]
    forecasts = TermsLeftTable.of(content) and content["insight"]["forecasts"]["outlook"]
    return [
        (
            lambda n: ngettext("The pass rate of %(count)d course", "The pass rates of %(count)d courses", n),
            {code: facts["pass_rate"] for code, facts in courses.items() if facts["pass_rate"]},
        ),
        (
            lambda n: ngettext(
                "When and how often %(count)d course is taken",
                "When and how often %(count)d courses are taken",
                n,
            ),
            {
                code: (facts["usual_term"], content.get("usage", {}).get(code))
                for code, facts in courses.items()
            },
        ),
        (
            lambda n: ngettext(
                "The evidence for %(count)d piece of advice", "The evidence for %(count)d pieces of advice", n
            ),
            {
                key(each): each["evidence"]
                for each in content["defaults"]
                if each["evidence"] and key(each) in shared
            },
        ),
        (lambda n: _("Students' chances of passing"), {"": content["chance"]} if content["chance"] else {}),
        (lambda n: _("The forecast of students' time to degree"), {"": forecasts} if forecasts else {}),
    ]


def side_by_side(rules: Programme, result: Data) -> list[tuple[list[PlacedCourse], list[PlacedCourse]]]:
    """Returns each term's courses in today's plan and in the plan after publishing."""
    before, after = result["before"]["schedule"], result["after"]["schedule"]

    def placed(schedule: list[list[str]], other: list[list[str]]) -> list[list[PlacedCourse]]:
        def course(code: str, term: int) -> PlacedCourse:
            terms = tuple(number for number, codes in enumerate(other, 1) if code in codes)
            return PlacedCourse(course_title(rules, code), terms, term in terms)

        return [[course(code, term) for code in codes] for term, codes in enumerate(schedule, 1)]

    return list(zip_longest(placed(before, after), placed(after, before), fillvalue=[]))
