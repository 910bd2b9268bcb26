"""Checks the rules that a planned course can break, with one function for each."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from studyplanner.curriculum.audit.grades import mean_text
from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.audit.timeline import Run, Timeline
from studyplanner.curriculum.describe import (
    course_title,
    credits_text,
    describe_rule,
    join_words,
    number,
    season_text,
    seasons_text,
)
from studyplanner.curriculum.requisites import mentions_grades, named_courses, negated_courses
from studyplanner.curriculum.rules import (
    AtLeast,
    Average,
    CoursesPassed,
    CreditsPassed,
    FromTerm,
    InProgramme,
    NotPassed,
    Passed,
    Rule,
)
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext


def course_violations(timeline: Timeline) -> Iterator[Violation]:
    for code, term in timeline.unknown:
        yield Violation("unknown", _("%s is not a course of this programme.") % code, code, term)
    checks = (
        _check_offered,
        _check_prerequisites,
        _check_taken_together,
        _check_exclusions,
        _check_clashes,
        _check_repeats,
        _check_attempt_limit,
        _check_duration,
        _check_due_term,
        _check_course_credits,
    )
    for run, check in product(timeline.runs, checks):
        yield from check(timeline, run)


def _make_violation(
    kind: str, run: Run, text: str, related: tuple[str, ...] = (), **values: object
) -> Violation:
    return Violation(kind, text % {"course": run.course.title, **values}, run.course.code, run.start, related)


def _check_offered(timeline: Timeline, run: Run) -> Iterator[Violation]:
    offered, years, term = run.course.offered, run.course.years, timeline.terms[run.start - 1]
    if run.start in timeline.student.offered.get(run.course.code, ()):
        return
    if () in (offered, years):
        yield _make_violation("offered", run, _("%(course)s is no longer offered."))
    elif offered is not None and term.season not in offered:
        text = _("%(course)s is offered in %(seasons)s, not in %(season)s.")
        yield _make_violation(
            "offered", run, text, seasons=seasons_text(offered), season=season_text(term.season)
        )
    elif years is not None and term.year is not None:
        if isinstance(years, tuple) and term.year not in years:
            text = _("%(course)s is offered only in %(years)s, not in %(year)s.")
            yield _make_violation(
                "offered", run, text, years=join_words([str(y) for y in years]), year=term.year
            )
        elif years == ("even" if term.year % 2 else "odd"):
            odd = _("%(course)s is offered only in odd years, not in %(year)s.")
            even = _("%(course)s is offered only in even years, not in %(year)s.")
            yield _make_violation("offered", run, odd if years == "odd" else even, year=term.year)


def _check_prerequisites(timeline: Timeline, run: Run) -> Iterator[Violation]:
    if run.course.requires is None or run.course.code in timeline.student.waived:
        return
    for rule in _unmet_prerequisites(timeline, run.course.requires, run.start, assuming=True):
        text, amount = _unmet_rule_texts(timeline, rule, run.start)
        needs = describe_rule(timeline.programme, rule)
        related = (*named_courses(rule), *negated_courses(rule))
        broken = _make_violation("requires", run, text, related, needs=needs, amount=amount)
        yield replace(broken, about_grades=mentions_grades(rule))


def _unmet_rule_texts(timeline: Timeline, rule: Rule, term: int) -> tuple[str, str]:
    """Returns the message for an unmet prerequisite, and what the student has instead."""
    match rule:
        case CreditsPassed() | CoursesPassed():
            credits, count = timeline.earlier(term, rule.among, rule.excepted)
            text = _("%(course)s needs %(needs)s before it starts; you would have %(amount)s.")
            return text, number(credits if isinstance(rule, CreditsPassed) else count)
        case Passed(course) if timeline.record.has(course, before=term):
            return _("%(course)s needs %(needs)s, and your grade falls short."), ""
        case Passed():
            return _("%(course)s needs %(needs)s in an earlier term."), ""
        case NotPassed(course):
            text = _("%(course)s is closed to those who have passed %(amount)s.")
            return text, course_title(timeline.programme, course)
        case Average() if (mean := timeline.means.overall) is not None:
            return _("%(course)s needs %(needs)s; yours is %(amount)s."), mean_text(timeline.programme, mean)
        case FromTerm():
            text = _("%(course)s needs %(needs)s; this is term %(amount)s.")
            return text, str(timeline.calendar.study_term(term))
        case InProgramme():
            return _("%(course)s is not open to your programme: it needs %(needs)s."), ""
    return _("%(course)s needs %(needs)s."), ""


def _unmet_prerequisites(timeline: Timeline, rule: Rule, term: int, *, assuming: bool) -> Iterator[Rule]:
    """Yields the parts of a prerequisite rule that are still unmet."""
    if timeline.holds(rule, term, assuming=assuming):
        return
    if not isinstance(rule, AtLeast):
        yield rule
        return
    assuming &= rule.is_all
    lacking = tuple(inner for inner in rule.rules if not timeline.holds(inner, term, assuming=assuming))
    count = rule.count - (len(rule.rules) - len(lacking))
    if count != len(lacking):
        yield AtLeast(count, lacking)
        return
    for inner in lacking:
        yield from _unmet_prerequisites(timeline, inner, term, assuming=assuming)


def _check_taken_together(timeline: Timeline, run: Run) -> Iterator[Violation]:
    for code in run.course.together:
        accepted = [code, *filter(None, [timeline.student.substitutes.get(code)])]
        if passed := [result.term for own in accepted for result in timeline.record.results(own)]:
            members = (member for own in accepted for member in timeline.course_index.equivalents(own))
            is_met = min(passed) < run.start or any(timeline.is_carried(own, run.start) for own in members)
        else:
            is_met = any(run.start in other.terms for own in accepted for other in timeline.own_runs(own))
        if not is_met:
            text = _("%(course)s must be taken in the same term as %(other)s.")
            yield _make_violation(
                "together", run, text, (code,), other=course_title(timeline.programme, code)
            )


def _check_clashes(timeline: Timeline, run: Run) -> Iterator[Violation]:
    for other in (*timeline.carried, *timeline.runs):
        named = other.course.code in run.course.clashes or run.course.code in other.course.clashes
        meets = named and not set(run.terms).isdisjoint(other.terms)
        if meets and {run.course.code, other.course.code} not in map(set, timeline.student.allowed_clashes):
            text = _("%(course)s clashes with %(other)s, so they cannot share a term.")
            yield _make_violation("clashes", run, text, (other.course.code,), other=other.course.title)


def _check_due_term(timeline: Timeline, run: Run) -> Iterator[Violation]:
    due = run.course.due_term
    if due is not None and timeline.student.term_number <= due < timeline.calendar.study_term(run.end):
        yield _make_violation(
            "due_term", run, _("%(course)s must be done by term of study %(term)s."), term=due
        )


def _check_exclusions(timeline: Timeline, run: Run) -> Iterator[Violation]:
    for code in timeline.course_index.excluded(run.course.code):
        if taken := timeline.record.standing_for(code, run.course.code):
            text = _("%(course)s is not open to you, because you have taken %(other)s.")
        elif timeline.own_runs(code):
            text = _("You can take %(course)s or %(other)s, but not both.")
        else:
            continue
        other = taken or code
        yield _make_violation("excludes", run, text, (other,), other=course_title(timeline.programme, other))


def _check_course_credits(timeline: Timeline, run: Run) -> Iterator[Violation]:
    low, high = run.course.credits, run.course.credits_up_to or run.course.credits
    fixed = timeline.student.course_credits.get(run.course.code, low if low == high else None)
    if fixed is not None and run.credits != fixed:
        text = _("%(course)s is planned with %(size)s, but has %(fixed)s.")
        yield _make_violation("size", run, text, size=credits_text(run.credits), fixed=number(fixed))
    elif fixed is None and run.credits != low and (run.credits % 1 or not low < run.credits <= high):
        text = _("%(course)s is planned with %(size)s, but has a whole size from %(low)s to %(high)s.")
        yield _make_violation(
            "size", run, text, size=credits_text(run.credits), low=number(low), high=number(high)
        )
    elif fixed is None and run.role == "retake":
        passed = timeline.record.weakest(timeline.course_index.leader(run.course.code)).credits
        if run.credits < min(passed, high // 1):
            text = _("%(course)s is retaken with %(size)s, but you passed it with %(passed)s.")
            yield _make_violation("size", run, text, size=credits_text(run.credits), passed=number(passed))


def _check_repeats(timeline: Timeline, run: Run) -> Iterator[Violation]:
    if run.role == "overlap":
        yield _make_violation("repeat", run, _("%(course)s is planned twice at the same time."))
    if run.role != "surplus":
        return
    counted = timeline.earned[timeline.course_index.leader(run.course.code)][0]
    if run.course.code in timeline.record.transferred:
        yield _make_violation("repeat", run, _("%(course)s is recognised from your transfer credit."))
    elif counted.course != run.course.code:
        text = _("%(course)s would earn nothing, because the equivalent %(other)s already counts.")
        other = course_title(timeline.programme, counted.course)
        yield _make_violation("repeat", run, text, (counted.course,), other=other)
    elif run.course.repeat > 1:
        yield _make_violation(
            "repeat", run, _("%(course)s counts at most %(count)s times."), count=run.course.repeat
        )
    elif not counted.planned:
        yield _make_violation("repeat", run, _("You have already taken %(course)s, and it counts only once."))
    else:
        yield _make_violation("repeat", run, _("%(course)s is already planned, and it counts only once."))


def _check_attempt_limit(timeline: Timeline, run: Run) -> Iterator[Violation]:
    limit = run.course.max_attempts or timeline.programme.max_attempts
    if limit and timeline.record.failures[timeline.course_index.leader(run.course.code)] >= limit:
        text = ngettext(
            "You have used the %(count)s attempt that %(course)s allows.",
            "You have used all %(count)s attempts that %(course)s allows.",
            limit,
        )
        yield _make_violation("attempts", run, text, count=limit)


def _check_duration(timeline: Timeline, run: Run) -> Iterator[Violation]:
    if run.end > len(timeline.terms):
        text = _("%(course)s runs for %(count)s terms, past the end of the plan.")
        yield _make_violation("duration", run, text, count=run.course.duration)
