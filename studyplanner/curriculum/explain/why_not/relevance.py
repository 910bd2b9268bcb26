"""Finds the courses that could help to meet some demands, so that a search can leave out the rest."""

from collections.abc import Collection, Iterable
from functools import cache

from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.explain.why_not.demands import Demand, Kind, member_of
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.keys import courses_in
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.requisites import conjuncts, named_courses, negated_courses, simple_rules
from studyplanner.curriculum.rules import CoursesPassed, CreditsPassed


class Relevance:
    def __init__(self, request: Request) -> None:
        self._programme = request.programme
        self._index = CourseIndex(request.programme)
        self._areas = {area.name: area for area in request.programme.areas()}
        self.helping = cache(self._helping)
        student = request.student
        passed = {*(a.course for a in student.record), *(t.course for t in student.transfer if t.course)}
        self._given = [*passed, *student.counted, *student.substitutes, *student.substitutes.values()]

    def courses(self, demands: Collection[Demand]) -> set[str]:
        """Returns the courses that could help to meet the demands, with prerequisites and equivalents."""
        by_course = grouped(demands, lambda demand: demand.course if demand.kind is Kind.COURSE else None)
        waiting = [*self._given, *(code for d in by_course.get(None, ()) for code in self.helping(d))]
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
        """Returns the courses that could directly serve one demand."""
        if not demand.name or demand.key.only_limits:
            return [demand.item] if demand.kind is Kind.COMPULSORY else ()
        if demand.kind is Kind.AREA:
            return self._listed([self._areas[demand.owner]])
        if demand.name == "total_credits":
            return self._listed(member_of(self._programme, demand).requirements)
        if demand.key.type == "rule":
            return self._serving(demand)
        return courses_in(demand.key.item_type, demand.item) or self._programme.by_code

    def _serving(self, demand: Demand) -> Collection[str]:
        rule = conjuncts(self._programme.by_code[demand.course].requires)[demand.item]
        pools = [one.among for one in simple_rules(rule) if isinstance(one, CreditsPassed | CoursesPassed)]
        if None in pools:
            return self._programme.by_code
        listed = (code for pool in pools for pattern in pool or () for code in self._index.matching(pattern))
        return {*named_courses(rule), *negated_courses(rule), *listed}

    def _listed(self, areas: Iterable[Area]) -> set[str]:
        patterns = (pattern for area in areas for leaf in area.walk() for pattern in leaf.courses)
        return {code for pattern in patterns for code in self._index.matching(pattern)}
