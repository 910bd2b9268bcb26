import random
from itertools import count, islice, permutations, product
from unittest import mock

from django.test import SimpleTestCase

from benchmarks.numeric_domains import generate
from planner_core import PddlError, PrecisionError, Status, UnboundedError, solve_pddl
from tests.planner_core.validator import Validator

AMPLE = 120


def texts(actions, goal, init="(= (x) 0) (= (y) 0)", metric="", objects="a b - thing"):
    """Actions are pairs of a precondition and an effect, named `act0` and so on, with a parameter `?t`."""
    written = [
        f"(:action act{n} :parameters (?t - thing) :precondition {pre} :effect {effect})"
        for n, (pre, effect) in enumerate(actions)
    ]
    head = "(define (domain d) (:types thing) (:predicates (p ?t - thing) (q ?t - thing) (r))"
    domain = "\n".join([f"{head} (:functions (x) (y) (z ?t - thing))", *written, ")"])
    return (
        domain,
        f"(define (problem p) (:domain d) (:objects {objects})\n(:init {init})\n(:goal {goal}) {metric})",
    )


def solved(*arguments, **keywords):
    return solve_pddl(*texts(*arguments, **keywords), time_limit=AMPLE)


def random_texts(seed):
    """Every construct that is read, on few enough situations for another planner's simulator."""
    rng = random.Random(seed)

    def atom(terms):
        return rng.choice(["(r)", *(f"({name} {term})" for name in "pq" for term in terms)])

    def condition(terms, depth):
        kind = rng.choice(
            ["atom", "atom", "sum", *(["and", "or", "not", "imply", "quantifier"] * (depth > 0))]
        )
        if kind == "atom":
            return rng.choice([atom(terms), f"(not {atom(terms)})"])
        if kind == "sum":
            left = rng.choice(["(x)", "(- (y) (x))", "(+ (* -1.5 (x)) (y))", f"(* (z {terms[0]}) (y))"])
            return f"({rng.choice(['<', '<=', '=', '>=', '>'])} {left} {rng.choice([-0.5, 0, 0.5, 1])})"
        if kind == "quantifier":
            variable, word = f"?v{depth}", rng.choice(["forall", "exists"])
            return f"({word} ({variable} - thing) {condition([variable], depth - 1)})"
        return f"({kind} {' '.join(condition(terms, depth - 1) for _ in range(1 if kind == 'not' else 2))})"

    def action():
        fluent, step = rng.choice("xy"), rng.choice([0.5, 1])
        guard, update = rng.choice([(f"(< ({fluent}) 1)", "increase"), (f"(> ({fluent}) 0)", "decrease")])
        effects = [rng.choice([atom(["?t"]), f"(not {atom(['?t'])})"]) for _ in range(2)]
        effects += rng.sample(
            [
                f"({update} ({fluent}) {step})",
                f"(when {condition(['?t'], 1)} {atom(['?t'])})",
                f"(forall (?u - thing) (when (p ?u) {rng.choice(['(q ?u)', '(not (p ?u))'])}))",
            ],
            rng.randint(1, 2),
        )
        return f"(and {guard} {condition(['?t'], rng.randrange(3))})", f"(and {' '.join(effects)})"

    init = "(p b) (= (x) 0.5) (= (y) 0) (= (z a) 2) (= (z b) -1)"
    goal = f"(and ({rng.choice('pq')} a) (> (y) 0) {condition('ab', 2)})"
    return texts([action() for _ in range(7)], goal, init)


