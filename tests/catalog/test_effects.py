"""What a draft does to enrolled students, with changes planted so that the right figures are known."""

from dataclasses import replace
from unittest import mock

from django.test import SimpleTestCase
from django.urls import reverse
from lxml import html

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.hooks import Enrolled
from studyplanner.catalog.models import Draft
from studyplanner.catalog.reviewing import comparison
from studyplanner.catalog.reviewing.comparison import RulesComparison
from studyplanner.catalog.reviewing.effects import effects_of
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Plan, Term
from studyplanner.enrolled import in_log
from studyplanner.history import services
from studyplanner.history.published.advice import current_advice
from studyplanner.history.review.publishing import publish
from studyplanner.plans.asking.searches import request_plan
from tests.catalog.factories import make_admin, make_programme, make_regulations, make_university
from tests.catalog.pages import EditingCase, form_values, text_of
from tests.timetables.support import APART, RegistrarTest

CHAIN = {
    "courses": [
        {"code": "A", "credits": 6, "offered": ["winter"]},
        {"code": "B", "credits": 6, "requires": ["A"]},
        {"code": "C", "credits": 6, "requires": ["B"]},
        {"code": "X", "credits": 6},
    ],
    "requirements": [{"name": "Core", "courses": ["A", "B", "C", "X"], "all": True}],
}


def simulated_log(**groups):
    """Each group is its size and its passes by term. The log ends in a summer, so a winter comes next."""
    rows = ["student,course,term,outcome"]
    for name, (size, terms) in groups.items():
        for term, codes in terms.items():
            rows += [f"{name}{number},{code},{term},pass" for number in range(size) for code in codes]
    return "\n".join(rows).encode()


def figures(response):
    rows = html.fromstring(response.content.decode()).xpath("//*[@data-verdict]")
    return [(row.get("data-verdict"), row.xpath("string(.//*[contains(@class, 'badge')])")) for row in rows]


class LogTests(EditingCase):
    def setUp(self):
        self.programme = make_programme(**CHAIN)
        self.client.force_login(make_admin(self.programme))

    def add_students(self, need_c=37, need_b=23):
        log = simulated_log(
            finished=(30, {"2021.1": "AX", "2021.2": "B", "2022.1": "C"}),
            left=(15, {"2021.1": "A", "2021.2": "B"}),
            c=(need_c, {"2023.1": "AX", "2023.2": "B"}),
            b=(need_b, {"2023.1": "A", "2023.2": "X"}),
        )
        services.add_log(self.programme, log, "log.csv", simulated=True)

    def test_a_planted_change_of_season_delays_exactly_those_who_need_the_course_next(self):
        self.add_students()
        self.send(self.open("edit_course", "C"), offered=["summer"])
        self.send(self.open("edit_course", "X"), offered=["winter"])
        with mock.patch.object(comparison, "find_any", wraps=comparison.find_any) as solver:
            page = self.review()
        self.assertEqual(figures(page), [("later", "37"), ("same", "about 20")])
        self.assertIn("37 because of: C (Offered in: every term → summer)", text_of(page))
        self.assertNotIn("because of: X", text_of(page))
        self.assertEqual(solver.call_count, 2 * 2 + 1, "two records twice each, and one suspect")

    def test_a_small_group_is_not_counted_and_cannot_be_worked_out(self):
        self.add_students(need_c=4, need_b=23)
        self.send(self.open("edit_course", "C"), offered=["summer"])
        page = self.review()
        self.assertEqual(figures(page), [("later", "fewer than 10"), ("same", "about 20")])
        self.assertIn("(about 30)", text_of(page))
        self.assertNotRegex(str(Draft.objects.get().effects["programmes"][0]["cohorts"]), r"\b(4|23|27)\b")

    def test_causes_cannot_be_subtracted_from_their_total(self):
        log = simulated_log(
            c=(37, {"2023.1": "AX", "2023.2": "B"}),
            x=(24, {"2022.2": "A", "2023.1": "B", "2023.2": "C"}),
            both=(3, {"2023.1": "A", "2023.2": "B"}),
            first=(1, {"2022.1": "A"}),
        )
        services.add_log(self.programme, log, "log.csv")
        for code in "CX":
            self.send(self.open("edit_course", code), offered=["summer"])
        page = self.review()
        self.assertEqual(figures(page), [("later", "64")])
        self.assertRegex(text_of(page), "about 40 because of: C .*about 30 because of: X ")

    def test_a_log_of_one_student_shows_no_figures(self):
        services.add_log(self.programme, simulated_log(only=(1, {"2023.1": "A"})), "log.csv")
        self.send(self.open("edit_course", "C"), offered=["summer"])
        self.assertIn("too few to show figures", text_of(self.review()))

    def test_with_semester_numbers_each_students_own_last_term_may_be_running(self):
        rows = ["student,course,semester,outcome", "new,A,1,pass", "new,B,2,in progress"]
        rows += [f"old{n},{code},{term},pass" for n in range(12) for term, code in enumerate("ABCX", 1)]
        services.add_log(self.programme, "\n".join(rows).encode(), "log.csv")
        (enrolled,) = in_log.cohort(self.programme).members
        self.assertEqual([each.status for each in enrolled.student.record], ["passed", "in_progress"])

    def test_those_who_gain_and_those_who_could_never_finish_are_told_apart(self):
        self.add_students()
        self.send(self.open("edit_course", "C"), requires="")
        self.assertEqual(figures(self.review()), [("sooner", "23"), ("same", "about 40")])
        self.send(self.open("edit_course", "B"), offered=[])
        page = self.review()
        self.assertEqual(figures(page), [("never", "23"), ("same", "about 40")])
        self.assertIn("23 because of: B (Offered in: every term → never)", text_of(page))

    def test_the_next_version_starts_with_the_history_and_the_advice(self):
        self.add_students()
        services.mine_history(old := self.programme)
        publish(old)
        self.send(self.open("next_version"), version="2030")
        self.programme = Draft.objects.get()
        self.publish()
        new = store.find_programme("cs")
        self.assertEqual((new.version, new.history.key), ("2030", old.history.key))
        self.assertEqual(new.mining_run.logs, [new.logs.get().pk])
        self.assertEqual(new.defaults.count(), old.defaults.count())
        store.delete_programme(old)
        self.assertEqual(current_advice(new).pass_rates.keys(), set("ABCX"))
        self.assertEqual(self.client.get(reverse("history:overview", args=[new.pk])).status_code, 200)


