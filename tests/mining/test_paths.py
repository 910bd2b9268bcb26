import json
import random
from collections import Counter
from itertools import combinations, product

from django.test import SimpleTestCase
from hypothesis import given, settings
from hypothesis import strategies as st
from pm4py.objects.petri_net import semantics
from pm4py.objects.petri_net.importer.variants import pnml

from mining.paths.pipeline import trace
from tests.mining.tables import catalogue, table
from tests.mining.test_privacy import counts_in
from tests.mining.test_privacy import groups as any_groups

TERMS = {"A": {"usual_term": 1}, "B": {"usual_term": 2}, "C": {"usual_term": 3}}
PROGRAMME = catalogue("A B C", "X Y", 30, **TERMS)
LABELS = [f"{2010 + term // 2}.{term % 2 + 1}" for term in range(20)]


def traced(*groups, programme=PROGRAMME, calendar=True):
    return trace(table(*groups), programme, calendar, LABELS)


def maps(paths):
    return {(graph["cohort"], graph["fate"]): graph for graph in paths["maps"]}


def figures(graph):
    nodes = {node["course"]: node["students"] for node in graph["nodes"]}
    return nodes | {(edge["from"], edge["to"]): edge["students"] for edge in graph["edges"]}


class Cohorts(SimpleTestCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.paths = traced(
            (50, "A | B | C"),
            (20, "A | B- | B | C"),
            (30, "A | B-"),
            (40, "A | C | B", 2),
            (20, "A-", 2),
            (20, "A | B | C?", 6),
            (30, "A | X | B?", 6),
            (10, "A- | A- | A?", 6),
        )

    def test_curves_count_who_had_left_and_finished_by_each_term(self):
        self.assertEqual([cohort["students"] for cohort in self.paths["cohorts"]], [100, 60, 60])
        self.assertEqual(self.paths["cohorts"][0], {"first": "2010.1", "last": "2010.2", "students": 100})
        first, _, last = self.paths["curves"]
        self.assertEqual(first["left"][:4], [None, None, 30, 30])
        self.assertEqual(first["finished"][:5], [None, None, 50, 70, 70])
        self.assertEqual(last, {"left": [None] * 3, "finished": [None] * 3})

    def test_the_enrolled_are_judged_by_their_completed_terms(self):
        self.assertEqual(
            self.paths["standing"],
            {
                "students": 60,
                "on_track": 20,
                "one_behind": 30,
                "more_behind": 10,
                "courses": [
                    {"course": "B", "students": 40, "tried": None},
                    {"course": "A", "students": 10, "tried": 10},
                ],
            },
        )

    def test_fitness_is_that_of_counting_tokens_by_hand(self):
        # Swapping two courses misses 2 of 11 tokens and leaves 2 over. Failing the only one due, 1 of 4.
        conformance = self.paths["conformance"]
        self.assertEqual(conformance["cohorts"][1]["fitness"], round((40 * 9 / 11 + 20 * 3 / 4) / 60, 2))
        self.assertEqual(conformance["exact"], 70)

    def test_deviations_are_told_apart_with_what_became_of_their_students(self):
        found = {(each["course"], each["kind"]): each for each in self.paths["conformance"]["deviations"]}
        self.assertEqual(
            {key: each["students"] for key, each in found.items()},
            {
                ("A", "failed"): 30,
                ("B", "failed"): 50,
                ("B", "postponed"): 80,
                ("C", "early"): 40,
                ("C", "postponed"): 20,
            },
        )
        failed = found["B", "failed"]
        self.assertEqual((failed["deviating"]["finished"]["rate"], failed["deviating"]["terms"]), (0.4, 4))
        self.assertEqual(
            (failed["keeping"]["finished"]["bound"], failed["keeping"]["terms"]), ("at_least", 3)
        )

    def test_the_exported_net_allows_the_plan_and_nothing_else(self):
        net, marking, final = pnml.import_net_from_string(self.paths["conformance"]["pnml"])
        fired = []
        while enabled := semantics.enabled_transitions(net, marking):
            (transition,) = enabled
            marking = semantics.execute(transition, net, marking)
            fired.append(transition.label)
        self.assertEqual((fired[1::2], fired[-1], marking), (["A", "B", "C"], "End of term 3", final))

    def test_a_filtered_map_counts_its_own_students(self):
        self.assertEqual(figures(maps(self.paths)[0, "left"]), {"A": 30, "B": 30, ("A", "B"): 30})


class Plans(SimpleTestCase):
    def test_without_official_terms_the_commonest_ones_stand_in(self):
        plan = traced((30, "A | B"), (20, "A B"), programme=catalogue("A B THESIS"))["plan"]
        self.assertEqual(plan, {"basis": "usual", "terms": {"A": 1, "B": 2}, "unseen": ["THESIS"]})

    def test_an_equivalent_course_keeps_to_the_plan(self):
        programme = catalogue("A B", "OLD", A=TERMS["A"], B=TERMS["B"], OLD={"equivalent": ("B",)})
        self.assertEqual(traced((20, "A | OLD"), programme=programme)["conformance"]["fitness"], 1)

    def test_semester_numbers_give_no_cohorts_and_nobody_who_left(self):
        paths = traced((60, "A | B | C"), (60, "A"), calendar=False)
        self.assertEqual((paths["curves"], set(maps(paths))), ([], {(None, None), (None, "finished")}))


class Floor(SimpleTestCase):
    @settings(derandomize=True, database=None, deadline=None, max_examples=40)
    @given(any_groups, st.booleans(), st.booleans())
    def test_any_small_log_is_traced_and_shows_no_small_group(self, drawn, outcomes, calendar):
        paths = trace(table(*drawn, outcomes=outcomes), PROGRAMME, calendar, LABELS)
        counts = counts_in(json.loads(json.dumps(paths, allow_nan=False)))
        self.assertEqual([count for count in counts if count < 10 or count % 10], [])

    def test_a_course_that_nearly_all_fail_looks_like_one_that_nearly_all_pass(self):
        nodes = maps(traced((40, "A B-"), (2, "A- B")))[None, None]["nodes"]
        self.assertEqual(*((node["students"], node["failed"], node["first_try"]) for node in nodes))

    def test_a_filter_that_leaves_out_a_few_students_is_not_offered(self):
        # Beside its cohort, the map of the 60 who finished would show that the one leaver took X.
        paths = traced((51, "A | B | C"), (9, "A X | B | C"), (1, "A X"), (60, "A", 2), (60, "A | B?", 6))
        self.assertIn("X", figures(maps(paths)[0, None]))
        self.assertNotIn((0, "finished"), maps(paths))
        self.assertNotIn((0, "left"), maps(paths))
        self.assertNotIn((None, "finished"), maps(paths))

    def test_two_filters_do_not_differ_by_the_one_student_who_tips_the_rounding(self):
        def shown(leavers_with_x):
            groups = (36, "A | B | C"), (14, "A | B X | C"), (20, "A | B-"), (leavers_with_x, "A | X")
            graphs = maps(traced(*groups, (30, "A | B?", 6)))
            return [(figures(graphs[key])["X"], figures(graphs[key])["A", "X"]) for key in keys]

        keys = (None, None), (None, "finished")
        self.assertEqual(shown(1), [(10, 10), (10, 10)])
        self.assertEqual(shown(1), shown(0))
        self.assertEqual(shown(16), [(30, 30), (10, 10)])

    def test_in_random_small_logs_no_two_filters_differ_by_fewer_than_ten(self):
        careers = {
            "finished": ["A | B | C", "A X | B | C", "A | B Y | C", "A X | B Y | C"],
            "left": ["A", "A X", "A X | Y", "A | B-"],
        }
        compared = 0
        for seed in range(8):
            sizes = random.Random(seed).choices
            groups = {
                (cohort, fate, career): sizes([0, 1, 2, 4, 9, 14])[0] + 50 * (career == "A | B | C")
                for cohort, fate in product((0, 1), careers)
                for career in careers[fate]
            }
            groups[2, "enrolled", "A | B?"] = 50
            rows = [(size, career, (0, 2, 8)[cohort]) for (cohort, _, career), size in groups.items()]
            graphs = maps(traced(*rows))
            for one, other in combinations(graphs, 2):
                apart = Counter()
                for (cohort, fate, career), size in groups.items():
                    inside = [key[0] in (None, cohort) and key[1] in (None, fate) for key in (one, other)]
                    terms = [[word[0] for word in term.split()] for term in career.split("|")]
                    steps = [step for at in range(1, len(terms)) for step in product(*terms[at - 1 : at + 1])]
                    for figure in ("students", *(code for term in terms for code in term), *steps):
                        apart[figure] += size * (inside[0] != inside[1])
                self.assertFalse(0 < apart["students"] < 10)
                first, second = figures(graphs[one]), figures(graphs[other])
                for figure in first.keys() & second.keys():
                    self.assertEqual((first[figure] % 10, first[figure] > 0), (0, True))
                    if 0 < apart[figure] < 10:
                        compared += 1
                        self.assertEqual(first[figure], second[figure])
        self.assertGreater(compared, 20)
