"""One deadline, and limits on work, for the many small searches behind an explanation."""

from collections.abc import Callable

from planner_core.clock import Clock
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search.planning import any_plan

Cancelled = Callable[[], bool] | None
PROBE_WORK = 2.0


class Budget(Clock):
    probe_work = PROBE_WORK
    """The most work for one search that names none."""
    has_given_up = False
    """Whether a search on this very clock has stayed `unknown`."""

    def probe(self, request: Request, *, fewest_terms: bool = False, work: float | None = None) -> Plan:
        """Any plan, or a proof of none. One hard question gets only so much work, and stays `unknown`."""
        if self.expired():
            return Plan("unknown")
        plan = any_plan(request, self.part(work or self.probe_work), fewest_terms=fewest_terms)
        self.has_given_up |= plan.status == "unknown"
        return plan
