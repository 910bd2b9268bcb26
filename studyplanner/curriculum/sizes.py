"""The credits with which a course of variable size stands in a schedule or a record."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt


class Sized(str):
    """A code that carries its planned credits, so that a schedule stays a tuple of tuples of codes.

    It equals the plain code, and is written as one. Code that stores a schedule must store `sizes_of` too.
    """

    credits: Decimal

    def __new__(cls, code: str, credits: Decimal) -> "Sized":
        made = super().__new__(cls, code)
        made.credits = credits
        return made

    def __getnewargs__(self) -> tuple[str, Decimal]:  # type: ignore[override]
        return str(self), self.credits


def size_of(code: str) -> Decimal | None:
    return code.credits if isinstance(code, Sized) else None


def sizes_of(codes: Iterable[str]) -> dict[str, Decimal]:
    return {str(code): code.credits for code in codes if isinstance(code, Sized)}


def with_sizes(codes: Iterable[str], sizes: Mapping[str, Decimal]) -> tuple[str, ...]:
    return tuple(Sized(code, sizes[code]) if code in sizes else str(code) for code in codes)


def credits_of(programme: Programme, attempt: Attempt) -> Decimal:
    return programme.by_code[attempt.course].credits if attempt.credits is None else attempt.credits
