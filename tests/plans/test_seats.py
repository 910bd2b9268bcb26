import csv
import io
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from studyplanner.accounts.models import User
from studyplanner.history import services
from studyplanner.plans.models import SavedPlan
from tests.catalog.factories import make_programme
from tests.history.samples import AdminTest, log_file

PATH = [[f"T{term}-{n}" for n in range(3)] for term in range(1, 5)]


def intakes(*sizes):
    """One each winter. The log ends with the last intake's first term."""
    return [
        f"{year}-{student},,{code},{2010 + year + step // 2}.{step % 2 + 1},pass"
        for year, size in enumerate(sizes)
        for student in range(size)
        for step, codes in enumerate(PATH)
        for code in codes
        if 2 * year + step <= 2 * (len(sizes) - 1)
    ]


class SeatsTests(AdminTest):
    def mine(self, rows, offered=()):
        courses = [{"code": code, "credits": 4} for codes in PATH for code in codes]
        for course in courses:
            if course["code"] in offered:
                course["offered"] = [offered[course["code"]]]
        self.programme = make_programme(courses=courses, requirements=None)
        services.add_log(self.programme, log_file(rows), "log.csv")
        return services.mine_history(self.programme)

    def page(self):
        return self.client.get(reverse("plans:seats", args=[self.programme.pk]))

    def table(self, **query):
        response = self.client.get(reverse("plans:export_seats", args=[self.programme.pk]), query)
        return {row["code"]: row for row in csv.DictReader(io.StringIO(response.content.decode("utf-8-sig")))}

    def save(self, owner, schedule, slots=()):
        plan = SavedPlan.objects.create(programme=self.programme, owner=owner, name="Mine")
        plan.variants.create(
            snapshot=self.programme.snapshot, advice_stamp=0, student={}, edited=schedule, slots=list(slots)
        )
        return plan

    def students(self, count):
        first = User.objects.count()
        return [User.objects.create_user(f"{first + n}@example.org") for n in range(count)]

    def test_the_forecast_follows_the_intake_and_says_how_it_did(self):
        self.mine(intakes(40, 80, 30, 90, 40, 70, 30, 100))
        row = self.table()["T2-0"]
        self.assertAlmostEqual(int(row["expected"]), 100, delta=8)
        self.assertTrue(int(row["low"]) <= 100 <= int(row["high"]))
        self.assertEqual([row[f"{year}.2"] for year in range(2013, 2017)], ["90", "40", "70", "30"])
        self.assertEqual(self.page().context["season"], "summer")
        self.assertContains(self.page(), "Seats in the term after 2017.1")
        self.assertContains(self.page(), "Taking the figure of the year before was off by")

    def test_offerings_tell_the_season_of_a_summer_intake_also_in_a_run_of_an_earlier_release(self):
        run = self.mine(intakes(*[40] * 8), offered={"T1-0": "summer", "T2-0": "winter"})
        self.assertEqual(self.page().context["season"], "winter")
        earlier = run.findings["paths"]["earlier_seats"]
        del earlier["season"]
        earlier["after_intake"] = 1
        run.save()
        self.assertEqual(self.page().context["season"], "winter")

    def test_a_forecast_that_does_not_beat_last_year_gives_way_to_its_figures(self):
        self.mine(intakes(*[40] * 8))
        row = self.table()["T2-0"]
        self.assertEqual(("expected" in row, row["2016.2"]), (False, "40"))
        released = ["code", "course", "2013.2", "2014.2", "2015.2", "2016.2", "saved_plans"]
        self.assertEqual(list(row), [*released, "expected_as_last_year"])
        self.assertEqual((row["saved_plans"], row["expected_as_last_year"]), ("<10", "40"))
        self.assertContains(self.page(), "the forecast did no better in a test")
        self.assertContains(self.page(), "<strong>40</strong>", count=6)

    def test_each_student_counts_once_with_the_chosen_courses_of_a_recent_plan(self):
        for student in self.students(14):
            self.save(student, [["CS400"]])
            self.save(student, [["CS101", "CS320"], ["CS201"]], slots=[["CS320", 1]])
        for student in self.students(10):
            old = self.save(student, [["CS101"]])
            SavedPlan.objects.filter(pk=old.pk).update(updated=timezone.now() - timedelta(days=200))
            self.save(None, [["CS101"]])
        for student in self.students(9):
            self.save(student, [["MA101"]])
        self.assertEqual({code: row["saved_plans"] for code, row in self.table().items()}, {"CS101": "10"})
        self.assertEqual(list(self.table(season="summer")), ["CS201"])
        self.assertEqual(self.table(season="nonsense"), self.table())
