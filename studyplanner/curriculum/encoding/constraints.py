"""The three kinds of constraint that rules become. The search knows these, and no rule."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

EVERY_TERM = range(1, 1000)


@dataclass(frozen=True, eq=False)
class Pool:
    """Options that add up to something, each with its weight. Equal pools are one object."""

    kind: Literal["passed", "started", "running", "credits", "courses"]
    """A `started` run counts from its first term on, a `running` one while it runs, the others afterwards."""
    weights: Mapping[int, int]

    @property
    def is_threshold(self) -> bool:
        return self.kind in ("credits", "courses")


@dataclass(frozen=True)
class Reach:
    """The planned runs of a pool add up to `amount`."""

    pool: Pool
    amount: int = 1


@dataclass(frozen=True)
class Several:
    count: int
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Since:
    """It is this planned term or a later one."""

    term: int


@dataclass(frozen=True)
class Not:
    """The only condition that can cease to hold. A pool in it has nothing yet."""

    part: Pool | Since


Condition = Reach | Several | Since | Not
ALWAYS = Several(0, ())
NEVER = Several(1, ())


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    """The parts that must all hold."""
    if isinstance(condition, Several) and condition.count == len(condition.parts):
        return condition.parts
    return (condition,)


def _simple(condition: Condition) -> Iterator[Condition]:
    if isinstance(condition, Several):
        for part in condition.parts:
            yield from _simple(part)
    else:
        yield condition


def reaches(condition: Condition) -> Iterator[Reach]:
    return (part for part in _simple(condition) if isinstance(part, Reach))


def negations(condition: Condition) -> Iterator[Not]:
    return (part for part in _simple(condition) if isinstance(part, Not))


class Window(NamedTuple):
    """The course starts in one of these terms, if at all."""

    rule: str
    course: str
    terms: Collection[int]


class Precondition(NamedTuple):
    rule: str
    option: int
    condition: Condition


@dataclass(frozen=True, eq=False)
class Bound:
    """On a sum over the runs of some options."""

    rule: str
    measure: Literal["starts", "ends", "courses", "running", "unfinished", "load"]
    """The runs that start or end in `terms`; the different courses that have a run; or, for each term, the
    runs that go on in it, with `unfinished` even if they pause. A `load` is the credits that all
    runs put on `terms`, and has no `ids`."""
    ids: tuple[int, ...]
    lower: int | None = None
    upper: int | None = None
    terms: range = EVERY_TERM