class MeaningTests(SimpleTestCase):
    def test_random_problems_get_the_answer_of_another_simulator(self):
        lengths = set()
        for seed in range(24):
            with self.subTest(seed=seed):
                result, validator = solve_pddl(*random_texts(seed)), Validator(*random_texts(seed))
                fewest = validator.fewest_steps()
                lengths.add(fewest)
                self.assertEqual(
                    (result.status, result.cost), ("unsolvable" if fewest is None else "optimal", fewest)
                )
                for plan in islice(result.mvpop.linearizations(), 3) if result.plan else ():
                    self.assertEqual(validator.cost(plan), fewest)
        self.assertLessEqual({None, 1, 2, 3}, lengths)

    def test_an_atom_that_is_set_twice_is_false_after_one_delete(self):
        actions = [("()", "(and (r) (increase (x) 1))"), ("(r)", "(and (not (r)) (increase (y) 1))")]
        self.assertEqual(solved(actions, "(and (>= (x) 2) (= (y) 1) (not (r)))").cost, 3)
        self.assertEqual(solved(actions, "(and (<= (x) 1) (>= (y) 2))").status, Status.UNSOLVABLE)

    def test_an_assignment_that_comes_first_and_only_once_is_an_addition(self):
        build = ("(p ?t)", "(and (not (p ?t)) (q ?t) (assign (z ?t) 5))")
        use = ("(q ?t)", "(decrease (z ?t) 1)")
        for init in ("(p a)", "(p a) (= (z a) 7)"):
            plan = solved([build, use], "(= (z a) 3)", init).plan
            self.assertEqual(plan, ("(act0 a)", "(act1 a)", "(act1 a)"))

    def test_an_assignment_is_an_addition_where_the_precondition_or_the_value_gives_the_difference(self):
        refill, spend = (
            ("(= (x) 0)", "(assign (x) 3)"),
            ("(> (x) 0)", "(and (decrease (x) 1) (assign (y) (+ 2 (y))))"),
        )
        self.assertEqual(solved([refill, spend], "(>= (y) 8)").cost, 6)

    def test_nothing_reads_or_increases_a_fluent_without_a_value(self):
        for action in (("(not (> (z ?t) 0))", "(r)"), ("()", "(and (r) (increase (z ?t) 1))")):
            self.assertEqual(solved([action], "(r)", "(= (z b) 0)").plan, ("(act0 b)",))
        self.assertEqual(solved([("(> (/ 1 (z ?t)) 0)", "(r)")], "(r)", "(= (z a) 0)").status, "unsolvable")

    def test_a_conditional_effect_on_a_fluent_without_a_value_is_left_out(self):
        for test in ("(> (z ?t) 0)", "(not (> (z ?t) 0))", "(= (z ?t) 0)", "(imply (> (z ?t) 0) (q ?t))"):
            action = ("()", f"(and (r) (when {test} (p ?t)))")
            for others in ([], [("(q ?t)", "(assign (z ?t) 1)")]):
                with self.subTest(test, others=others):
                    self.assertEqual(solved([action, *others], "(and (r) (not (p a)) (not (p b)))").cost, 1)
                    self.assertEqual(solved([action, *others], "(p a)").status, "unsolvable")

    def test_a_conditional_effect_takes_place_once_its_fluent_has_a_value(self):
        give = ("(q ?t)", "(and (not (q ?t)) (assign (z ?t) 1))")
        use = ("(not (r))", "(and (r) (when (> (z ?t) 0) (p ?t)))")
        self.assertEqual(solved([give, use], "(p a)", "(q a)").plan, ("(act0 a)", "(act1 a)"))
        plan = solved([give, use], "(and (r) (not (q a)) (not (p a)))", "(q a)", objects="a - thing").plan
        self.assertEqual(plan, ("(act1 a)", "(act0 a)"))

    def test_an_assignment_beside_another_effect_on_its_fluent_cannot_be_applied(self):
        others = ("(increase (x) 1)", "(decrease (x) 1)", "(assign (x) (+ (x) 3))", "(assign (x) 7)")
        for assignment, other in product(("(assign (x) (+ (x) 2))", "(assign (x) 2)"), others):
            for effects in permutations([assignment, other]):
                with self.subTest(effects):
                    result = solved([("(= (x) 0)", f"(and (r) {' '.join(effects)})")], "(r)")
                    self.assertEqual(result.status, "unsolvable")
                    self.assertIn("(act0 a) assigns (x) beside another effect", result.warnings[0].cause)

    def test_additions_to_one_fluent_add_up_and_equal_assignments_do_not(self):
        self.assertEqual(solved([("()", "(and (increase (x) 3) (decrease (x) 1))")], "(= (x) 4)").cost, 2)
        twice = "(forall (?u - thing) (assign (x) (+ (x) 1)))"
        self.assertEqual(solved([("()", twice)], "(= (x) 4)").cost, 4)

    def test_a_function_needs_no_parentheses_on_either_side_of_an_equation(self):
        for goal in ("(= x 2)", "(= 2 x)", "(= x y)", "(= x (y))", "(and (= x y) (= a a) (not (= a b)))"):
            with self.subTest(goal):
                self.assertEqual(solved([("()", "(increase x 1)")], goal, "(= x 0) (= y 2)").cost, 2)

    def test_what_is_declared_with_either_has_each_of_the_types(self):
        domain = """(define (domain d) (:types duck - (either boat car)) (:predicates (wet ?o) (dry ?o))
            (:action swim :parameters (?o - boat) :effect (wet ?o))
            (:action roll :parameters (?o - car) :effect (dry ?o)))"""
        for kind, cost in [("duck", 2), ("(either boat car)", 2), ("boat", None)]:
            problem = texts([], "(and (wet o) (dry o))", "", objects=f"o - {kind}")[1]
            self.assertEqual(solve_pddl(domain, problem, time_limit=AMPLE).cost, cost)

    def test_a_stated_length_is_only_a_hint(self):
        metric, length = "(:metric minimize (* 2 (x)))", "(:length (:serial 1) (:parallel 1))"
        for ending, cost in [(length, 3), (metric + length, 6), (length + metric, 6)]:
            self.assertEqual(solved([("()", "(increase (x) 1)")], "(> (x) 2)", metric=ending).cost, cost)

    def test_total_time_counts_steps_where_the_files_declare_and_start_it(self):
        actions = [("()", "(increase (x) 1)"), ("()", "(increase (x) 2)")]
        domain, problem = texts(
            actions, "(= (x) 5)", "(= (x) 0) (= (total-time) 0)", "(:metric minimize (total-time))"
        )
        for declared in (domain, domain.replace("(:functions", "(:functions (total-time)")):
            result = solve_pddl(declared, problem, time_limit=AMPLE)
            self.assertEqual((result.status, result.cost, result.warnings), ("optimal", 3, ()))

    def test_a_function_of_that_name_with_arguments_is_an_ordinary_one(self):
        files = texts([("()", "(increase (z ?t) 2)")], "(> (z a) 3)", "(= (z a) 1) (= (z b) 0)")
        self.assertEqual(solve_pddl(*(text.replace("(z ", "(total-time ") for text in files)).cost, 2)

    def test_decimals_and_thirds_are_exact(self):
        self.assertEqual(solved([("()", "(increase (x) 0.1)")], "(= (x) 0.3)").cost, 3)
        self.assertEqual(solved([("()", "(increase (x) (/ 1 3))")], "(> (x) 1)").cost, 4)

    def test_the_cost_is_the_final_value_of_the_metric(self):
        actions = [("(< (x) 3)", "(and (increase (x) 1) (increase (y) 0.25))")]
        for metric, cost, bound in [
            ("minimize (+ 1 (* 2 (y)))", 22, 22),
            ("minimize (+ (y) (total-time))", 12.5, 12.5),
            ("minimize (- (y))", -10.75, -10.75),
            ("maximize (y)", 10.75, None),
        ]:
            with self.subTest(metric):
                result = solved(actions, "(>= (x) 2)", "(= (x) 0) (= (y) 10)", f"(:metric {metric})")
                self.assertEqual((result.status, result.cost, result.lower_bound), ("optimal", cost, bound))

    def test_a_metric_that_can_improve_for_ever_names_the_step(self):
        with self.assertRaisesMessage(UnboundedError, "(act0 "):
            solved([("()", "(increase (x) 1)")], "(and)", metric="(:metric maximize (x))")

    def test_files_need_no_requirements_and_may_use_any_letter_case(self):
        domain = """(DEFINE (DOMAIN Loose) (:functions (Level ?o) (at ?o) - number)
            (:types car bus -vehicle) (:constants Depot) (:predicates (AT ?o - (either car bus)))
            (:action Sink :parameters (?v - vehicle) :precondition (and (at ?v) (not (= ?v depot)))
             :effect (and (and (increase (level ?v) -2.5e0)) (increase (total-cost) (at ?v)))))"""
        problem = """(define (problem p) (:domain other) (:objects Bus1 - bus)
            (:init (at bus1) (= (at bus1) .5) (= (level bus1) -1) (= (dropped) 3))
            (:goal (<= (level bus1) -6)) (:metric minimize total-cost))"""
        result = solve_pddl(domain, problem, time_limit=AMPLE)
        self.assertEqual((result.runs, result.cost), ((("(sink bus1)", 2),), 1))


