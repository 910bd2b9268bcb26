import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import highspy
from django.test import SimpleTestCase

from benchmarks.numeric_tasks import busy_elevator, delivery, watering
from planner_core import (
    COST,
    LENGTH,
    SPECIFICATION_4,
    Action,
    Bounds,
    Default,
    Objective,
    PrecisionError,
    Problem,
    ProblemError,
    Status,
    UnboundedError,
    solve,
)
from planner_core.clock import Clock
from planner_core.compiled import CompiledProblem
from planner_core.examples import diet, paper_example
from planner_core.ilp.highs import Settings
from planner_core.ilp.program import Program, linear_sum
from planner_core.simplification import with_fewer_copies
from tests.highs_faults import after_a_run_on_two_threads, failing_runs

AMPLE = 120
EARN = Action("earn", effect={"money": 3})
TRAVEL = Problem(
    [Action("walk", effect={"km": 1}, cost=0.1), Action("ride", effect={"km": 10}, cost=2.5)],
    {"km": Bounds(10)},
)


class ObjectiveTests(SimpleTestCase):
    def test_cost_and_length_choose_different_plans(self):
        self.assertEqual(solve(TRAVEL).runs, (("walk", 10),))
        self.assertEqual(solve(TRAVEL, objectives=[LENGTH]).plan, ("ride",))

    def test_decimal_costs_add_up_exactly(self):
        result = solve(TRAVEL)
        self.assertEqual((result.cost, result.lower_bound), (1, 1))

    def test_weights_price_actions_by_name(self):
        result = solve(TRAVEL, objectives=[Objective(weights={"walk": 1}), COST])
        self.assertEqual((result.plan, result.values, result.proved), (("ride",), (0, 2.5), 2))

    def test_a_default_of_the_goal_breaks_a_tie(self):
        drinks = [Action("tea", effect={"cups": 1}), Action("coffee", effect={"cups": 1, "caffeine": 1})]
        for direction, plan in ((1, ("coffee",)), (-1, ("tea",))):
            problem = Problem(drinks, {"cups": Bounds(1)}, goal_defaults={"caffeine": Default(direction)})
            self.assertEqual(solve(problem).plan, plan)

    def test_a_default_orders_only_as_much_as_its_target_asks(self):
        buy = Action("buy", effect={"goods": 1}, defaults={"money": Default(1, 5, target=5)})
        mvpop = solve(Problem([buy, EARN], {"goods": Bounds(1), "money": Bounds(12)})).mvpop
        self.assertEqual((mvpop.copies, mvpop.counts, mvpop.waits_for(1)), (("earn", "buy"), (4, 1), {0: 2}))

    def test_a_default_against_a_register_orders_its_action_first(self):
        rest = Action("rest", effect={"rests": 1}, defaults={"money": Default(-1)})
        mvpop = solve(Problem([EARN, rest], {"rests": Bounds(1), "money": Bounds(3)})).mvpop
        self.assertEqual(list(mvpop.linearizations()), [("rest", "earn")])

    def test_specification_4_pads_a_plan_where_the_shortfall_stops_at_the_target(self):
        for target, earned in ((None, 10), (3, 1)):
            buy = Action("buy", effect={"goods": 1}, defaults={"money": Default(1, target=target)})
            problem = Problem([EARN, buy], {"goods": Bounds(1, 1), "money": Bounds(upper=30)})
            self.assertEqual(solve(problem, objectives=[SPECIFICATION_4]).counts["earn"], earned)

    def test_an_objective_may_count_the_defaults_of_some_registers_only(self):
        defaults = {"a": Default(1, 2, target=1), "b": Default(1, 7, target=1)}
        problem = Problem([Action("go", effect={"x": 1}, defaults=defaults)], {"x": Bounds(1)})
        self.assertEqual(solve(problem, objectives=[Objective(defaults=1, registers={"b"})]).values, (7,))

    def test_free_actions_that_nothing_needs_are_left_out(self):
        free = [Action(name, effect={"x": 1, name: 1}, cost=0) for name in "ab"]
        burn = Action("burn", {"x": Bounds(1)}, {"x": -1, "done": 1}, cost=0)
        self.assertEqual(len(solve(Problem([*free, burn], {"done": Bounds(2)})).plan), 4)

    def test_a_zigzag_becomes_as_few_copies_as_it_can(self):
        moves = [
            Action(axis + sign, {axis: Bounds(0, 9)}, {axis: int(sign + "1")})
            for axis in "xy"
            for sign in "+-"
        ]
        problem = Problem(moves, {"x": Bounds(3), "y": Bounds(3)})
        compiled = CompiledProblem(problem, [COST])
        self.assertCountEqual(with_fewer_copies(compiled, [(0, 1), (2, 1)] * 3), [(0, 3), (2, 3)])

    def test_repetitions_need_no_guessed_cap(self):
        buy = Action("buy", {"money": Bounds(70)}, {"money": -7, "goods": 1})
        result = solve(Problem([EARN, buy], {"goods": Bounds(3_000_000)}))
        self.assertEqual((result.status, result.counts), ("optimal", {"earn": 7_000_021, "buy": 3_000_000}))

    def test_a_goal_that_holds_at_the_start_needs_no_action(self):
        result = solve(Problem([EARN], {"money": Bounds(5)}, {"money": 5}))
        self.assertEqual((result.status, result.plan, result.mvpop.matrix.tolist()), ("optimal", (), [[0]]))


