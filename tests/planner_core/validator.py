"""PDDL as the package unified-planning reads it, which shares nothing with the engine."""

import heapq
import itertools
import re
import warnings

from unified_planning.engines import SequentialPlanValidator, UPSequentialSimulator, ValidationResultStatus
from unified_planning.environment import get_environment
from unified_planning.io import PDDLReader


class Validator:
    def __init__(self, domain, problem):
        # It refuses a name that is both a predicate and a function, and values of undeclared functions.
        get_environment().error_used_name = False
        before, keyword, after = domain.partition("(:functions")
        for name in re.findall(r"\(([\w-]+)", after.partition("(:action")[0]):
            before = re.sub(rf"\({name}(?![\w-])", f"({name}-unused", before)
        domain = before + keyword + after
        for name in set(re.findall(r"\(=\s*\(([\w-]+)\)", problem)) - set(re.findall(r"[\w-]+", domain)):
            problem = re.sub(rf"\(=\s*\({name}\)[^()]*\)", "", problem)
        self._reader = PDDLReader()
        with warnings.catch_warnings(action="ignore"):
            self._problem = self._reader.parse_problem_string(domain, problem)

    def cost(self, steps):
        """The metric or the length, or `None` if the steps are no plan."""
        validator = SequentialPlanValidator()
        validator.skip_checks = True
        with warnings.catch_warnings(action="ignore"):
            plan = self._reader.parse_plan_string(self._problem, "\n".join(steps))
            result = validator.validate(self._problem, plan)
        if result.status is not ValidationResultStatus.VALID:
            return None
        return float(next(iter((result.metric_evaluations or {}).values()), len(steps)))

    def fewest_steps(self):
        """By breadth-first search over its simulator; `None` if there is no plan."""
        simulator, fluents = UPSequentialSimulator(self._problem), list(self._problem.initial_values)
        order, seen = itertools.count(), set()
        queue = [(0, next(order), simulator.get_initial_state())]
        while queue:
            length, _, state = heapq.heappop(queue)
            if (key := tuple(map(state.get_value, fluents))) in seen:
                continue
            seen.add(key)
            if simulator.is_goal(state):
                return length
            for action, objects in simulator.get_applicable_actions(state):
                heapq.heappush(queue, (length + 1, next(order), simulator.apply(state, action, objects)))
        return None
