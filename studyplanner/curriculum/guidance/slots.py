"""Finds the courses of a plan that are left to the student's choice, and what else could fill them."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import islice, takewhile

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.guidance.guide import Guide
from studyplanner.curriculum.guidance.slot_purposes import (
    ANYWHERE,
    areas_counted_in,
    merge_sibling_options,
    purposes_of,
)
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.plan import EarlierPlan, Plan, Schedule
from studyplanner.curriculum.programme import Area, Course
from studyplanner.curriculum.student import Student

_DECIDING_GROUNDS = ("asked", "retake", "interest")
_GUESSED = ("subject", "entry", "popularity")
_LOAD_RULES = {"max_credits", "min_credits", "max_courses", "min_courses", "max_year_credits"}


def with_open_choices(guide: Guide, plan: Plan) -> Plan:
    slots = SlotOptions(guide, plan)
    tracks = dict(slots.undecided_tracks())
    standing_in = {code for codes in tracks.values() for code in codes if not slots.is_decided(code)}
    # Later terms go first, so that a course which only a stand-in needs becomes a stand-in too.
    for term, codes in reversed(list(enumerate(plan.schedule, 1))):
        standing_in.update(
            [code for code in codes if code not in standing_in and slots.is_open(code, term, standing_in)]
        )
    terms = tuple(
        replace(term, open=tuple(c for c in term.courses if c in standing_in)) for term in plan.terms
    )
    return replace(plan, terms=terms, open_choices=tuple(tracks))


def with_earlier_choices(guide: Guide, plan: Plan, near: Schedule, earlier: EarlierPlan) -> Plan:
    """Keeps the courses of `near` open or decided as they were, unless the student has since decided."""
    student, areas = guide.request.student, guide.request.programme.areas()
    still_open = [
        area for area in areas if area.name in earlier.open_choices and _is_undecided(area, student)
    ]
    if earlier.slots is None or len(still_open) < len(earlier.open_choices):
        return plan
    known = {code for codes in near for code in codes}
    slots = {
        code
        for code in known.intersection(earlier.slots)
        if guide.likelihood.of(code).ground not in _DECIDING_GROUNDS
    }
    slots.update(code for term in plan.terms for code in term.open if code not in known)
    terms = tuple(replace(term, open=tuple(c for c in term.courses if c in slots)) for term in plan.terms)
    is_kept = all(code in known for codes in plan.schedule for code in codes)
    return replace(plan, terms=terms, open_choices=earlier.open_choices if is_kept else plan.open_choices)


def _is_undecided(choice: Area, student: Student) -> bool:
    """Whether the student's specialisation names fewer parts of the area than are to be chosen."""
    named = sum(any(area.name in student.specialisation for area in part.walk()) for part in choice.parts)
    return named < (choice.choose or 0)


def is_in_season(course: Course, student: Student, term: int, season: str) -> bool:
    """Whether the course is offered in the term's season. This quick test spares audits."""
    return course.offered is None or season in course.offered or term in student.offered.get(course.code, ())


