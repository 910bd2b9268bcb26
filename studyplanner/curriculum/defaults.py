"""Soft preconditions of courses: advice that a plan follows where the rules leave room."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

Register = Literal["passed", "alongside", "load", "credits"]


@dataclass(frozen=True)
class Default:
    """Planning `course` costs rho · max(0, delta · (target − the register's value))."""

    course: str
    register: Register
    other: str | None
    """The code of the course that a `passed` or `alongside` register is about."""
    delta: Literal[1, -1]
    rho: int
    target: Decimal
    kind: str = "manual"
    """Where the default comes from: `habit`, `outcome` or `manual`."""
    evidence: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def register_name(self) -> str:
        """The register as files write it, such as `passed:MA101` or `load`."""
        return self.register if self.other is None else f"{self.register}:{self.other}"
