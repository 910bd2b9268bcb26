"""Infers what a programme's file does not state: its courses' subjects, levels and roles."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from statistics import median_low
from typing import NamedTuple, TypeVar, cast

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.caching import cached_on_argument
from studyplanner.curriculum.encoding.instance import SCALE
from studyplanner.curriculum.guidance.depths import prerequisite_depths
from studyplanner.curriculum.guidance.names import Cue, cues_in_name, words
from studyplanner.curriculum.guidance.numbering import Level, Numbering
from studyplanner.curriculum.guidance.series import CourseSeries
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.requisites import named_courses

FIRST_GRADUATE_LEVEL = 5
Shared = TypeVar("Shared")


class AreaListing(NamedTuple):
    area: Area
    codes: tuple[str, ...]
    binding: bool
    """Whether every student must meet the area, whichever specialisation they choose."""
    member: Programme


@cached_on_argument
def facts_of(programme: Programme) -> "ProgrammeFacts":
    """Returns the programme's facts. They are cached, since a large catalogue takes a while."""
    return ProgrammeFacts(programme)


class ProgrammeFacts:
    def __init__(self, programme: Programme) -> None:
        self.programme, self.index = programme, CourseIndex(programme)
        self._shared: dict[object, tuple[object, object]] = {}
        self.needs = {
            course.code: named_courses(course.requires) for course in programme.courses if course.requires
        }
        self.numbering = Numbering(programme.courses, self.needs)
        self.per_year = max(1, len(programme.seasons) - len(programme.optional_seasons))
        self.listings = [
            each for m in programme.members for each in self._listings(m, m.requirements, binding=True)
        ]
        self.compulsory = {
            code for each in self.listings if each.area.all and each.binding for code in each.codes
        }
        self.narrow = [each for each in self.listings if self._is_narrow(each)]
        self.named = {code for each in self.narrow for code in each.codes}
        """The courses that the degree's short or single-subject lists name."""

    @cached_property
    def series(self) -> CourseSeries:
        courses = map(self.programme.by_code.__getitem__, sorted(self.named))
        return CourseSeries(courses, self.numbering, self.index)

    @cached_property
    def is_prescribed(self) -> bool:
        """Whether most of the degree is compulsory."""
        credits = sum(self.programme.by_code[code].credits for code in self.compulsory)
        return credits >= WEIGHTS.most * float(self.size)

    @cached_property
    def wide_areas(self) -> list[set[str]]:
        """Returns the other subjects' courses of each wide area.

        A wide area is a long list from which students take between a course a year and two a term.
        """
        length = self.length or 0
        return [
            set(each.codes) - self.own_courses.keys() - self.core
            for each in self.listings
            if each.binding and len(each.codes) > WEIGHTS.few and not each.area.all
            if 1 < length / self.per_year <= self._least(each) / self.unit <= 2 * length
            if self.has_own_subjects or Cue.GENERAL in cues_in_name(each.area.name)
        ]

    def fills_a_gap(self, code: str) -> bool:
        """Whether the course is one of many from other subjects that would do equally well."""
        is_wide = any(code in codes for codes in self.wide_areas)
        return is_wide or not (code in self.named or self.is_own(code))

    @cached_property
    def namesakes(self) -> list[set[str]]:
        """Returns groups of compulsory courses that share a name and are in no prerequisite chain."""
        named = defaultdict(set)
        for code in sorted(self.compulsory - self.needs.keys() - self.dependants.keys()):
            named[words(self.programme.by_code[code].name)].add(code)
        return [codes for codes in named.values() if len(codes) >= WEIGHTS.several]

    @cached_property
    def listed(self) -> set[str]:
        """Returns the courses that count somewhere other than among free electives."""
        return {code for each in self.listings for code in each.codes}

    @cached_property
    def core(self) -> set[str]:
        """Returns the courses that are compulsory, or are one of very few ways to meet a requirement."""
        return self.compulsory.union(*(each.codes for each in self.variants))

    @cached_property
    def variants(self) -> list[AreaListing]:
        return [each for each in self.narrow if each.binding and _is_one_of_few(each, self.index)]

    @cached_property
    def popularities(self) -> list[float]:
        """Returns the popularity figures of the courses that are not compulsory, in rising order."""
        electives = (course for course in self.programme.courses if course.code not in self.compulsory)
        return sorted(float(course.popularity) for course in electives if course.popularity)

    @cached_property
    def dependants(self) -> Counter[str]:
        """Returns, for each course, how many others name it or an equivalent as a prerequisite."""
        return Counter(self.index.leader(need) for own in self.needs.values() for need in own)

    @cached_property
    def unit(self) -> Decimal:
        """Returns the credits of an ordinary course, which is the median size."""
        return median_low(self._sizes) if self._sizes else Decimal(1)

    @cached_property
    def point(self) -> int:
        """Returns what one penalty point on an ordinary course adds to a score, in thousandths."""
        return round(SCALE * self.unit)

    @cached_property
    def step(self) -> Decimal:
        """Returns the largest number of credits of which nearly all course sizes are multiples."""
        sizes = Counter(self._sizes)

        def fits(step: Decimal) -> bool:
            multiples = sum(count for size, count in sizes.items() if size % step == 0)
            return multiples > WEIGHTS.most * sizes.total()

        return max(filter(fits, sizes), default=min(Decimal(1), self.unit))

    @cached_property
    def _sizes(self) -> list[Decimal]:
        courses = [self.programme.by_code[code] for code in self.named] or self.programme.courses
        return [course.credits for course in courses if course.credits]

    @cached_property
    def size(self) -> Decimal:
        """Estimates the credits of the whole degree."""
        own = (each for each in self.listings if each.member is self.programme and not each.area.shared)
        return self.programme.total_credits or sum((self._least(e) for e in own if e.binding), Decimal(0))

    @cached_property
    def length(self) -> int | None:
        """Returns the usual number of terms: as stated, as in the official plan, or in whole years.

        Less than twenty courses or three years is not taken for a degree of whole years.
        """
        programme = self.programme
        if programme.standard_terms:
            return programme.standard_terms
        ends = [c.usual_term + c.duration - 1 for c in programme.courses if c.usual_term]
        covered = sum(course.credits for course in programme.courses if course.usual_term)
        if ends and 4 * covered >= 3 * self.size:
            return max(ends)
        if not programme.max_credits or self.per_year == 1 or self.size < 20 * self.unit:
            return None
        years = math.ceil(self.size / programme.max_credits / self.per_year)
        return years * self.per_year if years >= 3 else None

    def shared(self, make: Callable[[], Shared], *sources: object) -> Shared:
        """Returns `make()`, cached for the programme's next requests while their `sources` are equal."""
        kept = self._shared.get(make)
        if kept is None or kept[0] != sources:
            kept = self._shared[make] = sources, make()
        return cast(Shared, kept[1])

    @cached_property
    def searchable(self) -> list[str]:
        """Returns, for each course, the words of its name and description, each after a space."""
        return [" ".join(("", *words(c.name), *words(c.description))) for c in self.programme.courses]

    @cached_property
    def own_subjects(self) -> tuple[str, ...]:
        """Infers the degree's own subjects from the areas of the programmes that state no `subjects`."""
        own: list[str] = []
        for member in (member for member in self.programme.members if not member.subjects):
            credits: dict[str, float] = defaultdict(float)
            for each in (each for each in self.narrow if each.member is member):
                codes = [code for pattern in each.area.courses for code in self.index.matching(pattern)]
                weight = float(self._least(each)) / len(codes) * (0.25 if each.area.shared else 1)
                for subject in filter(None, map(self.numbering.subject, codes)):
                    credits[subject] += weight * (1 if each.binding else 0.5)
            top = max(credits.values(), default=0)
            own += sorted(
                (s for s in credits if credits[s] >= WEIGHTS.own_share * top), key=lambda s: -credits[s]
            )
        return tuple(dict.fromkeys(own))

    @cached_property
    def neighbours(self) -> set[str]:
        """Returns the subjects that appear in the short lists of the degree's unshared areas."""
        required = (each.codes for each in self.narrow if not each.area.shared)
        return {subject for codes in required for subject in map(self.numbering.subject, codes) if subject}

    @property
    def has_own_subjects(self) -> bool:
        return bool(self.own_courses)

    def is_own(self, code: str) -> bool:
        """Whether the course is of the degree's own subjects. All are, if no subjects are known."""
        return not self.own_courses or code in self.own_courses

    def is_itself_own(self, code: str) -> bool:
        return self.own_courses.get(code, not self.own_courses)

    @cached_property
    def own_courses(self) -> dict[str, bool]:
        """Maps each course of the degree's own subjects to False if only an equivalent makes it one."""
        patterns = (pattern for member in self.programme.members for pattern in member.subjects)
        own = {code for pattern in patterns for code in self.index.matching(pattern)}
        own.update(
            code for code, number in self.numbering.numbers.items() if number.subject in self.own_subjects
        )
        return {other: other in own for code in own for other in self.index.equivalents(code)}

    def level(self, code: str) -> Level | None:
        """Returns the course's level, counted so that a master's degree also starts at 1."""
        if (level := self._absolute_level(code)) is None or not self._levels_below:
            return level
        below = self._levels_below
        return Level(max(1, level.first - below), max(1, level.last - below), level.within)

    def _absolute_level(self, code: str) -> Level | None:
        stated = self.programme.by_code[code].level
        return self.numbering.level(code) if stated is None else Level(stated, stated)

    @cached_property
    def _levels_below(self) -> int:
        levels = [
            level.first if (level := self._absolute_level(code)) else 1 for code in self.core or self.named
        ]
        lowest = sorted(levels)[len(levels) // 10] if levels else 1
        return lowest - 1 if lowest >= FIRST_GRADUATE_LEVEL - 1 else 0

    def rank(self, code: str) -> float | None:
        """Returns how high the course's number is among comparable ones of the degree, from 0 to 1."""
        value = self.numbering.value(code)
        others = self._ranked.get(self._peers(code), ())
        if len(others) < WEIGHTS.several:
            return None
        if value is None:
            # A subject's few courses with letters for a number, such as 6.UAT, are for its later years.
            number = self.numbering.numbers.get(code)
            return WEIGHTS.most if number and not number.digits else None
        return (bisect_left(others, value) + bisect_right(others, value)) / 2 / len(others)

    def _peers(self, code: str) -> str | None:
        """Names the group in which a course's number is ranked: "" for all, a subject, or None.

        A mostly compulsory degree ranks all numbers together. Others rank only own subjects without levels.
        """
        if self.is_prescribed:
            return ""
        return self.numbering.subject(code) if not self.numbering.scheme and self.is_own(code) else None

    @cached_property
    def _ranked(self) -> dict[str | None, list[float]]:
        values = defaultdict(list)
        for code in self.named:
            if (value := self.numbering.value(code)) is not None:
                values[self._peers(code)].append(value)
        return {peers: sorted(own) for peers, own in values.items() if peers is not None}

    def cues(self, code: str) -> Cue:
        return cues_in_name(self.programme.by_code[code].name)

    def depth(self, code: str) -> float:
        """Returns the fewest terms that the course's prerequisites take."""
        return self._depths[code]

    @cached_property
    def _depths(self) -> dict[str, float]:
        return prerequisite_depths(self.programme, self.unit)

    def _listings(self, member: Programme, areas: Sequence[Area], *, binding: bool) -> Iterator[AreaListing]:
        for area in areas:
            needs_all_parts = area.choose in (None, len(area.parts))
            yield from self._listings(member, area.parts, binding=binding and needs_all_parts)
            is_telling = area.all or not (area.free or "*" in area.courses)
            if is_telling and (codes := self.index.listed(area.courses, area.excepted)):
                yield AreaListing(area, codes, binding, member)

    def _is_narrow(self, listing: AreaListing) -> bool:
        """Whether an area's list is specific to the degree: short, or mostly of two subjects."""
        count = len(listing.codes)
        if listing.area.all or count <= WEIGHTS.few or (count <= WEIGHTS.many and not listing.area.shared):
            return True
        subjects = Counter(map(self.numbering.subject, listing.codes))
        return sum(number for _, number in subjects.most_common(2)) >= WEIGHTS.most * count

    def _least(self, listing: AreaListing) -> Decimal:
        area, courses = listing.area, self.programme.by_code
        leaders = set(map(self.index.leader, listing.codes)) if area.all else ()
        return max(
            area.min_credits,
            area.min_courses * self.unit,
            sum((courses[code].credits for code in leaders), Decimal(0)),
        )


def _is_one_of_few(listing: AreaListing, index: CourseIndex) -> bool:
    """Whether an area lists only a few forms of one course, such as ordinary and higher maths."""
    classes = len(set(map(index.leader, listing.codes)))
    if listing.area.min_credits:
        sizes = {index.leader(code): index.programme.by_code[code].credits for code in listing.codes}
        return sum(sizes.values()) <= listing.area.min_credits
    return listing.area.min_courses > 0 and (
        classes <= 2 * listing.area.min_courses or (listing.area.shared and classes <= WEIGHTS.few)
    )
