"""Wishes about one course or term. The form shows each as a ticked box, to be unticked when it is over."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self
from urllib.parse import quote, unquote

from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.forms.fields import CreditsField

TEXTS = {
    "wanted": _("Take %(subject)s"),
    "banned": _("Avoid %(subject)s"),
    "waived": _("Prerequisites waived: %(subject)s"),
    "specialisation": _("Specialise in %(subject)s"),
    "pinned": _("%(subject)s in %(term)s"),
    "course_credits": _("%(subject)s with %(credits)s"),
    "term_credits": _("At most %(credits)s in %(term)s"),
    "substitutes": _("%(other)s in place of %(subject)s"),
    "counted": _("%(subject)s counts toward %(other)s"),
    "offered": _("%(subject)s also runs in %(term)s"),
    "due": _("%(subject)s done by %(term)s"),
}
"""By the student's field that holds the wish."""
LISTS = ("wanted", "banned", "waived", "specialisation")


@dataclass(frozen=True, order=True)
class Wish:
    kind: str
    subject: str = ""
    position: int = 0
    """The term's, so that the wish stays with its term when the plan's start moves."""
    credits: Decimal = Decimal(0)
    other: str = ""
    """A second course, or an area."""

    def __str__(self) -> str:
        kind = f"{self.kind}={quote(self.other)}" if self.other else self.kind
        return f"{kind}:{self.position}:{self.credits}:{self.subject}"

    @classmethod
    def parse(cls, text: str) -> Self:
        kind, position, credits, subject = text.split(":", 3)
        kind, _equals, other = kind.partition("=")
        if kind not in TEXTS:
            raise ValueError(kind)
        return cls(kind, subject, int(position), CreditsField(required=True).clean(credits), unquote(other))

    def text(self, rules: Programme, dates: Dates) -> str:
        course = rules.by_code.get(self.subject)
        other = rules.by_code.get(self.other) if self.kind == "substitutes" else None
        return TEXTS[self.kind] % {
            "subject": course.title if course else self.subject,
            "other": other.title if other else self.other,
            "term": dates.name(dates.term(self.position)),
            "credits": credits_text(self.credits),
        }


def wishes_of(student: Student, dates: Dates) -> Iterator[Wish]:
    for kind in LISTS:
        yield from (Wish(kind, subject) for subject in getattr(student, kind))
    for kind in ("pinned", "due"):
        yield from (Wish(kind, code, dates.position(term)) for code, term in getattr(student, kind).items())
    for kind in ("substitutes", "counted"):
        yield from (Wish(kind, code, other=other) for code, other in getattr(student, kind).items())
    for code, terms in student.offered.items():
        yield from (Wish("offered", code, dates.position(term)) for term in terms)
    for code, credits in student.course_credits.items():
        yield Wish("course_credits", code, credits=credits)
    for term, credits in student.term_credits.items():
        yield Wish("term_credits", position=dates.position(term), credits=credits)


def with_wishes(student: Student, wishes: Iterable[Wish], dates: Dates) -> Student:
    """Wishes about a term before the start are over. Of two about the same thing, the later holds."""
    by_kind: dict[str, list[Wish]] = {kind: [] for kind in TEXTS}
    for wish in wishes:
        if not wish.position or wish.position >= dates.first:
            by_kind[wish.kind].append(wish)
    listed = {kind: tuple(sorted({wish.subject for wish in by_kind[kind]})) for kind in LISTS}
    offered: dict[str, tuple[int, ...]] = {}
    for wish in by_kind["offered"]:
        offered[wish.subject] = (*offered.get(wish.subject, ()), dates.term(wish.position))
    return replace(
        student,
        wanted=listed["wanted"],
        banned=listed["banned"],
        waived=listed["waived"],
        specialisation=listed["specialisation"],
        pinned={wish.subject: dates.term(wish.position) for wish in by_kind["pinned"]},
        due={wish.subject: dates.term(wish.position) for wish in by_kind["due"]},
        substitutes={wish.subject: wish.other for wish in by_kind["substitutes"]},
        counted={wish.subject: wish.other for wish in by_kind["counted"]},
        offered=offered,
        course_credits={wish.subject: wish.credits for wish in by_kind["course_credits"]},
        term_credits={dates.term(wish.position): wish.credits for wish in by_kind["term_credits"]},
    )
