import random
from itertools import product

from django.test import SimpleTestCase

from planner_core import COST, Action, Bounds, Problem, solve
from planner_core.compiled import CompiledProblem
from planner_core.concatenation import Concatenation, repeated_segments
from planner_core.examples import drinking_water
from planner_core.search.concatenating import concatenate_loops, violation_cycles
from planner_core.search.first_plans import draft_by_means_ends
from planner_core.search.walk import Walk
from tests.planner_core.exhaustive import random_problem
from tests.planner_core.methods import AMPLE, run, stage_of


def pumping(litres):
    """A can that holds three is carried from a well to a tank. Nothing ties the two places but the walks."""
    well, tank = {"at well": Bounds(1)}, {"at tank": Bounds(1)}
    actions = [
        Action("fill", well | {"can": Bounds(upper=2)}, {"can": 1}),
        Action("go", well, {"at well": -1, "at tank": 1}, cost=5),
        Action("pour", tank | {"can": Bounds(1)}, {"can": -1, "tank": 1}),
        Action("return", tank, {"at well": 1, "at tank": -1}, cost=5),
    ]
    return Problem(actions, {"tank": Bounds(litres)}, {"at well": 1})


class ConcatenationTests(SimpleTestCase):
    def test_it_can_repeat_exactly_as_often_as_its_actions_can_one_by_one(self):
        outcomes = set()
        for seed in range(60):
            problem, rng = random_problem(seed, span=9), random.Random(seed)
            compiled = CompiledProblem(problem)
            for _ in range(20):
                runs = [(rng.randrange(5), rng.randint(1, 2)) for _ in range(2)]
                steps = [problem.actions[action].name for action, count in runs for _ in range(count)]
                anywhere = Problem(problem.actions, {}, problem.initial)
                rounds = max(n for n in range(4) if anywhere.is_plan(steps * n))
                outcomes.add(rounds)
                self.assertEqual(Walk(compiled).repeat(Concatenation.of(compiled, runs), 3), rounds)
        self.assertEqual(outcomes, {0, 1, 2, 3})

    def test_folding_finds_the_repeats_and_loses_nothing(self):
        a, b, c = (0, 1), (1, 2), (2, 1)
        self.assertEqual(list(repeated_segments([c, *[a, b] * 5, a])), [((c,), 1), ((a, b), 5), ((a,), 1)])
        for runs in product((a, b, c), repeat=6):
            self.assertEqual(
                tuple(run for body, times in repeated_segments(runs) for run in body * times), runs
            )

    def test_one_wrong_step_is_found_anywhere_in_a_long_plan(self):
        compiled, plan = CompiledProblem(drinking_water(1500), [COST]), [(0, 1), (1, 1)] * 1500
        self.assertEqual(compiled.score(plan), (3000,))
        self.assertIsNone(compiled.score(plan[:-2]))
        for place in (0, 719, 720, 721, 1440, 2998):
            self.assertIsNone(
                compiled.score([*plan[:place], plan[place + 1], plan[place], *plan[place + 2 :]])
            )

    def test_the_violation_cycle_of_drinking_water_is_fill_and_drink(self):
        cycles = violation_cycles(stage_of(drinking_water(100)).progress, [0])
        self.assertEqual(list(cycles), [((0, 1), (1, 1))])


class LoopTests(SimpleTestCase):
    def test_a_hundred_thousand_glasses_are_proved_and_spelt_out(self):
        result = solve(drinking_water(100_000), time_limit=AMPLE)
        self.assertEqual((result.status, result.cost), ("optimal", 200_000))
        self.assertTrue(result.plan == ("fill", "drink") * 100_000)

    def test_a_loop_may_hold_an_action_several_times(self):
        fill = Action("fill", {"jug": Bounds(upper=1)}, {"jug": 3})
        drink = Action("drink", {"jug": Bounds(2)}, {"jug": -2, "drunk": 1})
        problem = Problem([fill, drink], {"drunk": Bounds(9001)})
        result = solve(problem, time_limit=AMPLE)
        self.assertEqual((result.status, result.cost), ("optimal", 9001 + 6001))
        self.assertIsNone(problem.flaw(result.plan))

    def test_a_cycle_alone_solves_drinking_water_and_proves_nothing(self):
        stage = stage_of(drinking_water(5000))
        stage.relaxed_counts = {0: 5000, 1: 5000}
        result = run(concatenate_loops, stage, 20, until=lambda: stage.progress.runs)
        self.assertEqual((result.status, result.cost, result.lower_bound), ("feasible", 10_000, 0))

    def test_the_repeats_of_a_plan_get_better_counts(self):
        small, full = (["fill"] * n + ["go"] + ["pour"] * n + ["return"] for n in (1, 3))
        stage = stage_of(problem := pumping(600), start=full * 3 + small * 591)
        best = 2 * 600 + 5 * (2 * 200 - 1)
        result = run(concatenate_loops, stage, 200, until=lambda: stage.to_beat <= best)
        self.assertEqual(result.cost, best)
        self.assertIsNone(problem.flaw(result.plan))

    def test_pursuit_jumps_over_the_rounds_of_a_loop(self):
        result = run(draft_by_means_ends, stage_of(pumping(90_000)), 1)
        self.assertEqual(result.counts, {"fill": 90_000, "pour": 90_000, "go": 30_000, "return": 29_999})
