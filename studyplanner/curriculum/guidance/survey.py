"""What a programme's file tells of its courses without saying so: their subjects, levels and roles."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from statistics import median_low
from typing import NamedTuple, TypeVar, cast

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.guidance.depths import prerequisite_depths
from studyplanner.curriculum.guidance.names import Cue, cues, words
from studyplanner.curriculum.guidance.numbering import Level, Numbering
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.requisites import named_courses

FEW, MANY = 12, 150
"""A list of a few courses is about this degree; one of many is general education. Between, it depends."""
OWN_SHARE = 1 / 3
"""A subject is the degree's own if it has this share of the credits of the largest."""
MOSTLY_TWO_SUBJECTS = 0.7
"""A long list is about this degree after all if two subjects have this share of it."""
NEARLY_ALL = 0.85
WHOLE_PLAN = Decimal("0.75")
"""An official plan that covers this share of the degree tells its length."""
FEWEST_YEARS, FEWEST_COURSES = 3, 20
"""Anything smaller is not taken for a degree of whole years."""
FEWEST_RANKED = 3
UNNUMBERED_RANK = 0.8
FIRST_GRADUATE_LEVEL = 5
_REMEMBERED = "survey"
Shared = TypeVar("Shared")


class Listing(NamedTuple):
    area: Area
    codes: tuple[str, ...]
    binding: bool
    """No choice of parts avoids it."""
    member: Programme


def survey_of(programme: Programme) -> "Survey":
    """Kept with the programme, like a cached property, since a large catalogue takes a while."""
    if _REMEMBERED not in vars(programme):
        vars(programme)[_REMEMBERED] = Survey(programme)
    survey: Survey = vars(programme)[_REMEMBERED]
    return survey


