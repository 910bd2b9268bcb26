"""The engine against exhaustive search on random bounded problems: `python -m benchmarks.numeric_random`."""

import argparse
from collections import Counter
from itertools import islice

from planner_core import Problem, Status, solve
from tests.planner_core.exhaustive import cheapest_cost, random_problem

SIZES = (
    {"actions": 5, "registers": 3, "span": 4},
    {"actions": 9, "registers": 4, "span": 6},
    {"actions": 14, "registers": 5, "span": 7},
    {"actions": 10, "registers": 3, "span": 30},
)


def judge(problem: Problem, time_limit: float) -> tuple[dict[str, bool], float]:
    best, result = cheapest_cost(problem), solve(problem, time_limit=time_limit)
    claimed = result.status in (Status.OPTIMAL, Status.UNSOLVABLE)
    plans = islice(result.mvpop.linearizations(), 20) if result.found else ()
    verdicts = {
        "solvable": best is not None,
        "plan found": result.found,
        "cheapest": result.found and result.cost == best,
        "proved": claimed,
        "false claims": claimed and result.cost != best,
        "false bounds": best is not None and (result.lower_bound or 0) > best,
        "invalid linearizations": not all(map(problem.is_plan, plans)),
    }
    return verdicts, result.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=100, help="of each size")
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--time-limit", type=float, default=2)
    options = parser.parse_args()
    for size in SIZES:
        tally: Counter[str] = Counter()
        times = []
        for seed in range(options.first_seed, options.first_seed + options.problems):
            verdicts, seconds = judge(random_problem(seed, **size), options.time_limit)
            tally.update({name: int(holds) for name, holds in verdicts.items()})
            times.append(seconds)
        print(f"{options.problems} problems with", ", ".join(f"{name} {n}" for name, n in size.items()))
        print("  " + ", ".join(f"{name} {count}" for name, count in tally.items()))
        print(f"  mean {sum(times) / len(times):.3f} s, slowest {max(times):.2f} s", flush=True)


if __name__ == "__main__":
    main()
