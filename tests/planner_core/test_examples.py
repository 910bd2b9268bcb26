import re
from contextlib import redirect_stdout
from io import StringIO
from itertools import product
from pathlib import Path

from django.test import SimpleTestCase

from benchmarks.numeric_tasks import busy_elevator, counters, delivery, farmland, sailing, watering
from planner_core import COST, MvPOP, Phi, Status, classify, flaws, solve, solve_fixed
from planner_core.examples import diet, drinking_water, elevator, from_ilp, paper_example, two_elevators
from studyplanner.management.problem_file import read_problem
from tests.planner_core.exhaustive import cheapest_cost

AMPLE = 120
LENGTHS = {1: 7, 2: 6, 3: 7, 4: 4, 5: 5}


def trap(name):
    return read_problem((Path(__file__).parents[2] / f"examples/traps/{name}.json").read_bytes(), name)


class ElevatorTests(SimpleTestCase):
    def test_examples_1_to_5_have_their_shortest_plans_by_every_method(self):
        for (number, length), phi in product(LENGTHS.items(), [None, *Phi]):
            with self.subTest(example=number, phi=phi):
                result = solve(paper_example(number), phi=phi, time_limit=AMPLE)
                self.assertEqual((result.status, len(result.plan)), (Status.OPTIMAL, length))

    def test_example_6_is_proved_unsolvable(self):
        self.assertEqual(solve(paper_example(6)).status, Status.UNSOLVABLE)

    def test_example_2_gives_the_matrix_of_the_paper(self):
        table = [[0, 1, 2, 1, 2], [0, 0, 2, 1, 2], [0, 0, 0, 1, 2], [0, 0, 0, 0, 2], [0, 0, 0, 0, 0]]
        names = ["g", "leave 2-4", "up", "enter 2-4", "up"]
        printed = MvPOP.from_table(names[::-1], [row[::-1] for row in table[::-1]])
        self.assertEqual(solve(paper_example(2)).mvpop, printed)

    def test_example_3_leaves_leaving_and_entering_unordered(self):
        mvpop = solve(paper_example(3)).mvpop
        self.assertCountEqual(
            mvpop.linearizations(),
            [
                ("enter 0-2", "up", "up", "leave 0-2", "enter 2-1", "down", "leave 2-1"),
                ("enter 0-2", "up", "up", "enter 2-1", "leave 0-2", "down", "leave 2-1"),
            ],
        )

    def test_examples_2_and_5_need_two_copies_of_up(self):
        for number in (2, 5):
            self.assertIsNone(solve_fixed(paper_example(number), time_limit=AMPLE))
            mvpop = solve_fixed(paper_example(number), {"up": 2}, time_limit=AMPLE)
            self.assertEqual((sum(mvpop.counts), flaws(paper_example(number), mvpop)), (LENGTHS[number], []))

    def test_the_relaxed_solution_of_example_5_is_threatened_by_up(self):
        mvpop = solve_fixed(paper_example(5), relaxed=True, time_limit=AMPLE)
        threats = {mvpop.copies[a] for flaw in flaws(paper_example(5), mvpop) for a in flaw.threats}
        self.assertEqual((sum(mvpop.counts), threats), (5, {"up"}))

    def test_a_relaxed_solution_does_not_make_example_6_solvable(self):
        self.assertEqual(sum(solve_fixed(paper_example(6), relaxed=True, time_limit=AMPLE).counts), 4)

    def test_two_elevators_divide_the_work_and_run_side_by_side(self):
        result = solve(two_elevators(), time_limit=AMPLE)
        self.assertEqual((result.status, result.cost), (Status.OPTIMAL, 5))
        self.assertEqual({name[:5] for name in result.mvpop.steps()[0]}, {"car 1", "car 2"})

    def test_a_basement_and_a_tower_cost_only_their_floors(self):
        self.assertEqual(solve(elevator(-500, 900, [(-500, 900)]), time_limit=AMPLE).cost, 500 + 1400 + 2)


