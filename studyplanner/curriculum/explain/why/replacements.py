"""Finds the courses that can take a planned course's place, in its term."""

from functools import cached_property
from heapq import nsmallest

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.explain.schedules import with_added, without_run
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.guidance.slots import is_in_season
from studyplanner.curriculum.plan import Score
from studyplanner.curriculum.programme import Course

MOST_SHOWN = 12
MOST_TRIED = 60
"""Only this many of the likeliest candidates are audited, since a large catalogue has thousands."""


class Replacements:
    def __init__(self, guide: Guide, auditor: Auditor, audit: Audit) -> None:
        self._request, self._index, self._likely = guide.request, guide.facts.index, guide.likelihood.of
        self._auditor, self._audit = auditor, audit
        courses, taken = guide.request.programme.by_code, guide.request.student.passed.union(*audit.schedule)
        self._taken = {code for code in taken if code in courses and courses[code].repeat == 1}
        """The courses that are passed or planned, and cannot be repeated for credit."""

    def of(self, course: str, term: int) -> tuple[tuple[str, ...], bool]:
        """Returns the replacements, best first, and whether one is exactly as good as the course."""
        rest = without_run(self._audit.schedule, course, term)
        scores: dict[str, Score] = {}
        for candidate in self._candidates(self._request.programme.by_code[course], term):
            schedule = with_added(rest, candidate.code, term)
            if self._auditor.accepts(schedule):
                scores[candidate.code] = self._auditor.audit(schedule).score
                if len(scores) == MOST_SHOWN:
                    break
        ranked = sorted(scores, key=lambda code: (scores[code].credits, scores[code].shortfall))
        return tuple(ranked), self._audit.score in scores.values()

    @cached_property
    def _listings(self) -> dict[str, frozenset[str]]:
        leaves = (area for area in self._request.programme.areas() if not area.parts)
        return {area.name: frozenset(self._index.listed(area.courses, area.excepted)) for area in leaves}

    def _candidates(self, course: Course, term: int) -> list[Course]:
        programme = self._request.programme
        homes = [area for area in programme.areas() if course.code in self._audit.areas.get(area.name, ())]
        listings = [self._listings[area.name] for area in homes]
        codes = set(self._index.equivalents(course.code))
        if not any(area.all for area in homes):
            codes.update(*listings or [frozenset(programme.by_code)])
        codes -= self._taken | {course.code, *self._request.student.banned}
        season = self._audit.terms[term - 1].season
        others = (programme.by_code[code] for code in codes)
        return nsmallest(
            MOST_TRIED,
            (other for other in others if is_in_season(other, self._request.student, term, season)),
            key=lambda other: (
                sum(other.code not in listing for listing in listings),
                abs(other.credits - course.credits),
                self._likely(other.code).points,
                other.requires is not None,
                other.code,
            ),
        )
