"""When to stop."""

import time
from collections.abc import Callable

DEFAULT_TIME_LIMIT = 10.0


class OutOfTimeError(TimeoutError):
    """Ends work that has no partial result to give."""


class Clock:
    """Runs out at the time limit, or for good once `cancelled` has said so."""

    def __init__(self, time_limit: float, cancelled: Callable[[], bool] | None = None) -> None:
        if not time_limit >= 0:
            raise ValueError(f"the time limit must be a number of seconds, not {time_limit}")
        self._started = time.monotonic()
        self._limit = time_limit
        self._cancelled = cancelled

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._limit - self.elapsed)

    def expired(self) -> bool:
        if self._cancelled is not None and self._limit and self._cancelled():
            self._limit = 0
        return not self.remaining

    def check(self) -> None:
        if self.expired():
            raise OutOfTimeError("the time limit was reached")
