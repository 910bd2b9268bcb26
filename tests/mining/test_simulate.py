from django.test import SimpleTestCase

from mining import mine
from mining.simulate import Effect, Pool, Scenario, simulate
from tests.mining.tables import catalogue

SCENARIO = Scenario(
    catalogue(
        "A B L T",
        "E F G P Q",
        A={"usual_term": 1},
        B={"usual_term": 2, "requires": (("A",),), "offered": (1,)},
        L={"usual_term": 2, "together": ("B",)},
        T={"usual_term": 4, "min_credits": 40},
    ),
    pools=(Pool(("E", "F", "G"), 20),),
    specialisations=((Pool(("P",)),), (Pool(("Q",)),)),
    effects=(Effect("T", "passed:P", 2.0),),
    pass_rates={"T": 0.5},
)


class Simulation(SimpleTestCase):
    def test_a_seed_fixes_the_log(self):
        first, again, other = (simulate(SCENARIO, students=50, seed=seed) for seed in (1, 1, 2))
        self.assertTrue(first.equals(again))
        self.assertFalse(first.equals(other))

    def test_students_obey_the_programme_and_finish_it(self):
        for _, attempts in simulate(SCENARIO, students=60, to_the_end=True).groupby("student"):
            passed_in = dict(attempts[attempts["passed"]][["course", "term"]].to_numpy())
            began = attempts.groupby("course")["term"].min()
            self.assertLess(passed_in["A"], began["B"])
            self.assertEqual(began["B"] % 2, 1)
            self.assertGreaterEqual(began["L"], began["B"])
            self.assertGreaterEqual(sum(term < began["T"] for term in passed_in.values()), 4)
            self.assertEqual([len(passed_in.keys() & set(pool)) for pool in ("ABLT", "EFG", "PQ")], [4, 2, 1])

    def test_a_plan_is_followed_and_its_effects_show(self):
        rates = []
        for term in (3, 5):
            plan = {"A": 1, "E": 1, "F": 1, "B": 2, "L": 2, "T": 4, "P": term}
            log = simulate(SCENARIO, students=500, plan=plan, to_the_end=True)
            self.assertEqual(set(log["course"]), set(plan))
            rates.append(log[log["course"] == "T"].groupby("student")["passed"].first().mean())
        self.assertGreater(rates[0], rates[1] + 0.15)

    def test_mining_reports_progress_and_stops_when_that_raises(self):
        log, seen = simulate(SCENARIO, students=300), []
        mine(log, progress=lambda done, message: seen.append(done))
        self.assertEqual(seen, sorted(seen))
        self.assertTrue(len(seen) > 10 and seen[0] >= 0 and seen[-1] <= 1)
        with self.assertRaises(ZeroDivisionError):
            mine(log, progress=lambda done, message: 1 / 0)