class GroundingTests(SimpleTestCase):
    DOMAIN = """(define (domain chain) (:predicates (at ?a) (next ?a ?b))
        (:action leap :parameters (?a ?b ?c ?d ?e ?f)
         :precondition (and (at ?a) (next ?a ?b) (next ?b ?c) (next ?c ?d) (next ?d ?e) (next ?e ?f))
         :effect (and (not (at ?a)) (at ?f))))"""
    PROBLEM = f"""(define (problem p) (:domain chain) (:objects {" ".join(f"o{n}" for n in range(101))})
        (:init (at o0) {" ".join(f"(next o{n} o{n + 1})" for n in range(100))}) (:goal (at o100)))"""

    def test_only_what_is_reachable_of_a_trillion_actions_is_grounded(self):
        self.assertEqual(solve_pddl(self.DOMAIN, self.PROBLEM, time_limit=AMPLE).cost, 20)

    def test_grounding_ends_with_the_time_and_claims_nothing(self):
        endless, asked = self.DOMAIN.replace("(and (at ?a)", "(or (at ?a)"), count()
        result = solve_pddl(endless, self.PROBLEM, time_limit=AMPLE, cancelled=lambda: next(asked) > 2000)
        self.assertEqual((result.status, result.plan, result.lower_bound), (Status.UNKNOWN, (), None))

    def test_too_many_ground_actions_are_refused(self):
        with (
            mock.patch("planner_core.pddl.grounding.MAX_OPERATORS", 10),
            self.assertRaisesMessage(
                PddlError, "with leap, there are more ground actions than the limit of 10"
            ),
        ):
            solve_pddl(self.DOMAIN, self.PROBLEM)

    def test_reported_plans_are_in_steps_too(self):
        seen, files = [], generate("herding", 1)
        solve_pddl(*files, on_plan=seen.append, cancelled=lambda: bool(seen), time_limit=AMPLE)
        self.assertEqual(Validator(*files).cost(seen[0].plan), seen[0].cost)


