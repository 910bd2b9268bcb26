from collections import Counter
from graphlib import TopologicalSorter
from itertools import permutations

from django.test import SimpleTestCase

from planner_core import (
    Action,
    Bounds,
    MvPOP,
    Problem,
    ProblemClass,
    classify,
    flaws,
    longest_cycle,
    satisfies_theorem_1,
    violates,
    violation_matrix,
)
from planner_core.examples import drinking_water, from_ilp, paper_example

UP, ENTER, LEAVE = "up", "enter 1-3", "leave 1-3"
EXAMPLE_5 = MvPOP.from_table(
    ["g", LEAVE, ENTER, UP], [[0, 1, 1, 3], [0, 0, 1, 3], [0, 0, 0, 1], [0, 0, 0, 0]]
)


class AxiomTests(SimpleTestCase):
    def test_a_matrix_that_breaks_an_axiom_is_refused(self):
        for fault, matrix in {
            "irreflexive": [[1, 0, 0], [0, 0, 0], [1, 1, 0]],
            "asymmetric": [[0, 1, 0], [1, 0, 0], [1, 1, 0]],
            "transitive": [[0, 0, 0], [2, 0, 0], [1, 1, 0]],
            "maximum": [[0, 0, 0], [0, 0, 0], [1, 0, 0]],
            "counts": [[0, 0], [1, 0]],
        }.items():
            with self.subTest(fault), self.assertRaisesRegex(ValueError, fault):
                MvPOP(["a", "b"], matrix)

    def test_a_cycle_of_three_is_not_transitive(self):
        with self.assertRaisesRegex(ValueError, "transitive"):
            MvPOP("abc", [[0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0], [1, 1, 1, 0]])

    def test_unused_copies_are_dropped_before_the_maximum_is_sought(self):
        mvpop = MvPOP.from_table(["unused", "g", "a"], [[0, 0, 0], [0, 0, 2], [0, 0, 0]])
        self.assertEqual(mvpop, MvPOP(["a"], [[0, 0], [2, 0]]))

    def test_two_maxima_are_refused(self):
        with self.assertRaisesRegex(ValueError, "no single maximum"):
            MvPOP.from_table(["g", "h", "a"], [[0, 0, 1], [0, 0, 1], [0, 0, 0]])


class LinearizationTests(SimpleTestCase):
    def test_example_5_has_the_three_lists_of_the_paper(self):
        self.assertCountEqual(
            EXAMPLE_5.linearizations(),
            [(UP, UP, UP, ENTER, LEAVE), (UP, UP, ENTER, UP, LEAVE), (UP, ENTER, UP, UP, LEAVE)],
        )

    def test_lemma_1_gives_back_the_list_and_nothing_else(self):
        for plan in [(), ("a",), ("a", "b", "a", "a", "c")]:
            self.assertEqual(list(MvPOP.from_list(plan).linearizations()), [plan])

    def test_copies_of_one_action_do_not_repeat_a_list(self):
        mvpop = MvPOP("aab", [[0] * 4, [0] * 4, [0] * 4, [1, 2, 1, 0]])
        self.assertCountEqual(mvpop.linearizations(), set(permutations("aaab")))

    def test_the_first_of_astronomically_many_comes_at_once(self):
        mvpop = MvPOP("ab", [[0, 0, 0], [0, 0, 0], [2000, 2000, 0]])
        self.assertEqual(Counter(next(mvpop.linearizations())), {"a": 2000, "b": 2000})

    def test_the_partial_order_has_the_same_lists(self):
        order = EXAMPLE_5.partial_order()
        extensions = {
            tuple(EXAMPLE_5.copies[copy] for copy, _ in line)
            for line in permutations(TopologicalSorter(order).static_order())
            if all(order[occurrence] <= set(line[:place]) for place, occurrence in enumerate(line))
        }
        self.assertEqual(extensions, set(EXAMPLE_5.linearizations()))

    def test_parallel_steps_put_unordered_copies_together(self):
        mvpop = MvPOP("abc", [[0, 0, 0, 0], [0, 0, 0, 0], [2, 1, 0, 0], [2, 1, 1, 0]])
        self.assertEqual(mvpop.steps(), [{"a": 2, "b": 1}, {"c": 1}])


class Theorem1Tests(SimpleTestCase):
    leave, enter, up = range(3)

    def test_example_5_has_the_incomparable_occurrences_of_the_paper(self):
        self.assertEqual(EXAMPLE_5.incomparable[self.up, self.up], 2)
        self.assertEqual(EXAMPLE_5.incomparable[self.enter, self.up], 2)

    def test_a_copy_that_comes_wholly_later_is_not_incomparable(self):
        self.assertEqual(EXAMPLE_5.incomparable[self.enter, self.leave], 0)

    def test_the_worst_case_for_the_floor_is_the_table_of_the_paper(self):
        worst = EXAMPLE_5.matrix + violation_matrix(paper_example(5), EXAMPLE_5, "floor", "upper")
        self.assertEqual(worst.tolist(), [[0, 1, 3, 0], [0, 0, 3, 0], [0, 0, 2, 0], [1, 1, 3, 0]])

    def test_the_flaw_of_example_5_is_that_up_threatens_enter(self):
        self.assertEqual(flaws(paper_example(5), EXAMPLE_5), [(self.enter, "floor", "upper", (self.up,))])

    def test_a_single_list_satisfies_it_exactly_when_it_is_a_plan(self):
        for plan in set(permutations([UP, UP, UP, ENTER, LEAVE])):
            satisfied = satisfies_theorem_1(paper_example(5), MvPOP.from_list(plan))
            self.assertEqual(satisfied, plan == (UP, ENTER, UP, UP, LEAVE))

    def test_it_is_sufficient_but_not_necessary(self):
        problem = Problem([Action("earn", effect={"x": 1}), Action("spend", {"x": Bounds(1)}, {"x": -1})], {})
        two_threads = MvPOP(
            ["earn", "spend"] * 2, [[0] * 5, [1, 0, 0, 0, 0], [0] * 5, [0, 0, 1, 0, 0], [1, 1, 1, 1, 0]]
        )
        self.assertTrue(all(map(problem.is_plan, two_threads.linearizations())))
        self.assertFalse(satisfies_theorem_1(problem, two_threads))


class ClassTests(SimpleTestCase):
    def test_up_violates_enter_but_enter_does_not_violate_up(self):
        up, enter = map(paper_example(5).action, (UP, ENTER))
        self.assertEqual((violates(up, enter), violates(enter, up)), (True, False))

    def test_the_class_follows_the_longest_cycle_of_violations(self):
        chain = [Action("a", effect={"x": 1}), Action("b", {"x": Bounds(upper=0)})]
        ring = [Action(f"a{i}", {f"x{i}": Bounds(0)}, {f"x{(i + 1) % 3}": -1}) for i in range(3)]
        for problem, expected, cycle in [
            (from_ilp([[1, -1]], [3], [1, 1]), ProblemClass.NIAP, 0),
            (Problem(chain, {}), "0-IAP", 0),
            (paper_example(3), "1-IAP", 1),
            (drinking_water(2), "1-IAP", 1),
            (Problem(ring, {}), "k-IAP", 3),
        ]:
            self.assertEqual((classify(problem), longest_cycle(problem)), (expected, cycle))
