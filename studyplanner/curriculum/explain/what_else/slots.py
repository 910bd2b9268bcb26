"""A choice that is left to the student: what could fill it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from studyplanner.curriculum.explain.why.sources import why_fitting
from studyplanner.curriculum.guidance import guide_of
from studyplanner.curriculum.guidance.likelihood import matches_search
from studyplanner.curriculum.guidance.slots import Slots
from studyplanner.curriculum.plan import Plan, Request

MOST_SHOWN = 12
AUDITS_FOR_EACH = 4
"""A large catalogue has thousands of candidates, so only the likeliest are put to the audit."""


@dataclass(frozen=True)
class Candidate:
    course: str
    reason: str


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
