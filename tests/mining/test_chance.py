import json
import subprocess
import sys

import numpy as np
from django.test import SimpleTestCase
from scipy.optimize import minimize

from mining.chance import PassChance, Place
from mining.regression import Design, fit_logistic
from tests.mining.test_outcomes import planted


class Chance(SimpleTestCase):
    def setUp(self):
        self.stored = json.loads(json.dumps(planted().chance))
        self.model = PassChance(self.stored)

    def test_a_better_place_raises_the_chance_by_about_the_gain(self):
        (rule,) = [d for d in planted().defaults if d.kind == "outcome" and d.advice.course == "C20"]
        rise = self.model.of("C20", Place(passed={"C10"})) - self.model.of("C20", Place())
        self.assertAlmostEqual(rise, rule.evidence["shrunk_gain"], delta=0.03)

    def test_load_and_credits_count_only_past_their_targets(self):
        light, lighter, heavy = (self.model.of("C32", Place(load=load)) for load in (18, 12, 36))
        self.assertEqual(light, lighter)
        self.assertLess(heavy, light - 0.1)
        self.assertLess(
            self.model.of("C43", Place(credits=60)), self.model.of("C43", Place(credits=120)) - 0.1
        )

    def test_a_record_of_fails_lowers_the_chance(self):
        good, bad = (dict.fromkeys(["C10", "C11", "C12", "C13"], result) for result in (True, False))
        self.assertLess(self.model.of("C22", Place(), bad), self.model.of("C22", Place(), good) - 0.2)

    def test_it_beats_base_rates_on_later_cohorts_and_is_calibrated(self):
        scores = self.stored["calibration"]
        self.assertEqual(scores["held_out"], "later cohorts")
        self.assertLess(scores["brier"], scores["brier_without_record"])
        self.assertLess(scores["brier_without_record"], scores["base_brier"])
        self.assertLess(scores["error"], 0.06)

    def test_an_unknown_course_has_no_chance(self):
        self.assertIsNone(self.model.of("nothing", Place()))

    def test_a_model_of_another_format_is_refused(self):
        with self.assertRaisesRegex(ValueError, "format 2"):
            PassChance({**self.stored, "format": 2})

    def test_evaluating_it_loads_no_numeric_library(self):
        script = (
            "import sys, mining.chance; print([m for m in ('numpy', 'pandas', 'pm4py') if m in sys.modules])"
        )
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script], text=True).strip(), "[]")


class Regression(SimpleTestCase):
    def test_the_grouped_fit_is_the_optimum_that_scipy_finds_on_the_full_matrix(self):
        draw = np.random.default_rng(0)
        columns, scale, offset = draw.normal(size=(2, 90)), draw.uniform(0.5, 1, 90), draw.normal(size=90)
        result, spread = (draw.random(90) < 0.7).astype(float), np.array([2, 2, 2, 1, 0.5])
        matrix = np.column_stack([np.repeat(np.eye(3), 30, axis=0), columns.T]) * scale[:, None]

        def loss(coefficients):
            log_odds = offset + matrix @ coefficients
            return (
                np.logaddexp(0, log_odds).sum() - result @ log_odds + ((coefficients / spread) ** 2).sum() / 2
            )

        fit = fit_logistic(Design(np.array([0, 30, 60]), columns, scale), result, offset, spread, np.zeros(5))
        np.testing.assert_allclose(fit.coefficients, minimize(loss, np.zeros(5)).x, atol=0.02)
        information = (matrix.T * fit.weight) @ matrix + np.diag(spread**-2)
        np.testing.assert_allclose(fit.covariance, np.linalg.inv(information), atol=1e-9)
