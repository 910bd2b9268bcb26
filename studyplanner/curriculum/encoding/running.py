"""Works out the credits and hours that courses in progress take up in the planned terms."""

from collections.abc import Mapping
from typing import NamedTuple

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.encoding.instance import LOAD_STEP, scaled, spread_over_terms
from studyplanner.curriculum.sizes import credits_of


class TermShare(NamedTuple):
    credits: int
    hours: int


Running = Mapping[str, Mapping[int, TermShare]]
"""The load of each course in progress, by course code and by each planned term in which it still runs."""


def running_courses(calendar: Calendar) -> Running:
    running = {}
    for attempt in calendar.student.running:
        course = calendar.programme.by_code[attempt.course]
        credits = scaled(credits_of(calendar.programme, attempt))
        loads, hours = (
            spread_over_terms(credits, course.duration, LOAD_STEP),
            spread_over_terms(course.hours, course.duration, 1),
        )
        last = attempt.terms_left
        terms = [term for term in range(1, last + 1) if not calendar.pauses(term, last)]
        running[course.code] = {
            term: TermShare(loads[-1], hours[-1]) if term == terms[-1] else TermShare(loads[0], hours[0])
            for term in terms
        }
    return running
