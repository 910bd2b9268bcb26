"""Tells what a programme's hard rules already settle, so that no default repeats or contradicts them."""

from collections.abc import Iterable

import networkx as nx
import numpy as np
from scipy import sparse

from mining.catalogue import Catalogue
from mining.findings import Advice


class Regulations:
    """A programme's rules, indexed by a log's courses. Without a programme, the rules settle nothing."""

    def __init__(self, catalogue: Catalogue | None, codes: tuple[str, ...]) -> None:
        self.catalogue = catalogue
        self._courses = catalogue.by_code if catalogue else {}
        self.listed = np.array([catalogue is None or code in self._courses for code in codes], dtype=bool)
        self.compulsory = np.array(
            [code in self._courses and self._courses[code].compulsory for code in codes]
        )
        self.official_term = np.array(
            [(self._courses[code].usual_term or 0) if code in self._courses else 0 for code in codes]
        )
        self.compulsory_courses = [course for _, course in sorted(self._courses.items()) if course.compulsory]
        self.compulsory_credits = sum(course.credits for course in self.compulsory_courses)
        self.degree_credits = max(self.compulsory_credits, (catalogue and catalogue.total_credits) or 0.0)
        """The credits that the degree needs, or 0 where the programme does not tell."""
        self.order = self._order()
        """A graph from each course to those that cannot come earlier; `strict` if they must be later."""
        self._classes = self._equivalence_classes()
        self.equivalents = self._equivalents(codes)
        """A matrix of courses by courses, with a 1 for equivalent courses and on the diagonal."""
        self._earlier: dict[str, dict[str, bool]] = {}

    def leave_open(self, advice: Advice) -> bool:
        """Whether a valid plan could both follow this advice and go against it."""
        if self.catalogue is None:
            return True
        course = self._courses.get(advice.course)
        if course is None:
            return False
        if advice.register == "credits":
            return (
                advice.target > course.min_credits
                if advice.delta > 0
                else advice.target >= course.min_credits
            )
        if advice.register == "load":
            cap = self.catalogue.max_credits or np.inf
            return (
                course.credits <= advice.target < cap
                if advice.delta < 0
                else course.credits < advice.target <= cap
            )
        return advice.other in self._courses and self._pair_is_open(
            advice.course, advice.register, advice.other
        )

    def with_equivalents(self, codes: Iterable[str]) -> set[str]:
        return {other for code in codes for other in self._classes.get(code, (code,))}

    def _pair_is_open(self, code: str, register: str, other_code: str) -> bool:
        course, other = self._courses[code], self._courses[other_code]
        if (
            other_code in self._classes.get(code, ())
            or other_code in course.excludes
            or code in other.excludes
        ):
            return False
        forward, backward = self._needs(code).get(other_code), self._needs(other_code).get(code)
        if register == "passed":
            return not forward and backward is None and other_code not in course.together
        if (
            course.offered is not None
            and other.offered is not None
            and not {*course.offered} & {*other.offered}
        ):
            return False
        return not (forward or backward or other_code in course.together or code in other.together)

    def _needs(self, code: str) -> dict[str, bool]:
        """Maps the courses that cannot come after `code` to whether they must come strictly before it."""
        if code not in self._earlier:
            found: dict[str, bool] = {}
            stack = [(code, False)]
            while stack:
                later, strict = stack.pop()
                for earlier, _, edge in self.order.in_edges(later, data="strict"):
                    if earlier not in found or found[earlier] < (strict or edge):
                        found[earlier] = strict or edge
                        stack.append((earlier, found[earlier]))
            self._earlier[code] = found
        return self._earlier[code]

    def _order(self) -> nx.DiGraph:
        order = nx.DiGraph()
        order.add_nodes_from(self._courses)
        for code, course in self._courses.items():
            order.add_edges_from(
                ((other, code) for other in course.concurrent + course.together), strict=False
            )
            order.add_edges_from(
                ((group[0], code) for group in course.requires if len(group) == 1), strict=True
            )
        return order

    def _equivalence_classes(self) -> dict[str, set[str]]:
        links = nx.Graph(
            [(code, other) for code, course in self._courses.items() for other in course.equivalent]
        )
        return {code: members for members in nx.connected_components(links) for code in members}

    def _equivalents(self, codes: tuple[str, ...]) -> sparse.csr_array:
        number = {code: index for index, code in enumerate(codes)}
        pairs = [
            (number[code], number[other])
            for code in codes
            for other in self._classes.get(code, {code})
            if other in number
        ]
        return sparse.csr_array((np.ones(len(pairs)), tuple(zip(*pairs, strict=True))))
