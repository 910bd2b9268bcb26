"""A programme's areas as a tree for counting. Credits are whole thousandths here, for speed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from statistics import median_low
from typing import NamedTuple

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.audit.record import Pass, counting_transfers
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.student import Student

CREDIT = 1000
UNCONFIRMED = 1000
"""So many missing courses weigh as much as a choice that only an advisor could grant."""


def to_units(credits: Decimal) -> int:
    return int(credits * CREDIT)


def to_credits(units: int) -> Decimal:
    return Decimal(units) / CREDIT


@dataclass(eq=False)
class Node:
    index: int
    area: Area
    parent: "Node | None"
    min_credits: int
    max_credits: int | None
    transfer: int
    parts: list["Node"] = field(default_factory=list)
    compulsory: dict[str, int] = field(default_factory=dict)
    """The leader of each class that `all` asks for, and what its absence weighs."""
    unconfirmed: int = 0
    """What it weighs to choose a part that has nothing but checks, unless the student names it."""

    @property
    def counts_for(self) -> "Node | None":
        """A parent that is not shared gets nothing from a shared part."""
        return self.parent if self.parent and self.parent.area.shared == self.area.shared else None

    def hands_up(self, credits: int) -> int:
        return credits if self.max_credits is None or self.area.shared else min(credits, self.max_credits)

    @cached_property
    def limiting(self) -> list["Node"]:
        """This node and those above it that let only so many passes count."""
        return [node for node in self.lineage() if node.area.max_courses is not None and not node.area.shared]

    def lineage(self) -> Iterator["Node"]:
        """This node and all above it."""
        node: Node | None = self
        while node:
            yield node
            node = node.parent


class Item(NamedTuple):
    """A pass, reduced to what matters for counting it. Equal items are interchangeable."""

    leaves: tuple[int, ...]
    """The areas of which it may count in one, the narrower first."""
    shared: tuple[int, ...]
    credits: int
    planned: bool
    leader: str
    """Its class where some area has `all` for it, and otherwise empty."""
    only_pass: bool
    """Whether no other pass could meet that `all`."""
    replaces: tuple[str, ...] = ()
    """The compulsory classes for which it is a substitute."""

    @property
    def classes(self) -> tuple[str, ...]:
        return (self.leader, *self.replaces)


class Tree:
    """Node 0 is the degree: the top level's parent, whose minimum is the total. Parents come before parts."""

    def __init__(self, course_index: CourseIndex, student: Student, programme: Programme) -> None:
        """`programme` is one of the members of the catalogue's."""
        self.course_index, self.student, self.programme = course_index, student, programme
        first = course_index.programme
        limits = [limit for limit in (first.max_transfer, programme.max_transfer) if limit is not None]
        self._transfers = [t for t in counting_transfers(student, min(limits, default=None)) if not t.course]
        sizes = [course.credits for course in first.courses] or [Decimal(0)]
        self.course_weight = max(CREDIT, to_units(median_low(sizes)))
        """What a missing course weighs against missing credits."""
        self.nodes: list[Node] = []
        self._add(
            Area("", parts=programme.requirements, min_credits=programme.total_credits or Decimal(0)), None
        )
        self.by_name = {node.area.name: node for node in self.nodes[1:]}
        self.leaves = [node for node in self.nodes[1:] if not node.parts]
        self.leaves.sort(key=lambda leaf: "*" in leaf.area.courses)
        self._listing: dict[str, Item] = {}

    def _add(self, area: Area, parent: Node | None) -> Node:
        here = area.name if parent else None
        transfer = sum(to_units(entry.credits) for entry in self._transfers if entry.area == here)
        cap = None if area.max_credits is None else to_units(area.max_credits)
        node = Node(len(self.nodes), area, parent, to_units(area.min_credits), cap, transfer)
        self.nodes.append(node)
        if area.all:
            for leader in map(
                self.course_index.leader, self.course_index.listed(area.courses, area.excepted)
            ):
                node.compulsory[leader] = max(
                    CREDIT, to_units(self.course_index.programme.by_code[leader].credits)
                )
        if parent and parent.area.choose and area.only_checks:
            named = any(inner.name in self.student.specialisation for inner in area.walk())
            node.unconfirmed = 0 if named else UNCONFIRMED * self.course_weight
        node.parts = [self._add(part, node) for part in area.parts]
        return node

    def item(self, earned: Pass, *, only_pass: bool) -> Item:
        if (blank := self._listing.get(earned.course)) is None:
            blank = self._listing[earned.course] = self._blank_item(earned.course)
        own, shared, _, _, leader, unrivalled, replaces = blank
        return Item(
            own, shared, to_units(earned.credits), earned.planned, leader, only_pass and unrivalled, replaces
        )

    def _blank_item(self, code: str) -> Item:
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

        return Item(
            leaves=tuple(leaf.index for leaf in leaves if not leaf.area.shared),
            shared=tuple(leaf.index for leaf in leaves if leaf.area.shared),
            credits=0,
            planned=False,
            leader=leader if is_compulsory(leader) else "",
            only_pass=len(course_index.meeting(code)) == 1,
            replaces=tuple(dict.fromkeys(filter(is_compulsory, course_index.replaces(code)))),
        )
