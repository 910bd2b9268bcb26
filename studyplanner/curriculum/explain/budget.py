"""One deadline, and limits on work, for the many small searches behind an explanation."""

from collections.abc import Callable

from planner_core.clock import Clock
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search.planning import any_plan

Cancelled = Callable[[], bool] | None
PROBE_WORK = 2.0


class Budget(Clock):
    def probe(self, request: Request, *, fewest_terms: bool = False, work: float = PROBE_WORK) -> Plan:
        """Any plan, or a proof of none. One hard question gets only so much work, and stays `unknown`."""
        if self.expired():
            return Plan("unknown")
        return any_plan(request, self.part(work), fewest_terms=fewest_terms)
