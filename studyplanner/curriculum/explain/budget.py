"""One deadline, and limits on work, for the many small searches behind an explanation."""

from collections.abc import Callable

from planner_core.clock import Clock
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search.planning import any_plan

Cancelled = Callable[[], bool] | None


class Budget(Clock):
    probe_work = 2.0
    """The most work for one `probe`."""
    has_given_up = False
    """Whether a `probe` has stayed `unknown`. Those on a `part` do not count."""

    def probe(self, request: Request, *, fewest_terms: bool = False) -> Plan:
        """Any plan, or a proof of none. One hard question gets only so much work, and stays `unknown`."""
        if self.expired():
            return Plan("unknown")
        plan = any_plan(request, self.part(self.probe_work), fewest_terms=fewest_terms)
        self.has_given_up |= plan.status == "unknown"
        return plan
