"""The plain model of `plain_model`, on CP-SAT with one worker, and with a term variable for each course.

OR-Tools and highspy cannot share a process, so `curricula --cp-sat PYTHON` runs this file with a Python
that has only `ortools`. It answers each line of JSON on its standard input with a line of JSON.
"""

import json
import math
import sys
import time
from typing import Any

from ortools.sat.python import cp_model

Task = dict[str, Any]
"""What `cp_sat_peer` sends. Credits are whole numbers."""


def score(task: Task) -> list[int] | None:
    """Terms, shortfall and peak. Horizons are tried upward from the bound that the credits give."""
    deadline = time.process_time() + task["time_limit"]
    fewest = math.ceil(sum(task["credits"].values()) / task["cap"])
    for horizon in range(fewest, task["max_terms"] + 1):
        model, shortfall, peak = _model(task, horizon)
        if first := _minimise(model, shortfall, deadline):
            model.add(shortfall <= first.value(shortfall))
            second = _minimise(model, peak, deadline) or first
            return [horizon, second.value(shortfall), second.value(peak)]
    return None


def _minimise(model: cp_model.CpModel, objective: Any, deadline: float) -> cp_model.CpSolver | None:
    if (seconds := deadline - time.process_time()) <= 0:
        return None
    model.minimize(objective)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # With the default level, random orders take about eight times as long.
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = seconds
    return solver if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None


def _model(task: Task, horizon: int) -> tuple[cp_model.CpModel, Any, cp_model.IntVar]:
    credits, terms = task["credits"], range(1, horizon + 1)
    model = cp_model.CpModel()
    take = {(code, term): model.new_bool_var("") for code in credits for term in terms}
    term_of = {code: model.new_int_var(1, horizon, "") for code in credits}
    for code in credits:
        model.add_exactly_one(take[code, term] for term in terms)
        model.add(term_of[code] == sum(term * take[code, term] for term in terms))
    peak = model.new_int_var(0, task["cap"], "")
    for term in terms:
        model.add(sum(size * take[code, term] for code, size in credits.items()) <= peak)
    for first, then, gap in task["orders"]:
        model.add(term_of[then] >= term_of[first] + gap)
    prices = [abs(term - usual) * take[code, term] for code, usual in task["usual"].items() for term in terms]
    for first, then, price in task["defaults"]:
        missed = model.new_bool_var("")
        model.add(term_of[then] > term_of[first]).only_enforce_if(~missed)
        prices.append(price * missed)
    return model, sum(prices), peak


def main() -> None:
    for line in sys.stdin:
        started = time.process_time()
        found = score(json.loads(line))
        print(json.dumps({"score": found, "seconds": time.process_time() - started}), flush=True)


if __name__ == "__main__":
    main()
