"""The rules that a planned course can break, one function each."""

from collections.abc import Iterator

from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.audit.timeline import Run, Timeline
from studyplanner.curriculum.describe import course_title, describe_rule, join_words, number
from studyplanner.curriculum.requisites import named_courses
from studyplanner.curriculum.rules import AtLeast, CoursesPassed, CreditsPassed, Passed, Rule
from studyplanner.curriculum.translation import gettext as _
from studyplanner.curriculum.translation import ngettext


def course_violations(timeline: Timeline) -> Iterator[Violation]:
    for code, term in timeline.unknown:
        yield Violation("unknown", _("%s is not a course of this programme.") % code, code, term)
    for run in timeline.runs:
        for check in (_offered, _requires, _together, _excludes, _repeat, _attempts, _duration):
            yield from check(timeline, run)


def _broken(kind: str, run: Run, text: str, related: tuple[str, ...] = (), **values: object) -> Violation:
    return Violation(kind, text % {"course": run.course.title, **values}, run.course.code, run.start, related)


def _offered(timeline: Timeline, run: Run) -> Iterator[Violation]:
    offered, years, term = run.course.offered, run.course.years, timeline.terms[run.start - 1]
    if () in (offered, years):
        yield _broken("offered", run, _("%(course)s is no longer offered."))
    elif offered is not None and term.season not in offered:
        text = _("%(course)s is offered in %(seasons)s, not in %(season)s.")
        yield _broken("offered", run, text, seasons=join_words(offered), season=term.season)
    elif years is not None and term.year is not None:
        if isinstance(years, tuple) and term.year not in years:
            text = _("%(course)s is offered only in %(years)s, not in %(year)s.")
            yield _broken("offered", run, text, years=join_words([str(y) for y in years]), year=term.year)
        elif years == ("even" if term.year % 2 else "odd"):
            odd = _("%(course)s is offered only in odd years, not in %(year)s.")
            even = _("%(course)s is offered only in even years, not in %(year)s.")
            yield _broken("offered", run, odd if years == "odd" else even, year=term.year)


def _requires(timeline: Timeline, run: Run) -> Iterator[Violation]:
    if run.course.requires is None or run.course.code in timeline.student.waived:
        return
    for rule in _unmet(timeline, run.course.requires, run.start):
        needs = describe_rule(timeline.programme, rule)
        if isinstance(rule, CreditsPassed | CoursesPassed):
            credits, count = timeline.earlier(run.start, rule.among)
            text = _("%(course)s needs %(needs)s before it starts; you would have %(amount)s.")
            amount = number(credits if isinstance(rule, CreditsPassed) else count)
            yield _broken("requires", run, text, needs=needs, amount=amount)
            continue
        if not isinstance(rule, Passed):
            text = _("%(course)s needs %(needs)s.")
        elif timeline.record.has(rule.course):
            text = _("%(course)s needs %(needs)s, and your grade falls short.")
        else:
            text = _("%(course)s needs %(needs)s in an earlier term.")
        yield _broken("requires", run, text, named_courses(rule), needs=needs)


def _unmet(timeline: Timeline, rule: Rule, term: int) -> Iterator[Rule]:
    """What is still lacking, with all that already holds taken out."""
    if timeline.holds(rule, term):
        return
    if not isinstance(rule, AtLeast):
        yield rule
        return
    lacking = tuple(inner for inner in rule.rules if not timeline.holds(inner, term))
    count = rule.count - (len(rule.rules) - len(lacking))
    if count != len(lacking):
        yield AtLeast(count, lacking)
        return
    for inner in lacking:
        yield from _unmet(timeline, inner, term)


def _together(timeline: Timeline, run: Run) -> Iterator[Violation]:
    for code in run.course.together:
        beside = any(other.start <= run.start <= other.end for other in timeline.own_runs(code))
        if not beside and code not in timeline.record.attempts:
            text = _("%(course)s must be taken in the same term as %(other)s.")
            yield _broken("together", run, text, (code,), other=course_title(timeline.programme, code))


def _excludes(timeline: Timeline, run: Run) -> Iterator[Violation]:
    for code in timeline.catalogue.excluded(run.course.code):
        if code in timeline.record.attempts:
            text = _("%(course)s is not open to you, because you have taken %(other)s.")
        elif timeline.own_runs(code):
            text = _("You can take %(course)s or %(other)s, but not both.")
        else:
            continue
        yield _broken("excludes", run, text, (code,), other=course_title(timeline.programme, code))


def _repeat(timeline: Timeline, run: Run) -> Iterator[Violation]:
    if run.role == "overlap":
        yield _broken("repeat", run, _("%(course)s is planned twice at the same time."))
    if run.role != "surplus":
        return
    counted = timeline.earned[timeline.catalogue.leader(run.course.code)][0]
    if counted.course != run.course.code:
        text = _("%(course)s would earn nothing, because the equivalent %(other)s already counts.")
        other = course_title(timeline.programme, counted.course)
        yield _broken("repeat", run, text, (counted.course,), other=other)
    elif run.course.repeat > 1:
        yield _broken("repeat", run, _("%(course)s counts at most %(count)s times."), count=run.course.repeat)
    elif counted.term == 0:
        yield _broken("repeat", run, _("You have already taken %(course)s, and it counts only once."))
    else:
        yield _broken("repeat", run, _("%(course)s is already planned, and it counts only once."))


def _attempts(timeline: Timeline, run: Run) -> Iterator[Violation]:
    limit = run.course.max_attempts or timeline.programme.max_attempts
    if limit and timeline.record.failures[run.course.code] >= limit:
        text = ngettext(
            "You have used the %(count)s attempt that %(course)s allows.",
            "You have used all %(count)s attempts that %(course)s allows.",
            limit,
        )
        yield _broken("attempts", run, text, count=limit)


def _duration(timeline: Timeline, run: Run) -> Iterator[Violation]:
    if run.end > len(timeline.terms):
        text = _("%(course)s runs for %(count)s terms, past the end of the plan.")
        yield _broken("duration", run, text, count=run.course.duration)
