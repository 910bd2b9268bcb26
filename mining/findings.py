"""The data types that mining returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

FORMAT = 1

Register = Literal["passed", "alongside", "load", "credits"]
Data = dict[str, Any]
Progress = Callable[[float, str], None]


@dataclass(frozen=True)
class Advice:
    """When `course` is taken, the register should be at least (`delta` 1) or at most (−1) the target."""

    course: str
    register: Register
    other: str = ""
    """The course that a `passed` or `alongside` register is about."""
    delta: int = 1
    target: float = 1

    @property
    def register_name(self) -> str:
        return f"{self.register}:{self.other}" if self.other else self.register

    def to_data(self) -> Data:
        target = int(self.target) if self.target == int(self.target) else self.target
        return {"course": self.course, "register": self.register_name, "delta": self.delta, "target": target}


@dataclass(frozen=True)
class Default:
    advice: Advice
    rho: int
    kind: Literal["habit", "outcome"]
    evidence: Mapping[str, Any]

    def to_data(self) -> Data:
        return {**self.advice.to_data(), "rho": self.rho, "kind": self.kind, "evidence": dict(self.evidence)}


@dataclass(frozen=True)
class Note:
    """A message for the admin about something that the log could not tell, and why."""

    code: str
    text: str
    reword: Callable[[], str] | None = field(default=None, compare=False, repr=False)
    """Returns the note's text again, in the language that is active at the time of the call."""


@dataclass(frozen=True)
class Findings:
    log: Mapping[str, int]
    defaults: tuple[Default, ...] = ()
    courses: Mapping[str, Data] = field(default_factory=dict)
    chance: Data | None = None
    insight: Data = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    usage: Mapping[str, Data] = field(default_factory=dict)

    def to_data(self) -> Data:
        """Returns the findings as data for JSON, which is also a valid defaults file."""
        return {
            "format": FORMAT,
            "log": dict(self.log),
            "defaults": [default.to_data() for default in self.defaults],
            "courses": dict(self.courses),
            "usage": dict(self.usage),
            "chance": self.chance,
            "insight": self.insight,
            "notes": [{"code": note.code, "text": note.text} for note in self.notes],
        }
