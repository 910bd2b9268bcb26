"""What a user can decide about how a log is read. Whatever is left open is guessed, or asked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from mining.logs.vocabulary import Meaning, Role, Topic


class LogChoices(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    columns: Mapping[Role, Annotated[tuple[str, ...], Field(max_length=2)]] = {}
    """Each role's columns, by name or number from 1. Two are joined; none means the log has none."""
    outcomes: Mapping[str, Meaning] = {}
    pass_mark: FiniteFloat | None = None
    """The worst grade that passes."""
    best_grade: Literal["high", "low"] | None = None
    day_first: bool | None = None
    term_starts: tuple[Annotated[int, Field(ge=1, le=12)], ...] = ()
    """The months in which terms start, for a log of dates."""
    term_order: tuple[str, ...] = ()
    """The labels of some or all terms, earliest first."""
    calendar: bool | None = None
    """Whether plain term numbers are periods that all students share, or each student's own semesters."""
    courses: Mapping[str, str] = {}
    """Maps course codes of the log to course codes of the programme."""

    def overlaid(self, other: "LogChoices") -> "LogChoices":
        """Returns these choices, overridden by every choice that `other` makes."""
        merged = self.model_dump()
        for name, value in other.model_dump(exclude_defaults=True).items():
            merged[name] = {**merged[name], **value} if isinstance(value, dict) else value
        return LogChoices.model_validate(merged)


@dataclass(frozen=True)
class ReadingRemark:
    """An assumption that the user should see, or a question that they must answer before the log is used."""

    topic: Topic
    text: str
    question: bool = False
