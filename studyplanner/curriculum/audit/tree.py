"""Holds a programme's areas as a tree for counting. Credits are whole thousandths, for speed."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, cached_property, partial
from statistics import median_low
from typing import NamedTuple

from studyplanner.curriculum.audit.means import Means, MeanTarget
from studyplanner.curriculum.audit.record import StudentRecord, counting_transfers
from studyplanner.curriculum.audit.terms import PlannedTerms
from studyplanner.curriculum.programme import Area, Programme

CREDIT = 1000
UNCONFIRMED_WEIGHT = 1000
"""Choosing a part that only an advisor can grant weighs as much as this many missing courses."""


def to_units(credits: Decimal) -> int:
    return int(credits * CREDIT)


def to_credits(units: int) -> Decimal:
    return Decimal(units) / CREDIT


@dataclass(eq=False)
class AreaNode:
    index: int
    area: Area
    parent: "AreaNode | None"
    min_credits: int
    max_credits: int | None
    due: float
    """The term of study by which the area or a parent must be met, or infinity without a deadline."""
    transfers: list[tuple[int, int]] = field(default_factory=list)
    """The area's transfer credits, each with the first stage (deadline) by which it has arrived."""
    stage: int = 0
    """The index of `due` in the tree's `deadlines`."""
    parts: list["AreaNode"] = field(default_factory=list)
    compulsory: dict[str, int] = field(default_factory=dict)
    """Maps the leader of each compulsory course to the weight of its absence."""
    unconfirmed: int = 0
    """The weight of choosing a part that only an advisor can grant, or 0 if the student names it."""

    @property
    def transfer(self) -> int:
        return sum(credits for credits, _ in self.transfers)

    @property
    def counts_for(self) -> "AreaNode | None":
        """Returns the parent that gets this area's credits. A shared part gives an unshared parent none."""
        return self.parent if self.parent and self.parent.area.shared == self.area.shared else None

    def hands_up(self, credits: int) -> int:
        return credits if self.max_credits is None or self.area.shared else min(credits, self.max_credits)

    @cached_property
    def limiting(self) -> list["AreaNode"]:
        """Returns this node and those above it that limit how many passes may count."""
        limited = (n for n in self.lineage if (n.area.max_courses, n.area.max_pass_fail) != (None, None))
        return [] if self.area.shared else list(limited)

    @cached_property
    def lineage(self) -> list["AreaNode"]:
        """This node and all nodes above it."""
        return [self, *self.parent.lineage] if self.parent else [self]


class PassItem(NamedTuple):
    """Reduces a pass to what matters for counting it. Equal items are interchangeable."""

    leaves: tuple[int, ...]
    """The unshared areas that admit the pass, narrower ones first. It counts in only one of them."""
    shared: tuple[int, ...]
    credits: int
    planned: bool
    leader: str
    """The leader of the course's equivalents if some area makes it compulsory, and otherwise empty."""
    only_pass: bool
    """Whether no other pass could stand for this compulsory course."""
    replaces: tuple[str, ...] = ()
    """The compulsory courses for which this pass is an approved substitute."""
    pass_fail: tuple[int, ...] = ()
    """The areas in which the pass counts as a pass/fail result."""
    late: tuple[tuple[int, int], ...] = ()
    """The areas in which the pass misses a deadline, each with the first stage that it is in time for."""
    raises: tuple[int, ...] = ()
    """The nodes whose average falls short, and to which the plan adds a grade for this course."""

    def stage(self, leaf: int) -> int:
        return dict(self.late).get(leaf, 0) if self.late else 0

    @property
    def classes(self) -> tuple[str, ...]:
        return (self.leader, *self.replaces)


