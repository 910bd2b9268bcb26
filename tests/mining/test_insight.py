from django.test import SimpleTestCase

from mining import mine
from tests.mining.tables import catalogue, note_codes, table

PROGRAMME = catalogue(
    "A B C", total_credits=30, A={"usual_term": 1}, B={"usual_term": 2}, C={"usual_term": 3}
)
LOG = table(
    (50, "A | B | C"),
    (30, "A | B- | B | C"),
    (20, "A | B~"),
    (20, "A | B?", 8),
)


class Insight(SimpleTestCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.findings = mine(LOG, PROGRAMME)
        cls.insight = cls.findings.insight

    def test_students_still_enrolled_are_not_dropouts(self):
        self.assertEqual(
            self.insight["students"], {"finished": 80, "enrolled": 20, "left": 20, "basis": "programme"}
        )

    def test_a_withdrawal_is_no_pass_and_a_course_in_progress_no_result(self):
        self.assertEqual(
            self.findings.courses["B"],
            {
                "students": 120,
                "usual_term": 2,
                "pass_rate": {"students": 100, "rate": 0.5, "bound": None},
                "withdrew": 20,
                "repeated": 30,
                "left": 20,
            },
        )

    def test_hurdles_name_where_students_fail_withdraw_repeat_and_leave(self):
        for name, students in {"failed": 30, "withdrew": 20, "repeated": 30, "left": 20}.items():
            self.assertEqual(
                self.insight["hurdles"][name], [{"course": "B", "students": students, "of": 120}]
            )

    def test_the_map_links_courses_begun_in_consecutive_terms(self):
        self.assertEqual(
            self.insight["process_map"]["edges"],
            [{"from": "A", "to": "B", "students": 120}, {"from": "B", "to": "C", "students": 50}],
        )

    def test_time_to_degree_counts_those_who_finished(self):
        self.assertEqual(self.insight["time_to_degree"]["median"], 3)
        self.assertEqual(
            self.insight["time_to_degree"]["bins"],
            [{"from": None, "to": 3, "students": 50}, {"from": 4, "to": None, "students": 30}],
        )

    def test_keeping_to_the_official_plan_is_measured_by_term_and_by_course(self):
        adherence = self.insight["adherence"]
        self.assertEqual(adherence["on_time"], round(290 / 320, 2))
        self.assertEqual([term["on_track"]["rate"] for term in adherence["terms"][1:]], [0.5, 0.62])
        self.assertEqual(adherence["courses"][0]["course"], "C")

    def test_without_a_programme_the_fullest_records_count_as_finished(self):
        insight = mine(LOG).insight
        self.assertEqual(
            insight["students"], {"finished": 80, "enrolled": 20, "left": 20, "basis": "estimated"}
        )
        self.assertIsNone(insight["adherence"])

    def test_with_semester_numbers_nobody_is_known_to_have_left(self):
        findings = mine(LOG, PROGRAMME, calendar=False)
        self.assertIsNone(findings.insight["students"]["left"])
        self.assertIn("no_calendar", note_codes(findings))

    def test_students_who_began_before_the_log_are_not_taken_for_dropouts(self):
        findings = mine(table((30, "C"), (60, "A | B | C", 3), (20, "A", 9)), PROGRAMME)
        self.assertIsNone(findings.insight["students"]["left"])
        self.assertIn("joined_midway", note_codes(findings))

    def test_students_who_began_before_the_log_do_not_make_a_course_seem_early(self):
        findings = mine(table((90, "C"), (60, "A | B | C", 3)), PROGRAMME)
        self.assertEqual(findings.courses["C"]["usual_term"], 3)

    def test_one_of_them_with_a_heavy_first_term_is_not_taken_for_a_transfer_who_left(self):
        log = table((20, "C D E F G"), (200, "A B | C D | E F | G", 3), (20, "A B", 12))
        self.assertIsNone(mine(log, catalogue("A B C D E F G")).insight["students"]["left"])

    def test_a_courses_withdrawals_are_of_first_attempts_and_the_hurdles_of_any(self):
        findings = mine(table((40, "A"), (10, "A~ | A"), (20, "A- | A~ | A")))
        self.assertEqual(findings.courses["A"]["withdrew"], 10)
        self.assertEqual(findings.insight["hurdles"]["withdrew"][0]["students"], 30)

    def test_passing_a_course_and_its_equivalent_makes_up_for_no_other(self):
        programme = catalogue("A B", "Old", Old={"equivalent": ("A",)})
        insight = mine(table((20, "Old | A"), (60, "Old | B")), programme).insight
        self.assertEqual((insight["students"]["finished"], insight["students"]["basis"]), (60, "programme"))

    def test_repeated_rows_and_attempts_after_a_pass_count_once(self):
        untidy = mine(table((30, "A A A- | A- B"), (20, "A- A- | A | B"))).to_data()
        tidy = mine(table((30, "A | B"), (20, "A- | A | B"))).to_data()
        self.assertEqual(untidy.pop("log")["attempts"], 230)
        del tidy["log"]
        self.assertEqual(untidy, tidy)
