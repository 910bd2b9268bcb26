"""A minimal set of wishes and rules that no plan can meet.

Demands are left out in halves. One goes only when the search proves that the rest still clash, so the set
is a true conflict at every moment, and a minimal one unless time runs out.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from studyplanner.curriculum.audit import Catalogue
from studyplanner.curriculum.explain.budget import Budget
from studyplanner.curriculum.explain.demands import (
    Demand,
    Kind,
    course_rules,
    degree_rules,
    load_limits,
    wishes,
)
from studyplanner.curriculum.explain.relaxing import keeping
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.requisites import named_courses


@dataclass(frozen=True)
class Conflict:
    demands: tuple[Demand, ...]
    minimal: bool


def smallest_conflict(request: Request, budget: Budget) -> Conflict:
    """The conflict of a request that is proved impossible."""
    catalogue = Catalogue(request.programme)
    groups = _groups(request, catalogue)
    core = _Core(request, budget, [demand for group in groups for demand in group])
    for group in groups:
        core.shrink(group)
    for area in _binding(request.programme.requirements):
        if area.all and Demand(Kind.AREA, area=area.name) in core.kept:
            _name_compulsory_courses(core, area, catalogue)
    return Conflict(tuple(sorted(core.kept, key=lambda demand: demand.kind.value)), core.minimal)


class _Core:
    def __init__(self, request: Request, budget: Budget, demands: Iterable[Demand]) -> None:
        self._request, self._budget = request, budget
        self.kept = dict.fromkeys(demands)
        self.minimal = True

    def shrink(self, demands: Sequence[Demand]) -> None:
        """Leave out all of these demands that the conflict can do without."""
        if not demands or self._budget.expired():
            self.minimal &= not demands
            return
        status = self.exchange(demands)
        if status == "impossible":
            return
        if len(demands) == 1:
            self.minimal &= status != "unknown"
            return
        half = len(demands) // 2
        self.shrink(demands[:half])
        self.shrink(demands[half:])

    def exchange(self, old: Iterable[Demand], new: Iterable[Demand] = ()) -> str:
        """Put `new` in place of `old` if that is still a conflict, and say how the search ended."""
        gone = set(old)
        trial = dict.fromkeys([*(demand for demand in self.kept if demand not in gone), *new])
        status = self._budget.probe(keeping(self._request, trial)).status
        if status == "impossible":
            self.kept = trial
        return status


def _groups(request: Request, catalogue: Catalogue) -> list[list[Demand]]:
    """All demands, those least likely to matter first: in a large catalogue, thousands go in one step.

    The horizon comes last, because every search without it is a longer one.
    """
    programme, student = request.programme, request.student
    wished = _with_requisites(request, catalogue, [*student.pinned, *student.wanted])
    listed = [code for area in programme.areas() if area.all for code in _listed(area, catalogue)]
    compulsory = _with_requisites(request, catalogue, listed)
    remote: list[Demand] = []
    core: list[Demand] = []
    close: list[Demand] = []
    for course in programme.courses:
        group = close if course.code in wished else core if course.code in compulsory else remote
        group.extend(course_rules(request, course))
    return [
        remote,
        core,
        degree_rules(request),
        load_limits(request),
        close,
        wishes(request),
        [Demand(Kind.HORIZON)],
    ]


def _with_requisites(request: Request, catalogue: Catalogue, codes: Iterable[str]) -> set[str]:
    reached: set[str] = set()
    waiting = list(codes)
    while waiting:
        code = waiting.pop()
        if code not in reached:
            reached.add(code)
            course = request.programme.by_code[code]
            waiting += [*named_courses(course.requires), *course.together, *catalogue.equivalents(code)]
    return reached


def _binding(areas: Iterable[Area]) -> Iterator[Area]:
    """The areas that no choice can avoid."""
    for area in areas:
        yield area
        if area.choose in (None, len(area.parts)):
            yield from _binding(area.parts)


def _name_compulsory_courses(core: _Core, area: Area, catalogue: Catalogue) -> None:
    """Narrow "every course of this area" to the courses that the rest of the conflict speaks of."""
    involved = {demand.course for demand in core.kept}
    suspects = [
        Demand(Kind.COMPULSORY, code, area.name) for code in _listed(area, catalogue) if code in involved
    ]
    if suspects and core.exchange([Demand(Kind.AREA, area=area.name)], suspects) == "impossible":
        core.shrink(suspects)


def _listed(area: Area, catalogue: Catalogue) -> list[str]:
    return sorted(catalogue.listed(area.courses, area.excepted))
