"""Finds what each open slot of a plan is for. An area gets only as many slots as it still needs."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from studyplanner.curriculum.guidance.facts import facts_of
from studyplanner.curriculum.guidance.names import Cue, cues_in_name
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.plan import Plan
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.requisites import conjuncts, named_courses
from studyplanner.curriculum.rules import AtLeast, Concurrent, Passed, Rule

ANYWHERE = Area("", courses=("*",))
NEARLY_ALL = 0.9
"""A slot of one area also serves any other area that lists this share of the first one's courses."""


@dataclass(frozen=True)
class Purpose:
    area: Area
    """The area whose courses can fill the slot. It has no name where no requirement asks for the slot."""
    choice: Area | None = None
    """The undecided specialisation that the area belongs to."""
    needed_by: str = ""
    """The course for which the slot is a prerequisite."""
    is_spare: bool = False
    """Whether the slot only adds to the degree's total credits."""
    is_in_major: bool = False
    """Whether the slot is spare and of the degree's own subject, of which a check may ask for more."""
    decided: frozenset[str] = frozenset()
    """The courses that the plan has for certain, which can fill no slot."""


def areas_counted_in(programme: Programme, plan: Plan, code: str) -> list[Area]:
    """Returns the areas that a course counts in, most specific first. Stored approvals need this order."""
    homes = (area for area in programme.areas() if code in plan.areas.get(area.name, ()))

    def rank(area: Area) -> tuple[bool, ...]:
        asks_nothing = not (area.min_credits or area.min_courses)
        return not area.all, asks_nothing, area.shared, area.free

    return sorted(homes, key=lambda area: (*rank(area), len(area.courses)))


def merge_sibling_options(programme: Programme, area: Area) -> Area:
    """Merges sibling options of one course each into one area. Returns any other area unchanged."""
    for whole in (whole for whole in programme.areas() if 0 < (whole.choose or 0) < len(whole.parts)):
        single = [part for part in whole.parts if (len(part.courses) if part.all else part.min_courses) == 1]
        if len(single) > 1 and area in single:
            return Area(whole.name, tuple(code for part in single for code in part.courses), min_courses=1)
    return area


def open_choice_of(programme: Programme, plan: Plan, areas: Iterable[Area]) -> Area | None:
    """Returns the first undecided specialisation that holds one of these areas."""
    names = {area.name for area in areas}
    choices = (area for area in programme.areas() if area.name in plan.open_choices)
    return next((area for area in choices if any(inner.name in names for inner in area.walk())), None)


def purposes_of(programme: Programme, plan: Plan) -> dict[str, Purpose]:
    """Returns the purpose of each slot, keyed by the code of the course that stands in for it."""
    return _PurposeFinder(programme, plan).purposes() if any(term.open for term in plan.terms) else {}


