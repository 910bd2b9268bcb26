"""Finds the links among planned courses: prerequisites, corequisites and advice."""

from dataclasses import dataclass
from typing import Literal

from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.explain.schedules import runs
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.curriculum.requisites import simple_rules
from studyplanner.curriculum.rules import Concurrent, Passed

LinkKind = Literal["requires", "concurrent", "together", "advice"]


@dataclass(frozen=True)
class Link:
    """Says that a rule or a piece of advice of `target` names `source`, or an equivalent of it."""

    source: str
    target: str
    kind: LinkKind


def links(request: Request, schedule: Schedule) -> tuple[Link, ...]:
    index, courses = CourseIndex(request.programme, request.student.substitutes), request.programme.by_code
    planned = dict.fromkeys(code for code, _ in runs(schedule) if code in courses)

    def standing_for(code: str) -> list[str]:
        return [own for other in index.meeting(code) for own in index.equivalents(other) if own in planned]

    found: list[Link] = []
    for code in planned:
        if code not in request.student.waived:
            for rule in simple_rules(courses[code].requires):
                if isinstance(rule, Passed | Concurrent):
                    kind: LinkKind = "requires" if isinstance(rule, Passed) else "concurrent"
                    found += [Link(source, code, kind) for source in standing_for(rule.course)]
        found += [Link(source, code, "together") for source in courses[code].together if source in planned]
    for default in request.defaults:
        if default.other is not None and default.course in planned:
            found += [Link(source, default.course, "advice") for source in standing_for(default.other)]
    return tuple(link for link in dict.fromkeys(found) if link.source != link.target)
