"""Counts a schedule's passes toward the areas, either as given or where they do most good."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from studyplanner.curriculum.audit.admission import Admission
from studyplanner.curriculum.audit.assignment import AssignmentSearch
from studyplanner.curriculum.audit.overlap import JointAssignment, PreparedSearch
from studyplanner.curriculum.audit.record import Pass
from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.audit.tally import Chosen, Tally
from studyplanner.curriculum.audit.timeline import Timeline
from studyplanner.curriculum.audit.tree import AreaNode, PassItem
from studyplanner.curriculum.describe import course_title
from studyplanner.translation import gettext as _

Areas = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class ProgrammeCount:
    """Tells how one programme's requirements are met."""

    admission: Admission
    tally: Tally
    passes: Mapping[AreaNode, Sequence[Pass]]
    """The passes that count in each chosen leaf, in the order in which they are passed."""
    faults: tuple[Violation, ...]
    """The faults of the given assignment to areas, or of the student's choice of specialisation."""
    twice: tuple[Pass, ...]
    """The passes that also count in an earlier programme."""
    held_back: bool
    """Whether the programme would lack less without a limit on double counting."""


class Requirements:
    def __init__(self, admissions: Sequence[Admission]) -> None:
        self._members = list(map(_ProgrammeCounter, admissions))
        self._names = {name for admission in admissions for name in admission.tree.by_name}
        self._wished = admissions[0].tree.student.specialisation

    def is_met(self, timeline: Timeline) -> bool:
        asked = [member.ask(timeline, None) for member in self._members]
        if not (self._names.issuperset(self._wished) and all(one.search.meets_everything() for one in asked)):
            return False
        tallies = JointAssignment(asked).tallies
        return not any(
            tally.gap or any(member.unchosen_wishes(tally.chosen))
            for member, tally in zip(self._members, tallies, strict=True)
        )

    def count(self, timeline: Timeline, areas: Areas | None) -> list[ProgrammeCount]:
        """Counts the passes toward the areas, and returns one result for each programme."""
        asked = [member.ask(timeline, areas) for member in self._members]
        unknown = [_unknown_area_violation(name) for name in areas or () if name not in self._names]
        unknown += [_bad_choice_violation(name) for name in self._wished if name not in self._names]
        joint, counts = JointAssignment(asked), []
        for at, (member, tally) in enumerate(zip(self._members, joint.tallies, strict=True)):
            passes = _passes_by_leaf_area(tally, timeline.passes, joint.items[at], joint.places[at])
            faults = (
                *(() if at else unknown),
                *asked[at].faults,
                *member.exceeded_limits(areas or {}, passes, asked[at].faults),
                *member.unchosen_wishes(tally.chosen),
            )
            twice = tuple(timeline.passes[position] for position in joint.twice(at))
            held_back = tally.gap > asked[at].search.best.tally.gap
            counts.append(ProgrammeCount(member.admission, tally, passes, faults, twice, held_back))
        return counts


def _passes_by_leaf_area(
    tally: Tally, passes: Sequence[Pass], items: Sequence[PassItem], places: Sequence[int | None]
) -> dict[AreaNode, list[Pass]]:
    counted: dict[AreaNode, list[Pass]] = {node: [] for node in tally.nodes[1:] if not node.parts}
    for earned, item, place in sorted(zip(passes, items, places, strict=True), key=lambda one: one[0].term):
        for leaf in tally.chosen.intersection((*item.shared, place)):
            counted[tally.tree.nodes[leaf]].append(earned)
    return counted


def _unknown_area_violation(name: str) -> Violation:
    return Violation("assignment", _("%s is not an area that lists courses.") % name)


def _bad_choice_violation(name: str) -> Violation:
    return Violation("specialisation", _("%s cannot be chosen along with your other choices.") % name)