class _PurposeFinder:
    def __init__(self, programme: Programme, plan: Plan) -> None:
        self._programme, self._plan, self._index = programme, plan, facts_of(programme).index
        self._terms = {code: number for number, term in enumerate(plan.terms) for code in term.open}
        self._sizes = {code: size for term in plan.terms for code, size in term.sizes.items()}
        self._certain = frozenset[str]().union(*plan.areas.values()).difference(self._terms)

    def purposes(self) -> dict[str, Purpose]:
        tops = (top for member in self._programme.members for top in member.requirements)
        asking = [area for top in tops for area in self._short(top)]
        prerequisites = dict(self._prerequisites())
        served = self._assign_to_areas(asking, last=prerequisites)
        in_major = self._in_major(self._terms.keys() - served.keys())
        return {
            code: self._serving(area)
            if (area := served.get(code))
            else prerequisites.get(code)
            or Purpose(self._for_credits(code), is_spare=True, is_in_major=code in in_major)
            for code in self._terms
        }

    def _serving(self, area: Area) -> Purpose:
        choice = open_choice_of(self._programme, self._plan, [area])
        return Purpose(
            area if choice else merge_sibling_options(self._programme, area), choice, decided=self._certain
        )

    def _in_major(self, spare: set[str]) -> set[str]:
        """Returns the spare slots in the major, if an advisor checks electives or most of the degree."""
        facts, courses = facts_of(self._programme), self._programme.by_code
        areas = [area for top in self._programme.requirements for area in top.walk()]
        checks = [area for area in areas if area.only_checks]
        if not checks:
            return set()
        asked = {c for a in areas if not (a.shared or a.free) for c in self._plan.areas.get(a.name, ())}
        is_little = sum(courses[c].credits for c in asked - spare) < WEIGHTS.own_share * float(facts.size)
        if not (is_little or any(Cue.ELECTIVE in cues_in_name(area.name) for area in checks)):
            return set()
        own = spare.intersection(facts.own_courses)
        # The subjects of an added minor count as own subjects too, but are not the major's.
        subjects = set(map(facts.numbering.subject, asked))
        return {c for c in own if not self._programme.added or facts.numbering.subject(c) in subjects}

    def _short(self, area: Area) -> Iterator[Area]:
        """Yields the area and its parts that need slots. In a choice, it takes the parts needing fewest."""
        parts = sorted(area.parts, key=lambda part: (not self._is_met(part), len(self._stand_ins(part))))
        for part in parts[: area.choose]:
            yield from self._short(part)
        if self._stand_ins(area) and not self._has_enough(area, self._decided(area)):
            yield area

    def _assign_to_areas(self, asking: list[Area], last: Container[str]) -> dict[str, Area]:
        """Assigns stand-ins to areas. The narrowest area picks first, and takes the least contested."""
        lists = {area.name: self._listed(area) for area in asking}
        usable = {area.name: self._stand_ins(area) for area in asking}
        served: dict[str, Area] = {}

        def covers(wide: Area, narrow: Area) -> bool:
            return len(lists[narrow.name] & lists[wide.name]) >= NEARLY_ALL * len(lists[narrow.name])

        def order(code: str, area: Area) -> tuple[object, ...]:
            users = sum(code in codes for codes in usable.values())
            return self._terms[code] if area.due_term else 0, code in last, users, code

        asking = sorted(asking, key=lambda area: (bool(area.parts), len(lists[area.name]), area.shared))
        # In the first round, a shared area skips the stand-ins that an unshared area may need.
        for yields in (True, False):
            for area in asking:
                owners = [
                    a for a in asking if yields and area.shared and not a.shared and not covers(a, area)
                ]
                own = usable[area.name]
                have = self._decided(area) + [c for c in own if c in served and covers(area, served[c])]
                for code in sorted(own, key=lambda code: order(code, area)):
                    is_free = code not in served and not any(code in usable[a.name] for a in owners)
                    if is_free and not self._has_enough(area, have):
                        served[code] = area
                        have += [code] * own.count(code)
        return {
            code: replace(area, parts=(), courses=tuple(sorted(lists[area.name]))) if area.parts else area
            for code, area in served.items()
        }

    def _prerequisites(self) -> Iterator[tuple[str, Purpose]]:
        """Yields the stand-ins without which a decided course could not be taken."""
        planned = [code for term in self._plan.terms for code in term.courses]
        taken = set(map(self._index.leader, set(planned).union(*self._plan.areas.values())))
        for course in (code for code in reversed(planned) if code not in self._terms):
            for rule in conjuncts(self._programme.by_code[course].requires):
                options = Area("", courses=named_courses(rule))
                for code in (code for code in self._terms if self._index.lists(options.courses, code)):
                    if self._holds(rule, taken) and not self._holds(rule, taken - {self._index.leader(code)}):
                        yield code, Purpose(options, needed_by=course)

    def _holds(self, rule: Rule, leaders: Container[str]) -> bool:
        """Whether the rule holds with these courses taken. Conditions that name no course count as met."""
        if isinstance(rule, AtLeast):
            return sum(self._holds(inner, leaders) for inner in rule.rules) >= rule.count
        return not isinstance(rule, Passed | Concurrent) or self._index.leader(rule.course) in leaders

    def _for_credits(self, code: str) -> Area:
        """Returns the area in which a slot counts if it only adds to the degree's total credits."""
        homes = [area for area in areas_counted_in(self._programme, self._plan, code) if not area.shared]
        free = (area for area in self._programme.areas() if area.free and not area.shared)
        areas = (
            area
            for area in (*(home for home in homes if home.free), *free, *homes)
            if not (area.all or area.min_credits or area.min_courses)
        )
        fitting = (area for area in areas if self._index.lists(area.courses, code, area.excepted))
        return next(fitting, replace(homes[0], name="", all=False) if homes else ANYWHERE)

    def _leaves(self, area: Area) -> list[Area]:
        return [each for each in area.walk() if each.courses and each.shared == area.shared]

    def _listed(self, area: Area) -> set[str]:
        return {
            code for each in self._leaves(area) for code in self._index.listed(each.courses, each.excepted)
        }

    def _counted(self, area: Area) -> list[str]:
        return [code for each in self._leaves(area) for code in self._plan.areas.get(each.name, ())]

    def _stand_ins(self, area: Area) -> list[str]:
        return [code for code in self._counted(area) if code in self._terms]

    def _decided(self, area: Area) -> list[str]:
        return [code for code in self._counted(area) if code not in self._terms]

    def _has_enough(self, area: Area, codes: Sequence[str]) -> bool:
        credits = sum(self._sizes.get(code, self._programme.by_code[code].credits) for code in codes)
        compulsory = set(map(self._index.leader, self._listed(area))) if area.all else ()
        return credits >= area.min_credits and len(codes) >= max(area.min_courses, len(compulsory))

    def _is_met(self, area: Area) -> bool:
        parts_met = sum(map(self._is_met, area.parts)) >= (area.choose or len(area.parts))
        return parts_met and not area.only_checks and self._has_enough(area, self._counted(area))
