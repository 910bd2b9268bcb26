"""Recall and precision of outcome rules on simulated logs: `python -m benchmarks.mining_recovery`."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

import mining
from benchmarks import simulated_degree
from benchmarks.other_campuses import CAMPUSES, Campus, Rule, World
from mining.simulate import Effect, simulate

PLANTINGS = {"orders": simulated_degree.ORDERS, "others": simulated_degree.OTHER_KINDS, "nothing": ()}
TRAPS = {
    "a quarter transfer": {"transfers": 0.25},
    "exemptions": {"exemptions": 0.3},
    "summer school": {"summer_school": 0.5},
    "silent drops": {"silent_drops": 0.5},
}
Trial = Callable[[str, int, int], tuple[set[Rule], set[Rule]]]


def outcome_rules(attempts: pd.DataFrame, calendar: bool = True) -> set[Rule]:
    found = [d.advice for d in mining.mine(attempts, calendar=calendar).defaults if d.kind == "outcome"]
    return {(advice.course, advice.register_name, advice.delta) for advice in found}


def rule_of(effect: Effect) -> Rule:
    """A planted harm on `credits` is one of having too few, so its advice points the other way."""
    helps = (effect.log_odds > 0) != (effect.register == "credits")
    return effect.course, effect.register, 1 if helps else -1


def own_simulator(
    trap: dict[str, float], planting: str, students: int, seed: int
) -> tuple[set[Rule], set[Rule]]:
    effects = PLANTINGS[planting]
    attempts = simulate(replace(simulated_degree.degree(effects), **trap), students=students, seed=seed)
    return {rule_of(effect) for effect in effects}, outcome_rules(attempts)


def other_campus(campus: Campus, planting: str, students: int, seed: int) -> tuple[set[Rule], set[Rule]]:
    world = World(campus, seed, planting)
    return set(world.rules), outcome_rules(world.log(students), campus.calendar)


def score(trial: Trial, students: int, seeds: range) -> list[str]:
    cells = []
    for planting in ("orders", "others"):
        runs = [trial(planting, students, seed) for seed in seeds]
        right = sum(len(planted & found) for planted, found in runs)
        cells.append(f"{right / sum(len(planted) for planted, _ in runs):.2f}")
        cells.append(f"{right / max(1, sum(len(found) for _, found in runs)):.2f}")
    return [*cells, str(max(len(trial("nothing", students, seed)[1]) for seed in seeds))]


def main() -> None:
    trials: dict[str, Trial] = {"mining.simulate": partial(own_simulator, {})}
    trials |= {name: partial(own_simulator, trap) for name, trap in TRAPS.items()}
    trials |= {name: partial(other_campus, campus) for name, campus in CAMPUSES.items()}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=3000)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument(
        "--first-seed", type=int, default=100, help="the thresholds were chosen on seeds 0 to 2"
    )
    parser.add_argument("--only", action="append", choices=trials)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    print("| Simulator | 8 orders: recall | precision | 5 others: recall | precision | None: most rules |")
    print("|---|---|---|---|---|---|")
    for name in options.only or trials:
        print("|", " | ".join([name, *score(trials[name], options.students, seeds)]), "|", flush=True)


if __name__ == "__main__":
    main()
