"""Keeps the assignments of several programmes within their limits on courses that count twice."""

from collections.abc import Sequence
from typing import NamedTuple

from studyplanner.curriculum.audit.assignment import AssignmentSearch, move_to_best_area
from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.audit.tally import Chosen, Tally
from studyplanner.curriculum.audit.tree import to_units


class PreparedSearch(NamedTuple):
    search: AssignmentSearch
    order: list[int]
    """Gives, for each pass, the position of its item in the search."""
    faults: list[Violation]


class JointAssignment:
    """Assigns the same passes to the areas of each of a student's programmes."""

    def __init__(self, asked: Sequence[PreparedSearch]) -> None:
        self._searches = [one.search for one in asked]
        self.items = [[one.search.items[at] for at in one.order] for one in asked]
        self.places = [[one.search.best.places[at] for at in one.order] for one in asked]
        self.tallies = [search.best.tally for search in self._searches]
        if not self._is_within_limits():
            self._enforce_limits()

    def twice(self, programme: int) -> list[int]:
        """Returns the passes that count both in this programme and in an earlier one."""
        passes = range(len(self.items[programme]) if programme else 0)
        return [
            at
            for at in passes
            if self._counts_for_overlap(programme, at)
            and any(self._counts_for_overlap(earlier, at) for earlier in range(programme))
        ]

    def _counts_for_overlap(self, programme: int, at: int) -> bool:
        leaf = self.places[programme][at]
        return leaf is not None and not self.tallies[programme].tree.nodes[leaf].area.free

    def _is_within(self, programme: int) -> bool:
        if (limit := self.tallies[programme].tree.programme.overlap) is None:
            return True
        twice = self.twice(programme)
        credits = sum(self.items[programme][at].credits for at in twice)
        return (limit.max_courses is None or len(twice) <= limit.max_courses) and (
            limit.max_credits is None or credits <= to_units(limit.max_credits)
        )

    def _is_within_limits(self) -> bool:
        return all(map(self._is_within, range(len(self.tallies))))

    def _enforce_limits(self) -> None:
        """Drops double counting where that costs nothing. If that is not enough, the solver decides."""
        self._recount([tally.chosen for tally in self.tallies])
        self._give_up(at_a_cost=False)
        if self._is_within_limits():
            return
        # The solver is imported late, because most audits never need it.
        from studyplanner.curriculum.audit.exact import AssignmentTask, solve_exactly

        tasks = [
            AssignmentTask(s.tree, items, s.required)
            for s, items in zip(self._searches, self.items, strict=True)
        ]
        if solved := solve_exactly(tasks):
            self.places = [places for _, places in solved]
            self._recount([chosen for chosen, _ in solved])
        self._give_up(at_a_cost=True)
        self._count_the_rest()

    def _recount(self, chosen: Sequence[Chosen]) -> None:
        """Builds new tallies, since the searches' tallies are cached for other schedules."""
        for programme, search in enumerate(self._searches):
            tally = self.tallies[programme] = Tally(search.tree, chosen[programme], self.items[programme])
            for item, leaf in zip(self.items[programme], self.places[programme], strict=True):
                if leaf is not None:
                    tally.add(item, leaf)

    def _give_up(self, *, at_a_cost: bool) -> None:
        for added in range(1, len(self.tallies)):
            for at in self.twice(added):
                for programme in reversed(range(added + 1)):
                    if self._is_within(added) or at not in self.twice(added):
                        break
                    if self._counts_for_overlap(programme, at):
                        self._release(programme, at, at_a_cost)

    def _release(self, programme: int, at: int, at_a_cost: bool) -> None:
        tally, item, old = self.tallies[programme], self.items[programme][at], self.places[programme][at]
        gap, free = tally.gap, [leaf for leaf in tally.options(item) if tally.tree.nodes[leaf].area.free]
        new = move_to_best_area(tally, item, old, free)
        if tally.gap > gap and not at_a_cost and old is not None:
            new = move_to_best_area(tally, item, new, [old])
        self.places[programme][at] = new

    def _count_the_rest(self) -> None:
        """Counts the passes that the solver left out because no area needs them, where limits allow."""
        for programme, tally in enumerate(self.tallies):
            for at, item in enumerate(self.items[programme]):
                if self.places[programme][at] is None:
                    self.places[programme][at] = move_to_best_area(tally, item, None, tally.options(item))
                    if not self._is_within_limits():
                        self._release(programme, at, at_a_cost=True)
