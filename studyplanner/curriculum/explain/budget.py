"""Shares one deadline, and limits on work, among the many small searches behind an explanation."""

from collections.abc import Callable

from planner_core.clock import Clock
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search.planning import any_plan

Cancelled = Callable[[], bool] | None


class Budget(Clock):
    probe_work = 2.0
    """One `probe` may use at most this much work."""
    has_given_up = False
    """Whether a `probe` has ended as `unknown`. Probes on a `part` of the budget do not count."""

    def probe(self, request: Request, *, fewest_terms: bool = False) -> Plan:
        """Searches for any plan, or a proof of none. Past `probe_work`, the status is `unknown`."""
        if self.expired():
            return Plan("unknown")
        plan = any_plan(request, self.part(self.probe_work), fewest_terms=fewest_terms)
        self.has_given_up |= plan.status == "unknown"
        return plan
