"""What simulated students gain by following a plan: `python -m benchmarks.mining_benefit`.

The defaults are mined from one intake, and new students of the same simulated degree then follow each plan.
They do not plan again after a fail: they retake the course first, and keep the rest in order.
"""

import random
from dataclasses import replace

import pandas as pd

import mining
from benchmarks import simulated_degree
from mining import Findings
from mining.simulate import Scenario, simulate
from studyplanner.curriculum import formats
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.search import propose

SEED = 100
WORLDS = {"13 effects": simulated_degree.ORDERS + simulated_degree.OTHER_KINDS, "no effect": ()}


def schedule_for(
    details: dict[str, object], defaults: list[dict[str, object]], usage: object = None
) -> tuple[Plan, dict[str, int]]:
    """A new student's plan for a programme with these details, and the term of each course in it."""
    programme, _ = formats.programme_from_data(
        {"format": 1, "code": "simulated", "name": "Simulated", "seasons": ["winter", "summer"], **details}
    )
    advice, _ = formats.defaults_from_data({"defaults": defaults}, programme)
    used = formats.usage_from_data({"usage": usage or {}}, programme)
    plan = propose(Request(programme, defaults=tuple(advice), usage=used))
    return plan, {code: term for term, codes in enumerate(plan.schedule, start=1) for code in codes}


def plan_for(scenario: Scenario, findings: Findings | None, official: bool) -> dict[str, int]:
    courses = [
        {"code": course.code, "name": course.code, "credits": course.credits}
        | ({"usual_term": course.usual_term} if official else {})
        for course in scenario.catalogue.courses
    ]
    # Or the planner would follow the official order just by following the file.
    random.Random(SEED).shuffle(courses)
    defaults = findings.to_data()["defaults"] if findings else []
    return schedule_for({"courses": courses, "max_credits": 30}, defaults, findings and findings.usage)[1]


def results(attempts: pd.DataFrame) -> str:
    students = attempts.assign(failed=~attempts["passed"]).groupby("student")
    failed, terms = students["failed"].sum(), students["term"].max() - students["term"].min() + 1
    return " | ".join(f"{figure.mean():.2f} ± {1.96 * figure.sem():.2f}" for figure in (failed, terms))


def main() -> None:
    print("| World | Students follow | Failed exams | Terms to degree |\n|---|---|---|---|")
    for world, effects in WORLDS.items():
        scenario = simulated_degree.degree(effects)
        # Fixed pass rates, so that another seed brings other students but the same courses.
        rates = {
            course.code: 0.7 + 0.05 * (index % 5) for index, course in enumerate(scenario.catalogue.courses)
        }
        scenario = replace(scenario, pass_rates={**rates, **scenario.pass_rates})
        history = simulate(scenario, students=3000, seed=SEED)
        findings = mining.mine(history, scenario.catalogue)
        plans = {
            "their own way": None,
            "the plan without defaults": plan_for(scenario, None, official=False),
            "our plan": plan_for(scenario, findings, official=False),
            "the plan without defaults, given the official terms": plan_for(scenario, None, official=True),
            "our plan, given the official terms": plan_for(scenario, findings, official=True),
        }
        for name, plan in plans.items():
            attempts = simulate(scenario, students=20_000, seed=SEED + 1, plan=plan, to_the_end=True)
            print(f"| {world} | {name} | {results(attempts)} |", flush=True)


if __name__ == "__main__":
    main()
