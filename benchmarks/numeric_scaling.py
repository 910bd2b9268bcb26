"""The engine on elevators and on larger, generated tasks: `python -m benchmarks.numeric_scaling`."""

import argparse
from collections.abc import Callable

from benchmarks.numeric_tasks import busy_elevator, counters, delivery, farmland, sailing, watering
from planner_core import Problem, Result, solve
from planner_core.examples import drinking_water


def glasses(count: int, seed: int) -> Problem:
    return drinking_water(count + seed)


TASKS: tuple[tuple[Callable[..., Problem], tuple[int, ...]], ...] = (
    (busy_elevator, (8, 8)),
    (busy_elevator, (20, 20)),
    (counters, (200,)),
    (farmland, (30,)),
    (sailing, (4, 10)),
    (delivery, (6, 12)),
    (watering, (30, 10)),
    (glasses, (100_000,)),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--only", default="", metavar="TEXT", help="only tasks whose name holds this")
    options = parser.parse_args()
    print(f"{'task':<26}{'status':<10}{'cost':>7}{'bound':>7}{'first plan':>12}{'end':>9}")
    for make, size in TASKS:
        for seed in range(options.seeds) if options.only in make.__name__ else ():
            problem, plans = make(*size, seed), list[Result]()
            result = solve(problem, time_limit=options.time_limit, on_plan=plans.append)
            if result.found and (flaw := problem.flaw(result.plan)):
                raise AssertionError(flaw)
            name = f"{make.__name__} {'×'.join(map(str, size))} #{seed}"
            first = f"{plans[0].seconds:.2f} s" if plans else "-"
            figures = f"{result.cost!s:>7}{result.lower_bound!s:>7}{first:>12}{result.seconds:7.2f} s"
            print(f"{name:<26}{result.status:<10}{figures}", flush=True)


if __name__ == "__main__":
    main()
