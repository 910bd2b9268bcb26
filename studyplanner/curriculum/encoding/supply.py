"""Lists the passes that a plan can have in a family of courses, and how each counts in the areas."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from operator import methodcaller
from typing import NamedTuple

from studyplanner.curriculum.encoding.builder import ONE, Sum
from studyplanner.curriculum.encoding.constraints import EVERY_TERM
from studyplanner.curriculum.encoding.instance import AreaNeed, Option, Standing
from studyplanner.curriculum.encoding.run_table import RunTable


class PassSupply(NamedTuple):
    """A number of passes, planned or from the record, that every area treats alike."""

    credits: int
    number: Sum
    most: int
    is_planned: bool
    standings: Mapping[AreaNeed, Standing]
    """How the passes count in each area that admits them."""


class PassSupplies:
    def __init__(self, table: RunTable) -> None:
        self._table, self._instance = table, table.instance
        deadlines = sorted({0, EVERY_TERM[-1], *(need.deadline for need in self._instance.all_needs())})
        self._term_ranges = [range(last + 1, until + 1) for last, until in pairwise(deadlines)]
        """The planned terms, split into ranges at each area's deadline."""

    def of(self, family: str, leaves: Sequence[AreaNeed]) -> Iterator[PassSupply]:
        """Yields the family's possible passes. `leaves` are the innermost areas that list the family."""
        instance = self._instance
        for at, credits in enumerate(instance.passes.get(family, ())):
            standings = {
                leaf: leaf.standings[family, at] for leaf in leaves if (family, at) in leaf.standings
            }
            own = PassSupply(credits, ONE, 1, False, standings)
            is_backed = family in instance.retakes and instance.backed[family][0] == at
            yield from self._retaken(own, family, leaves) if is_backed else [own]
        for option in instance.families.get(family, ()):
            admitting = [leaf for leaf in leaves if leaf.admits_planned(option.credits)]
            for number, standing in self._runs([option], admitting):
                yield PassSupply(
                    option.credits, number, option.runs, True, dict.fromkeys(admitting, standing)
                )

    def _retaken(self, own: PassSupply, family: str, leaves: Sequence[AreaNeed]) -> Iterator[PassSupply]:
        """Yields a recorded pass as it counts after a retake, where that differs, and without a retake."""
        left, earned = ONE, self._instance.backed[family][1]
        for number, standing in self._runs(self._instance.retakes[family], leaves):
            new = Standing(max(standing.term, earned))
            standings = {
                leaf: min(own.standings.get(leaf, new), new, key=methodcaller("rank", leaf.deadline))
                for leaf in leaves
                if leaf.admits_planned(own.credits)
            }
            if standings != own.standings:
                left -= number
                yield own._replace(number=number, standings=standings)
        yield own._replace(number=left)

    def _runs(self, options: Sequence[Option], leaves: Sequence[AreaNeed]) -> Iterator[tuple[Sum, Standing]]:
        """Yields the sums of the options' runs, split by which of these areas' deadlines they meet."""
        runs = [(one, *slot) for one in options for slot in self._table.takes[one.id].items()]
        if all(leaf.deadline == EVERY_TERM[-1] for leaf in leaves):
            yield Sum.of(take for _, _, take in runs), Standing()
            return
        for terms in self._term_ranges:
            if ending := [take for one, start, take in runs if self._instance.end(one, start) in terms]:
                yield Sum.of(ending), Standing(terms[0])
