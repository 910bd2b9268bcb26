"""Finds what else a student could get: further programmes, and an earlier end by optional terms."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from heapq import nsmallest

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import season_text, terms_text
from studyplanner.curriculum.explain.budget import Budget, Cancelled
from studyplanner.curriculum.formats import combine
from studyplanner.curriculum.guidance import facts_of, guide_of
from studyplanner.curriculum.guidance.pace import missing_credits
from studyplanner.curriculum.plan import Fix, Plan, Request, Schedule
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search.presolve.shortlist import LARGE_CATALOGUE
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext

OPTIONAL_COURSES_TRIED = 30


@dataclass(frozen=True)
class Prospect:
    """Describes a programme that could be added to a plan."""

    code: str
    name: str
    credits: Decimal
    """An estimate of the credits that the plan lacks for the programme, without prerequisites."""
    counting: tuple[str, ...]
    """The courses of the record and the plan that count for the programme, outside free electives."""
    missing: tuple[str, ...]
    """Says in words what each of the programme's unmet areas lacks."""
    checks: tuple[str, ...]
    """The conditions that only an advisor can confirm. With only these, the credits lacking are unknown."""


def prospects(
    request: Request, schedule: Schedule, others: Iterable[Programme], *, cancelled: Cancelled = None
) -> tuple[Prospect, ...]:
    """Ranks other programmes by what the plan lacks for each. Those only an advisor can judge are last."""
    planned = {member.code for member in request.programme.members}
    unit = facts_of(request.programme).unit
    found = []
    for other in others:
        if other.code in planned or (cancelled and cancelled()):
            continue
        try:
            programme = combine(request.programme, [other])
        except InputError:
            continue
        found.append(_rank_added_programme(Request(programme, request.student), schedule, other, unit))
    return tuple(prospect for _rank, prospect in sorted(found, key=lambda entry: entry[0]))


def _rank_added_programme(
    request: Request, schedule: Schedule, other: Programme, unit: Decimal
) -> tuple[tuple[bool, Decimal, int, int], Prospect]:
    """Returns a sort key and the prospect of `other`, which is the request's last added programme."""
    audit = Auditor(request).audit(schedule)
    tops = audit.progress[len(audit.progress) - len(other.requirements) :]
    leaves = [area for top in tops for area in top.walk() if area.chosen and not area.parts]
    open_ended = {area.name for area in request.programme.areas() if area.free or "*" in area.courses}
    counting = (code for leaf in leaves if leaf.name not in open_ended for code in leaf.courses)
    prefix = f"{other.code}: "
    missing = [f"{leaf.name.removeprefix(prefix)}: {leaf.missing}" for leaf in leaves if not leaf.met]
    # An "overlap" with a term is a timetable clash. Only one without a term is double counting.
    missing += [each.text for each in audit.violations if each.kind == "overlap" and each.term is None]
    prospect = Prospect(
        code=other.code,
        name=other.name,
        # All programmes are summed, as under an overlap limit the audit may let an earlier one go short.
        credits=sum(missing_credits(request.programme, audit, unit), Decimal(0)),
        counting=tuple(dict.fromkeys(counting)),
        missing=tuple(missing),
        checks=tuple(leaf.check for leaf in leaves if leaf.check),
    )
    unjudged = sum(not leaf.needed_courses and not leaf.needed_credits for leaf in leaves if leaf.check)
    is_mostly_unjudged = 2 * unjudged > len(leaves)
    return (is_mostly_unjudged, prospect.credits, unjudged, -len(prospect.counting)), prospect


def shortcut(
    request: Request, plan: Plan, *, time_limit: float = 10.0, cancelled: Cancelled = None
) -> Fix | None:
    """Offers optional terms that end the degree sooner than any plan without them; one, if enough."""
    programme, student, budget = request.programme, request.student, Budget(time_limit, cancelled)
    fewest = len(plan.terms) if "terms" in plan.proved else plan.fewest_terms
    calendar = Calendar(programme, student)
    optional = filter(calendar.is_optional, range(1, fewest or 0))
    unused = [term for term in optional if not calendar.is_open(term) and term not in student.term_credits]
    if not fewest or not unused or student.terms is not None:
        return None

    caps = Calendar(programme, replace(student, extra_seasons=programme.seasons))

    banned = (*student.banned, *_unlikely_courses(request, plan))

    def sooner(terms: Iterable[int], most: int, *, fewest_terms: bool = True) -> tuple[Student, int] | None:
        opened = {term: caps.cap(term) for term in terms if term <= most}
        changed = replace(student, term_credits={**student.term_credits, **opened}, max_terms=most)
        score = budget.probe(
            Request(programme, replace(changed, banned=banned)), fewest_terms=fewest_terms
        ).score
        return (replace(changed, max_terms=score.terms), score.terms) if score else None

    # A plan that ends with an optional term saves least time, so that ending is tried last.
    regular = max((term for term in range(1, fewest) if not calendar.is_optional(term)), default=0)
    ends = dict.fromkeys((regular, fewest - 1))
    last = next((end for end in ends if end >= unused[0] and sooner(unused, end, fewest_terms=False)), None)
    if last is None:
        return None
    offers = [([term], _("One {season} term would save you {time}")) for term in unused[::-1] if term <= last]
    for terms, text in (*offers, (unused, _("Optional terms would save you {time}"))):
        if found := sooner(terms, last):
            changed, length = found
            season, saved = season_text(calendar.season(terms[0])), _time_saved(calendar, length, fewest)
            return Fix(text.format(season=season, time=saved), changed, length)
    return None


def _unlikely_courses(request: Request, plan: Plan) -> list[str]:
    """Returns a large catalogue's courses, except the plan's and the likeliest of optional seasons.

    An offer needs only one plan, which is quick to find without them. One that needs them is missed.
    """
    programme = request.programme
    if len(programme.courses) <= LARGE_CATALOGUE:
        return []
    optional = programme.optional_seasons.keys()
    then = (c.code for c in programme.courses if c.offered is None or not optional.isdisjoint(c.offered))
    near = {*nsmallest(OPTIONAL_COURSES_TRIED, then, key=guide_of(request).unlikely)}.union(*plan.schedule)
    return [code for code in programme.by_code if code not in near]


def _time_saved(calendar: Calendar, sooner: int, later: int) -> str:
    years, rest = divmod(later - sooner, len(calendar.programme.seasons))
    if not rest:
        return _("a year") if years == 1 else ngettext("%s year", "%s years", years) % years
    terms = calendar.study_term(later) - calendar.study_term(sooner)
    return _("a term") if terms == 1 else terms_text(terms)
