"""Finds a timetable's overlaps in official and saved plans. The audit decides what overlaps."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from mining import privacy
from studyplanner.catalog.browsing.outline import ProgrammeOutline, outline_at
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.audit.section_choice import SectionChoice
from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import Timetable
from studyplanner.timetables import store
from studyplanner.timetables.hooks import PlannedTerm
from studyplanner.timetables.importing import sections_text
from studyplanner.timetables.owners import Owner, calendars_of, owner_filter
from studyplanner.timetables.saving import timetable_of_term

Codes = frozenset[str]


@dataclass
class CourseClash:
    """Courses that cannot be attended together."""

    text: str
    times: list[tuple[str, str]]
    official: list[tuple[str, int]] = field(default_factory=list)
    """Each programme whose official plan has these courses in one term of study, with that term."""
    plans: int = 0
    accounts: set[int] = field(default_factory=set)
    is_compulsory: bool = True
    """Whether the courses are compulsory in every saved plan that the overlap breaks."""


class TermReview:
    """Gathers the findings on one timetable, one programme after the other."""

    def __init__(self, owner: Owner, timetable: Timetable) -> None:
        self._owner, self._timetable = owner, timetable
        self._term = timetable.season.casefold(), timetable.year
        self._overlaps: dict[Codes, CourseClash] = {}
        self._lacking: dict[str, list[str]] = defaultdict(list)
        self._plans: set[object] = set()
        self._official = self._broken = 0
        self._rules, self._auditor = cache(self._rules_of), cache(self._auditor_of)
        self._faults = cache(self._faults_of)

    def add(self, programme: Programme, planned: Sequence[PlannedTerm]) -> None:
        if (rules := self._rules((programme,))).timetables:
            outline = outline_at(programme.snapshot_id)
            self._add_lacking(programme, outline, rules.timetables[0])
            self._add_official(programme, outline, rules)
        for term in planned:
            if (term.season, term.year) == self._term and term.plan not in self._plans:
                self._plans.add(term.plan)
                self._add_saved(term)

    def findings(self) -> dict[str, Any]:
        """Returns the findings as JSON. Overlaps of chosen courses show only from ten accounts up."""
        shown = []
        for each in self._overlaps.values():
            is_exact = bool(each.official) or each.is_compulsory
            if (count := each.plans if is_exact else privacy.count(len(each.accounts))) is not None:
                figures = {"plans": count, "is_exact": is_exact}
                shown.append({"text": each.text, "times": each.times, "official": each.official} | figures)
        return {
            "overlaps": sorted(shown, key=lambda one: (not one["official"], -one["plans"], one["text"])),
            "lacking": sorted(self._lacking.items(), key=lambda one: (-len(one[1]), one[0])),
            "official_plans": self._official,
            "saved_plans": len(self._plans),
            "broken_plans": self._broken,
        }

    def _add_lacking(self, programme: Programme, outline: ProgrammeOutline, timetable: Timetable) -> None:
        for course in _compulsory_courses(outline):
            equivalents = outline.course_index.equivalents(course.code)
            if _is_offered(course, timetable) and timetable.by_course.keys().isdisjoint(equivalents):
                self._lacking[course.title].append(str(programme))

    def _add_official(self, programme: Programme, outline: ProgrammeOutline, rules: Regulations) -> None:
        seasons, terms = regular_seasons(rules), defaultdict[int, set[str]](set)
        for course in _compulsory_courses(outline):
            for later in range(course.duration):
                if course.usual_term:
                    terms[course.usual_term + later].add(course.code)
        self._official += bool(terms)
        for number, codes in sorted(terms.items()):
            if seasons[(number - 1) % len(seasons)] == rules.timetables[0].season:
                for core in self._faults((programme,), frozenset(codes), frozenset()):
                    self._overlaps[core].official.append((str(programme), number))

    def _add_saved(self, term: PlannedTerm) -> None:
        cores = self._faults(term.programmes, term.courses, term.allowed_clashes)
        self._broken += bool(cores)
        for core in cores:
            compulsory = (outline_at(each.snapshot_id).compulsory for each in term.programmes)
            overlap = self._overlaps[core]
            overlap.plans += 1
            overlap.is_compulsory &= not core.difference(*compulsory)
            if term.account is not None:
                overlap.accounts.add(term.account)

    def _faults_of(
        self, members: tuple[Programme, ...], codes: Codes, allowed: frozenset[Codes]
    ) -> list[Codes]:
        rules = self._rules(members)
        listed = sorted(c for one in rules.timetables for c in codes if c in one.by_course)
        known = tuple(code for code in listed if code in rules.by_code)
        week = self._auditor(members, allowed).week((known,), 1) if known else None
        cores = []
        for fault in week.faults if week else ():
            cores.append(core := frozenset(filter(None, (fault.course, *fault.related))))
            if core not in self._overlaps:
                cause = _clashing_sections(rules.timetables[0], core, allowed)
                times = [
                    (rules.by_code[c].short_name, sections_text(cause.sections_of(c))) for c in sorted(core)
                ]
                self._overlaps[core] = CourseClash(fault.text, times)
        return cores

    def _auditor_of(self, members: tuple[Programme, ...], allowed: frozenset[Codes]) -> Auditor:
        rules = self._rules(members)
        pairs = tuple((min(pair), max(pair)) for pair in allowed)
        student = Student(start=rules.timetables[0].season, year=self._timetable.year, allowed_clashes=pairs)
        return Auditor(Request(rules, student))

    def _rules_of(self, members: tuple[Programme, ...]) -> Regulations:
        """Returns the programmes' courses with the term's merged timetable, and without requirements."""
        first, *added = map(regulations, members)
        courses = {course.code: course for each in added for course in each.courses} | dict(first.by_code)
        seasons = first.seasons or next(iter(calendars_of(members[0])), ())
        rules = replace(first, courses=tuple(courses.values()), seasons=seasons, requirements=())
        return replace(rules, timetables=store.merge_by_term(self._by_precedence(members), rules))

    def _by_precedence(self, members: tuple[Programme, ...]) -> Iterator[Timetable]:
        """Yields the term's timetables by precedence. The one being checked replaces its owner's."""
        owners: list[Owner] = [*members, *filter(None, [members[0].catalogue])]
        for owner in owners:
            if owner_filter(owner) == owner_filter(self._owner):
                yield self._timetable
            elif stored := timetable_of_term(owner, *self._term):
                yield store.timetable_at(str(stored.pk))


def _clashing_sections(timetable: Timetable, core: Codes, allowed: frozenset[Codes]) -> Timetable:
    """Narrows the timetable to the kinds of section that cause the overlap of the `core` courses."""
    cause = replace(timetable, sections=tuple(one for c in sorted(core) for one in timetable.sections_of(c)))
    kinds = Counter((one.course, one.kind) for one in cause.sections)
    for kind, _count in kinds.most_common():
        rest = replace(cause, sections=tuple(one for one in cause.sections if (one.course, one.kind) != kind))
        if not SectionChoice(rest, rest.by_course, allowed).exists():
            cause = rest
    return cause


def _compulsory_courses(outline: ProgrammeOutline) -> list[Course]:
    return [outline.rules.by_code[code] for code in sorted(outline.compulsory_once)]


def _is_offered(course: Course, timetable: Timetable) -> bool:
    year, years = timetable.year, course.years
    in_year = year % 2 == (years == "odd") if isinstance(years, str) else year in (years or [year])
    return in_year and (course.offered is None or timetable.season in course.offered)
