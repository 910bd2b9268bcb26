"""The three kinds of constraint that rules are encoded as. The search knows only these, not the rules."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

EVERY_TERM = range(1, 1000)


@dataclass(frozen=True, eq=False)
class OptionPool:
    """Course options whose planned runs add up to a sum, each with a weight. Equal pools are one object."""

    kind: Literal["passed", "started", "running", "credits", "courses"]
    """When a run counts: `started` from its first term on, `running` while it runs, the others after it."""
    weights: Mapping[int, int]

    @property
    def is_threshold(self) -> bool:
        return self.kind in ("credits", "courses")


@dataclass(frozen=True)
class PoolReaches:
    """The condition that the planned runs of a pool add up to at least `amount`."""

    pool: OptionPool
    amount: int = 1


@dataclass(frozen=True)
class SomeOf:
    count: int
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Since:
    """The condition that a course starts in the given planned term or later."""

    term: int


@dataclass(frozen=True)
class Not:
    """The condition that a pool is empty, or a term not yet reached. Only this kind can cease to hold."""

    part: OptionPool | Since


Condition = PoolReaches | SomeOf | Since | Not
ALWAYS = SomeOf(0, ())
NEVER = SomeOf(1, ())


def conjuncts(condition: Condition) -> tuple[Condition, ...]:
    """Returns the parts of the condition that must all hold."""
    if isinstance(condition, SomeOf) and condition.count == len(condition.parts):
        return condition.parts
    return (condition,)


def _simple_conditions(condition: Condition) -> Iterator[Condition]:
    if isinstance(condition, SomeOf):
        for part in condition.parts:
            yield from _simple_conditions(part)
    else:
        yield condition


def pool_conditions(condition: Condition) -> Iterator[PoolReaches]:
    return (part for part in _simple_conditions(condition) if isinstance(part, PoolReaches))


def negations(condition: Condition) -> Iterator[Not]:
    return (part for part in _simple_conditions(condition) if isinstance(part, Not))


class Window(NamedTuple):
    """The constraint that a course starts in one of these terms, if it is planned at all."""

    course: str
    terms: Collection[int]


class Precondition(NamedTuple):
    option: int
    condition: Condition


@dataclass(frozen=True, eq=False)
class Bound:
    """A lower or upper limit on a sum over the planned runs of some options."""

    rule: str
    measure: Literal["starts", "ends", "courses", "running", "unfinished", "load"]
    """What is summed: the runs that start or end in `terms`; the different courses that have a run; or, in
    each term, the runs that go on in it (with `unfinished`, even if they pause). A `load` sums the credits
    that all runs put on `terms`, and has no `ids`.
    """
    ids: tuple[int, ...]
    lower: int | None = None
    upper: int | None = None
    terms: range = EVERY_TERM