class TrapTests(SimpleTestCase):
    """`manage.py solve` is tested on all of the traps; these are the claims of the paper that they refute."""

    def test_a_0_iap_can_have_a_relaxed_solution_and_no_plan(self):
        problem = trap("relaxed-only")
        self.assertEqual(classify(problem), "0-IAP")
        self.assertIsNotNone(solve_fixed(problem, relaxed=True, time_limit=AMPLE))
        self.assertEqual(solve(problem, phi=Phi.THREATS, time_limit=AMPLE).status, Status.UNSOLVABLE)

    def test_the_fair_fallback_gets_past_a_relaxed_dead_end(self):
        plans = []
        solve(
            trap("detour"), phi=Phi.THREATS, on_plan=plans.append, cancelled=lambda: plans, time_limit=AMPLE
        )
        self.assertEqual(plans[0].counts["finish"], 1)

    def test_one_copy_of_each_action_holds_only_the_dear_plan(self):
        self.assertEqual(solve_fixed(trap("first-is-not-cheapest"), objective=COST).copies, ("taxi",))


class OtherExampleTests(SimpleTestCase):
    def test_each_glass_of_water_takes_two_ordered_copies(self):
        result = solve(drinking_water(300), time_limit=AMPLE)
        self.assertEqual((result.status, result.mvpop.copies), (Status.OPTIMAL, ("fill", "drink") * 300))
        self.assertEqual(result.mvpop, MvPOP.from_list(result.plan))

    def test_the_diet_is_the_cheapest_and_orders_only_sport_before_cake(self):
        problem = diet()
        result = solve(problem, time_limit=AMPLE)
        menus = (
            ["run"] * runs + ["eat oats"] * oats + ["eat beans"] * beans + ["eat eggs"] * eggs + ["eat cake"]
            for runs, oats, beans, eggs in product(range(2, 6), range(7), range(5), range(5))
        )
        cheapest = min(
            sum(problem.action(name).cost for name in menu) for menu in filter(problem.is_plan, menus)
        )
        self.assertEqual((result.status, result.cost), (Status.OPTIMAL, cheapest))
        names = result.mvpop.copies
        orders = {
            (names[a], names[b], n) for b in range(len(names)) for a, n in result.mvpop.waits_for(b).items()
        }
        self.assertEqual(orders, {("run", "eat cake", 2)})

    def test_an_ilp_is_solved_by_its_reduction(self):
        result = solve(from_ilp([[6, 4], [1, 2]], [24, 6], [-5, -4]))
        self.assertEqual((result.status, result.cost, result.counts), (Status.OPTIMAL, -20, {"x0": 4}))

    def test_an_ilp_without_integer_solutions_is_unsolvable(self):
        self.assertEqual(solve(from_ilp([[3, 5], [-3, -5]], [7, -7], [1, 1])).status, Status.UNSOLVABLE)


class ManualTests(SimpleTestCase):
    def test_the_ten_lines_print_what_their_comments_say(self):
        page = (Path(__file__).parents[2] / "docs/engine.md").read_text(encoding="utf-8")
        code = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
        with redirect_stdout(StringIO()) as output:
            exec(code, {})
        self.assertEqual(output.getvalue().splitlines(), re.findall(r"# (.*)", code))


class DomainTests(SimpleTestCase):
    def test_small_tasks_cost_what_exhaustive_search_says(self):
        for problem in (counters(3, 1), delivery(3, 2, 1), watering(3, 2, 1), busy_elevator(3, 1, 1)):
            result = solve(problem, time_limit=AMPLE)
            self.assertEqual((result.status, result.cost), (Status.OPTIMAL, cheapest_cost(problem)))

    def test_tasks_with_long_plans_are_proved_optimal(self):
        for problem in (counters(30, 1), farmland(6, 1), sailing(1, 4, 1), busy_elevator(8, 8, 1)):
            result = solve(problem, time_limit=AMPLE)
            self.assertEqual((result.status, problem.flaw(result.plan)), (Status.OPTIMAL, None))
