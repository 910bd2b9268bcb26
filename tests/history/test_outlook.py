from decimal import Decimal

from django.test import SimpleTestCase

from mining.chance import PassChance
from mining.outlook import TermsLeft, TermsLeftTable
from studyplanner.curriculum.plan import Plan, Request, Score, Term
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.history.published import outlook
from tests.curriculum.samples import programme_of

OUTLOOK = {
    "students": 100,
    "unit": "credits",
    "needed": 24,
    "usual_gain": 6,
    "paces": [0.5, 1],
    "terms": [[[3, 2, 5], [2, 1, 3]], [[7, 5, 9], [4, 3, 6]]],
    "beginner": [5, 4, 7],
}


def chance_model(log_odds, *, brier=0.1, correlation=0.0):
    scores = {"brier": brier, "base_brier": 0.2, "correlation": correlation}
    return {
        "format": 1,
        "courses": {
            code: dict.fromkeys(("typical", "log_odds", "middling"), v) for code, v in log_odds.items()
        },
        "record_weight": 1.0,
        "effects": [],
        "calibration": {"terms": {"with_record": scores, "without_record": scores}},
    }


def terms_of(text):
    return tuple(Term("", tuple(part.split()), Decimal(6 * len(part.split()))) for part in text.split("|"))


def request(courses=None, **student):
    return Request(programme_of({code: {} for code in "ABCDE"} | (courses or {})), Student(**student))


class OutlookTests(SimpleTestCase):
    def outlook(self, text, proved=(), **student):
        terms = terms_of(text)
        score = Score(len(terms), sum(term.credits for term in terms), Decimal(0), Decimal(0))
        plan = Plan("feasible", terms, score=score, proved=proved)
        return outlook.terms_left(request(**student), plan, TermsLeftTable(OUTLOOK))

    def test_it_follows_what_is_left_and_the_pace_so_far(self):
        record = (Attempt("A"), Attempt("B"))
        self.assertEqual(self.outlook("A B | C D"), TermsLeft(5, (4, 7)))
        self.assertEqual(self.outlook("C D", record=record, term_number=3), TermsLeft(2, (1, 3)))
        self.assertEqual(self.outlook("C D", record=record, term_number=6), TermsLeft(3, (2, 5)))

    def test_it_is_never_sooner_than_is_possible(self):
        self.assertEqual(self.outlook("A | B | | C | | D", proved=("terms",)), TermsLeft(6, (6, 7)))
        self.assertEqual(self.outlook("A B | C D", max_credits=Decimal(4)), TermsLeft(6, (6, 7)))


class ChanceTests(SimpleTestCase):
    def chances(self, model, text="A B", **student):
        found = outlook.term_chances(request(**student), terms_of(text), PassChance(model))
        return [round(term.chance, 2) for term in found]

    def test_a_terms_results_go_together(self):
        self.assertEqual(self.chances(chance_model({"A": 0, "B": 0})), [0.25])
        # Sheppard's formula: 1/4 + asin(0.5) / 2π.
        self.assertEqual(self.chances(chance_model({"A": 0, "B": 0}, correlation=0.5)), [0.33])

    def test_the_record_counts_only_where_it_would_show_fails(self):
        model = chance_model({"A": 0, "B": 0, "C": 0})
        self.assertEqual(self.chances(model, record=(Attempt("C"),)), [0.25])
        self.assertEqual(self.chances(model, record=(Attempt("C", grade="B"),)), [0.36])
        self.assertEqual(self.chances(model, record=(Attempt("C", "failed"), Attempt("C"))), [0.16])

    def test_nothing_is_said_without_data_or_after_a_poor_backtest(self):
        self.assertEqual(self.chances(chance_model({"A": 0}), "A B C | D"), [])
        self.assertEqual(self.chances(chance_model({"A": 0, "B": 0}, brier=0.3)), [])
        self.assertEqual(self.chances(chance_model({"A": 0, "B": 0}) | {"calibration": None}), [])


class RiskTests(SimpleTestCase):
    def risk(self, courses, text="A B | C | D"):
        asked, terms = request(courses), terms_of(text)
        model = PassChance(chance_model({"A": 1, "B": 0, "C": 5, "D": 5}))
        risk = outlook.most_at_risk(asked, terms, outlook.term_chances(asked, terms, model))
        return risk and (risk.course, risk.delay)

    def test_a_hard_course_with_room_for_its_retake_is_no_risk(self):
        self.assertIsNone(self.risk({}))

    def test_an_easier_course_that_holds_a_chain_up_is(self):
        self.assertEqual(self.risk({"C": {"requires": "A"}, "D": {"requires": "C"}}), ("A", 1))

    def test_a_yearly_course_costs_a_year_and_an_alternative_nothing(self):
        season = request().programme.seasons[0]
        chain = {"A": {"offered": [season]}, "C": {"requires": "A"}, "D": {"requires": "C"}}
        self.assertEqual(self.risk(chain), ("A", 2))
        self.assertIsNone(self.risk(chain | {"C": {"requires": "A or B"}}))
