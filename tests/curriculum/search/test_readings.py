"""Each key that binds a plan is drawn at random, and read by the audit, the encoding and the brute force.

Only then does it mean something that the three agree.
"""

import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import get_args
from unittest import mock

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.encoding.preparing import prepare_instance
from studyplanner.curriculum.keys import COURSES, demand, keys_of, stated_keys
from studyplanner.curriculum.programme import Area, Course, Overlap, Programme
from studyplanner.curriculum.rules import AtLeast, Rule
from studyplanner.curriculum.student import Student
from tests.curriculum.search.brute_force import best_score
from tests.curriculum.search.graded_requests import graded_request
from tests.curriculum.search.random_requests import random_request
from tests.curriculum.search.timetable_requests import timetable_request
from tests.curriculum.search.university_requests import university_request

HOLDERS = (Course, Area, Programme, Overlap, Student)
READERS = {
    "audit": "studyplanner.curriculum.audit",
    "encoding": "studyplanner.curriculum.encoding",
    "brute force": "tests.curriculum.search.brute_force",
}
"""How the names of their modules start."""
ON_BEHALF = tuple(f"studyplanner.curriculum.{name}" for name in ("calendar", "programme", "student"))
"""What these modules read counts for their caller."""
GENERIC = ("__eq__", "__hash__", "__repr__")
EXEMPT = {
    # Only the readers of transcripts use it, to tell an attempt's status.
    *(("Programme.pass_grade", part) for part in (*READERS, "draw")),
}


def requests():
    makers = random_request, university_request, graded_request, timetable_request
    return (make(seed) for seed in range(200) for make in makers)


def holders_in(request):
    programme = request.programme
    overlaps = (member.overlap for member in programme.members if member.overlap)
    return request.student, *programme.members, *programme.courses, *programme.areas(), *overlaps


def reader_at(frame):
    """A property is called from the tracer, which is passed over too."""
    while frame.f_globals.get("__name__") in (*ON_BEHALF, __name__) and frame.f_code.co_name not in GENERIC:
        frame = frame.f_back
    module = frame.f_globals.get("__name__", "")
    return next((reader for reader, start in READERS.items() if module.startswith(start)), None)


@contextmanager
def tracing(holders, found):
    """Adds (key, reader) to `found` whenever one of the readers gets a value that says something."""

    def tracer(holder):
        keys = keys_of(holder)

        def read(self, name):
            value = object.__getattribute__(self, name)
            if name in keys and value != keys[name].neutral:
                found.add((f"{holder.__name__}.{name}", reader_at(sys._getframe(1))))
            return value

        return read

    with ExitStack() as stack:
        for holder in holders:
            stack.enter_context(mock.patch.object(holder, "__getattribute__", tracer(holder)))
        yield


def uses(holders, request):
    """Each (key, reader or "draw") that the request shows."""
    found = {
        (f"{type(one).__name__}.{key.name}", "draw")
        for one in holders_in(request)
        for key, _ in stated_keys(one)
    }
    with tracing(holders, found):
        audit(request, (tuple(request.programme.by_code), ()))
        prepare_instance(request)
        best_score(replace(request, student=replace(request.student, max_terms=2)))
    return found


def gaps(holders, requests):
    """Each (key, reader or "draw") that no request shows."""
    missing = {
        (f"{holder.__name__}.{key.name}", part)
        for holder in holders
        for key in keys_of(holder).values()
        for part in (*READERS, "draw")
        if key.role != "hint"
    }
    for request in requests:
        missing -= uses(holders, request)
        if missing <= EXEMPT:
            break
    return missing


def rules_in(rule):
    yield rule
    for inner in rule.rules if isinstance(rule, AtLeast) else ():
        yield from rules_in(inner)


@dataclass(frozen=True)
class Commuter(Student):
    max_days: int | None = demand(None, COURSES)
    max_trips: int | None = demand(None, COURSES)


class ReadingTests(SimpleTestCase):
    def test_each_key_has_its_three_readings_and_its_draw(self):
        self.assertEqual(gaps(HOLDERS, requests()), EXEMPT)

    def test_a_key_that_is_only_declared_is_caught(self):
        request = random_request(0)
        student = Commuter(**vars(request.student), max_days=3)
        missing = gaps([Commuter], [replace(request, student=student)])
        self.assertEqual({part for key, part in missing if key == "Commuter.max_days"}, {*READERS})
        self.assertEqual({part for key, part in missing if key == "Commuter.max_trips"}, {*READERS, "draw"})
        self.assertEqual({part for key, part in missing if key == "Commuter.year"}, set())

    def test_each_kind_of_rule_is_drawn(self):
        courses = (course for request in requests() for course in request.programme.courses)
        drawn = {type(rule) for course in courses if course.requires for rule in rules_in(course.requires)}
        self.assertEqual(drawn, set(get_args(Rule)))
