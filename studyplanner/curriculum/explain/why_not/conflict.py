"""Finds a minimal set of wishes and rules that no plan can meet.

Demands are left out in halves. One goes only when the search proves that the rest still have no plan, so the
set is a true conflict at every moment, and a minimal one unless time or work runs out.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.explain.budget import Budget
from studyplanner.curriculum.explain.needed_seasons import NeededSeason
from studyplanner.curriculum.explain.why_not.demands import (
    Demand,
    Kind,
    course_rules,
    degree_rules,
    load_limits,
    running_course_demands,
    wish_demands,
    with_own_limits,
)
from studyplanner.curriculum.explain.why_not.relaxing import with_only_demands, with_retakes
from studyplanner.curriculum.explain.why_not.relevance import Relevance
from studyplanner.curriculum.plan import Request, Status
from studyplanner.curriculum.programme import Area

MANY_COURSES = 150
"""A demand that more courses than this could serve makes every search a long one."""


@dataclass(frozen=True)
class Conflict:
    demands: tuple[Demand, ...]
    minimal: bool


def smallest_conflict(request: Request, budget: Budget, needs: Sequence[NeededSeason] = ()) -> Conflict:
    """Returns a minimal conflict, as far as the budget lasts, for a request that is proved impossible."""
    request = with_retakes(with_own_limits(request))
    relevance, catalogue = Relevance(request), CourseIndex(request.programme)
    of_courses = course_rules(request)
    of_degree = degree_rules(request)
    others = [
        *running_course_demands(request),
        *load_limits(request),
        *wish_demands(request),
        Demand(Kind.HORIZON),
    ]
    core = _Reducer(request, budget, relevance, [*of_courses, *of_degree, *others])
    is_narrowed = (
        needs and core.exchange(_unrelated_demands(needs[0], [*of_courses, *of_degree])) == "impossible"
    )
    if not is_narrowed and len(request.programme.courses) > MANY_COURSES:
        _narrow_quickly(core, relevance, of_courses, of_degree)
    for group in _demand_groups(request, relevance, of_courses, of_degree):
        core.shrink(group)
    while core.undecided and not budget.expired():
        undecided, core.undecided = core.undecided, []
        budget.probe_work = math.inf
        for demand in undecided:
            core.shrink([demand])
        if len(core.undecided) == len(undecided):
            break
    for area in (
        area for member in request.programme.members for area in _always_required_areas(member.requirements)
    ):
        if Demand(Kind.AREA, "all", area.name) in core.kept:
            _name_compulsory_courses(core, request, area, catalogue)
    return Conflict(tuple(sorted(core.kept, key=lambda demand: demand.place)), not core.undecided)


class _Reducer:
    def __init__(
        self, request: Request, budget: Budget, relevance: Relevance, demands: Iterable[Demand]
    ) -> None:
        self._request, self._budget, self._relevance = request, budget, relevance
        self.kept = dict.fromkeys(demands)
        self.undecided: list[Demand] = []

    def shrink(self, demands: Sequence[Demand]) -> None:
        """Leaves out all of these demands that the conflict can do without."""
        demands = [demand for demand in demands if demand in self.kept]
        if not demands or self._budget.expired():
            self.undecided += demands
            return
        status = self.exchange(demands)
        if status == "impossible":
            return
        if len(demands) == 1:
            if status == "unknown":
                self.undecided += demands
            return
        half = len(demands) // 2
        self.shrink(demands[:half])
        self.shrink(demands[half:])

    def exchange(self, old: Iterable[Demand], new: Iterable[Demand] = ()) -> Status:
        """Puts `new` in place of `old` if that is still a conflict, and returns the search's status."""
        gone = set(old)
        trial = [*(demand for demand in self.kept if demand not in gone), *new]
        codes = self._relevance.courses(trial)
        trial = [demand for demand in trial if not demand.course or demand.course in codes]
        status = self._budget.probe(with_only_demands(self._request, trial, codes)).status
        if status == "impossible":
            self.kept = dict.fromkeys(trial)
        return status


def _unrelated_demands(need: NeededSeason, demands: list[Demand]) -> list[Demand]:
    """Returns the demands that have no part in the need for an optional term."""
    areas = {area.name for top in need.areas for area in top.walk()}
    return [d for d in demands if d.owner not in (areas if d.kind is Kind.AREA else need.behind)]


def _narrow_quickly(
    core: _Reducer, relevance: Relevance, of_courses: list[Demand], of_degree: list[Demand]
) -> None:
    """Tries first whether the conflict is about totals alone or a few named courses, as most are."""
    areas = [demand for demand in of_degree if demand.name != "total_credits"]
    if len(areas) < len(of_degree) and core.exchange([*of_courses, *areas]) == "impossible":
        return
    wide = [demand for demand in (*of_courses, *of_degree) if len(relevance.helping(demand)) > MANY_COURSES]
    if core.exchange(wide) == "impossible":
        rules = [demand for demand in core.kept if demand.kind is Kind.COURSE]
        # Compulsory courses and areas with few courses explain a conflict best, so they are dropped last.
        core.shrink(sorted(areas, key=lambda d: (d.name == "all", -len(relevance.courses([d, *rules])))))


def _demand_groups(
    request: Request, relevance: Relevance, of_courses: list[Demand], of_degree: list[Demand]
) -> list[list[Demand]]:
    """Groups the demands, least likely to matter first, so that thousands can be dropped in one step.

    The limit on terms comes late, because every search without it takes longer. Running courses come last:
    left out sooner, they could make a conflict of a minimum that they help to meet.
    """
    named = [demand for demand in of_courses if 0 < len(relevance.helping(demand)) <= MANY_COURSES]
    wished = relevance.courses([*wish_demands(request), *named])
    compulsory = relevance.courses([*(d for d in of_degree if d.name == "all"), *named])
    return [
        [demand for demand in of_courses if demand.course not in wished and demand.course not in compulsory],
        [demand for demand in of_courses if demand.course not in wished and demand.course in compulsory],
        of_degree,
        load_limits(request),
        [demand for demand in of_courses if demand.course in wished],
        wish_demands(request),
        [Demand(Kind.HORIZON)],
        running_course_demands(request),
    ]


def _always_required_areas(areas: Iterable[Area]) -> Iterator[Area]:
    """Yields the areas that must be met, whichever optional parts are chosen."""
    for area in areas:
        yield area
        if area.choose in (None, len(area.parts)):
            yield from _always_required_areas(area.parts)


def _name_compulsory_courses(core: _Reducer, request: Request, area: Area, catalogue: CourseIndex) -> None:
    """Narrows "every course of this area" to the courses that the rest of the conflict names."""
    involved = {demand.course for demand in core.kept}
    involved.update(d.item for d in core.kept if d.kind is Kind.COURSE and d.key.mutual)
    replaced = set(map(catalogue.leader, request.student.substitutes))
    listed = (code for code in sorted(catalogue.listed(area.courses, area.excepted)) if code in involved)
    suspects = [
        Demand(Kind.COMPULSORY, "", area.name, c) for c in listed if catalogue.leader(c) not in replaced
    ]
    if suspects and core.exchange([Demand(Kind.AREA, "all", area.name)], suspects) == "impossible":
        core.shrink(suspects)