class WarningTests(SimpleTestCase):
    def test_a_likely_slip_is_named_with_its_place(self):
        mixed, (domain, problem) = "a b - thing c", texts([], "(r)")
        counting = ("()", "(increase (x) (z ?t))")
        for files, warning in [
            (texts([], "(p c)", objects=mixed), "problem, line 3: c in (p c) is not of the type thing"),
            (texts([], "(r)", "(= (z c) 1)", objects=mixed), "line 2: c in (z c) is not of the type thing"),
            (
                texts([], "(r)", "(pp a) (pp b)"),
                "pp is not declared, so (pp a) is ignored (and 1 more like it)",
            ),
            (texts([], "(r)", "(not (p zz))"), "zz is not declared, so (not (p zz)) is ignored"),
            (texts([], "(r)", "(= (xx) 1)"), "problem, line 2: the function xx is not declared"),
            (
                texts([counting], "(r)", "(= (x) 0) (= (z a) 1)"),
                "domain, line 2: (z b) has no value in :init",
            ),
            (texts([], "(> (y) 0)", ""), "line 3: (y) has no value in :init, so (> (y) 0) is false"),
            (texts([("(r)", "(assign (y) 1)")], "(> (y) 0)", ""), "line 3: (y) has no value in :init"),
            (texts([], "(> (/ 1 (y)) 0)"), "problem, line 3: a divisor is 0"),
            (
                (domain, problem.replace("n d)", "n e)")),
                "line 1: the problem is for the domain e, but this one is d",
            ),
            ((domain.replace("(p ?t - thing", "(p ?t - ting"), problem), "the type ting is not declared"),
        ]:
            with self.subTest(warning):
                [found] = solve_pddl(*files, time_limit=AMPLE).warnings
                self.assertIn(warning, str(found))

    def test_a_variable_is_named_only_if_none_of_its_objects_fit(self):
        domain, problem = texts(
            [("(p ?t)", "(r)")], "(r)", "(p a) (not (p b))", objects="a b - thing c - place"
        )
        for kind, causes in [("object", []), ("place", ["?t in (p ?t) is not of the type thing"])]:
            changed = domain.replace("(:types", "(:types place").replace("(?t - thing", f"(?t - {kind}")
            self.assertEqual([each.cause for each in solve_pddl(changed, problem).warnings], causes)


