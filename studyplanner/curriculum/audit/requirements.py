"""Counts a timeline's passes toward the areas, where it is told to or where they do most good."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from studyplanner.curriculum.audit.assignment import Search
from studyplanner.curriculum.audit.record import Pass
from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.audit.tally import Chosen, Tally
from studyplanner.curriculum.audit.timeline import Timeline
from studyplanner.curriculum.audit.tree import Item, Tree
from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.translation import gettext as _

Areas = Mapping[str, Sequence[str]]
_Entry = tuple[Item, Pass]


@dataclass(frozen=True)
class Count:
    tally: Tally
    passes: Mapping[int, Sequence[Pass]]
    """What counts in each chosen leaf, in the order passed."""
    faults: tuple[Violation, ...]
    """What is wrong with the given assignment, or with the student's choice of parts."""


class Requirements:
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        # Moving a course, or swapping it for one like it, asks the same question again.
        self._search = lru_cache(maxsize=256)(partial(Search, tree))

    def is_met(self, timeline: Timeline) -> bool:
        required = self._with_parents(self.tree.student.specialisation)
        search = self._search(tuple(item for item, _ in self._entries(timeline)), required, frozenset())
        return search.meets_everything() and not any(self._unchosen_wishes(search.best.tally.chosen))

    def count(self, timeline: Timeline, areas: Areas | None) -> Count:
        entries = self._entries(timeline)
        faults: list[Violation] = []
        used = [name for name, codes in (areas or {}).items() if codes and self._takes_passes(name)]
        if areas is not None:
            entries, faults = self._restricted(entries, areas)
        required = self._with_parents([*self.tree.student.specialisation, *used])
        best = self._search(
            tuple(item for item, _ in entries), required, self._with_parents(areas or ())
        ).best
        chosen = best.tally.chosen
        passes: dict[int, list[Pass]] = {n.index: [] for n in best.tally.nodes[1:] if not n.parts}
        order = {earned: at for at, earned in enumerate(timeline.passes)}
        placed = sorted(zip(entries, best.places, strict=True), key=lambda p: (p[0][1].term, order[p[0][1]]))
        for (item, earned), place in placed:
            for leaf in chosen.intersection((*item.shared, place)):
                passes[leaf].append(earned)
        faults += [
            Violation("assignment", _("Courses are counted in %s, which is one choice too many.") % name)
            for name in used
            if self.tree.by_name[name].index not in chosen
        ]
        return Count(best.tally, passes, (*faults, *self._unchosen_wishes(chosen)))

    def _entries(self, timeline: Timeline) -> list[_Entry]:
        classes = timeline.earned.values()
        return sorted(
            (self.tree.item(p, only_pass=len(passes) == 1), p) for passes in classes for p in passes
        )

    def _takes_passes(self, name: str) -> bool:
        node = self.tree.by_name.get(name)
        return node is not None and not node.parts and not node.area.shared

    def _with_parents(self, names: Iterable[str]) -> Chosen:
        nodes = filter(None, map(self.tree.by_name.get, names))
        return frozenset(above.index for node in nodes for above in node.lineage())

    def _unchosen_wishes(self, chosen: Chosen) -> Iterator[Violation]:
        for name in self.tree.student.specialisation:
            node = self.tree.by_name.get(name)
            if node is None or node.index not in chosen:
                text = _("%s cannot be chosen along with your other choices.") % name
                yield Violation("specialisation", text)

    def _restricted(self, entries: Sequence[_Entry], areas: Areas) -> tuple[list[_Entry], list[Violation]]:
        """Leaves each pass only the area that it was given."""
        by_course: dict[str, list[_Entry]] = defaultdict(list)
        for entry in sorted(entries, key=lambda entry: -entry[0].credits):
            by_course[entry[1].course].append(entry)
        given, faults = self._given_leaves(by_course, areas)
        restricted = []
        for course, own in by_course.items():
            leaves = given[course]
            # A code does not say which of its passes is meant, which matters if they differ in size.
            alike = own[0][0].credits == own[-1][0].credits
            for at, (item, earned) in enumerate(own):
                allowed = leaves[at : at + 1] if alike or at >= len(leaves) else sorted(set(leaves))
                restricted.append((item._replace(leaves=tuple(allowed)), earned))
        return sorted(restricted), faults

    def _given_leaves(
        self, by_course: Mapping[str, Sequence[_Entry]], areas: Areas
    ) -> tuple[dict[str, list[int]], list[Violation]]:
        given: dict[str, list[int]] = defaultdict(list)
        faults = []
        for name, codes in areas.items():
            node = self.tree.by_name.get(name)
            if node is None or node.parts:
                faults.append(Violation("assignment", _("%s is not an area that lists courses.") % name))
                continue
            for code in codes:
                own = by_course.get(code)
                if not own:
                    text = _("%(course)s is counted in %(area)s, but earns nothing in this plan.")
                elif node.index not in (*own[0][0].leaves, *own[0][0].shared):
                    text = _("%(course)s cannot count in %(area)s.")
                elif not node.area.shared and len(given[code]) == len(own):
                    text = _("%(course)s is counted in %(area)s, but already counts elsewhere.")
                else:
                    given[code] += [] if node.area.shared else [node.index]
                    continue
                values = {"course": course_title(self.tree.catalogue.programme, code), "area": name}
                faults.append(Violation("assignment", text % values, code))
        return given, faults
