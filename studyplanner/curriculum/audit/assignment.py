"""Finds the best choice among optional parts, and the best area for each passed course.

With overlapping areas and caps this is as hard as number partitioning, but real cases are easy: a greedy
assignment nearly always meets a lower bound, which proves it best. What is left goes to an exact solver.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice, product

from studyplanner.curriculum.audit.tally import Chosen, Tally
from studyplanner.curriculum.audit.tree import AreaNode, AreaTree, PassItem

_CHOICES_TRIED = 32


@dataclass(frozen=True)
class Assignment:
    tally: Tally
    places: Sequence[int | None]
    """The index of the area in which each pass counts, or None if it counts nowhere."""


@dataclass
class AssignmentSearch:
    """Assigns passes. `required` nodes are chosen where `choose` allows; `preferred` are tried first."""

    tree: AreaTree
    items: Sequence[PassItem]
    required: Chosen
    preferred: Chosen

    @cached_property
    def best(self) -> Assignment:
        found, bound = self._quick
        if found.tally.gap <= bound:
            return found
        # The solver is imported late, because most audits never need it.
        from studyplanner.curriculum.audit.exact import AssignmentTask, solve_exactly

        solved = solve_exactly([AssignmentTask(self.tree, self.items, self.required)])
        candidates = [found, self._complete(*solved[0])] if solved else [found]
        return min(candidates, key=lambda candidate: candidate.tally.rank)

    def meets_everything(self) -> bool:
        return self._quick[1] == 0 and self.best.tally.gap == 0

    @cached_property
    def _quick(self) -> tuple[Assignment, int]:
        """Returns a greedy assignment, and a lower bound on what any assignment leaves missing."""
        choices = self._choices(self.tree.nodes[0])
        tried = []
        for chosen in choices[:_CHOICES_TRIED]:
            tried.append(self._complete(chosen, [None] * len(self.items)))
            if tried[-1].tally.gap == 0:
                return tried[-1], 0
        found = min(tried, key=lambda candidate: candidate.tally.rank)
        return found, 0 if len(choices) > _CHOICES_TRIED else min(map(self._bound, tried))

    def _choices(self, node: AreaNode) -> list[Chosen]:
        """Returns the ways to choose parts below the node, best first, up to one more than are tried."""
        below = {part: self._choices(part) for part in node.parts}
        ways = (
            frozenset([node.index]).union(*way)
            for parts in self._sets_of_parts(node)
            for way in product(*(below[part] for part in parts))
        )
        return list(islice(ways, _CHOICES_TRIED + 1))

    def _sets_of_parts(self, node: AreaNode) -> Iterator[Sequence[AreaNode]]:
        if node.area.choose is None:
            return iter([node.parts])
        parts = sorted(
            node.parts,
            key=lambda part: (
                part.unconfirmed,
                part.index not in self.preferred,
                -self._listed_credits[part.index],
            ),
        )
        required = [part for part in parts if part.index in self.required]
        if len(required) >= node.area.choose:
            return combinations(required, node.area.choose)
        others = [part for part in parts if part.index not in self.required]
        return ((*required, *rest) for rest in combinations(others, node.area.choose - len(required)))

    @cached_property
    def _listed_credits(self) -> list[int]:
        """Returns, for each node, the credits of the passes that its areas list."""
        credits = [0] * len(self.tree.nodes)
        for item in self.items:
            for leaf in (*item.leaves, *item.shared):
                credits[leaf] += item.credits
        for node in reversed(self.tree.nodes):
            credits[node.index] += sum(credits[part.index] for part in node.parts)
        return credits

    def _complete(self, chosen: Chosen, start: Sequence[int | None]) -> Assignment:
        """Puts each unassigned pass where it helps most, then moves single passes while that helps."""
        tally, places = Tally(self.tree, chosen, self.items), list(start)
        open_items = []
        for at, item in enumerate(self.items):
            options = tally.options(item)
            if len(options) > 1 or (options and self.tree.nodes[options[0]].limiting):
                open_items.append((at, item, options))
            elif options:
                places[at] = options[0]
            if (place := places[at]) is not None:
                tally.add(item, place)
        open_items.sort(key=lambda entry: (len(entry[2]), -entry[1].credits, entry[1].planned))
        rank = None
        while rank != tally.rank:
            rank = tally.rank
            for at, item, options in open_items:
                places[at] = move_to_best_area(tally, item, places[at], options)
        return Assignment(tally, places)

    def _bound(self, found: Assignment) -> int:
        """Returns a lower bound on what is missing in any assignment with the same choice of parts."""
        tally = Tally(self.tree, found.tally.chosen, self.items)
        open_items = []
        for item in self.items:
            options = tally.options(item)
            if len(options) == 1:
                tally.add(item, options[0])
            elif options:
                open_items.append((item, options))
        # A pass with several possible areas adds at most its own size to the leaves, and to the total.
        credits, courses = sum(item.credits for item, _ in open_items), len(open_items)
        supply = (credits, courses * self.tree.course_weight, credits)
        scarce = [missing - most for missing, most in zip(_shortages(tally), supply, strict=True)]
        # No assignment can do better than to count each such pass in all its areas at once.
        for item, options in open_items:
            for leaf in options:
                tally.add(item, leaf)
        return tally.gap + sum(max(0, a - b) for a, b in zip(scarce, _shortages(tally), strict=True))


def _shortages(tally: Tally) -> tuple[int, int, int]:
    """Returns what is missing in three separate parts: leaves' credits, leaves' courses and the total."""
    leaves = [node for node in tally.nodes[1:] if not node.parts]
    courses = sum(map(tally.missing_courses, leaves)) * tally.tree.course_weight
    return sum(map(tally.missing_credits, leaves)), courses, tally.missing_credits(tally.nodes[0])


def move_to_best_area(tally: Tally, item: PassItem, place: int | None, options: Sequence[int]) -> int | None:
    """Counts the pass in the best of its areas that has room, the narrowest among equals."""
    if place is not None:
        tally.add(item, place, -1)

    def rank_with(leaf: int) -> tuple[int, int]:
        tally.add(item, leaf)
        rank = tally.rank
        tally.add(item, leaf, -1)
        return rank

    best = min((leaf for leaf in options if tally.has_room(item, leaf)), key=rank_with, default=None)
    if best is not None:
        tally.add(item, best)
    return best
