"""Whether habits and usual terms order a plan as students do: `python -m benchmarks.mining_habits`."""

from scipy.stats import spearmanr

import mining
from benchmarks.mining_benefit import SEED, schedule_for
from benchmarks.other_campuses import CAMPUSES, CREDITS, World

NAMES = ("plain", "few courses", "strict order", "many electives", "many leave", "log starts midway")


def main() -> None:
    print("| Simulator | Credits | Habits | Rank correlation | Plan |\n|---|---|---|---|---|")
    for name in NAMES:
        campus = CAMPUSES[name]
        world = World(campus, SEED, "nothing")
        log = world.log(1000)
        # Or the planner would follow the students' order just by following the file.
        world.random.shuffle(world.codes)
        needed = CREDITS * round(campus.taken * campus.courses)
        programme = {
            "courses": [{"code": code, "name": code, "credits": CREDITS} for code in world.codes],
            "max_credits": CREDITS * campus.per_term,
        }
        if campus.taken < 1:
            programme["requirements"] = [{"name": "Electives", "courses": ["*"], "min_credits": needed}]
        for known, attempts in (("yes", log), ("no", log.drop(columns="credits"))):
            findings = mining.mine(attempts)
            habits = [default.to_data() for default in findings.defaults if default.kind == "habit"]
            plan, terms = schedule_for(programme, habits, findings.usage)
            correlation = spearmanr(list(terms.values()), [world.level[code] for code in terms]).statistic
            print(f"| {name} | {known} | {len(habits)} | {correlation:.2f} | {plan.status} |")


if __name__ == "__main__":
    main()
