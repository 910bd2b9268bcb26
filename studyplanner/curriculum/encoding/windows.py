"""Encodes the rules that limit the terms in which a course can start, with one function for each rule."""

from collections.abc import Iterator
from functools import cache

from studyplanner.curriculum.encoding.constraints import Window
from studyplanner.curriculum.encoding.facts import RequestFacts


def open_terms(facts: RequestFacts) -> dict[str, tuple[int, ...]]:
    """Returns, for each course, the terms in which it can start."""
    among = cache(lambda starts, terms: tuple(filter(terms.__contains__, starts)))
    starts = dict.fromkeys(facts.programme.by_code, tuple(filter(facts.calendar.is_open, facts.terms)))
    for encoder in (
        _offering_windows,
        _due_term_windows,
        _banned_course_windows,
        _attempt_limit_windows,
        _exclusion_windows,
        _together_windows,
        _running_course_windows,
        _timetable_windows,
    ):
        for code, terms in encoder(facts):
            starts[code] = among(starts[code], frozenset(terms))
    return starts


def _offering_windows(facts: RequestFacts) -> Iterator[Window]:
    calendar = facts.calendar

    @cache
    def terms(offered: tuple[str, ...] | None, years: tuple[int, ...] | str | None) -> frozenset[int]:
        in_season = (term for term in facts.terms if offered is None or calendar.season(term) in offered)
        return frozenset(term for term in in_season if _is_offered_in_year(calendar.year(term), years))

    for course in facts.programme.courses:
        usual, confirmed = terms(course.offered, course.years), facts.student.offered.get(course.code)
        yield Window(course.code, usual.union(confirmed) if confirmed else usual)


def _is_offered_in_year(year: int | None, years: tuple[int, ...] | str | None) -> bool:
    if year is None or years is None:
        return years != ()
    return year % 2 == (years == "odd") if isinstance(years, str) else year in years


def _due_term_windows(facts: RequestFacts) -> Iterator[Window]:
    for course in facts.programme.courses:
        if course.due_term and (last := facts.calendar.last_term_of(course.due_term)):
            in_time = [term for term in facts.terms if facts.calendar.span(term, course.duration)[-1] <= last]
            yield Window(course.code, in_time)


def _banned_course_windows(facts: RequestFacts) -> Iterator[Window]:
    return (Window(code, ()) for code in facts.student.banned if code in facts.programme.by_code)


def _attempt_limit_windows(facts: RequestFacts) -> Iterator[Window]:
    for course in facts.programme.courses:
        limit = course.max_attempts or facts.programme.max_attempts
        if limit and facts.record.failures[facts.families.family[course.code]] >= limit:
            yield Window(course.code, ())


def _exclusion_windows(facts: RequestFacts) -> Iterator[Window]:
    for one, other in facts.pairs("excludes"):
        if not facts.record.passed.keys().isdisjoint(
            [other] if one in facts.equivalents(other) else facts.equivalents(other)
        ):
            yield Window(one, ())


def _together_windows(facts: RequestFacts) -> Iterator[Window]:
    """Applies `together` to a course of the record, which counts while running or passed, but not paused."""
    for course in facts.programme.courses:
        for other in course.together:
            accepted = [code for own in facts.with_substitute(other) for code in facts.equivalents(own)]
            if passed := [one.since for code in accepted for one in facts.record.passed.get(code, ())]:
                running = {term for code in accepted for term in facts.running.get(code, ())}
                yield Window(course.code, running.union(facts.terms[min(passed) - 1 :]))


def _running_course_windows(facts: RequestFacts) -> Iterator[Window]:
    """Closes a running course's terms to another run of it, and to the courses that clash with it."""
    for attempt in facts.student.running:
        yield Window(attempt.course, facts.terms[attempt.terms_left :])
    for one, other in facts.pairs("clashes"):
        if taken := facts.running.get(other):
            duration = facts.programme.by_code[one].duration
            free = [
                term for term in facts.terms if taken.keys().isdisjoint(facts.calendar.span(term, duration))
            ]
            yield Window(one, free)


def _timetable_windows(facts: RequestFacts) -> Iterator[Window]:
    """Closes a term to a course whose sections clash with busy hours, running courses or held sections."""
    held = [name.course for name in facts.student.sections]
    for term, week in facts.weeks.items():
        given = [*facts.in_progress(term), *(held if term == 1 else ())]
        for course in facts.programme.courses if week.binds and (given or facts.student.busy) else ():
            if not week.fits([*given, course.code]):
                free = [at for at in facts.terms if term not in facts.calendar.span(at, course.duration)]
                yield Window(course.code, free)
