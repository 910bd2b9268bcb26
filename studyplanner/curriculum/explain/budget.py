"""One time limit, shared among the many small searches behind an explanation."""

from collections.abc import Callable

from planner_core.clock import Clock
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search import find_any

Cancelled = Callable[[], bool] | None
PROBE_SHARE = 1 / 3


class Budget(Clock):
    def share(self, fraction: float) -> "Budget":
        return Budget(self.remaining * fraction, self.expired)

    def probe(self, request: Request, *, fewest_terms: bool = False, share: float = PROBE_SHARE) -> Plan:
        """Any plan, or a proof of none. One hard question gets only part of the time that is left."""
        if self.expired():
            return Plan("unknown")
        limit = self.remaining * share
        return find_any(request, time_limit=limit, cancelled=self.expired, fewest_terms=fewest_terms)
