"""Finds the reason for each course of a plan, by changing the plan and asking the audit."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from studyplanner.curriculum.audit import Audit, Auditor, Violation
from studyplanner.curriculum.describe import describe_rule
from studyplanner.curriculum.explain.area_names import area_names
from studyplanner.curriculum.explain.budget import Cancelled
from studyplanner.curriculum.explain.schedules import runs, with_added, without_run
from studyplanner.curriculum.explain.why.advice import tip_for
from studyplanner.curriculum.explain.why.links import links
from studyplanner.curriculum.explain.why.reason import Note, Reason
from studyplanner.curriculum.explain.why.replacements import Replacements
from studyplanner.curriculum.explain.why.sources import usual_term_source, why_likely
from studyplanner.curriculum.guidance import guide_of
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.requisites import conjuncts, simple_rules
from studyplanner.curriculum.rules import Concurrent, NotPassed, Passed, Permission, Rule
from studyplanner.translation import gettext as _


def reasons(request: Request, plan: Plan, *, cancelled: Cancelled = None) -> tuple[Reason, ...]:
    """Returns a reason for each planned course, without the solver. If cancelled, those found so far."""
    reasoner = _Reasoner(request, plan)
    return tuple(reasoner.reason(*run) for run in runs(plan.schedule) if not (cancelled and cancelled()))


def reason_for(request: Request, plan: Plan, course: str, term: int) -> Reason:
    """Returns the reason for one course. The plan may be a draft that breaks rules."""
    return _Reasoner(request, plan).reason(course, term)


class _Reasoner:
    def __init__(self, request: Request, plan: Plan) -> None:
        self._request, self._plan, self._schedule = request, plan, plan.schedule
        self._courses, self._names = request.programme.by_code, area_names(request.programme)
        self._auditor = Auditor(request)
        audit = self._auditor.audit(plan.schedule, plan.areas or None)
        self._audit = audit if audit.valid else self._auditor.audit(plan.schedule)
        self._hard_links = [link for link in links(request, plan.schedule) if link.kind != "advice"]
        self._guide = guide_of(request)
        self._without = lru_cache(maxsize=1)(self._audit_without)
        self._replacements = Replacements(self._guide, self._auditor, self._audit)

    def reason(self, course: str, term: int) -> Reason:
        movable = self._movable(course, term)
        replacements, free_choice = self._replacements.of(course, term)
        advice = [one for one in self._audit.advice if (one.default.course, one.term) == (course, term)]
        advice.sort(key=lambda one: (one.met, -one.default.rho))
        source, placed = usual_term_source(self._guide, course, len(self._schedule))
        return Reason(
            course=course,
            term=term,
            why=(*self._why(course, term), *self._exceptions(course), *self._likeliness(course)),
            waits_for=tuple(self._waits_for(course, term)),
            advice=tuple(tip_for(self._request.programme, one) for one in advice),
            movable_to=movable,
            reachable_terms=movable,
            critical=False if any(other > term for other in movable) else None,
            replacements=replacements,
            free_choice=free_choice or course in self._plan.terms[term - 1].open,
            source=source,
            placed=placed,
        )

    def _why(self, course: str, term: int) -> list[Note]:
        is_retake = (course, term) in self._audit.retakes
        notes = [*self._wishes(course), *(self._retake(course, term) if is_retake else self._areas(course))]
        notes = list(dict.fromkeys(notes))
        is_short = any(mean.short for mean in self._audit.means)
        if is_short and any(one.kind == "average" for one in self._broken_without(course, term)):
            notes.append(Note(_("Can raise your average, which falls short")))
        named_by = {link.target for link in self._hard_links if link.source == course}
        if notes and not named_by:
            return notes
        broken = self._broken_without(course, term)
        hurt = dict.fromkeys(v.course for v in broken if v.course and v.kind in ("requires", "together"))
        notes += [self._note(_("Needed for {course}"), other) for other in hurt if other in named_by]
        if notes:
            return notes
        # That a course adds to another's credit threshold is said only if it has no other purpose.
        notes += [self._note(_("Adds to what {course} needs passed"), other) for other in hurt]
        if any(one.kind in ("min_credits", "min_courses") for one in broken):
            notes.append(Note(_("Fills its term to your minimum")))
        return notes or [Note(_("No rule needs it"))]

    def _audit_without(self, course: str, term: int) -> Audit:
        return self._auditor.audit(without_run(self._schedule, course, term))

    def _retake(self, course: str, term: int) -> Iterator[Note]:
        """Yields a note for each area in which the course counts only because it is retaken."""
        before = self._without(course, term)
        members = set(self._auditor.course_index.equivalents(course))
        for area, codes in self._audit.areas.items():
            if members.intersection(codes) and not members.intersection(before.areas.get(area, ())):
                why = [text for code, text in before.not_counted(area) if code in members]
                text = _("Taken again, so that it counts in {area}").format(area=self._names[area])
                yield Note(f"{text}. {why[0].removesuffix('.')}" if why else text)

    def _broken_without(self, course: str, term: int) -> list[Violation]:
        return [one for one in self._without(course, term).violations if one not in self._audit.violations]

    def _wishes(self, course: str) -> Iterator[Note]:
        student = self._request.student
        if course in student.pinned:
            yield Note(_("You pinned it to term {term}").format(term=student.pinned[course]))
        elif student.holds(course):
            yield Note(_("You chose a section of it"))
        elif course in student.wanted:
            yield Note(_("You asked for it"))
        if course in student.retake:
            yield Note(_("You asked to take it again"))
        if course in student.due:
            yield Note(_("You need it done by term {term}").format(term=student.due[course]))

    def _exceptions(self, course: str) -> Iterator[Note]:
        student = self._request.student
        for asked in (asked for asked, other in student.substitutes.items() if other == course):
            yield self._note(_("Accepted in place of {course}"), asked)
        if course in student.counted:
            yield Note(
                _("May count in {area} by exception").format(area=self._names[student.counted[course]])
            )
        for added in self._request.programme.added:
            if course in self._audit.counted_twice.get(added.code, ()):
                yield Note(_("Counts twice, also for {programme}").format(programme=added.name))

    def _likeliness(self, course: str) -> Iterator[Note]:
        guide = self._guide
        is_choice = course not in guide.facts.compulsory and guide.likelihood.of(course).ground != "official"
        if is_choice and (text := why_likely(guide, course)):
            yield Note(text)

    def _areas(self, course: str) -> Iterator[Note]:
        for area in self._request.programme.areas():
            if course in self._audit.areas.get(area.name, ()):
                compulsory = _("Compulsory in {area}") if len(self._audit.areas) > 1 else _("Compulsory")
                text = compulsory if area.all else _("Counts toward {area}")
                yield Note(text.format(area=self._names[area.name]))

    def _waits_for(self, course: str, term: int) -> Iterator[Note]:
        """Yields a note for each planned course that this one depends on, and for each other condition."""
        ordered = self._plan.waits_for.get(course)
        started = {code for code, start in runs(self._schedule) if start <= term}
        for link in self._hard_links:
            if link.target != course or link.source not in started:
                continue
            if link.kind == "together":
                yield self._note(_("Goes with {course}, in the same term"), link.source)
            elif link.kind == "concurrent":
                yield self._note(_("Needs {course} in the same or an earlier term"), link.source)
            elif ordered is None or link.source in ordered:
                yield self._note(_("Comes after {course}"), link.source)
        if course not in self._request.student.waived:
            for rule in _non_course_conditions(self._courses[course].requires):
                if isinstance(rule, NotPassed):
                    yield self._note(_("Closed once {course} is passed"), rule.course)
                else:
                    yield Note(_("Needs {rule}").format(rule=describe_rule(self._request.programme, rule)))

    def _movable(self, course: str, term: int) -> tuple[int, ...]:
        auditor, student = self._auditor, self._request.student
        if student.holds(course):
            auditor = Auditor(replace(self._request, student=student.letting_go(course)))
        rest = without_run(self._schedule, course, term)
        # The code in the schedule carries the size with which the course is planned.
        course = next(code for code in self._schedule[term - 1] if code == course)
        others = (other for other in range(1, len(rest) + 1) if other != term)
        return tuple(other for other in others if auditor.accepts(with_added(rest, course, other)))

    def _note(self, text: str, course: str) -> Note:
        return Note(text.format(course=self._courses[course].title), (course,))


def _non_course_conditions(rule: Rule | None) -> Iterator[Rule]:
    """Yields the conditions other than required courses. An "or" that holds one is yielded whole."""
    for condition in conjuncts(rule):
        is_plain = all(isinstance(one, Passed | Concurrent | Permission) for one in simple_rules(condition))
        if isinstance(condition, Permission) or not is_plain:
            yield condition
