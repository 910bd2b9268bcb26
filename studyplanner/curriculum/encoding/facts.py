"""Collects the facts about one request that all encoders share."""

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.encoding.families import Families
from studyplanner.curriculum.encoding.record import RecordSummary
from studyplanner.curriculum.encoding.running import TermShare, running_courses
from studyplanner.curriculum.encoding.week import weeks_of
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area


class RequestFacts:
    def __init__(self, request: Request) -> None:
        programme, student = self.programme, self.student = request.programme, request.student
        self.calendar, self.families = Calendar(programme, student), Families(programme, student.substitutes)
        self.record = RecordSummary(programme, student, self.families)
        self.running = running_courses(self.calendar)
        horizon = student.max_terms if student.terms is None else min(student.terms, student.max_terms)
        self.terms = range(1, horizon + 1)
        self.weeks = weeks_of(self.calendar, self.terms)

    def pairs(self, key: str) -> list[tuple[str, str]]:
        """Returns each pair of courses that this key (`excludes` or `clashes`) links, in both directions."""
        named = [(course.code, other) for course in self.programme.courses for other in getattr(course, key)]
        if key == "clashes":
            named = [pair for pair in named if set(pair) not in map(set, self.student.allowed_clashes)]
        return list(dict.fromkeys([*named, *((other, one) for one, other in named)]))

    def in_progress(self, term: int) -> list[str]:
        """Returns the courses of the record that still run in the given term."""
        return [code for code, terms in self.running.items() if term in terms]

    def shares_in(self, term: int) -> list[TermShare]:
        return [shares[term] for shares in self.running.values() if term in shares]

    def carried(self, term: int) -> int:
        """Returns the credits that the courses in progress put on the term."""
        return sum(share.credits for share in self.shares_in(term))

    def equivalents(self, code: str) -> list[str]:
        """Returns the course and all courses that are equivalent to it."""
        return self.families.members[self.families.family[code]]

    def listed(self, area: Area) -> frozenset[str]:
        """Returns the families of equivalent courses that the area or one of its parts lists."""
        families, counted = self.families, self.student.counted
        own = families.accepted(families.listed(area.courses, area.excepted))
        granted = (families.family[code] for code, name in counted.items() if name == area.name)
        return own.union(granted, *map(self.listed, area.parts))

    def with_substitute(self, code: str) -> list[str]:
        """Returns the courses that meet a `together` rule naming this course: itself and its substitute."""
        return [code, *filter(None, [self.student.substitutes.get(code)])]