class SavedPlanTests(EditingCase):
    def save_plan(self, programme, added=(), **student):
        owner = User.objects.create_user(f"{User.objects.count()}@example.org")
        request_plan(
            programme, student_from_data(student, store.regulations(programme)), owner=owner, added=added
        )

    def test_each_saved_plan_is_tried_from_its_record(self):
        self.programme = make_programme(**CHAIN)
        self.save_plan(self.programme, passed=["A", "B", "X"], pinned={"C": 1})
        self.save_plan(self.programme, passed=["A", "X"])
        self.send(self.open("edit_course", "C"), offered=["summer"])
        self.assertEqual(figures(self.review()), [("later", "1"), ("same", "1")])

    def test_figures_have_a_date_and_say_when_a_plan_or_a_log_has_come_since(self):
        self.programme = make_programme(**CHAIN)
        self.send(self.open("edit_course", "C"), offered=["summer"])
        log = simulated_log(c=(37, {"2023.1": "AX", "2023.2": "B"}))
        for arrive in (
            lambda: self.save_plan(self.programme, passed=["A", "B", "X"]),
            lambda: services.add_log(self.programme, log, "log.csv"),
        ):
            page = text_of(self.review())
            self.assertRegex(page, r"Counted on .*\d{4}.*Count again")
            self.assertNotIn("out of date", page)
            arrive()
            self.assertRegex(text_of(self.open("draft")), "out of date.*Publish without the check")
        self.assertEqual(figures(self.review()), [("later", "37"), ("later", "1")])

    def test_plans_from_before_the_seasons_were_renamed_are_tried_in_their_own_season(self):
        self.programme = make_programme(**CHAIN)
        for start in ("winter", "summer"):
            self.save_plan(self.programme, start=start, passed=["A", "B", "X"])
        self.assert_saved(self.send(self.open("settings"), seasons="fall, spring"))
        self.assertEqual(figures(self.review()), [("same", "2")])
        self.publish()
        self.save_plan(self.editor.owner, start="spring", passed=["A", "B", "X"])
        self.send(self.open("edit_course", "C"), offered=["spring"])
        self.assertEqual(figures(self.review()), [("later", "1"), ("same", "2")])

    def test_a_change_to_a_minor_is_tried_on_those_who_added_it(self):
        make_university(user=self.programme.admins.get())
        self.programme, major = store.find_programme("minor"), store.find_programme("major")
        self.save_plan(major, [self.programme])
        self.save_plan(major)
        self.send(self.open("settings"), overlap_courses="0")
        self.assertEqual(figures(self.review()), [("never", "1")])


class TimetableTests(RegistrarTest):
    def test_a_new_name_for_a_season_warns_of_its_timetables(self):
        self.upload(*APART)
        url = reverse("catalog:settings", args=[self.programme.pk])
        self.office.post(url, form_values(self.office.get(url)) | {"seasons": "fall, spring"})
        *_earlier, found = effects_of(editor_for(self.programme), lambda *progress: None)
        self.assertEqual(
            [text for text in found["programmes"][0]["warnings"] if "timetables" in text],
            ["The timetables for winter no longer apply. Upload them again for its new name."],
        )


class TrialTests(SimpleTestCase):
    def test_a_delay_that_needs_two_changes_is_blamed_on_neither(self):
        before = make_regulations(
            courses=[{"code": code, "credits": 6} for code in "AB"],
            requirements=[{"name": "One", "courses": ["A", "B"], "min_courses": 1}],
        )
        after = replace(before, courses=tuple(replace(c, offered=("summer",)) for c in before.courses))
        outcome = RulesComparison(before, after).outcome(Enrolled(student_from_data({}, before)))
        self.assertEqual((outcome.verdict, outcome.causes), ("later", ()))

    def test_without_a_proof_nobody_is_called_late(self):
        term = Term("winter", (), 0)
        short, long = Plan("feasible", (term,), proved=("terms",)), Plan("feasible", (term, term))
        self.assertEqual(comparison.verdict_of(short, long), "undecided")
        self.assertEqual(comparison.verdict_of(short, replace(long, proved=("terms",))), "later")
