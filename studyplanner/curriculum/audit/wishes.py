"""Checks the limits on each term, and the wishes of the student."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from studyplanner.curriculum.audit.report import Violation
from studyplanner.curriculum.audit.timeline import Timeline
from studyplanner.curriculum.describe import (
    course_title,
    courses_text,
    credits_text,
    number,
    season_text,
    terms_text,
)
from studyplanner.curriculum.plan import Term
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext


def term_violations(timeline: Timeline) -> Iterator[Violation]:
    for position, term in enumerate(timeline.terms, 1):
        is_off = timeline.student.term_credits.get(position) == 0
        is_unused = timeline.calendar.is_optional(position) and not timeline.calendar.is_used(position)
        if not (is_off or is_unused):
            yield from _term_load_violations(timeline, position, term)
        elif held := (*term.courses, *term.continuing):
            text = _("Term %(term)s is a term off, but holds %(amount)s.")
            if not is_off:
                text = _("Term %(term)s (%(season)s) is used only on request, but holds %(amount)s.")
            values = {"term": position, "season": season_text(term.season), "amount": courses_text(len(held))}
            yield Violation("term_off", text % values, term=position, related=held)
    yield from _year_limit_violations(timeline)


def _year_limit_violations(timeline: Timeline) -> Iterator[Violation]:
    if (cap := timeline.student.max_year_credits) is None:
        return
    for _year, alike in groupby(range(1, len(timeline.terms) + 1), lambda at: timeline.calendar.when(at)[0]):
        terms = list(alike)
        if (credits := sum((timeline.terms[at - 1].credits for at in terms), Decimal(0))) > cap:
            text = _("The academic year of term %(term)s has %(amount)s, more than the limit of %(limit)s.")
            values = {"term": terms[-1], "amount": credits_text(credits), "limit": number(cap)}
            yield Violation("max_year_credits", text % values, term=terms[-1])


def _term_load_violations(timeline: Timeline, position: int, term: Term) -> Iterator[Violation]:
    student, programme = timeline.student, timeline.programme
    usual_cap = programme.max_credits if student.max_credits is None else student.max_credits
    if (optional_cap := programme.optional_seasons.get(term.season)) is not None:
        usual_cap = optional_cap if student.max_credits is None else min(optional_cap, student.max_credits)
    cap = student.term_credits.get(position, usual_cap)
    max_hours = programme.max_hours if student.max_hours is None else student.max_hours
    count = len(term.courses) + len(term.continuing)

    def broken(kind: str, amount: str, limit: str) -> Violation:
        if kind.startswith("max"):
            text = _("Term %(term)s has %(amount)s, more than the limit of %(limit)s.")
        else:
            text = _("Term %(term)s has %(amount)s, below your minimum of %(limit)s.")
        return Violation(kind, text % {"term": position, "amount": amount, "limit": limit}, term=position)

    if term.credits > cap:
        yield broken("max_credits", credits_text(term.credits), number(cap))
    if term.credits < student.min_credits and optional_cap is None:
        yield broken("min_credits", credits_text(term.credits), number(student.min_credits))
    if student.max_courses is not None and count > student.max_courses:
        yield broken("max_courses", courses_text(count), number(student.max_courses))
    if count < student.min_courses and optional_cap is None:
        yield broken("min_courses", courses_text(count), number(student.min_courses))
    if max_hours is not None and term.hours > max_hours:
        yield broken("max_hours", ngettext("%s hour", "%s hours", term.hours) % term.hours, number(max_hours))


def wish_violations(timeline: Timeline) -> Iterator[Violation]:
    student, programme = timeline.student, timeline.programme
    for code in student.banned:
        for run in timeline.own_runs(code):
            yield Violation("banned", _("You asked to leave out %s.") % run.course.title, code, run.start)
    for code, term in student.pinned.items():
        starts = [run.start for run in timeline.own_runs(code)]
        if term not in starts:
            values = {"course": course_title(programme, code), "term": term}
            text = _("You pinned %(course)s to term %(term)s, but it is not there.") % values
            yield Violation("pinned", text, code, starts[0] if starts else None)
    for code in dict.fromkeys(name.course for name in student.sections):
        starts = [run.start for run in timeline.own_runs(code)]
        if 1 not in starts and not timeline.is_carried(code, 1):
            text = _("You chose a section of %s in term 1, but the course is not there.")
            yield Violation("sections", text % course_title(programme, code), code, min(starts, default=None))
    for code in student.wanted:
        if not timeline.class_runs(code) and not timeline.record.has(code):
            text = _("You asked for %s, but it is not in the plan.") % course_title(programme, code)
            yield Violation("wanted", text, code)
    for code in (code for code in student.retake if not timeline.class_runs(code)):
        text = _("You asked to take %s again, but it is not in the plan.") % course_title(programme, code)
        yield Violation("retake", text, code)
    for code, term in student.due.items():
        runs = timeline.class_runs(code)
        if not timeline.record.has(code, before=term + 1) and not any(run.end <= term for run in runs):
            values = {"course": course_title(programme, code), "term": term}
            text = _("You need %(course)s done by term %(term)s, but it is not.") % values
            yield Violation("due", text, code, runs[0].start if runs else None)
    yield from _plan_length_violations(timeline)


def _plan_length_violations(timeline: Timeline) -> Iterator[Violation]:
    count, student = len(timeline.terms), timeline.student
    length = terms_text(count)
    if (last := max((transfer.term or 0 for transfer in student.transfer), default=0)) > count:
        text = _("The plan has %(length)s, but some of your transfer credit comes only in term %(term)s.")
        yield Violation("terms", text % {"length": length, "term": last})
    for code, attempt in timeline.unfinished.items():
        if attempt.terms_left > count:
            text = _("The plan has %(length)s, but %(course)s runs on until term %(term)s.")
            title = course_title(timeline.programme, code)
            yield Violation("terms", text % {"length": length, "course": title, "term": attempt.terms_left})
    if student.terms is not None and count != student.terms:
        text = _("The plan has %(length)s, but you asked for exactly %(limit)s.")
        yield Violation("terms", text % {"length": length, "limit": student.terms})
    elif count > student.max_terms:
        text = _("The plan has %(length)s, more than your limit of %(limit)s.")
        yield Violation("terms", text % {"length": length, "limit": student.max_terms})