class _ProgrammeCounter:
    """Counts passes toward the areas of one of the student's programmes."""

    def __init__(self, admission: Admission) -> None:
        self.admission = admission
        self.tree = tree = admission.tree
        self._limits_overlap = any(member.overlap for member in tree.record.programme.added)
        # Searches are cached, since moving a course or swapping it for a similar one repeats the search.
        self._search = lru_cache(maxsize=256)(partial(AssignmentSearch, tree))

    def ask(self, timeline: Timeline, areas: Areas | None) -> PreparedSearch:
        classes = timeline.earned.values()
        items = [self.admission.item(earned, len(passes) == 1) for passes in classes for earned in passes]
        faults = [] if areas is None else self._restrict(items, timeline.passes, areas)
        used = [name for name, codes in (areas or {}).items() if codes and self._takes_passes(name)]
        required = self._with_parents([*self.tree.student.specialisation, *used])
        ranked = sorted(range(len(items)), key=lambda at: (items[at], timeline.passes[at]))
        search = self._search(tuple(items[at] for at in ranked), required, self._with_parents(areas or ()))
        return PreparedSearch(search, sorted(range(len(items)), key=ranked.__getitem__), faults)

    def exceeded_limits(
        self, areas: Areas, passes: Mapping[AreaNode, Sequence[Pass]], known: Sequence[Violation]
    ) -> Iterator[Violation]:
        """Yields a fault where the given assignment breaks `choose`, `max_courses` or an overlap limit."""
        given = {name: codes for name, codes in areas.items() if codes and self._takes_passes(name)}
        placed = (p.course for leaf, own in passes.items() if not leaf.area.shared for p in own)
        dropped = Counter(code for codes in given.values() for code in codes) - Counter(placed)
        for name, codes in given.items():
            if (counted := passes.get(self.tree.by_name[name])) is None:
                text = _("Courses are counted in %s, which is one choice too many.")
                yield Violation("assignment", text % name)
            elif len(counted) < len(codes) and dropped.keys() & codes and not known:
                yield Violation(
                    "assignment", _("More courses are counted in %s than its limits allow.") % name
                )

    def _takes_passes(self, name: str) -> bool:
        node = self.tree.by_name.get(name)
        return node is not None and not node.parts and not node.area.shared

    def _with_parents(self, names: Iterable[str]) -> Chosen:
        nodes = filter(None, map(self.tree.by_name.get, names))
        return frozenset(above.index for node in nodes for above in node.lineage)

    def unchosen_wishes(self, chosen: Chosen) -> Iterator[Violation]:
        for name in self.tree.student.specialisation:
            if name in self.tree.by_name and self.tree.by_name[name].index not in chosen:
                yield _bad_choice_violation(name)

    def _restrict(self, items: list[PassItem], passes: Sequence[Pass], areas: Areas) -> list[Violation]:
        """Restricts each pass to the area that `areas` gives it, and returns the faults in `areas`."""
        positions: dict[str, list[int]] = defaultdict(list)
        for at in sorted(range(len(items)), key=lambda at: -items[at].credits):
            positions[passes[at].course].append(at)
        by_course = {course: [items[at] for at in own] for course, own in positions.items()}
        given, faults = self._given_leaves(by_course, areas)
        for course, own in by_course.items():
            leaves = given[course]
            # `areas` does not say which pass of a course is meant, which matters for size, grade and overlap.
            in_size_only = len({item._replace(planned=False, credits=0) for item in own}) == 1
            largest_will_do = in_size_only and not self._limits_overlap
            for turn, at in enumerate(positions[course]):
                allowed = leaves[turn : turn + 1]
                if not largest_will_do or (allowed and own[0].credits != own[-1].credits):
                    allowed = sorted(set(leaves).intersection(own[turn].leaves))
                items[at] = items[at]._replace(leaves=tuple(allowed))
        return faults

    def _given_leaves(
        self, by_course: Mapping[str, Sequence[PassItem]], areas: Areas
    ) -> tuple[dict[str, list[int]], list[Violation]]:
        given: dict[str, list[int]] = defaultdict(list)
        faults = []
        for name, codes in areas.items():
            if (node := self.tree.by_name.get(name)) is None:
                continue
            if node.parts:
                faults.append(_unknown_area_violation(name))
                continue
            for code in codes:
                own = by_course.get(code)
                if not own:
                    text = _("%(course)s is counted in %(area)s, but earns nothing in this plan.")
                elif all(node.index not in (*item.leaves, *item.shared) for item in own):
                    text = _("%(course)s cannot count in %(area)s.")
                elif not node.area.shared and len(given[code]) == len(own):
                    text = _("%(course)s is counted in %(area)s, but already counts elsewhere.")
                else:
                    given[code] += [] if node.area.shared else [node.index]
                    continue
                values = {"course": course_title(self.tree.course_index.programme, code), "area": name}
                faults.append(Violation("assignment", text % values, code))
        return given, faults