class AreaTree:
    """Lists areas, parents before parts. Node 0 is the whole degree, whose minimum is the total."""

    def __init__(self, record: StudentRecord, means: Means, programme: Programme) -> None:
        """`programme` is the student's main programme or one that is added to it."""
        self.record, self.programme = record, programme
        self.course_index, self.student = record.course_index, record.student
        self._terms = PlannedTerms(record.programme, record.student)
        sizes = [course.credits for course in record.programme.courses] or [Decimal(0)]
        self.course_weight = max(CREDIT, to_units(median_low(sizes)))
        """A missing course weighs as much as this many thousandths of a missing credit."""
        self.nodes: list[AreaNode] = []
        total = programme.total_credits or Decimal(0)
        degree = Area("", parts=programme.requirements, min_credits=total, min_average=programme.min_average)
        self._add(degree, None)
        self.by_name = {node.area.name: node for node in self.nodes[1:]}
        self.leaves = [node for node in self.nodes[1:] if not node.parts]
        self.leaves.sort(key=lambda leaf: "*" in leaf.area.courses)
        self.deadlines = sorted({node.due for node in self.nodes})
        """The areas' deadlines. A *stage* holds what is passed by one of them, and the last holds all."""
        for node in self.nodes:
            node.stage = self.deadlines.index(node.due)
        self._add_transfers()
        self.blank_item = cache(self._blank_item)
        self.targets = {
            node.index: MeanTarget(means, node.area.min_average, partial(self._lists, node))
            for node in self.nodes
            if node.area.min_average
        }
        self.short = [at for at, target in self.targets.items() if target.is_short and not target.under_way]
        """The nodes whose average falls short, so that the plan must add a grade to them."""

    def _add(self, area: Area, parent: AreaNode | None) -> AreaNode:
        cap = None if area.max_credits is None else to_units(area.max_credits)
        due = area.due_term if area.due_term and area.due_term >= self.student.term_number else math.inf
        due = min(due, parent.due) if parent else due
        node = AreaNode(len(self.nodes), area, parent, to_units(area.min_credits), cap, due)
        self.nodes.append(node)
        for code in self.course_index.listed(area.courses, area.excepted) if area.all else ():
            leader = self.course_index.leader(code)
            node.compulsory[leader] = max(CREDIT, to_units(self.record.programme.by_code[leader].credits))
        if parent and parent.area.choose and area.only_checks:
            named = any(inner.name in self.student.specialisation for inner in area.walk())
            node.unconfirmed = 0 if named else UNCONFIRMED_WEIGHT * self.course_weight
        node.parts = [self._add(part, node) for part in area.parts]
        return node

    def _add_transfers(self) -> None:
        first = self.record.programme
        limits = [limit for limit in (first.max_transfer, self.programme.max_transfer) if limit is not None]
        takes_any = self.programme is first or any(node.area.free for node in self.nodes)
        for entry in counting_transfers(self.student, min(limits, default=None)):
            node = self.by_name.get(entry.area) if entry.area else self.nodes[0] if takes_any else None
            if node and not entry.course and not any(above.area.own_only for above in node.lineage):
                node.transfers.append((to_units(entry.credits), self.stage_of(entry.term or 0)))

    def stage_of(self, term: int) -> int:
        """Returns the first stage whose deadline a pass at the end of this planned term meets."""
        return bisect_left(self.deadlines, self._terms.study_term(term)) if term and self.deadlines[1:] else 0

    def is_certain(self, node: AreaNode) -> bool:
        """Whether the area must be met, whichever optional parts are chosen."""
        for part in node.lineage:
            if part.area.name in self.student.specialisation or part.parent is None:
                return True
            if part.parent.area.choose not in (None, len(part.parent.parts)):
                break
        return False

    def listing(self, code: str) -> list[AreaNode]:
        """Returns the leaves that list the course."""
        item = self.blank_item(code)
        return [self.nodes[leaf] for leaf in (*item.leaves, *item.shared)]

    def _lists(self, node: AreaNode, code: str) -> bool:
        return node.parent is None or any(node in leaf.lineage for leaf in self.listing(code))

    def _blank_item(self, code: str) -> PassItem:
        """Returns what all passes of the course have in common, before the areas' conditions apply."""
        course_index, leader = self.course_index, self.course_index.leader(code)
        granted = {
            area for other, area in self.student.counted.items() if course_index.leader(other) == leader
        }
        leaves = [
            leaf
            for leaf in self.leaves
            if leaf.area.name in granted or course_index.lists(leaf.area.courses, code, leaf.area.excepted)
        ]

        def is_compulsory(leader: str) -> bool:
            return any(leader in leaf.compulsory for leaf in leaves)

        return PassItem(
            leaves=tuple(leaf.index for leaf in leaves if not leaf.area.shared),
            shared=tuple(leaf.index for leaf in leaves if leaf.area.shared),
            credits=0,
            planned=False,
            leader=leader if is_compulsory(leader) else "",
            only_pass=len(course_index.meeting(code)) == 1,
            replaces=tuple(dict.fromkeys(filter(is_compulsory, course_index.replaces(code)))),
        )
