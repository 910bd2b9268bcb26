from dataclasses import replace

from django.test import SimpleTestCase

from mining.findings import Advice
from mining.regulations import Regulations
from tests.mining.tables import catalogue

PROGRAMME = catalogue(
    "A B C L M W S T",
    "X Y",
    B={"requires": (("A",),)},
    C={"concurrent": ("B",), "requires": (("X", "Y"),)},
    L={"together": ("M",)},
    X={"excludes": ("Y",)},
    W={"offered": (0,)},
    S={"offered": (1,)},
    T={"min_credits": 60},
)


class WhatTheRulesLeaveOpen(SimpleTestCase):
    def test_advice_that_is_implied_or_forbidden_is_told_from_the_rest(self):
        regulations = Regulations(replace(PROGRAMME, max_credits=30), ("A",))
        cases = {
            Advice("B", "passed", "A"): False,
            Advice("A", "passed", "B"): False,
            Advice("C", "passed", "A"): False,
            Advice("C", "passed", "B"): True,
            Advice("B", "passed", "C"): False,
            Advice("C", "alongside", "B"): True,
            Advice("C", "alongside", "A"): False,
            Advice("C", "passed", "X"): True,
            Advice("L", "alongside", "M"): False,
            Advice("Y", "passed", "X"): False,
            Advice("W", "alongside", "S"): False,
            Advice("W", "passed", "S"): True,
            Advice("W", "passed", "unknown"): False,
            Advice("T", "credits", target=60): False,
            Advice("T", "credits", target=90): True,
            Advice("T", "credits", delta=-1, target=50): False,
            Advice("T", "load", delta=-1, target=30): False,
            Advice("T", "load", delta=-1, target=20): True,
            Advice("T", "load", delta=-1, target=5): False,
        }
        self.assertEqual({advice: regulations.leave_open(advice) for advice in cases}, cases)
