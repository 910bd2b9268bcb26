"""Formats the result of `solve` as JSON data or as text."""

from typing import Any

from planner_core import ProblemError, Result, Status

FORMAT = 1
MAX_LISTED_STEPS = 10**7
# The order is printed for at most this many action copies, since its matrix grows with their square.
MAX_COPIES = 4000

_HEADLINES = {
    Status.UNSOLVABLE: "Unsolvable: it is proved that there is no plan.",
    Status.UNKNOWN: "Unknown: no plan was found, and no proof that there is none.",
    Status.FEASIBLE: "Feasible, but not proved best.",
    Status.OPTIMAL: "Optimal.",
}


def solution_to_data(result: Result) -> dict[str, Any]:
    if result.counts.total() > MAX_LISTED_STEPS:
        name, count = result.counts.most_common(1)[0]
        raise ProblemError(f"action {name!r}", f"occurs {count:,} times, too often to list; leave out --json")
    mvpop = result.mvpop if result.found and len(result.runs) <= MAX_COPIES else None
    return {
        "format": FORMAT,
        "status": result.status.value,
        "plan": list(result.plan) if result.found else None,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "values": list(result.values),
        "copies": [name for name, _ in result.runs] if result.found else None,
        "matrix": None if mvpop is None else mvpop.matrix.tolist(),
        "seconds": round(result.seconds, 4),
    }


def solution_text(result: Result) -> str:
    facts = [_HEADLINES[result.status]]
    if result.found:
        facts.append(f"Cost {result.cost}, length {result.counts.total()}.")
    if not result.proved and result.lower_bound is not None:
        facts.append(f"No plan costs less than {result.lower_bound}.")
    headline = " ".join([*facts, f"({result.seconds:.2f} s)"])
    return "\n".join([headline, "", *_action_copy_lines(result)]) if result.runs else headline


def _action_copy_lines(result: Result) -> list[str]:
    """Returns one line for each copy of an action in the plan, with the copies that it has to wait for."""
    labels = [name if count == 1 else f"{name} × {count}" for name, count in result.runs]
    width, lines = max(map(len, labels)), []
    for copy, label in enumerate(labels):
        waits = result.mvpop.waits_for(copy) if len(labels) <= MAX_COPIES else {}
        earlier = [f"#{a + 1}" if n == result.runs[a][1] else f"{n} of #{a + 1}" for a, n in waits.items()]
        after = f"after {', '.join(earlier)}" if earlier else ""
        lines.append(f"{f'#{copy + 1}':>4}  {label:<{width}}  {after}".rstrip())
    return lines
