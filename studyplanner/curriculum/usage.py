"""What a programme's own log says of each course, beside the defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Usage:
    term: int | None = None
    """The term of study in which students usually first attempt the course."""
    take_up: float | None = None
    """The share of recently eligible students who took the course, or None if too few did to tell."""
    years_idle: float | None = None
    """How many years before the end of the log the course last ran."""
    after: Mapping[str, float] = field(default_factory=dict)
    """The course's take-up among students who had passed another course, by that course, if far higher."""
    pass_rate: float | None = None
