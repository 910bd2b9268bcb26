"""Decides when a search stops: at its deadline, or after a given amount of work.

Work is counted from steps, iterations and sizes, in units of about a second of one core. Unlike time, it is
the same in every run. So all limits inside a search are on work, and only the deadline depends on the load.
"""

import math
import time
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import Self

DEFAULT_TIME_LIMIT = 10.0


class OutOfTimeError(TimeoutError):
    """Raised at the time limit by a step that has no partial result to return."""


@dataclass
class _Deadline:
    started: float
    limit: float
    cancelled: Callable[[], bool] | None
    has_struck: bool = False


class Clock:
    """Expires at the time limit, or permanently once the `cancelled` callback has returned true."""

    def __init__(self, time_limit: float, cancelled: Callable[[], bool] | None = None) -> None:
        if not time_limit >= 0:
            raise ValueError(f"the time limit must be a number of seconds, not {time_limit}")
        self._deadline = _Deadline(time.monotonic(), time_limit, cancelled)
        self._whole: Clock | None = None
        self.work_left = math.inf

    def part(self, work: float) -> Self:
        """Returns a clock with the same deadline and a limit on work. Its work counts on this clock too."""
        part = copy(self)
        part._whole, part.work_left = self, min(work, self.work_left)
        return part

    def spend(self, work: float) -> None:
        self.work_left -= work
        if self._whole is not None:
            self._whole.spend(work)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._deadline.started

    @property
    def remaining(self) -> float:
        """The seconds that are left until the deadline."""
        return 0.0 if self._deadline.has_struck else max(0.0, self._deadline.limit - self.elapsed)

    @property
    def timed_out(self) -> bool:
        """Whether the deadline or cancellation has stopped a search on this clock or one of its parts."""
        return self._deadline.has_struck

    def expired(self) -> bool:
        self._deadline.has_struck = not self.remaining or self.is_cancelled()
        return self._deadline.has_struck or self.work_left <= 0

    def is_cancelled(self) -> bool:
        return self._deadline.cancelled is not None and self._deadline.cancelled()

    def check(self) -> None:
        if self.expired():
            raise OutOfTimeError("the time limit was reached")