class RefusalTests(SimpleTestCase):
    GROW = ("()", "(and (increase (x) 1) (increase (y) 1))")

    def test_a_construct_outside_integer_addition_is_named_with_its_line(self):
        for action, construct in [
            (("()", "(increase (x) (y))"), "(increase (x) (y)), whose amount is not a constant"),
            (("()", "(assign (x) (y))"), "(assign (x) (y)), whose amount is not a constant"),
            (("()", "(scale-up (x) 2)"), "(scale-up (x) 2), whose amount is not a constant"),
            (("()", "(assign (x) 5)"), "(assign (x) 5), whose earlier value is not known"),
            (("(> (* (x) (y)) 3)", "(r)"), "the nonlinear expression (* (x) (y))"),
            (("(> (/ 1 (y)) 3)", "(r)"), "the nonlinear expression (/ 1 (y))"),
            (("()", "(oneof (r) (p ?t))"), "a nondeterministic effect (oneof)"),
            (("()", "(r)) (:durative-action slow :duration (= ?duration 1)"), "a durative action"),
            (("()", "(r)) (:derived (r) (> (x) 1)"), "a derived predicate"),
        ]:
            with self.subTest(construct), self.assertRaises(PddlError) as caught:
                solved([self.GROW, action], "(> (x) 9)")
            self.assertEqual((caught.exception.source, caught.exception.place), ("domain", "line 3"))
            self.assertIn(construct, caught.exception.cause)
            self.assertIn("outside integer addition planning", caught.exception.cause)

    def test_a_construct_that_cannot_be_reached_does_no_harm(self):
        self.assertEqual(solved([self.GROW, ("(r)", "(scale-up (x) 2)")], "(> (x) 2)").cost, 3)

    def test_costs_with_too_fine_a_common_unit_get_advice_that_helps(self):
        def with_costs(costs):
            actions = [("()", f"(and (r) (increase (total-cost) {cost}))") for cost in costs]
            return solved(actions, "(r)", metric="(:metric minimize (total-cost))")

        speeds = (97, 101, 103, 107, 109, 113)
        with self.assertRaisesMessage(PrecisionError, "replace quotients by rounded values"):
            with_costs(f"(/ 100 {speed})" for speed in speeds)
        self.assertEqual(with_costs(round(100 / speed, 5) for speed in speeds).cost, 0.88496)

    def test_malformed_input_names_place_and_cause(self):
        domain, problem = texts([self.GROW], "(> (x) 2)")
        many = " ".join(f"o{n}" for n in range(13))
        for files, message in [
            (("", problem), "domain, line 1: expected (define (domain NAME)"),
            ((domain[:-1], problem), "domain, line 1: a parenthesis that opens here is never closed"),
            ((domain, problem + ")"), "problem, line 3, column 20: did not expect ')'"),
            ((domain.replace(":effect", ":efect"), problem), "did not expect ':efect' here; expected"),
            (texts([self.GROW], "(> (x) 2,5)"), "problem, line 3, column 16: did not expect ',5'"),
            (texts([self.GROW], "(s a)"), "problem, line 3: the predicate s is not declared"),
            (texts([self.GROW], "(p a b)"), "(p a b) has the wrong number of arguments: p takes 1"),
            (texts([("(p ?u)", "(r)")], "(r)"), "domain, line 2: ?u in (p ?u) is not declared"),
            (texts([], "(r)", objects="a - ting"), "the type ting of a is not declared"),
            (texts([], "(r)", "(= (x) 1) (= (x) 2)"), "problem, line 2: (x) is given two values"),
            (texts([], "(r)", "(r) (not (r))"), "problem, line 2: (r) is given as both true and false"),
            (texts([], "(<= (total-time) 1)"), "problem, line 3: total-time counts the plan's steps"),
            (texts([("()", "(increase (total-time) 2)")], "(r)"), "only the :metric may use it"),
            (texts([("(< total-time 2)", "(r)")], "(r)"), "only the :metric may use it"),
            (texts([], "(r)", "(= (total-time) 4)"), "so it starts at 0"),
            (texts([], "(= a 1)"), "the function a is not declared"),
            (texts([("()", "(= ?t a)")], "(r)"), "did not expect '='"),
            (texts([], "(r)", "(at 5 (r))"), "a timed initial literal"),
            (texts([], "(r)", "", "(:metric minimize (x))"), "no value at the start: (x) is not in :init"),
            (texts([], "(not " * 300 + "(r)" + ")" * 300), "nests deeper than the limit"),
            (
                texts(
                    [("(forall (?u - thing) (or (p ?u) (q ?u)))", "(and (p ?t) (q ?t))")],
                    "(r)",
                    objects=f"{many} - thing",
                ),
                "more cases than the limit of 4,096",
            ),
        ]:
            with self.subTest(message), self.assertRaisesMessage(PddlError, message):
                solve_pddl(*files)
