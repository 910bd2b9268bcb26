"""How the courses and requirements of one revision relate, worked out once for the pages."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal
from uuid import UUID

from studyplanner.catalog.store import regulations_at
from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.caching import cached_on_argument
from studyplanner.curriculum.guidance import facts_of
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.requisites import named_courses, necessary_requisites, reached_from
from studyplanner.curriculum.rules import Concurrent
from studyplanner.searching import searchable

HUES = 8
LinkKind = Literal["required", "option", "concurrent"]


@dataclass(frozen=True)
class PrerequisiteLink:
    """An edge of the prerequisite graph: the rules of the course `target` name the course `source`."""

    source: str
    target: str
    kind: LinkKind


@dataclass(frozen=True)
class ListedRequirement:
    area: Area
    hue: int
    courses: tuple[Course, ...]
    """The courses that the requirement or its parts list, and that can have enough credits to count."""
    counted: tuple[Course, ...]
    """The listed courses, with only one of each set of equivalents if the requirement asks for all."""
    parts: tuple["ListedRequirement", ...]
    compulsory: bool
    """Whether every student needs every one of these courses."""

    @cached_property
    def offered(self) -> list[Course]:
        return [course for course in self.counted if course.offered != ()]

    def walk(self) -> Iterator["ListedRequirement"]:
        yield self
        for part in self.parts:
            yield from part.walk()


class ProgrammeOutline:
    def __init__(self, rules: Programme) -> None:
        self.rules = rules
        self.course_index = CourseIndex(rules)

    @cached_property
    def sizes(self) -> list[Decimal]:
        return sorted({course.credits for course in self.rules.courses})

    @cached_property
    def search_texts(self) -> list[tuple[str, Course]]:
        """Pairs each course with its searchable text. Courses that concern this programme come first."""
        courses = list(self.rules.courses)
        if self.rules.catalogue:
            courses.sort(key=lambda c: (c.code not in self.compulsory, c.code not in self.relevant))
        return [(searchable(f"{c.title} {c.code} {c.description}"), c) for c in courses]

    @cached_property
    def relevant(self) -> set[str]:
        """The codes that the requirements single out, with all their unavoidable prerequisites."""

        def needs(code: str) -> list[str]:
            course = self.rules.by_code[code]
            return [*(rule.course for rule in necessary_requisites(course.requires)), *course.together]

        return set(reached_from(facts_of(self.rules).named, needs))

    @cached_property
    def requirements(self) -> tuple[ListedRequirement, ...]:
        return tuple(
            self._requirement(area, hue_at(index), Decimal(0), needed=True)
            for index, area in enumerate(self.rules.requirements)
        )

    @cached_property
    def by_name(self) -> dict[str, ListedRequirement]:
        return {each.area.name: each for top in self.requirements for each in top.walk()}

    @cached_property
    def leaves(self) -> list[ListedRequirement]:
        """The requirements without parts. Compulsory and narrow ones, which describe a course best, lead."""
        leaves = [each for each in self.by_name.values() if not each.parts]
        return sorted(leaves, key=lambda leaf: (not leaf.compulsory, leaf.area.shared, len(leaf.courses)))

    @cached_property
    def compulsory(self) -> set[str]:
        """The courses that every student needs, with the equivalents that can stand in for them."""
        return {course.code for leaf in self.leaves if leaf.compulsory for course in leaf.courses}

    @cached_property
    def compulsory_once(self) -> set[str]:
        return self._one_each(self.compulsory)

    def _one_each(self, codes: Iterable[str]) -> set[str]:
        """Picks one code per set of equivalents, if possible an offered course of the official plan."""

        def rank(code: str) -> tuple[bool, bool, str]:
            course = self.rules.by_code[code]
            return course.offered == (), course.usual_term is None, code

        return {min(self.course_index.equivalents(code), key=rank) for code in codes}

    @cached_property
    def _listings(self) -> dict[str, list[ListedRequirement]]:
        listings = defaultdict(list)
        for leaf in self.leaves:
            for course in leaf.courses:
                listings[course.code].append(leaf)
        return listings

    def counts_toward(self, code: str) -> list[ListedRequirement]:
        """Returns the requirements without parts that list the course."""
        return self._listings.get(code, [])

    def home(self, code: str) -> ListedRequirement | None:
        return next(iter(self.counts_toward(code)), None)

    @cached_property
    def links(self) -> tuple[PrerequisiteLink, ...]:
        return tuple(link for course in self.rules.courses for link in _links_into(course))

    def unlocks(self, code: str) -> list[Course]:
        """Returns the courses whose rules name the given course or one of its equivalents."""
        sources = self.course_index.equivalents(code)
        targets = dict.fromkeys(link.target for one in sources for link in self.links if link.source == one)
        return [self.rules.by_code[target] for target in targets if target != code]

    def _requirement(self, area: Area, hue: int, least: Decimal, *, needed: bool) -> ListedRequirement:
        least = max(least, area.min_course_credits)
        parts_needed = needed and area.choose in (None, len(area.parts))
        parts = tuple(self._requirement(part, hue, least, needed=parts_needed) for part in area.parts)
        codes = {course.code for part in parts for course in part.courses}
        codes.update(self.course_index.listed(area.courses, area.excepted))
        courses = tuple(
            c for c in self.rules.courses if c.code in codes and (c.credits_up_to or c.credits) >= least
        )
        counted = self._one_each(codes) if area.all else codes
        own = tuple(course for course in courses if course.code in counted)
        return ListedRequirement(area, hue, courses, own, parts, needed and area.all)


def seasons_of(rules: Programme) -> tuple[str, ...]:
    """Returns the programme's seasons or, if it has none, the seasons that its courses name."""
    return rules.seasons or tuple(dict.fromkeys(season for c in rules.courses for season in c.offered or ()))


def hue_at(position: int) -> int:
    """Returns the number of a top-level requirement's colour, for programme pages and plans alike."""
    return position % HUES + 1


def outline_at(snapshot_id: UUID) -> ProgrammeOutline:
    return outline_of(regulations_at(snapshot_id))


@cached_on_argument
def outline_of(rules: Programme) -> ProgrammeOutline:
    return ProgrammeOutline(rules)


def _links_into(course: Course) -> list[PrerequisiteLink]:
    kinds: dict[str, LinkKind] = dict.fromkeys(named_courses(course.requires), "option")
    for rule in necessary_requisites(course.requires):
        kinds[rule.course] = "concurrent" if isinstance(rule, Concurrent) else "required"
    kinds |= dict.fromkeys(course.together, "concurrent")
    return [PrerequisiteLink(code, course.code, kind) for code, kind in kinds.items()]