class SlotOptions:
    def __init__(self, guide: Guide, plan: Plan) -> None:
        self._guide, self._plan, self._request = guide, plan, guide.request
        self._programme, self._facts = guide.request.programme, guide.facts
        self._likely = guide.likelihood.of
        self._auditor = Auditor(guide.request)
        self._purposes = purposes_of(self._programme, plan)
        self._planned = {code for codes in plan.schedule for code in codes}
        self._taken = {*guide.request.student.banned, *guide.likelihood.passed, *self._planned}
        self._lists = [set(each.codes) for each in self._facts.listings]
        self._ranked: dict[tuple[object, ...], list[str]] = {}

    def candidates(self, code: str, term: int) -> Iterator[str]:
        """Yields the courses that might replace `code`, likeliest first. They are not yet audited."""
        courses, planned = self._programme.by_code, self._plan.terms[term - 1]
        size = planned.sizes.get(code, courses[code].credits)
        room = self._guide.pace.calendar.cap(term) - planned.credits + size
        for other in (courses[other] for other in self._options(code) if other not in self._taken):
            is_offered = is_in_season(other, self._request.student, term, planned.season)
            if is_offered and other.credits <= room * other.duration and other.credits >= self._least(size):
                yield other.code

    def _options(self, code: str) -> list[str]:
        purpose = self._purposes.get(code)
        homes = [purpose.area] if purpose else areas_counted_in(self._programme, self._plan, code)
        home = merge_sibling_options(self._programme, homes[0]) if homes else ANYWHERE
        return self._by_likelihood(self._facts.index.equivalents(code)) if home.all else self._listed(home)

    def _least(self, credits: Decimal) -> Decimal:
        """Returns the fewest credits that a replacement needs, which is 0 if the plan has some to spare."""
        total = self._programme.total_credits
        return credits if total and self._audit.total_credits <= total else Decimal(0)

    def fits(self, other: str, code: str, term: int) -> bool:
        return self._auditor.accepts(self._moved(code, term, other, term))

    def is_decided(self, code: str) -> bool:
        likely = self._likely(code)
        if any(code == retaken for retaken, _ in self._audit.retakes):
            return True
        return likely.ground in _DECIDING_GROUNDS or (likely.is_from_log and (likely.share or 0) > 0.5)

    def is_open(self, code: str, term: int, standing_in: set[str]) -> bool:
        if self.is_decided(code) or code in self._facts.compulsory:
            return False
        needing = {other for other in standing_in if code in self._facts.needs.get(other, ())}
        if self._has_alternative(code, term, needing):
            return True
        # Among the variants of a course that all degrees share, the likeliest is the usual one.
        is_common = any(each.area.shared and code in each.codes for each in self._facts.variants)
        if self._likely(code).ground not in _GUESSED or is_common:
            return False
        if self._is_replaceable(code, term, needing, self._alternatives(code)):
            return True
        return self._is_surplus(code) and self._is_replaceable(code, term, needing, self._listed(ANYWHERE))

    def _is_surplus(self, code: str) -> bool:
        """Whether the course's areas have enough without it. This quick test spares audits."""
        for area in areas_counted_in(self._programme, self._plan, code):
            codes = self._planned.intersection(self._listed(area)).union(self._plan.areas[area.name])
            rest = [self._programme.by_code[other].credits for other in codes - {code}]
            if area.all or len(rest) < area.min_courses or sum(rest) < area.min_credits:
                return False
        return True

    def _alternatives(self, code: str) -> Iterator[str]:
        """Returns the courses about as likely as `code`. Other forms of a core course do not count."""
        index, is_core = self._facts.index, code in self._facts.core
        most = self._likely(code).points + (WEIGHTS.slight * 2 if is_core else WEIGHTS.large)
        forms = {*index.equivalents(code), *index.excluded(code)} if is_core else ()
        likely = takewhile(lambda other: self._likely(other).points <= most, self._options(code))
        return (other for other in likely if other not in forms)

    def _is_replaceable(self, code: str, term: int, needing: set[str], others: Iterable[str]) -> bool:
        """Whether one of `others` could replace the course, in the nearest term and ignoring load limits."""
        courses, terms = self._programme.by_code, enumerate(self._plan.terms, 1)
        nearest = sorted(
            ((at, each) for at, each in terms if each.courses), key=lambda one: abs(one[0] - term)
        )
        least, cap = self._least(courses[code].credits), self._guide.pace.calendar.cap

        def moves() -> Iterator[Schedule]:
            for other in islice((courses[each] for each in others if each not in self._taken), WEIGHTS.many):
                for at, planned in nearest:
                    is_offered = is_in_season(other, self._request.student, at, planned.season)
                    fits = least <= other.credits <= cap(at) * other.duration
                    if is_offered and fits and self.is_ready(other.code, at):
                        yield self._moved(code, term, other.code, at)
                        break

        return any(self._passes(each, needing, _LOAD_RULES) for each in islice(moves(), WEIGHTS.several))

    def _has_alternative(self, code: str, term: int, needing: set[str]) -> bool:
        courses, most = self._programme.by_code, self._likely(code).points + self._margin(code)
        likely = takewhile(lambda other: self._likely(other).points <= most, self.candidates(code, term))
        # A course of ordinary size can also replace a small one that only makes up the total.
        size = courses[code].credits
        sizes = (size, max(size, self._facts.unit) if self._facts.fills_a_gap(code) else size)
        alike = (other for other in likely if courses[other].credits in sizes)
        # Courses that count in the same areas go first, since they are the likeliest to pass the audit.
        areas = self._listing(code)
        ordered = sorted(islice(alike, 2 * WEIGHTS.many), key=lambda other: self._listing(other) != areas)
        tried = islice((other for other in ordered if self.is_ready(other, term)), WEIGHTS.several)
        return any(self._passes(self._moved(code, term, other, term), needing) for other in tried)

    def _passes(self, schedule: Schedule, needing: set[str], kinds: Container[str] = ()) -> bool:
        """Audits a schedule, excusing rules of these `kinds` and the prerequisites of `needing`."""
        return self._auditor.accepts(
            schedule,
            excused=lambda one: one.kind in kinds or (one.kind == "requires" and one.course in needing),
        )

    def _listing(self, code: str) -> list[bool]:
        return [code in codes for codes in self._lists]

    def _margin(self, code: str) -> int:
        """Returns how many more points an alternative may have. It is wide where likelihood is a guess."""
        if code in self._facts.core:
            return 0
        return WEIGHTS.large if self._likely(code).ground in _GUESSED else 1

    def is_ready(self, code: str, term: int) -> bool:
        """Whether the course's prerequisites hold in the term. This quick test spares most audits."""
        return self._auditor.admits(self._plan.schedule, code, term)

    def undecided_tracks(self) -> Iterator[tuple[str, set[str]]]:
        """Yields each specialisation choice that nothing decides, with the chosen parts' planned courses."""
        areas, tops = {area.name: area for area in self._programme.areas()}, self._audit.progress
        for progress in (each for top in tops for each in top.walk() if each.chosen):
            area = areas[progress.name]
            sizes = [len(part.courses) for part in progress.parts if part.chosen]
            if not _is_undecided(area, self._request.student) or area.choose == len(area.parts):
                continue
            # Below the top level, a choice is a specialisation only if its parts take three courses.
            if progress in tops or max(sizes) >= 3:
                left = [areas[part.name] for part in progress.parts if not part.chosen]
                codes = {code for part in progress.parts if part.chosen for code in part.courses}
                if not any(self._decides_choice(code, left) for code in codes):
                    yield area.name, codes & self._planned

    def _decides_choice(self, code: str, others: list[Area]) -> bool:
        """Whether the student has or wants the course, and none of the other parts would count it."""
        if code in self._planned and self._likely(code).ground not in _DECIDING_GROUNDS:
            return False
        areas = (area for part in others for area in part.walk())
        return not any(self._facts.index.lists(area.courses, code, area.excepted) for area in areas)

    @cached_property
    def _audit(self) -> Audit:
        return self._auditor.audit(self._plan.schedule, self._plan.areas or None)

    def _listed(self, area: Area) -> list[str]:
        if (key := (area.courses, area.excepted)) not in self._ranked:
            self._ranked[key] = self._by_likelihood(self._facts.index.listed(area.courses, area.excepted))
        return self._ranked[key]

    def _by_likelihood(self, codes: Iterable[str]) -> list[str]:
        return sorted(codes, key=lambda code: self._likely(code).points)

    def _moved(self, code: str, term: int, other: str, to: int) -> Schedule:
        return tuple(
            (*(own for own in codes if (own, number) != (code, term)), *[other] * (number == to))
            for number, codes in enumerate(self._plan.schedule, 1)
        )
