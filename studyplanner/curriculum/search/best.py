"""The best plan so far and what is proved about it. Every plan passes through here, and every claim."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import takewhile

from planner_core.clock import Clock
from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.encoding.task import Aim, Run, Task, scaled
from studyplanner.curriculum.plan import Criterion, Plan, Request, Schedule, Status

Values = tuple[int, ...]
"""The number of terms, and then a value for each aim."""


class Best:
    def __init__(
        self,
        request: Request,
        task: Task,
        aims: Sequence[Aim],
        clock: Clock,
        on_plan: Callable[[Plan], object] | None = None,
    ) -> None:
        self._auditor, self._task, self._clock, self._on_plan = Auditor(request), task, clock, on_plan
        self._terms = request.student.terms
        self._plan = Plan("unknown")
        self._floors: dict[Values, int] = {}
        self.aims = tuple(aims)
        self.runs: frozenset[Run] = frozenset()
        self.values: Values = ()
        self.horizons = [terms for terms in range(task.horizon + 1) if self._terms in (None, terms)]
        """The numbers of terms for which it is not proved that there is no plan."""
        self.plain_floors: dict[Criterion, int] = {}
        """Bounds that owe nothing to `near` or `unlike`, each for plans that meet the earlier ones."""

    @property
    def found(self) -> bool:
        return bool(self.values)

    @property
    def settled(self) -> bool:
        return not self.horizons or self._proved() > len(self.aims)

    def offer(self, runs: Collection[Run]) -> bool:
        """Keep the plan if it is valid and the best so far, and say if it is valid."""
        if self.found and runs == self.runs:
            return True
        audit = self._auditor.audit(self._schedule(runs))
        if not audit.valid or any(len(other.intersection(runs)) > most for other, most in self._task.unlike):
            return False
        score = audit.score
        moves = sum(run not in self._task.near for run in runs)
        values = (
            score.terms,
            *(moves if aim == "moves" else scaled(getattr(score, aim)) for aim in self.aims),
        )
        if not self.found or values < self.values:
            self.runs, self.values = frozenset(runs), values
            self._plan = Plan("feasible", audit.terms, audit.areas, score)
            if self._on_plan is not None:
                self._on_plan(replace(self.answer(timed_out=False), status="feasible"))
        return True

    def value(self, aim: Aim) -> int:
        return self.values[1 + self.aims.index(aim)]

    def floor(self, stage: int) -> int:
        """No plan that is as good as this one in the earlier stages is below this. Stage 0 is the terms."""
        return self._floors.get(self.values[:stage], 0) if stage else self.horizons[0]

    def prove(self, earlier: Values, floor: int) -> None:
        """Note a lower bound on the next aim, for plans with these values in the earlier ones."""
        self._floors[earlier] = max(floor, self._floors.get(earlier, 0))

    def is_proved(self, stage: int) -> bool:
        return self.values[stage] <= self.floor(stage)

    def answer(self, *, timed_out: bool) -> Plan:
        status: Status = self._plan.status if self.horizons else "impossible"
        proved = self._criteria_proved()
        if self.aims and len(proved) == len(self._criteria()):
            status = "optimal"
        return replace(
            self._plan, status=status, proved=proved, timed_out=timed_out, seconds=self._clock.elapsed
        )

    def _proved(self) -> int:
        return len(list(takewhile(self.is_proved, range(len(self.values)))))

    def _criteria(self) -> list[Criterion]:
        return ["terms", *(aim for aim in self.aims if aim != "moves")]

    def _criteria_proved(self) -> tuple[Criterion, ...]:
        if not self.found:
            return ()
        if "moves" not in self.aims and not self._task.unlike:
            return tuple(self._criteria()[: self._proved()])
        values = dict(zip(("terms", *self.aims), self.values, strict=True))
        floors = self.plain_floors if self._task.unlike else {**self.plain_floors, "terms": self.floor(0)}
        return tuple(takewhile(lambda name: values[name] <= floors.get(name, 0), self._criteria()))

    def _schedule(self, runs: Collection[Run]) -> Schedule:
        options = self._task.options
        last = max((start + options[number].duration - 1 for number, start in runs), default=0)
        terms: list[list[str]] = [[] for _ in range(max(last, self._terms or 0))]
        for number, start in sorted(runs):
            terms[start - 1].append(options[number].code)
        return tuple(map(tuple, terms))
