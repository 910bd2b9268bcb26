"""Tells what a programme's hard rules already settle, so that no default repeats or contradicts them."""

from collections.abc import Iterable
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
from scipy import sparse

from mining.catalogue import Catalogue, Course
from mining.findings import Advice


class Regulations:
    """A programme's rules, indexed by a log's courses. Without a programme, the rules settle nothing."""

    def __init__(self, catalogue: Catalogue | None, codes: tuple[str, ...]) -> None:
        self.catalogue = catalogue
        self._courses = catalogue.by_code if catalogue else {}
        self.listed = np.array([catalogue is None or code in self._courses for code in codes], dtype=bool)
        courses = [self._courses.get(code) or Course(code, 0) for code in codes]
        self.compulsory = np.array([course.compulsory for course in courses])
        self.official_term = np.array([course.usual_term or 0 for course in courses])
        self.compulsory_courses = [course for _, course in sorted(self._courses.items()) if course.compulsory]
        self.compulsory_credits = sum(course.credits for course in self.compulsory_courses)
        self.degree_credits = max(self.compulsory_credits, (catalogue and catalogue.total_credits) or 0.0)
        """The credits that the degree needs, or 0 where the programme does not tell."""
        self.order = self._order()
        """A graph from each course to those that cannot come earlier; `strict` if they must be later."""
        self._classes = self._equivalence_classes()
        self.equivalents = self._equivalents(codes)
        """A matrix of courses by courses, with a 1 for equivalent courses and on the diagonal."""
        self._needs = cache(self._find_needs)

    def leave_open(self, advice: Advice) -> bool:
        """Whether a valid plan could both follow this advice and go against it."""
        if self.catalogue is None:
            return True
        course = self._courses.get(advice.course)
        if course is None:
            return False
        target, at_least = advice.target, advice.delta > 0
        if advice.register == "credits":
            return target > course.min_credits if at_least else target >= course.min_credits
        if advice.register == "load":
            cap = self.catalogue.max_credits or np.inf
            return course.credits < target <= cap if at_least else course.credits <= target < cap
        other = self._courses.get(advice.other)
        return other is not None and self._pair_is_open(course, advice.register, other)

    def with_equivalents(self, codes: Iterable[str]) -> set[str]:
        return {other for code in codes for other in self._classes.get(code, (code,))}

    def _pair_is_open(self, course: Course, register: str, other: Course) -> bool:
        excluded = other.code in course.excludes or course.code in other.excludes
        if excluded or other.code in self._classes[course.code]:
            return False
        forward, backward = self._needs(course.code).get(other.code), self._needs(other.code).get(course.code)
        if register == "passed":
            return not forward and backward is None and other.code not in course.together
        seasons = [set(each.offered) for each in (course, other) if each.offered is not None]
        if len(seasons) == 2 and seasons[0].isdisjoint(seasons[1]):
            return False
        return not (forward or backward or other.code in course.together or course.code in other.together)

    def _find_needs(self, code: str) -> dict[str, bool]:
        """Maps the courses that cannot come after `code` to whether they must come strictly before it."""
        found: dict[str, bool] = {}
        stack = [(code, False)]
        while stack:
            later, strict = stack.pop()
            for earlier, _, edge in self.order.in_edges(later, data="strict"):
                if earlier not in found or found[earlier] < (strict or edge):
                    found[earlier] = strict or edge
                    stack.append((earlier, found[earlier]))
        return found

    def _order(self) -> nx.DiGraph:
        order = nx.DiGraph()
        order.add_nodes_from(self._courses)
        for code, course in self._courses.items():
            order.add_edges_from(product(course.concurrent + course.together, [code]), strict=False)
            order.add_edges_from(((one[0], code) for one in course.requires if len(one) == 1), strict=True)
        return order

    def _equivalence_classes(self) -> dict[str, set[str]]:
        links = nx.from_dict_of_lists({code: course.equivalent for code, course in self._courses.items()})
        return {code: members for members in nx.connected_components(links) for code in members}

    def _equivalents(self, codes: tuple[str, ...]) -> sparse.csr_array:
        number = {code: index for index, code in enumerate(codes)}
        classes = [self.with_equivalents([code]) & number.keys() for code in codes]
        pairs = [(index, number[other]) for index, others in enumerate(classes) for other in others]
        return sparse.csr_array((np.ones(len(pairs)), tuple(zip(*pairs, strict=True))))
