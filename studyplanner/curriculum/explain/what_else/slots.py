"""A choice that is left to the student: what it is called, and what could fill it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain.why.sources import why_fitting
from studyplanner.curriculum.guidance import guide_of
from studyplanner.curriculum.guidance.likelihood import matches_search
from studyplanner.curriculum.guidance.slots import Slots, homes_of
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.programme import Programme
from studyplanner.translation import gettext as _

MOST_SHOWN = 12
AUDITS_FOR_EACH = 4
"""A large catalogue has thousands of candidates, so only the likeliest are put to the audit."""


@dataclass(frozen=True)
class Candidate:
    course: str
    reason: str


def slot_name(programme: Programme, plan: Plan, course: str) -> str:
    """What to show for a stand-in: the area that it fills, or the choice that is still to be made."""
    homes = homes_of(programme, plan, course)
    names = {home.name for home in homes}
    choices = (area for area in programme.areas() if area.name in plan.open_choices)
    choice = next((area for area in choices if any(inner.name in names for inner in area.walk())), None)
    if choice:
        return choice.name
    return homes[0].name if homes else _("Any course")


def slot_title(programme: Programme, plan: Plan, course: str) -> str:
    """Such as "Free electives, 6 credits"."""
    enlarged = (term.sizes[course] for term in plan.terms if course in term.sizes)
    size = credits_text(next(enlarged, programme.by_code[course].credits))
    return _("{slot}, {credits}").format(slot=slot_name(programme, plan, course), credits=size)


def candidates(
    request: Request, plan: Plan, course: str, term: int, *, search: str = "", limit: int = MOST_SHOWN
) -> tuple[Candidate, ...]:
    """The course, and others that pass the audit in its place and term, the likeliest first.

    With `search`, only those whose code, name or description has words that start so.
    """
    guide = guide_of(request)
    slots, courses = Slots(guide, plan), request.programme.by_code

    def is_sought(code: str) -> bool:
        return matches_search(courses[code], search)

    def fitting() -> Iterator[str]:
        yield from filter(is_sought, [course])
        ready = (
            code for code in slots.candidates(course, term) if is_sought(code) and slots.is_ready(code, term)
        )
        yield from (code for code in islice(ready, AUDITS_FOR_EACH * limit) if slots.fits(code, course, term))

    found = sorted(islice(fitting(), limit), key=lambda code: guide.likelihood.of(code).points)
    return tuple(Candidate(code, why_fitting(guide, code)) for code in found)
