"""The courses that could help to meet some demands. No plan needs another, so the rest can be left out."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache

from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.explain.why_not.demands import Demand, Kind
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.requisites import conjuncts, named_courses, simple_rules
from studyplanner.curriculum.rules import CoursesPassed, CreditsPassed, Passed


class Relevance:
    def __init__(self, request: Request) -> None:
        self._programme, self._student = request.programme, request.student
        self._index = CourseIndex(request.programme)
        self._areas = {area.name: area for area in request.programme.areas()}
        self.helping = cache(self._helping)
        student = request.student
        passed = {*(a.course for a in student.record), *(t.course for t in student.transfer if t.course)}
        leaders = set(map(self._index.leader, passed))
        # A minimum grade is what allows a second try at a passed course.
        grading = [
            course.code
            for course in (request.programme.courses if passed else ())
            for rule in simple_rules(course.requires)
            if isinstance(rule, Passed) and rule.min_grade and self._index.leader(rule.course) in leaders
        ]
        self._given = [
            *passed,
            *grading,
            *student.counted,
            *student.substitutes,
            *student.substitutes.values(),
        ]

    def courses(self, demands: Collection[Demand]) -> set[str]:
        """With all their equivalents."""
        by_course: dict[str, list[Demand]] = {}
        waiting = list(self._given)
        for demand in demands:
            if demand.kind >= Kind.REQUIRES:
                by_course.setdefault(demand.course, []).append(demand)
            else:
                waiting += self.helping(demand)
        reached: set[str] = set()
        while waiting and len(reached) < len(self._programme.courses):
            if (code := waiting.pop()) not in reached:
                reached.add(code)
                waiting += self._index.equivalents(code)
                for demand in by_course.get(code, ()):
                    if len(helping := self.helping(demand)) == len(self._programme.courses):
                        return set(helping)
                    waiting += helping
        return reached

    def _helping(self, demand: Demand) -> Collection[str]:
        """The courses that could serve the one demand directly."""
        match demand.kind:
            case Kind.MIN_CREDITS | Kind.MIN_COURSES:
                return self._programme.by_code
            case Kind.TOTAL:
                return self._listed(self._programme.members[demand.number].requirements)
            case Kind.AREA:
                return self._listed([self._areas[demand.area]])
            case Kind.PINNED | Kind.WANTED | Kind.DUE | Kind.COMPULSORY:
                return (demand.course,)
            case Kind.TOGETHER:
                return (self._programme.by_code[demand.course].together[demand.number],)
            case Kind.REQUIRES:
                return self._serving(demand)
        return ()

    def _serving(self, demand: Demand) -> Collection[str]:
        rule = conjuncts(self._programme.by_code[demand.course].requires)[demand.number]
        pools = [one.among for one in simple_rules(rule) if isinstance(one, CreditsPassed | CoursesPassed)]
        if None in pools:
            return self._programme.by_code
        return {*named_courses(rule), *(code for among in pools for code in self._matching(among or ()))}

    def _listed(self, areas: Iterable[Area]) -> set[str]:
        return set(
            self._matching(pattern for area in areas for leaf in area.walk() for pattern in leaf.courses)
        )

    def _matching(self, patterns: Iterable[str]) -> Iterator[str]:
        return (code for pattern in patterns for code in self._index.matching(pattern))
