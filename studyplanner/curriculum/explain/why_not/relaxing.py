"""Builds a request with only some of its demands. Leaving one out only ever allows more plans.

The exception is a running course, which helps to fill its terms to a minimum.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.explain.why_not.demands import CREDIT_CAP, Demand, Kind, with_own_limits
from studyplanner.curriculum.keys import Holder, courses_in, stated_keys
from studyplanner.curriculum.limits import MAX_TERMS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import Timetable


def with_only_demands(
    request: Request, demands: Collection[Demand], codes: Collection[str] | None = None
) -> Request:
    """Returns the request, which must come from `with_retakes`, with only these demands.

    With `codes`, the catalogue is cut to those courses, which must include all that the demands can use.
    """
    request = with_own_limits(request)
    programme = request.programme
    relaxer = _Relaxer(demands, programme.by_code if codes is None else codes)
    unlimited = sum((course.credits_up_to or course.credits for course in programme.courses), Decimal(1))
    unlimited += sum(attempt.credits or 0 for attempt in request.student.running)
    first, *added = map(relaxer.member, programme.members)
    if CREDIT_CAP not in demands:
        first = replace(first, optional_seasons=dict.fromkeys(programme.optional_seasons, unlimited))
    courses = tuple(
        relaxer.relaxed(c, Kind.COURSE, c.code) for c in programme.courses if c.code in relaxer.codes
    )
    # A programme needs at least one course, so an empty catalogue gets a blank one, which does no harm.
    first = replace(first, courses=courses or (Course("", "", Decimal(0)),), added=tuple(added))
    student = relaxer.student(request.student, programme.optional_seasons, unlimited)
    timetables = tuple(relaxer.timetable(timetable, student) for timetable in programme.timetables)
    return Request(replace(first, timetables=timetables), student)


def with_retakes(request: Request) -> Request:
    """Records which retakes are allowed, so that leaving out the rule that allows one keeps it allowed."""
    student = request.student
    passed = {*student.passed, *(transfer.course for transfer in student.transfer if transfer.course)}
    retakable = frozenset(filter(Auditor(request).may_retake, passed))
    return replace(request, student=replace(student, retakable=retakable))


class _Relaxer:
    def __init__(self, demands: Collection[Demand], codes: Collection[str]) -> None:
        self.codes = codes
        self._kept: dict[tuple[Kind, str, str], list[Any]] = defaultdict(list)
        for kind, name, owner, item in demands:
            self._kept[Kind.WISH if kind is Kind.LOAD else kind, name, owner].append(item)

    def relaxed(self, holder: Holder, kind: Kind, owner: str = "", **own: Any) -> Holder:
        for key, value in stated_keys(holder):
            if key.role == "demand" and key.name not in own:
                items = self._kept.get((kind, key.name, owner), ())
                known = [i for i in items if all(code in self.codes for code in courses_in(key.item_type, i))]
                own[key.name] = key.only(value, known)
        return replace(holder, **own) if own else holder  # type: ignore[type-var]

    def member(self, member: Programme) -> Programme:
        return self.relaxed(
            member, Kind.PROGRAMME, member.code, requirements=self._areas(member.requirements)
        )

    def _areas(self, areas: Iterable[Area]) -> tuple[Area, ...]:
        return tuple(
            self.relaxed(area, Kind.AREA, area.name, parts=self._areas(area.parts)) for area in areas
        )

    def timetable(self, timetable: Timetable, student: Student) -> Timetable:
        """Drops the courses whose times are left out. One with a held section stays, without meetings."""
        timed = set(self._kept[Kind.TIMES, "", ""])
        sections = [
            section if code in timed else replace(section, meetings=(), group="")
            for code in sorted(timed.union(name.course for name in student.sections))
            for section in timetable.sections_of(code)
        ]
        return replace(timetable, sections=tuple(sections))

    def student(self, student: Student, optional: Iterable[str], unlimited: Decimal) -> Student:
        kept, relaxed = self._kept, self.relaxed(student, Kind.WISH)
        # A compulsory course becomes a wanted one, which asks less than counting it in its area.
        compulsory = [
            code for (kind, _, _), codes in kept.items() if kind is Kind.COMPULSORY for code in codes
        ]
        going_on = kept[Kind.RUNNING, "", ""]
        relaxed = replace(
            relaxed,
            record=tuple(
                one if one.course in going_on else replace(one, terms_left=0) for one in student.record
            ),
            wanted=tuple(dict.fromkeys((*relaxed.wanted, *sorted(compulsory)))),
            extra_seasons=tuple(season for season in optional if season not in kept[Kind.OPTIONAL, "", ""]),
            term_credits={term: relaxed.term_credits.get(term, unlimited) for term in student.term_credits},
            max_credits=student.max_credits if kept[Kind.WISH, "max_credits", ""] else unlimited,
        )
        return relaxed if kept[Kind.HORIZON, "", ""] else replace(relaxed, terms=None, max_terms=MAX_TERMS)
