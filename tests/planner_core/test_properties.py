"""The engine against exhaustive search, on seeded random problems."""

import math
from itertools import islice, permutations, product

import numpy as np
from django.test import SimpleTestCase

from planner_core import (
    COST,
    DEFAULTS,
    LENGTH,
    SPECIFICATION_4,
    MvPOP,
    Phi,
    Status,
    components_of,
    satisfies_theorem_1,
    solve,
    solve_fixed,
)
from planner_core.clock import Clock
from planner_core.compiled import CompiledProblem
from planner_core.components import strongly_connected
from planner_core.progress import SearchProgress
from planner_core.search.bounding import RelaxationBounds
from planner_core.search.first_plans import draft_by_best_first, draft_by_means_ends
from planner_core.search.growing import grow_sequences
from planner_core.search.situations import search_exhaustively, search_greedily, search_in_columns
from planner_core.search.stage import Stage
from tests.planner_core.exhaustive import (
    all_plans,
    cheapest_cost,
    cost_and_defaults,
    default_prices,
    layered_problem,
    random_problem,
)

AMPLE = 120


def best_values(problem, length, key=cost_and_defaults):
    return min((key(problem, plan) for plan in all_plans(problem, length)), default=None)


class BestPlanTests(SimpleTestCase):
    def assert_best(self, problem, result, best):
        if best is None:
            self.assertEqual(result.status, Status.UNSOLVABLE)
        else:
            self.assertEqual((result.status, result.values, result.lower_bound), ("optimal", best, best[0]))
            self.assertIsNone(problem.flaw(result.plan))

    def test_the_cheapest_plan_is_found_and_proved(self):
        for seed in range(100):
            with self.subTest(seed=seed):
                problem = random_problem(seed, actions=9, registers=4, span=6)
                cost = cheapest_cost(problem)
                self.assert_best(
                    problem, solve(problem, time_limit=AMPLE), None if cost is None else (cost, 0)
                )

    def test_defaults_are_best_among_the_cheapest_plans(self):
        for seed in range(60):
            with self.subTest(seed=seed):
                problem = random_problem(seed, actions=6, defaults=True, fuel=5)
                result = solve(problem, time_limit=AMPLE)
                self.assert_best(problem, result, best_values(problem, 5))
                if result.found:
                    self.assertEqual(cost_and_defaults(problem, result.plan), result.values)

    def test_one_ilp_decides_problems_whose_components_are_single(self):
        for seed in range(80):
            with self.subTest(seed=seed):
                problem = layered_problem(seed)
                self.assertEqual({len(group) for group in components_of(problem)}, {1})
                self.assert_best(problem, solve(problem, time_limit=AMPLE), best_values(problem, 5))

    def test_specification_4_trades_length_against_twice_the_defaults(self):
        def value(problem, plan):
            return (len(plan) + 2 * cost_and_defaults(problem, plan)[1],)

        for seed in range(20):
            for problem in (layered_problem(seed), random_problem(seed, defaults=True, fuel=5)):
                with self.subTest(seed=seed):
                    result = solve(problem, objectives=[SPECIFICATION_4], time_limit=AMPLE)
                    self.assert_best(problem, result, best_values(problem, 5, value))

    def test_objectives_count_in_the_order_given(self):
        def values(problem, plan):
            cost, defaults = cost_and_defaults(problem, plan)
            return defaults, len(plan), cost

        for seed in range(20):
            for problem in (layered_problem(seed), random_problem(seed, defaults=True, fuel=5)):
                with self.subTest(seed=seed):
                    result = solve(problem, objectives=[DEFAULTS, LENGTH, COST], time_limit=AMPLE)
                    self.assert_best(problem, result, best_values(problem, 5, values))

    def test_without_objectives_a_plan_is_found_whenever_there_is_one(self):
        for seed in range(30):
            with self.subTest(seed=seed):
                problem = random_problem(seed, actions=7)
                result = solve(problem, objectives=(), time_limit=AMPLE)
                self.assertEqual(result.status, "unsolvable" if cheapest_cost(problem) is None else "optimal")
                self.assertEqual(problem.is_plan(result.plan), result.found)


