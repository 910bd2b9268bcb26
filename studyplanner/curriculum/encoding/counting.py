"""Encodes where each passed course counts. Counting it in one of several areas, or twice, is an action."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from studyplanner.curriculum.encoding.builder import Sum
from studyplanner.curriculum.encoding.instance import AreaNeed, Standing
from studyplanner.curriculum.encoding.run_table import RunTable
from studyplanner.curriculum.encoding.supply import PassSupplies, PassSupply


class Passes(NamedTuple):
    """A number of passed courses, planned or from the record, that count the same in an area."""

    family: str | None
    """The family of equivalent courses, or `None` where the areas treat several families alike."""
    credits: int
    number: Sum
    most: int
    standing: Standing
    is_planned: bool = False
    """Whether the passes are planned and not from the record. Only shared areas rely on this field."""


class ContestedPasses(NamedTuple):
    """A kind of pass for which the plan must decide in which area it counts."""

    rivals: tuple[tuple[int, tuple[tuple[AreaNeed, Standing], ...]], ...]
    """Each programme with its areas that admit the pass. A limit on overlap can tie several programmes."""
    family: str | None
    credits: int


class PassCounting:
    def __init__(self, table: RunTable) -> None:
        self._table, self._instance, self._builder = table, table.instance, table.builder
        self.counted: dict[AreaNeed, list[Passes]] = defaultdict(list)
        """For each area that lists courses, the passes that count in it."""
        degrees = self._instance.degrees
        self._leaves = [[need for need in degree.walk() if not need.parts] for degree in degrees]
        self._own_leaves = [{leaf for leaf in own if not leaf.shared} for own in self._leaves]
        self._demanded = {
            leaf: frozenset[str]().union(*leaf.compulsory) for own in self._leaves for leaf in own
        }
        self._capped = {
            leaf
            for need in self._instance.all_needs()
            if (need.max_courses, need.max_pass_fail) != (None, None)
            for leaf in need.walk()
        }
        self._limited = [
            at
            for at, degree in enumerate(degrees)
            if (degree.courses_twice, degree.credits_twice) != (None, None)
        ]
        self._twice: dict[int, list[tuple[Sum, int]]] = defaultdict(list)
        self._assign()
        self._limit_overlap()

    def _assign(self) -> None:
        contests: dict[ContestedPasses, list[PassSupply]] = defaultdict(list)
        supplies, leaves = PassSupplies(self._table), [leaf for own in self._leaves for leaf in own]
        for family in dict.fromkeys((*self._instance.passes, *self._instance.families)):
            for supply in supplies.of(family, [leaf for leaf in leaves if family in leaf.families]):
                for contest in self._contests(family, supply):
                    contests[contest].append(supply)
        for contest, alike in contests.items():
            self._decide(contest, Sum.total(supply.number for supply in alike), sum(s.most for s in alike))

    def _contests(self, family: str, supply: PassSupply) -> Iterator[ContestedPasses]:
        """Yields the decisions that these passes need. Where none is needed, counts the passes at once."""
        standings = supply.standings
        rivals = [self._rivals(family, own, supply) for own in self._own_leaves]
        tied, settled = self._tied(rivals), [leaf for leaf in standings if leaf.shared]
        for members in [tied, *([at] for at in range(len(rivals)) if at not in tied)]:
            areas = [leaf for at in members for leaf in rivals[at]]
            if len(areas) == 1 and areas[0] not in self._capped:
                settled += areas
            elif areas:
                named = family if any(family in self._demanded[leaf] for leaf in areas) else None
                contestants = tuple(
                    (at, tuple((own, standings[own]) for own in rivals[at])) for at in members
                )
                yield ContestedPasses(contestants, named, supply.credits)
        for leaf in settled:
            self.counted[leaf].append(
                Passes(family, supply.credits, supply.number, supply.most, standings[leaf], supply.is_planned)
            )

    def _rivals(self, family: str, leaves: Collection[AreaNeed], supply: PassSupply) -> tuple[AreaNeed, ...]:
        """Returns the areas of one programme that compete for the passes, which can count in only one."""
        rivals = tuple(leaf for leaf in supply.standings if leaf in leaves)
        homes = [leaf for leaf in rivals if leaf.certain and family in self._demanded[leaf]]
        if homes and self._passed_once(family):
            return next(((leaf,) for leaf in homes if frozenset([family]) in leaf.compulsory), rivals)
        return rivals

    def _passed_once(self, family: str) -> bool:
        runs = max((option.runs for option in self._instance.families.get(family, ())), default=0)
        return runs + len(self._instance.passes.get(family, ())) <= 1

    def _tied(self, rivals: Sequence[Sequence[AreaNeed]]) -> list[int]:
        """Returns the programmes between which counting these passes twice could reach a limit on overlap."""
        strict = [at for at, areas in enumerate(rivals) if not all(leaf.free for leaf in areas)]
        last = max((at for at in strict[1:] if at in self._limited), default=-1)
        return [at for at in strict if at <= last]

    def _decide(self, contest: ContestedPasses, number: Sum, most: int) -> None:
        """Adds actions that count the passes in areas. A pass must count if an unlimited area takes it."""
        is_tied = len(contest.rivals) > 1
        strictly = {}
        for at, areas in contest.rivals:
            counts = {
                leaf: self._builder.action(f"count a pass in {leaf.name}").times(1) for leaf, _ in areas
            }
            for leaf, standing in areas:
                self.counted[leaf].append(
                    Passes(contest.family, contest.credits, counts[leaf], most, standing)
                )
            has_home = any(leaf not in self._capped and (leaf.free or not is_tied) for leaf in counts)
            left = number - Sum.total(counts.values())
            self._builder.bound("passes not counted", left, lower=0, upper=0 if has_home else None)
            strictly[at] = Sum.total(count for leaf, count in counts.items() if not leaf.free)
        if is_tied:
            self._share(strictly, number, contest.credits)

    def _share(self, strictly: dict[int, Sum], number: Sum, credits: int) -> None:
        """Adds actions that assign each pass to one set of programmes, so that overlap can be counted."""
        sets = [some for size in range(1, len(strictly) + 1) for some in combinations(strictly, size)]
        serving = {some: self._builder.action(f"count a pass in programmes {some}").times(1) for some in sets}
        self._builder.bound("passes left to share", number - Sum.total(serving.values()), lower=0)
        for at, counted in strictly.items():
            served = Sum.total(count for some, count in serving.items() if at in some)
            self._builder.bound("shared passes not counted", served - counted, lower=0, upper=0)
            self._twice[at] += [(count, credits) for some, count in serving.items() if at in some[1:]]

    def _limit_overlap(self) -> None:
        for at, twice in self._twice.items():
            degree = self._instance.degrees[at]
            if degree.courses_twice is not None:
                courses = Sum.total(count for count, _ in twice)
                self._builder.bound("counted twice", courses, upper=degree.courses_twice)
            if degree.credits_twice is not None:
                credits = Sum.total(count.times(size) for count, size in twice)
                self._builder.bound("credits counted twice", credits, upper=degree.credits_twice)