class AnytimeTests(SimpleTestCase):
    def test_each_reported_plan_is_valid_and_better_than_the_last(self):
        problem, seen = delivery(4, 4, 1), []
        result = solve(problem, on_plan=seen.append, time_limit=AMPLE)
        self.assertEqual([plan.values for plan in seen], sorted({plan.values for plan in seen}, reverse=True))
        self.assertTrue(all(problem.is_plan(plan.plan) and plan.lower_bound <= result.cost for plan in seen))
        self.assertEqual(seen[-1].values, result.values)

    def test_cancelling_keeps_the_plan_so_far_and_claims_no_more(self):
        seen = []
        result = solve(watering(8, 5, 1), on_plan=seen.append, cancelled=lambda: bool(seen), time_limit=AMPLE)
        self.assertEqual(result.status, Status.FEASIBLE)
        self.assertLess(result.lower_bound, result.cost)

    def test_without_time_the_answer_is_unknown(self):
        for problem in (diet(), paper_example(3)):
            result = solve(problem, time_limit=0)
            self.assertEqual((result.status, result.plan, result.cost), (Status.UNKNOWN, (), None))

    def test_a_solver_that_does_not_return_is_left_behind(self):
        release = threading.Event()
        self.addCleanup(release.set)
        with mock.patch.object(highspy.Highs, "run", lambda _: release.wait(AMPLE)):
            self.assertIn(solve(watering(8, 5, 1), time_limit=0.2).status, (Status.UNKNOWN, Status.FEASIBLE))

    def test_a_failure_of_the_solver_proves_nothing(self):
        with failing_runs():
            self.assertIn(solve(diet(), time_limit=AMPLE).status, (Status.UNKNOWN, Status.FEASIBLE))

    def test_branching_and_a_caller_that_uses_highs_with_more_threads_both_work(self):
        program = Program()
        count = program.integer(9)
        program.at_least([(count, 2)], 5)
        with after_a_run_on_two_threads() as other:
            outcome = program.minimise(linear_sum([(count, 1)]), Settings(Clock(AMPLE), nodes=40, bare=True))
            self.assertEqual((outcome.bound, outcome.value), (3, 3))
            self.assertEqual(other.run(), highspy.HighsStatus.kOk)

    def test_a_start_plan_is_kept_until_it_is_bettered(self):
        self.assertEqual(solve(TRAVEL, start=["ride"], time_limit=0).plan, ("ride",))
        self.assertEqual(solve(TRAVEL, start={"ride": 1}).cost, 1)
        self.assertEqual(solve(TRAVEL, start=["walk"]).cost, 1)

    def test_a_plan_at_a_known_bound_is_optimal_without_search(self):
        result = solve(TRAVEL, objectives=[Objective(length=1, at_least=1)], start=["ride"], time_limit=0)
        self.assertEqual(result.status, Status.OPTIMAL)

    def test_an_error_in_the_callback_reaches_the_caller(self):
        with self.assertRaises(ZeroDivisionError):
            solve(diet(), on_plan=lambda _: 1 / 0)

    def test_the_same_input_gives_the_same_plan_even_in_threads(self):
        problems = [busy_elevator(6, 5, 2), delivery(3, 3, 2), diet()]
        with ThreadPoolExecutor(3) as pool:
            plans = list(pool.map(lambda problem: solve(problem, time_limit=AMPLE).plan, problems * 2))
        self.assertEqual(plans[:3], plans[3:])


