"""The exceptions to a degree's rules that a student's details hold, and that an advisor can grant."""

import hashlib
from dataclasses import replace
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from studyplanner.advising.models import Grant
from studyplanner.curriculum.describe import key_words
from studyplanner.curriculum.keys import keys_of
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


class RuleException(NamedTuple):
    kind: str
    course: str
    other: str = ""

    @property
    def key(self) -> str:
        """A short hash by which a button names this exception."""
        return hashlib.sha256(repr(tuple(map(str, self))).encode()).hexdigest()[:16]

    def text(self, rules: Programme) -> str:
        key = keys_of(Student)[self.kind]
        if self.kind == Grant.Kind.CLASH:
            return _(key.wish).format(**key_words(rules, key, (), (self.course, self.other)))
        return _(key.wish).format(**key_words(rules, key, {self.course: self.other}, self.course))

    def given_to(self, student: Student) -> Student:
        old = getattr(student, self.kind)
        if self.kind == Grant.Kind.CLASH:
            return replace(student, allowed_clashes=(*old, (self.course, self.other)))
        new: Any = {**old, self.course: self.other} if self.other else tuple(sorted({*old, self.course}))
        return replace(student, **{self.kind: new})

    def taken_from(self, student: Student) -> Student:
        others = [each for each in exceptions_of(student) if each.kind == self.kind and each != self]
        student = replace(student, **{self.kind: keys_of(Student)[self.kind].neutral})
        for each in others:
            student = each.given_to(student)
        return student


def exceptions_of(student: Student) -> list[RuleException]:
    return [
        *(RuleException(Grant.Kind.SUBSTITUTES, *pair) for pair in student.substitutes.items()),
        *(RuleException(Grant.Kind.COUNTED, *pair) for pair in student.counted.items()),
        *(RuleException(Grant.Kind.WAIVED, code) for code in student.waived),
        *(RuleException(Grant.Kind.CLASH, *sorted(pair)) for pair in student.allowed_clashes),
    ]
