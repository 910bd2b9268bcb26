"""HiGHS's memory is invisible to Python's garbage collector, so no model may wait for a collection."""

import gc

import highspy
from django.test import SimpleTestCase

from planner_core import solve
from planner_core.examples import from_ilp


def live_models():
    return sum(type(each) is highspy.Highs for each in gc.get_objects())


class MemoryTests(SimpleTestCase):
    def test_the_exact_solver_frees_its_model_when_it_ends(self):
        gc.collect()
        gc.disable()
        self.addCleanup(gc.enable)
        before = live_models()
        self.assertEqual(solve(from_ilp([[-2, -3]], [-7], [3, 4])).cost, 10)
        self.assertLessEqual(live_models(), before)
