"""Finds the optional terms that a degree cannot do without, from the offerings and with no search.

It errs only toward "not needed": caps, exclusions and the order of terms are left to the search.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal

from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.calendar import Calendar, optional_seasons
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.guidance.depths import LONGEST_CHAIN
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.rules import AtLeast, Concurrent, Passed, Rule
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.translation import ngettext

NAMED_AT_MOST = 3


@dataclass(frozen=True)
class NeededSeason:
    season: str
    courses: tuple[str, ...]
    """The courses that make the season necessary, since they run only in optional terms."""
    areas: tuple[Area, ...]
    """The requirements that cannot be met without the season."""
    behind: frozenset[str]
    """All courses that were found to be out of reach without the season."""

    def reason(self, programme: Programme, season_name: str) -> str:
        titles = join_words([programme.by_code[code].title for code in self.courses], limit=NAMED_AT_MOST)
        text = ngettext(
            "The degree cannot be finished in regular terms alone: {courses} needs the {season} term.",
            "The degree cannot be finished in regular terms alone: {courses} need the {season} term.",
            len(self.courses),
        )
        return text.format(season=season_name, courses=titles)


def needed_seasons(programme: Programme, student: Student) -> list[NeededSeason]:
    """Returns the needed seasons that the student does not use. If either of two would do, the first."""
    calendar = Calendar(programme, student)
    used = {calendar.season(term) for term, cap in student.term_credits.items() if cap}
    unused = [each for each in optional_seasons(programme) if each not in (*used, *student.extra_seasons)]
    if not unused or not _ClosedSeasons(programme, student, unused).unmet():
        return []
    # An area that stays unmet even with all optional terms is no reason to use one.
    hopeless = _ClosedSeasons(programme, student, ()).unmet()
    closed: list[str] = []
    needed = []
    for season in reversed(unused):
        without = _ClosedSeasons(programme, student, (*closed, season))
        if areas := tuple(area for area in without.unmet() if area not in hopeless):
            causes = (code for area in areas for code in without.causes(area) or ())
            offered = (code for code in causes if season in (programme.by_code[code].offered or ()))
            needed.append(NeededSeason(season, tuple(dict.fromkeys(offered)), areas, without.out_of_reach))
        else:
            closed.append(season)
    return needed[::-1]


Causes = tuple[str, ...] | None
"""Holds the courses whose offerings put something out of reach, or None if it may be within reach."""


class _ClosedSeasons:
    """Finds the courses and areas that are out of reach if some seasons are closed."""

    def __init__(self, programme: Programme, student: Student, closed: Collection[str]) -> None:
        self._programme, self._student, self._index = programme, student, CourseIndex(programme)
        self._open = set(programme.seasons).difference(closed)
        held = (*student.passed, *student.substitutes, *(each.course for each in student.transfer))
        self._held = {self._index.leader(code) for code in held if code}
        self._known: dict[str, Causes] = {}

    @property
    def out_of_reach(self) -> frozenset[str]:
        return frozenset(code for code, causes in self._known.items() if causes is not None)

    def unmet(self) -> list[Area]:
        tops = (area for member in self._programme.members for area in member.requirements)
        return [area for area in tops if self.causes(area) is not None]

    def causes(self, area: Area) -> Causes:
        if area.parts:
            return _at_least(area.choose or len(area.parts), map(self.causes, area.parts))
        helped = (*self._student.counted.values(), *(each.area for each in self._student.transfer))
        if area.name in helped or not (area.all or area.min_credits or area.min_courses):
            return None
        listed = self._index.listed(area.courses, area.excepted)
        if area.all:
            return _at_least(len(listed), map(self._of_class, listed))
        credits, count = Decimal(0), 0
        listed += tuple(other for asked, other in self._student.substitutes.items() if asked in listed)
        for course in (self._programme.by_code[code] for code in listed if self._of_class(code) is None):
            credits += (course.credits_up_to or course.credits) * course.repeat
            count += course.repeat
            if credits >= area.min_credits and count >= area.min_courses:
                return None
        # A pass or a transfer may have earned more than the catalogue says.
        earned: tuple[Attempt | Transfer, ...] = (*self._student.passes, *self._student.transfer)
        own = (each.credits or 0 for each in earned if each.course in listed)
        if credits + sum(own) >= area.min_credits and count >= area.min_courses:
            return None
        return tuple(cause for code in listed for cause in self._of_class(code) or ())

    def _of_class(self, code: str, depth: int = 0) -> Causes:
        if self._index.leader(code) in self._held or depth > LONGEST_CHAIN:
            return None
        return _at_least(1, (self._of_course(each, depth) for each in self._index.equivalents(code)))

    def _of_course(self, code: str, depth: int) -> Causes:
        if code not in self._known:
            # The provisional None ends the recursion where corequisites name each other.
            course, self._known[code] = self._programme.by_code[code], None
            is_offered = course.offered is None or not self._open.isdisjoint(course.offered)
            if not is_offered and code not in self._student.offered:
                self._known[code] = (code,)
            elif code not in self._student.waived:
                self._known[code] = self._of_rule(course.requires, depth + 1)
        return self._known[code]

    def _of_rule(self, rule: Rule | None, depth: int) -> Causes:
        if isinstance(rule, AtLeast):
            return _at_least(rule.count, (self._of_rule(inner, depth) for inner in rule.rules))
        return self._of_class(rule.course, depth) if isinstance(rule, Passed | Concurrent) else None


def _at_least(count: int, options: Iterable[Causes]) -> Causes:
    found: list[str] = []
    for causes in options:
        count -= causes is None
        if count <= 0:
            break
        found += causes or ()
    return tuple(found) if count > 0 else None
