"""Finds a programme's seasons, credit cap and usual terms, from its plan of study or by custom."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil
from statistics import median, mode

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.feasibility import ReservedCredits
from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.pages.page import Page
from studyplanner.curriculum.converting.result import Data, ReviewItem
from studyplanner.curriculum.formats import json_number
from studyplanner.curriculum.formats.course_table import USUAL_CREDIT_HOURS
from studyplanner.curriculum.limits import MAX_TERMS
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import necessary_requisites, reached_from
from studyplanner.translation import gettext as _

_QUARTER_DEGREE = 180
"""A degree with at least this many credits, in courses of the usual size, runs in quarters."""
_MOST_TERMS = 14
"""The cap must let the areas' credits fit in this many terms, which leaves room for prerequisites."""


def calendar(
    page: Page, file: str, lookup: CourseLookup, taken: ReservedCredits
) -> tuple[Data, Data, list[ReviewItem]]:
    """Returns the programme's calendar keys, the keys that it sets in courses by code, and the doubts."""
    needed = _with_prerequisites(list(taken), lookup)
    seasons, cap = (
        _guess_seasons(page, needed, lookup),
        _guess_credit_cap(page, needed, sum(taken.values(), Decimal(0))),
    )
    most = json_number(cap)
    data: Data = {"seasons": seasons, "max_credits": most}
    doubts = []
    if page.statements.cap != cap:
        why = _("Terms in %(seasons)s were assumed, of at most %(cap)s credits.")
        why %= {"seasons": ", ".join(seasons), "cap": most}
        doubts.append(ReviewItem(None, None, "max_credits", page.title, why, file, (most,), "cap"))
    summer = max((term.load for term in page.grid.terms if term.season == "summer"), default=None)
    if not summer and any("summer" in (course.offered or ()) for course in lookup.courses.values()):
        summer = Decimal(ceil(cap / 2))
        why = _("Some courses run in summer, so a student may add summers, of at most %s credits.") % summer
        doubts.append(ReviewItem(None, None, "optional_seasons", page.title, why, file, phrasing="summer"))
    if summer:
        data["seasons"] = [*seasons, "summer"]
        data["optional_seasons"] = {"summer": json_number(min(cap, summer))}
    numbered = page.grid.numbered()
    total = page.statements.total
    is_four_years = total and 60 * len(seasons) <= total.value <= 70 * len(seasons)
    if numbered or words.BACHELOR.search(page.title) or is_four_years:
        data["standard_terms"] = min(numbered[-1][0], MAX_TERMS) if numbered else 4 * len(seasons)
    courses: Data = {}
    for number, term in numbered:
        for code in lookup.codes(each.code for row in term.rows for bundle in row.options for each in bundle):
            courses.setdefault(code, {"usual_term": number})
    for course in needed:
        if course.offered is not None and set(seasons).isdisjoint(course.offered):
            courses.setdefault(course.code, {})["offered"] = seasons
            text = f"{course.code}: {', '.join(course.offered) or '-'}"
            why = _(
                "The degree needs this course, which no regular term offers. Plans take it in any of them."
            )
            doubts.append(ReviewItem(None, None, "courses", text, why, file, phrasing="not offered"))
    return data, courses, doubts


def _with_prerequisites(codes: list[str], lookup: CourseLookup) -> list[Course]:
    def needs(code: str) -> list[str]:
        course = lookup.courses[code]
        return [*course.together, *(need.course for need in necessary_requisites(course.requires))]

    return [lookup.courses[code] for code in reached_from(codes, needs)]


def _guess_seasons(page: Page, needed: Sequence[Course], lookup: CourseLookup) -> list[str]:
    named = [season for course in lookup.courses.values() for season in course.offered or ()]
    numbered = [season for season in named if season[-1].isdigit()]
    if 2 * len(numbered) > len(named):
        # The catalogue numbers its terms, as in T1. Under other names, no course would be offered.
        letter = mode(season[0] for season in numbered)
        return sorted({season for season in numbered if season[0] == letter})
    if any(term.season for term in page.grid.terms):
        return page.grid.seasons()
    offers = [course.offered for course in needed if course.offered]
    common = [s for s in ("winter", "spring") if 3 * sum(s in offer for offer in offers) > len(offers)]
    if "winter" in common:
        return ["fall", *common]
    total, size = page.statements.total, median([course.credits for course in needed] or [Decimal(0)])
    is_large = total and total.value >= _QUARTER_DEGREE and 3 <= size <= 5
    has_quarters = page.statements.has_quarters or len(page.grid.seasons()) > 2 or is_large
    return ["fall", "winter", "spring"] if has_quarters else ["fall", "spring"]


def _guess_credit_cap(page: Page, needed: Sequence[Course], credits: Decimal) -> Decimal:
    """Returns the credit cap. With unusual course sizes, it is the plan's fullest term or five courses."""
    sizes = [course.credits for course in needed if course.credits] or [Decimal(3)]
    loads = [term.stated.most if term.stated else term.load for term in page.grid.terms]
    usual = USUAL_CREDIT_HOURS if 1 < median(sizes) <= 5 else max(loads, default=0) or 5 * median(sizes)
    cap = page.statements.cap or max([Decimal(usual), *loads])
    return max(cap, *sizes, Decimal(ceil(credits / _MOST_TERMS)))
