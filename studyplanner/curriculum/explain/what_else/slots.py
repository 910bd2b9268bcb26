"""Finds the courses that could fill a slot, which is a choice left to the student."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

from studyplanner.curriculum.explain.why.sources import why_fitting
from studyplanner.curriculum.guidance import guide_of
from studyplanner.curriculum.guidance.likelihood import matches_search
from studyplanner.curriculum.guidance.slots import SlotOptions
from studyplanner.curriculum.plan import Plan, Request

MOST_SHOWN = 12
AUDITS_FOR_EACH = 4
"""Only this many audits are run per candidate shown, since a large catalogue has thousands."""
REFUSALS_OF_A_KIND = 4
"""After this many refusals, courses of the same size and areas go last: a limit probably bars all."""


@dataclass(frozen=True)
class Candidate:
    course: str
    reason: str


def candidates(
    request: Request, plan: Plan, course: str, term: int, *, search: str = "", limit: int = MOST_SHOWN
) -> tuple[Candidate, ...]:
    """Returns the course and others that pass the audit in its place and term, the likeliest first.

    With `search`, only courses whose code, name or description has words that start so are returned.
    """
    guide = guide_of(request)
    slots, courses = SlotOptions(guide, plan), request.programme.by_code
    areas = [area for area in request.programme.areas() if area.courses]
    refused, fitted = Counter[tuple[object, ...]](), set[tuple[object, ...]]()

    def is_sought(code: str) -> bool:
        return matches_search(courses[code], search)

    @cache
    def kind_of(code: str) -> tuple[object, ...]:
        lists = guide.facts.index.lists
        return courses[code].credits, *(lists(area.courses, code, area.excepted) for area in areas)

    def most_promising_first() -> Iterator[str]:
        last = []
        for code in filter(is_sought, slots.candidates(course, term)):
            if refused and refused[kind_of(code)] >= REFUSALS_OF_A_KIND:
                last.append(code)
            else:
                yield code
        yield from last

    def fitting() -> Iterator[str]:
        yield from filter(is_sought, [course])
        ready = (code for code in most_promising_first() if slots.is_ready(code, term))
        for code in islice(ready, AUDITS_FOR_EACH * limit):
            if slots.fits(code, course, term):
                fitted.add(kind_of(code))
                del refused[kind_of(code)]
                yield code
            elif kind_of(code) not in fitted:
                refused[kind_of(code)] += 1

    found = sorted(islice(fitting(), limit), key=lambda code: guide.likelihood.of(code).points)
    return tuple(Candidate(code, why_fitting(guide, code)) for code in found)