class ErrorTests(SimpleTestCase):
    def test_a_malformed_problem_names_its_action_and_register(self):
        for actions, message in [
            ([EARN, EARN], "action 'earn': is defined twice"),
            ([Action("a", effect={"x": 0.5})], "action 'a', register 'x': the effect must be an integer"),
            ([Action("a", {"x": Bounds(2, 1)})], "action 'a', register 'x': the lower bound 2 is above"),
            ([Action("a", {"x": (1, 2)})], "action 'a', register 'x': expected Bounds"),
            ([Action("a", cost=float("nan"))], "action 'a': the cost must be a finite number"),
            ([Action("a", defaults={"x": Default(0)})], "action 'a', register 'x': a default's direction"),
            (
                [Action("a", defaults={"x": Default(1, -1)})],
                "action 'a', register 'x': a default's relevance",
            ),
        ]:
            with self.subTest(message), self.assertRaisesMessage(ProblemError, message):
                Problem(actions, {})

    def test_a_list_that_is_no_plan_says_where_it_fails(self):
        flaw = paper_example(4).flaw(["up", "enter 0-2"])
        self.assertEqual(flaw, "step 2, action 'enter 0-2', register 'floor': is 1, but must be at most 0")

    def test_an_action_that_pays_for_ever_is_named(self):
        up = Action("up", {"x": Bounds(upper=0)}, {"x": 1}, cost=-2)
        down = Action("down", {"x": Bounds(1)}, {"x": -1})
        for actions in ([Action("up", effect={"x": 1}, cost=-1)], [up, down]):
            with self.assertRaisesMessage(UnboundedError, "action 'up'"):
                solve(Problem(actions, {"x": Bounds(1)}), time_limit=AMPLE)

    def test_a_default_that_can_grow_for_ever_is_named(self):
        fill = Action("fill", {"glass": Bounds(upper=0)}, {"glass": 1}, cost=0)
        drink = Action("drink", {"glass": Bounds(1)}, {"glass": -1, "water": 1}, cost=0)
        run = Action("run", effect={"runs": 1}, defaults={"water": Default(1)})
        for actions in ([Action("sip", effect={"water": 1}, cost=0), run], [fill, drink, run]):
            with self.assertRaisesMessage(UnboundedError, "the default of action 'run', register 'water'"):
                solve(Problem(actions, {"runs": Bounds(1)}), time_limit=AMPLE)

    def test_a_ray_in_a_problem_without_plans_is_not_unbounded(self):
        actions = [Action("gain", cost=-1), Action("a", effect={"x": 3}), Action("b", effect={"x": 5})]
        self.assertEqual(solve(Problem(actions, {"x": Bounds(7, 7)})).status, Status.UNSOLVABLE)

    def test_numbers_too_large_to_be_exact_are_refused_by_name(self):
        small = Action("small", effect={"x": 1})
        for problem, place in [
            (
                Problem([small, Action("big", effect={"x": 10**12})], {"x": Bounds(1)}),
                "action 'big', register 'x'",
            ),
            (Problem([small], {"x": Bounds(10**18)}), "goal, register 'x'"),
            (Problem([small, Action("dear", cost=10**15)], {"x": Bounds(1)}), "action 'dear'"),
            (Problem([Action("a", effect={"x": 1}, cost=10**8)], {"x": Bounds(10**8)}), "action 'a'"),
        ]:
            with self.subTest(place), self.assertRaisesMessage(PrecisionError, place):
                solve(problem)

    def test_large_numbers_with_a_common_factor_are_exact(self):
        problem = Problem([Action("a", effect={"x": 10**15})], {"x": Bounds(3 * 10**15 + 1)}, {"x": 0})
        self.assertEqual(solve(problem).cost, 4)
