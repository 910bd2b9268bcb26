"""A programme's areas as a tree for counting. Credits are whole thousandths here, for speed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from statistics import median_low
from typing import NamedTuple

from studyplanner.curriculum.audit.catalogue import Catalogue
from studyplanner.curriculum.audit.record import Pass
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.student import Student

CREDIT = 1000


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

    @property
    def counts_for(self) -> "Node | None":
        """A parent that is not shared gets nothing from a shared part."""
        return self.parent if self.parent and self.parent.area.shared == self.area.shared else None

    def hands_up(self, credits: int) -> int:
        return credits if self.max_credits is None or self.area.shared else min(credits, self.max_credits)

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


class Tree:
    """Node 0 is the degree: the top level's parent, whose minimum is the total. Parents come before parts."""

    def __init__(self, catalogue: Catalogue, student: Student) -> None:
        programme = catalogue.programme
        self.catalogue = catalogue
        self.student = student
        self.nodes: list[Node] = []
        self._add(
            Area("", parts=programme.requirements, min_credits=programme.total_credits or Decimal(0)), None
        )
        self.by_name = {node.area.name: node for node in self.nodes[1:]}
        self.leaves = [node for node in self.nodes[1:] if not node.parts]
        self.leaves.sort(key=lambda leaf: "*" in leaf.area.courses)
        sizes = [course.credits for course in programme.courses] or [Decimal(0)]
        self.course_weight = max(CREDIT, to_units(median_low(sizes)))
        """What a missing course weighs against missing credits."""
        self._listing: dict[str, tuple[tuple[int, ...], tuple[int, ...], str]] = {}

    def _add(self, area: Area, parent: Node | None) -> Node:
        here = area.name if parent else None
        transfer = sum(to_units(entry.credits) for entry in self.student.transfer if entry.area == here)
        cap = None if area.max_credits is None else to_units(area.max_credits)
        node = Node(len(self.nodes), area, parent, to_units(area.min_credits), cap, transfer)
        self.nodes.append(node)
        if area.all:
            for leader in map(self.catalogue.leader, self.catalogue.listed(area.courses, area.excepted)):
                node.compulsory[leader] = max(
                    CREDIT, to_units(self.catalogue.programme.by_code[leader].credits)
                )
        node.parts = [self._add(part, node) for part in area.parts]
        return node

    def item(self, earned: Pass, *, only_pass: bool) -> Item:
        if (listing := self._listing.get(earned.course)) is None:
            lists, leader = self.catalogue.lists, self.catalogue.leader(earned.course)
            leaves = [
                leaf for leaf in self.leaves if lists(leaf.area.courses, earned.course, leaf.area.excepted)
            ]
            listing = self._listing[earned.course] = (
                tuple(leaf.index for leaf in leaves if not leaf.area.shared),
                tuple(leaf.index for leaf in leaves if leaf.area.shared),
                leader if any(leader in leaf.compulsory for leaf in leaves) else "",
            )
        own, shared, leader = listing
        return Item(own, shared, to_units(earned.credits), earned.term > 0, leader, only_pass)