class SingleMethodTests(SimpleTestCase):
    """Together the methods hide each other's faults: the first to finish decides."""

    def check(self, method, turns, seeds):
        """Fails on a false claim, and returns the share of problems on which the best plan was found."""
        reached = []
        for seed in seeds:
            problem = random_problem(seed, actions=6, defaults=seed % 2, fuel=5)
            objective = SPECIFICATION_4 if seed % 2 else COST
            progress = SearchProgress(compiled := CompiledProblem(problem, [objective]), Clock(AMPLE))
            plans = ([(problem.position(name), 1) for name in plan] for plan in all_plans(problem, 5))
            best = min((compiled.score(plan)[0] for plan in plans), default=math.inf)
            stage = Stage(progress, 0)
            for _ in islice(method(stage), turns) if not stage.over() else ():
                if stage.over():
                    break
            with self.subTest(seed=seed):
                self.assertLessEqual(math.inf if progress.unsolvable else stage.bound, best)
                self.assertGreaterEqual(stage.to_beat, best)
            reached.append(stage.to_beat == best)
        return sum(reached) / len(reached)

    def test_the_relaxation_never_overestimates(self):
        self.assertGreater(self.check(lambda stage: RelaxationBounds(stage).run(), 8, range(50)), 0.5)

    def test_growing_sequences_reach_the_best_plan(self):
        self.assertGreater(self.check(grow_sequences, 12, range(16)), 0.8)

    def test_drafts_are_plans_and_claim_nothing(self):
        for method in (draft_by_means_ends, draft_by_best_first):
            self.assertGreater(self.check(method, 10, range(0, 40, 2)), 0.7)

    def test_each_search_over_situations_reaches_the_best_plan(self):
        for method in (search_exhaustively, search_greedily, search_in_columns):
            self.assertEqual(self.check(method, None, range(30)), 1)


class FullMatrixTests(SimpleTestCase):
    def test_the_full_matrix_agrees_with_the_fast_path(self):
        for seed in range(15):
            with self.subTest(seed=seed):
                problem = random_problem(seed, actions=3, fuel=3)
                fast = solve(problem, objectives=[COST], time_limit=AMPLE)
                copies = {action.name: 2 for action in problem.actions}
                mvpop = solve_fixed(problem, copies, objective=COST, cap=3, time_limit=AMPLE)
                self.assertEqual(mvpop is not None, fast.found)
                for plan in mvpop.linearizations() if mvpop else ():
                    self.assertIsNone(problem.flaw(plan))
                    self.assertEqual(cost_and_defaults(problem, plan)[0], fast.cost)

    def test_one_copy_of_each_single_action_is_enough_for_the_defaults_too(self):
        for seed in range(12):
            with self.subTest(seed=seed):
                problem = layered_problem(seed, actions=3)
                fast = solve(problem, objectives=[DEFAULTS], time_limit=AMPLE)
                mvpop = solve_fixed(problem, objective=DEFAULTS, cap=5, time_limit=AMPLE)
                plans = mvpop.linearizations() if mvpop else ()
                scores = {(cost_and_defaults(problem, plan)[1],) for plan in plans}
                self.assertEqual(scores, {fast.values} if fast.found else set())

    def test_algorithm_1_proves_the_same_cost_with_each_phi(self):
        for seed, phi in product(range(8), Phi):
            with self.subTest(seed=seed, phi=phi):
                problem = random_problem(seed, actions=3, fuel=2)
                result = solve(problem, phi=phi, time_limit=AMPLE)
                self.assertEqual(result.cost, cheapest_cost(problem))
                self.assertIn(result.status, (Status.OPTIMAL, Status.UNSOLVABLE))


class CommitmentTests(SimpleTestCase):
    def solved(self, *, defaults):
        for seed in range(40):
            problems = [random_problem(seed, actions=7, registers=4, defaults=defaults, fuel=defaults and 6)]
            for problem in problems + [layered_problem(seed)] * defaults:
                if (result := solve(problem, time_limit=AMPLE)).found:
                    yield problem, result

    def test_every_linearization_is_a_plan_with_the_same_score(self):
        for problem, result in (*self.solved(defaults=False), *self.solved(defaults=True)):
            plans = list(islice(result.mvpop.linearizations(), 100))
            self.assertEqual(len(plans), len(set(plans)))
            self.assertTrue(result.plan in plans or len(plans) == 100)
            for plan in plans:
                self.assertIsNone(problem.flaw(plan))
                self.assertEqual(default_prices(problem, plan), default_prices(problem, result.plan))

    def test_no_entry_of_the_matrix_can_be_lowered(self):
        tried = 0
        for problem, result in self.solved(defaults=False):
            mvpop = result.mvpop
            self.assertTrue(satisfies_theorem_1(problem, mvpop))
            for b in range(mvpop.maximum):
                for a in mvpop.waits_for(b):
                    lowered = np.array(mvpop.matrix)
                    lowered[b, a] -= 1
                    self.assertFalse(satisfies_theorem_1(problem, MvPOP(mvpop.copies, lowered)))
                    tried += 1
        self.assertGreater(tried, 50)


class ComponentTests(SimpleTestCase):
    def test_every_edge_points_forward_or_stays_in_its_component(self):
        edges = [(0, 1), (1, 2), (2, 1), (2, 3), (4, 0), (3, 3)]
        for nodes in permutations(range(5)):
            self.assertEqual([sorted(g) for g in strongly_connected(nodes, edges)], [[4], [0], [1, 2], [3]])
