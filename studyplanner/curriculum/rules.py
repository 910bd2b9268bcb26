"""The rules that a course's `requires` is made of. Data only: the audit and the encoding each read them."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Passed:
    """The course, or an equivalent, was passed in an earlier term."""

    course: str
    min_grade: str | None = None


@dataclass(frozen=True)
class NotPassed:
    """Neither the course nor an equivalent was passed in an earlier term."""

    course: str


@dataclass(frozen=True)
class Concurrent:
    """The course, or an equivalent, is taken in the same or an earlier term."""

    course: str


@dataclass(frozen=True)
class AtLeast:
    """At least `count` of the inner rules hold. `all` and `any` are special cases of this rule."""

    count: int
    rules: tuple["Rule", ...]
    strict: bool = False
    """Marks a choice that needs all its rules, so that no permission or average inside it is assumed."""

    @property
    def is_all(self) -> bool:
        return self.count == len(self.rules) and not self.strict


@dataclass(frozen=True)
class CreditsPassed:
    """At least `credits` credits were passed in earlier terms, in courses that match a pattern."""

    credits: Decimal
    among: tuple[str, ...] | None = None
    """The patterns of the courses that count. None means every course, and transfer credit too."""
    excepted: tuple[str, ...] = ()


@dataclass(frozen=True)
class CoursesPassed:
    """At least `count` courses that match a pattern were passed in earlier terms."""

    count: int
    among: tuple[str, ...] | None = None
    excepted: tuple[str, ...] = ()


@dataclass(frozen=True)
class InProgramme:
    """One of the programmes being planned has a code that matches a pattern."""

    patterns: tuple[str, ...]


@dataclass(frozen=True)
class FromTerm:
    """The course starts in this term of study or later."""

    term: int


@dataclass(frozen=True)
class Average:
    """The record's credit-weighted mean is `grade` or better. Outside a choice, a plan may assume it."""

    grade: str


@dataclass(frozen=True)
class Permission:
    """An approval that no record shows. It is assumed outside a choice, and never holds inside one."""

    text: str


@dataclass(frozen=True)
class Check(Permission):
    """Published words that nobody has turned into a rule yet. Only its wording differs from a permission."""


Rule = (
    Passed
    | NotPassed
    | Concurrent
    | AtLeast
    | CreditsPassed
    | CoursesPassed
    | InProgramme
    | FromTerm
    | Average
    | Permission
    | Check
)
