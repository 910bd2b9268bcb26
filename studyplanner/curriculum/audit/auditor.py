"""Runs the audit's stages in order, and puts their findings together."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial

from studyplanner.curriculum.audit.admission import Admission
from studyplanner.curriculum.audit.assumptions import assumptions
from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.audit.course_rules import course_violations
from studyplanner.curriculum.audit.grade_notes import means_of
from studyplanner.curriculum.audit.means import Means
from studyplanner.curriculum.audit.progress import area_violations, overlap_violations, progress_of
from studyplanner.curriculum.audit.record import StudentRecord
from studyplanner.curriculum.audit.remaining import credits_to_go
from studyplanner.curriculum.audit.report import Advice, Audit, Violation, Week
from studyplanner.curriculum.audit.requirements import Areas, Requirements
from studyplanner.curriculum.audit.retakes import allowed_retakes
from studyplanner.curriculum.audit.timeline import Timeline
from studyplanner.curriculum.audit.tree import AreaTree, to_credits
from studyplanner.curriculum.audit.weeks import Sections, TermWeeks
from studyplanner.curriculum.audit.wishes import term_violations, wish_violations
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.plan import Request, Schedule, Score
from studyplanner.curriculum.sizes import sizes_of
from studyplanner.curriculum.timetable import SectionName


def audit(
    request: Request, schedule: Schedule, areas: Areas | None = None, sections: Sections | None = None
) -> Audit:
    """Audits a schedule. It verifies the assignment of passes in `areas`, or else finds the best one.

    Likewise it verifies `sections`, in the terms that a timetable binds, and chooses the others.
    """
    return Auditor(request).audit(schedule, areas, sections)


class Auditor:
    """Audits many schedules for one request, and does what they have in common once."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.course_index = CourseIndex(request.programme, request.student.substitutes)
        record = StudentRecord(self.course_index, request.student)
        means = Means(record)
        self._trees = [AreaTree(record, means, member) for member in request.programme.members]
        admissions = list(map(Admission, self._trees))
        self._requirements = Requirements(admissions)
        self._retakes = cache(partial(allowed_retakes, record, admissions))
        self._timeline = partial(Timeline, means, self._retakes)
        self._weeks = TermWeeks(request.programme, request.student)
        self._last: tuple[object, Timeline] | None = None
        self._defaults: dict[str, list[Default]] = defaultdict(list)
        for default in request.defaults:
            self._defaults[default.course].append(default)

    @property
    def catalogue(self) -> CourseIndex:
        """`catalogue` is the released name of `course_index`."""
        return self.course_index

    def audit(
        self, schedule: Schedule, areas: Areas | None = None, sections: Sections | None = None
    ) -> Audit:
        timeline = self._timeline(schedule)
        weeks = self._weeks.bound(timeline, sections or {})
        found = self._audit(timeline, areas, weeks)
        if areas is None or found.valid or all(len(passes) == 1 for passes in timeline.earned.values()):
            return found
        # `areas` does not say which pass of a repeated course is meant, so another choice may be valid.
        best = self._audit(timeline, None, weeks)
        return best if best.valid and _area_course_pairs(best.areas) == _area_course_pairs(areas) else found

    def _audit(self, timeline: Timeline, areas: Areas | None, weeks: Mapping[int, Week]) -> Audit:
        counts = self._requirements.count(timeline, areas)
        advice = tuple(self._advice(timeline))
        unmet = (violation for count in counts for violation in area_violations(count))
        added = {count.tally.tree.programme.code: count for count in counts[1:]}
        faults = (fault for week in weeks.values() for fault in week.faults)
        return Audit(
            violations=(*_broken_rules(timeline), *faults, *unmet, *overlap_violations(counts)),
            terms=tuple(
                replace(term, sections=tuple(one.full_name for one in weeks[at].sections))
                if at in weeks
                else term
                for at, term in enumerate(timeline.terms, 1)
            ),
            areas={
                leaf.area.name: tuple(earned.course for earned in passes)
                for count in counts
                for leaf, passes in count.passes.items()
                if passes or not leaf.area.only_checks
            },
            progress=tuple(
                progress_of(count, node) for count in counts for node in count.tally.nodes[0].parts
            ),
            total_credits=to_credits(counts[0].tally.credits[0]),
            advice=advice,
            score=_score_plan(timeline, advice),
            assumptions=(*assumptions(timeline, counts), *self._weeks.assumptions(weeks)),
            counted_twice={
                code: tuple(earned.course for earned in count.twice) for code, count in added.items()
            },
            added_credits={code: to_credits(count.tally.credits[0]) for code, count in added.items()},
            means=tuple(means_of(timeline, counts)),
            retakes=tuple((run.course.code, run.start) for run in timeline.runs if run.role == "retake"),
        )

    def accepts(self, schedule: Schedule, *, excused: Callable[[Violation], bool] = lambda _: False) -> bool:
        """Returns the same as `audit(schedule).valid`, but stops at the first fault.

        A rule on a course or a term may be broken where it is `excused`.
        """
        timeline = self._timeline(schedule)
        is_allowed = all(map(excused, _broken_rules(timeline))) and self._weeks.accepts(timeline)
        return is_allowed and self._requirements.is_met(timeline)

    def credits_to_go(self) -> Decimal:
        """The credits that the record lacks, with each pass counted where it helps most."""
        return credits_to_go(self._requirements.count(self._timeline(()), None))

    def week(self, schedule: Schedule, term: int, held: Sequence[SectionName] = ()) -> Week | None:
        """Returns the term's best sections beside those `held`, or None without even an old timetable."""
        return self._weeks.week(self._timeline(schedule), term, held)

    def admits(self, schedule: Schedule, code: str, term: int) -> bool:
        """Whether the course's own `requires` would hold in that term of the schedule."""
        rule = self.request.programme.by_code[code].requires
        if rule is None or code in self.request.student.waived:
            return True
        key = schedule, list(map(sizes_of, schedule))
        if self._last is None or self._last[0] != key:
            self._last = key, self._timeline(schedule)
        return self._last[1].holds(rule, term, assuming=True)

    def may_retake(self, code: str) -> bool:
        """Whether the record has passed the course or an equivalent, and it may be planned once more."""
        return self.course_index.leader(code) in self._retakes()

    def gains(self) -> Iterator[tuple[Decimal, dict[str, Decimal]]]:
        """Yields, for each average that is too low, what it lacks and what each course can make up.

        Both are in credits of new courses with the best grade. Averages that a choice can avoid are skipped.
        """
        for tree in self._trees:
            for at, target in tree.targets.items():
                if target.is_short and tree.is_certain(tree.nodes[at]):
                    yield from target.gains()

    def _advice(self, timeline: Timeline) -> Iterator[Advice]:
        for run in timeline.runs:
            for default in self._defaults.get(run.course.code, ()):
                value = timeline.register(default, run.start)
                shortfall = default.rho * max(Decimal(0), default.delta * (default.target - value))
                yield Advice(default, run.start, value, shortfall)


def _area_course_pairs(areas: Areas) -> list[tuple[str, str]]:
    return sorted((name, code) for name, codes in areas.items() for code in codes)


def _broken_rules(timeline: Timeline) -> Iterator[Violation]:
    yield from term_violations(timeline)
    yield from course_violations(timeline)
    yield from wish_violations(timeline)


def _score_plan(timeline: Timeline, advice: tuple[Advice, ...]) -> Score:
    away = sum(
        abs(timeline.calendar.study_term(run.start) - usual)
        for run in timeline.runs
        if (usual := run.course.usual_term)
    )
    return Score(
        terms=len(timeline.terms),
        credits=sum((run.credits for run in timeline.runs), Decimal(0)),
        shortfall=sum((entry.shortfall for entry in advice), Decimal(away)),
        peak=max((term.credits for term in timeline.terms), default=Decimal(0)),
    )
