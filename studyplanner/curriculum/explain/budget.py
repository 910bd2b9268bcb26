"""One time limit, shared among the many small searches behind an explanation."""

import time
from collections.abc import Callable

from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search import find_any

Cancelled = Callable[[], bool] | None


class Budget:
    def __init__(self, seconds: float, cancelled: Cancelled = None) -> None:
        self._deadline = time.monotonic() + seconds
        self.cancelled = cancelled

    @property
    def left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return not self.left or (self.cancelled is not None and self.cancelled())

    def share(self, fraction: float) -> "Budget":
        return Budget(self.left * fraction, self.cancelled)

    def probe(self, request: Request, *, fewest_terms: bool = False) -> Plan:
        """Any plan, or a proof of none. One hard question gets only part of the time that is left."""
        if self.spent:
            return Plan("unknown")
        return find_any(
            request, time_limit=self.left / 3, cancelled=self.cancelled, fewest_terms=fewest_terms
        )