class Survey:
    def __init__(self, programme: Programme) -> None:
        self.programme, self.index = programme, CourseIndex(programme)
        self._shared: dict[object, tuple[object, object]] = {}
        self.needs = {
            course.code: named_courses(course.requires) for course in programme.courses if course.requires
        }
        self.numbering = Numbering(programme.courses, [(c, n) for c, own in self.needs.items() for n in own])
        self.per_year = max(1, len(programme.seasons) - len(programme.optional_seasons))
        self.listings = [
            each for m in programme.members for each in self._listings(m, m.requirements, binding=True)
        ]
        self.compulsory = {
            code for each in self.listings if each.area.all and each.binding for code in each.codes
        }
        self.narrow = [each for each in self.listings if self._is_narrow(each)]
        self.named = {code for each in self.narrow for code in each.codes}
        """The courses that the degree's areas single out."""

    @cached_property
    def listed(self) -> set[str]:
        """The courses that count somewhere other than among free electives."""
        return {code for each in self.listings for code in each.codes}

    @cached_property
    def core(self) -> set[str]:
        """The courses that every student takes, or one of a very few in their place."""
        return self.compulsory.union(*(each.codes for each in self.variants))

    @cached_property
    def variants(self) -> list[Listing]:
        return [each for each in self.narrow if each.binding and _is_one_of_few(each, self.index)]

    @cached_property
    def dependants(self) -> Counter[str]:
        """How many courses name each one."""
        return Counter(self.index.leader(need) for own in self.needs.values() for need in own)

    @cached_property
    def unit(self) -> Decimal:
        """The size of an ordinary course."""
        return median_low(self._sizes) if self._sizes else Decimal(1)

    @cached_property
    def step(self) -> Decimal:
        """The largest size of which nearly all courses are multiples."""
        sizes = Counter(self._sizes)

        def fits(step: Decimal) -> bool:
            multiples = sum(count for size, count in sizes.items() if size % step == 0)
            return multiples >= NEARLY_ALL * sizes.total()

        return max(filter(fits, sizes), default=min(Decimal(1), self.unit))

    @cached_property
    def _sizes(self) -> list[Decimal]:
        courses = [self.programme.by_code[code] for code in self.named] or self.programme.courses
        return [course.credits for course in courses if course.credits]

    @cached_property
    def size(self) -> Decimal:
        """About the credits of the whole degree."""
        least = sum((self._least(each) for each in self.listings if self._is_certain(each)), Decimal(0))
        return self.programme.total_credits or least

    @cached_property
    def length(self) -> int | None:
        """The usual number of terms: as stated, as in the official plan, or a degree's whole years."""
        programme = self.programme
        if programme.standard_terms:
            return programme.standard_terms
        ends = [c.usual_term + c.duration - 1 for c in programme.courses if c.usual_term]
        covered = sum(course.credits for course in programme.courses if course.usual_term)
        if ends and covered >= self.size * WHOLE_PLAN:
            return max(ends)
        if not programme.max_credits or self.per_year == 1 or self.size < FEWEST_COURSES * self.unit:
            return None
        years = math.ceil(self.size / programme.max_credits / self.per_year)
        return years * self.per_year if years >= FEWEST_YEARS else None

    def shared(self, make: Callable[[], Shared], *sources: object) -> Shared:
        """What `make` gives, kept for the programme's next requests while their sources are equal."""
        kept = self._shared.get(make)
        if kept is None or kept[0] != sources:
            kept = self._shared[make] = sources, make()
        return cast(Shared, kept[1])

    @cached_property
    def searchable(self) -> list[str]:
        """For each course, the words of its name and description, each after a space."""
        return [" ".join(("", *words(c.name), *words(c.description))) for c in self.programme.courses]

    @cached_property
    def own_subjects(self) -> tuple[str, ...]:
        """As told from the areas of those programmes that state no `subjects`."""
        own: list[str] = []
        for member in (member for member in self.programme.members if not member.subjects):
            credits: dict[str, float] = defaultdict(float)
            for each in (each for each in self.narrow if each.member is member):
                codes = [code for pattern in each.area.courses for code in self.index.matching(pattern)]
                weight = float(self._least(each)) / len(codes) * (0.25 if each.area.shared else 1)
                for subject in filter(None, map(self.numbering.subject, codes)):
                    credits[subject] += weight * (1 if each.binding else 0.5)
            top = max(credits.values(), default=0)
            own += sorted((s for s in credits if credits[s] >= OWN_SHARE * top), key=lambda s: -credits[s])
        return tuple(dict.fromkeys(own))

    @cached_property
    def neighbours(self) -> set[str]:
        """The subjects of which the degree requires something."""
        required = (each.codes for each in self.narrow if not each.area.shared)
        return {subject for codes in required for subject in map(self.numbering.subject, codes) if subject}

    @cached_property
    def _stated_own(self) -> frozenset[str]:
        patterns = (pattern for member in self.programme.members for pattern in member.subjects)
        return frozenset(code for pattern in patterns for code in self.index.matching(pattern))

    @property
    def has_own_subjects(self) -> bool:
        return bool(self._stated_own or self.own_subjects)

    def is_own(self, code: str) -> bool:
        """Where no subjects can be told apart, every course is the degree's own."""
        if not self.has_own_subjects:
            return True
        return any(map(self.is_itself_own, self.index.equivalents(code)))

    def is_itself_own(self, code: str) -> bool:
        """And not only through an equivalent."""
        is_own = code in self._stated_own or self.numbering.subject(code) in self.own_subjects
        return is_own or not self.has_own_subjects

    def level(self, code: str) -> Level | None:
        """Counted from the degree's first year, so that a master's degree starts at 1."""
        if (level := self._absolute_level(code)) is None or not self._levels_below:
            return level
        below = self._levels_below
        return Level(max(1, level.first - below), max(1, level.last - below), level.within)

    def _absolute_level(self, code: str) -> Level | None:
        stated = self.programme.by_code[code].level
        return self.numbering.level(code) if stated is None else Level(stated, stated, 0.5)

    @cached_property
    def _levels_below(self) -> int:
        levels = [
            level.first if (level := self._absolute_level(code)) else 1 for code in self.core or self.named
        ]
        lowest = sorted(levels)[len(levels) // 10] if levels else 1
        return lowest - 1 if lowest >= FIRST_GRADUATE_LEVEL - 1 else 0

    def rank(self, code: str) -> float | None:
        """How high its number is among the degree's courses of its subject, from 0 to 1, where that tells."""
        number = self.numbering.numbers.get(code)
        if number is None or not self.numbering.ascends:
            return None
        others = self._numbers_by_subject.get(number.subject, ())
        if len(others) < FEWEST_RANKED:
            return None
        return bisect_left(others, number.digits) / len(others) if number.digits else UNNUMBERED_RANK

    @cached_property
    def _numbers_by_subject(self) -> dict[str, list[str]]:
        digits = defaultdict(set)
        for number in filter(None, map(self.numbering.numbers.get, self.named)):
            digits[number.subject].add(number.digits)
        return {subject: sorted(own - {""}) for subject, own in digits.items()}

    def cues(self, code: str) -> Cue:
        return cues(self.programme.by_code[code].name)

    def depth(self, code: str) -> float:
        """How many terms its prerequisites take at the least."""
        return self._depths[code]

    @cached_property
    def _depths(self) -> dict[str, float]:
        return prerequisite_depths(self.programme, self.unit)

    def _listings(self, member: Programme, areas: Sequence[Area], *, binding: bool) -> Iterator[Listing]:
        for area in areas:
            needs_all_parts = area.choose in (None, len(area.parts))
            yield from self._listings(member, area.parts, binding=binding and needs_all_parts)
            is_telling = area.all or not (area.free or "*" in area.courses)
            if is_telling and (codes := self.index.listed(area.courses, area.excepted)):
                yield Listing(area, codes, binding, member)

    def _is_narrow(self, listing: Listing) -> bool:
        count = len(listing.codes)
        if listing.area.all or count <= FEW or (count <= MANY and not listing.area.shared):
            return True
        subjects = Counter(map(self.numbering.subject, listing.codes))
        return sum(number for _, number in subjects.most_common(2)) >= MOSTLY_TWO_SUBJECTS * count

    def _is_certain(self, listing: Listing) -> bool:
        return listing.binding and not listing.area.shared and listing.member is self.programme

    def _least(self, listing: Listing) -> Decimal:
        area, courses = listing.area, self.programme.by_code
        leaders = set(map(self.index.leader, listing.codes)) if area.all else ()
        return max(
            area.min_credits,
            area.min_courses * self.unit,
            sum((courses[code].credits for code in leaders), Decimal(0)),
        )


def _is_one_of_few(listing: Listing, index: CourseIndex) -> bool:
    """Such as the ordinary and the higher form of one course, or the many sections of first-year physics."""
    classes = len(set(map(index.leader, listing.codes)))
    if listing.area.min_credits:
        sizes = {index.leader(code): index.programme.by_code[code].credits for code in listing.codes}
        return sum(sizes.values()) <= listing.area.min_credits
    return listing.area.min_courses > 0 and (
        classes <= 2 * listing.area.min_courses or (listing.area.shared and classes <= FEW)
    )
