"""What an admin should know of regulations before students get them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import cycle, islice

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.curriculum.checks import check_programme
from studyplanner.curriculum.describe import credits_text, season_text, seasons_text
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.formats import programme_to_data, student_from_data
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search import find_any

SEARCH_SECONDS = 4.0
"""The admin waits for the answer, so a search that needs longer is reported as undecided."""
LONGEST_REASON = 250
Cancelled = Callable[[], bool] | None


@dataclass(frozen=True)
class Outlook:
    """Whether a new student can finish the degree."""

    tone: str
    text: str
    reasons: tuple[str, ...] = ()


def warnings_of(rules: Programme, also: frozenset[str] = frozenset()) -> list[str]:
    """Of a catalogue's courses, only those that the programme overrides and those in `also` are judged."""
    own = also.union(entry["code"] for entry in programme_to_data(rules)["courses"])
    findings = check_programme(rules, own=own) if rules.courses else ()
    return [*(finding.text for finding in findings), *_official_clashes(rules)]


def new_warnings(before: Programme | None, after: Programme, also: frozenset[str] = frozenset()) -> list[str]:
    found = warnings_of(after, also)
    known = set(warnings_of(before, also)) if found and before else set()
    return [text for text in found if text not in known]


def _official_clashes(rules: Programme) -> Iterator[str]:
    """The official plan starts in the first regular season."""
    seasons = [season for season in rules.seasons if season not in rules.optional_seasons]
    placed = [(c, c.usual_term) for c in rules.courses if c.usual_term and seasons]
    compulsory = {
        code for area in rules.requirements for each in area.walk() if each.all for code in each.courses
    }
    loads: dict[int, Decimal] = defaultdict(Decimal)
    for course, term in placed:
        season = seasons[(term - 1) % len(seasons)]
        values = {"course": course.title, "term": term, "season": season_text(season)}
        if course.offered == ():
            yield _("The official plan has %(course)s in term %(term)s, but it is not offered.") % values
        elif course.offered and season not in course.offered:
            text = _(
                "The official plan has %(course)s in term %(term)s (%(season)s), but it runs in %(runs)s."
            )
            yield text % (values | {"runs": seasons_text(course.offered)})
        if course.due_term and term + course.duration - 1 > course.due_term:
            yield _("The official plan has %(course)s in term %(term)s, after it is due.") % values
        if not compulsory.isdisjoint((course.code, "*")):
            for running in range(term, term + course.duration):
                loads[running] += course.credits / course.duration
    for term, load in sorted(loads.items()):
        if round(load, 3) > rules.max_credits:
            text = _("The official plan has %(load)s of compulsory courses in term %(term)s, above the cap.")
            yield text % {"load": credits_text(round(load, 3)), "term": term}


def newcomer(
    rules: Programme, *, fewest_terms: bool = True, cancelled: Cancelled = None
) -> tuple[Request, Plan]:
    """A new student's request and plan. Optional seasons are used only where nothing works without them."""
    request = Request(rules, student_from_data({}, rules))
    plan = find_any(request, time_limit=SEARCH_SECONDS, cancelled=cancelled, fewest_terms=fewest_terms)
    if plan.status == "impossible" and rules.optional_seasons:
        student = replace(request.student, extra_seasons=tuple(rules.optional_seasons))
        request = replace(request, student=student)
        plan = find_any(request, time_limit=SEARCH_SECONDS, cancelled=cancelled, fewest_terms=fewest_terms)
    return request, plan


def outlook_of(rules: Programme) -> Outlook:
    if not rules.seasons:
        return Outlook("info", _("It has no calendar, so students can only add it to another programme."))
    return outlook_from(*newcomer(rules))


def outlook_from(request: Request, plan: Plan, cancelled: Cancelled = None, *, why: bool = True) -> Outlook:
    rules = request.programme
    if plan.status == "impossible":
        conflict = (
            plan_degree(request, time_limit=SEARCH_SECONDS, cancelled=cancelled).conflict if why else ()
        )
        text = _("The degree is impossible: no new student can finish it within %(terms)d terms.")
        seasons = islice(cycle(rules.seasons), request.student.max_terms)
        limit = sum(season not in rules.optional_seasons for season in seasons)
        reasons = tuple(Truncator(clash.text).chars(LONGEST_REASON) for clash in conflict)
        return Outlook("error", text % {"terms": limit}, reasons)
    if plan.status == "unknown":
        return Outlook("info", _("A quick search could not tell whether the degree can be finished."))
    terms = terms_of_study(rules, plan)
    if request.student.extra_seasons:
        text = _("A new student can finish only by using an optional season (%(seasons)s).")
        return Outlook("warning", text % {"seasons": seasons_text(request.student.extra_seasons, "or")})
    if "terms" in plan.proved and rules.standard_terms and terms > rules.standard_terms:
        text = _("A new student needs at least %(terms)d terms, more than the standard %(standard)d.")
        return Outlook("warning", text % {"terms": terms, "standard": rules.standard_terms})
    text = ngettext(
        "A new student can finish in %(terms)d term.", "A new student can finish in %(terms)d terms.", terms
    )
    return Outlook("success", text % {"terms": terms})


def terms_of_study(rules: Programme, plan: Plan) -> int:
    return sum(term.season not in rules.optional_seasons for term in plan.terms)
