"""The exceptions to a degree's rules that a student's details hold, and that an advisor can grant."""

import hashlib
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from studyplanner.advising.models import Grant
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


class RuleException(NamedTuple):
    kind: str
    course: str
    other: str = ""

    @property
    def key(self) -> str:
        """What a button sends."""
        return hashlib.sha256(repr(tuple(map(str, self))).encode()).hexdigest()[:16]

    def text(self, rules: Programme) -> str:
        def title(code: str) -> str:
            return rules.by_code[code].title if code in rules.by_code else code

        if self.kind == Grant.Kind.SUBSTITUTES:
            titles = {"course": title(self.course), "other": title(self.other)}
            return _("%(other)s stands in for %(course)s") % titles
        if self.kind == Grant.Kind.COUNTED:
            return _("%(course)s counts toward %(area)s") % {"course": title(self.course), "area": self.other}
        return _("%(course)s is open without its prerequisites") % {"course": title(self.course)}

    def given_to(self, student: Student) -> Student:
        if self.kind == Grant.Kind.SUBSTITUTES:
            return replace(student, substitutes={**student.substitutes, self.course: self.other})
        if self.kind == Grant.Kind.COUNTED:
            return replace(student, counted={**student.counted, self.course: self.other})
        return replace(student, waived=tuple(sorted({*student.waived, self.course})))


def exceptions_of(student: Student) -> list[RuleException]:
    return [
        *(RuleException(Grant.Kind.SUBSTITUTES, *pair) for pair in student.substitutes.items()),
        *(RuleException(Grant.Kind.COUNTED, *pair) for pair in student.counted.items()),
        *(RuleException(Grant.Kind.WAIVED, code) for code in student.waived),
    ]
