"""What a programme's own log says of each course, beside the defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Usage:
    term: int | None = None
    """The term of study in which students usually first try it."""
    take_up: float | None = None
    """The share of those who lately could take it that did. None where few did."""
    years_idle: float | None = None
    """How long before the end of the log it last ran."""
    after: Mapping[str, float] = field(default_factory=dict)
    """The take-up among those who had passed a course, where that is far higher."""
    pass_rate: float | None = None
