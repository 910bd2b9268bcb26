from datetime import date, timedelta
from unittest import mock

from django.test import TestCase
from django.urls import reverse
from django.utils import timezone

from studyplanner.accounts.models import User
from studyplanner.catalog.importing.bundles import read_files
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.store import delete_programme, find_programme, import_programme, regulations
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.formats import read_programme, read_timetables, read_transcript
from studyplanner.curriculum.formats.bundle import BundleOptions
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.search import find_any, propose
from studyplanner.curriculum.student import Student
from studyplanner.demo import load_demo, loading
from studyplanner.demo.advising import ADVISOR, STUDENT, add_advising
from studyplanner.demo.roster import add_roster
from studyplanner.demo.samples import CATALOGUE, demo_minor, demo_regulations, programme_file, timetable_file
from studyplanner.demo.students import EFFECTS
from studyplanner.demo.university import add_coming_timetables, add_university
from studyplanner.history.models import Log
from studyplanner.history.published.advice import current_advice
from studyplanner.jobs.queueing import run_pending
from studyplanner.jobs.registry import cleanups
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import rules_today
from studyplanner.records.models import Roster
from studyplanner.timetables.models import TimetableSnapshot
from studyplanner.timetables.overlaps import TermReview
from studyplanner.timetables.saving import withdraw
from tests.catalog.factories import make_university
from tests.plans.support import today_is

PATIENCE = 120


class LoadedDemoTests(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.programme = load_demo()

    def test_loading_again_does_nothing(self):
        lines = []
        self.assertEqual(load_demo(lines.append), self.programme)
        self.assertEqual((lines, Log.objects.count(), self.programme.publications.count()), ([], 1, 1))

    def test_the_roster_shows_a_followed_plan_a_left_one_and_an_offer_of_results(self):
        add_advising(self.programme, "secret")
        add_roster(self.programme)
        # The other students' searches would only make the test slow.
        Roster.objects.get().entries.exclude(email__in=User.objects.values("email")).delete()
        run_pending()
        self.client.force_login(User.objects.get(email=ADVISOR))
        page = self.client.get(reverse("records:caseload"))
        for text in ("Followed the approved plan", "Off the approved plan", "Simulated"):
            self.assertContains(page, text)
        self.client.force_login(student := User.objects.get(email=STUDENT))
        self.assertContains(
            self.client.get(student.plans.get().get_absolute_url()), "Update from the official record"
        )

    def test_mining_finds_the_planted_effects(self):
        defaults = current_advice(self.programme).defaults
        found = {(default.course, default.register_name) for default in defaults if default.kind == "outcome"}
        planted = {(effect.course, effect.register) for effect in EFFECTS}
        self.assertLessEqual(len(found ^ planted), 2, found)

    def test_the_defaults_change_the_plan_but_not_its_length(self):
        plain = Request(regulations(self.programme))
        advised = Request(plain.programme, defaults=current_advice(self.programme).defaults)
        plan = propose(advised, time_limit=PATIENCE)
        self.assertEqual((plan.status, plan.score.terms, plan.score.credits), ("optimal", 6, 180))
        unadvised = audit(advised, propose(plain, time_limit=PATIENCE).schedule)
        self.assertGreater(unadvised.score.shortfall, plan.score.shortfall + 100)

    def test_the_course_page_says_that_its_figures_are_simulated(self):
        response = self.client.get(reverse("catalog:course", args=[self.programme.pk, "CS250"]))
        self.assertContains(response, "Take it after CS240")
        self.assertContains(response, "Simulated")

    def test_a_newcomer_with_the_minor_has_a_week_and_finishes_in_time(self):
        rules = rules_today(self.programme, [find_programme("economics-minor")])
        plan = find_any(Request(rules, Dates.intake(rules).starting(Student(terms=6))), time_limit=PATIENCE)
        self.assertEqual(len(plan.terms), 6)
        self.assertTrue(plan.terms[0].sections)

    def test_its_download_finds_the_catalogue_when_it_is_uploaded_again(self):
        content = self.client.get(reverse("catalog:download", args=[self.programme.pk, "yaml"])).content
        bundle = read_files({"programme.yaml": content}, "programme.yaml", None, BundleOptions())
        self.assertEqual(list(bundle.programmes.values()), [regulations(self.programme)])

    def test_the_official_plan_can_be_attended(self):
        for timetable in rules_today(self.programme).timetables:
            review = TermReview(self.programme.catalogue, timetable)
            review.add(self.programme, [])
            found = review.findings()
            self.assertEqual((found["official_plans"], found["overlaps"], found["lacking"]), (1, [], []))


class UniversityTests(TestCase):
    def terms(self):
        return sorted(TimetableSnapshot.objects.filter(in_force=True).values_list("year", "season"))

    def test_the_timetables_follow_the_date_while_the_site_runs(self):
        with today_is(date(2031, 1, 15)):
            add_university()
        before = [(2030, "summer"), (2030, "winter"), (2031, "winter")]
        self.assertEqual(self.terms(), before)
        self.assertIn(add_coming_timetables, cleanups())
        with today_is(date(2031, 5, 15)):
            add_coming_timetables()
        self.assertEqual(set(self.terms()) - set(before), {(2031, "summer")})
        latest = rules_today(find_programme(demo_regulations().code)).timetables
        self.assertIn(date(2032, 4, 12), [each.first_date for each in latest])

    def test_what_is_withdrawn_does_not_come_back(self):
        add_university()
        first, *others = TimetableSnapshot.objects.all()
        withdraw(first)
        add_coming_timetables()
        self.assertEqual(len(self.terms()), 2)
        for each in others:
            withdraw(each)
        with today_is(timezone.localdate() + timedelta(400)):
            add_coming_timetables()
        self.assertEqual(self.terms(), [])

    def test_the_demo_of_an_earlier_release_stays_as_it_is(self):
        earlier = import_programme(programme_file(), "programme.yaml", None).programme
        self.assertEqual(load_demo().snapshot_id, earlier.snapshot_id)
        add_coming_timetables()
        self.assertEqual((Programme.objects.count(), Catalogue.objects.count(), self.terms()), (1, 0, []))

    def test_an_admins_catalogue_of_the_same_name_stays_as_it_is(self):
        theirs = make_university(name=CATALOGUE)
        add_university()
        self.assertEqual((Catalogue.objects.get().snapshot_id, self.terms()), (theirs.snapshot_id, []))

    def test_a_deleted_degree_comes_back_on_its_catalogue(self):
        add_university()
        delete_programme(find_programme(demo_regulations().code))
        add_university()
        self.assertEqual(len(rules_today(find_programme(demo_regulations().code)).timetables), 3)

    def test_the_sample_is_read_without_a_warning(self):
        codes, seasons = demo_minor().by_code, demo_regulations().seasons
        self.assertEqual(read_timetables(timetable_file(), "sample.csv", codes, seasons)[1], ())


class DemoTests(TestCase):
    def sample(self, name):
        return self.client.get(reverse("demo:sample", args=[name])).content

    def test_an_interrupted_load_leaves_nothing(self):
        with (
            mock.patch.object(loading, "mine_history", side_effect=KeyboardInterrupt),
            self.assertRaises(KeyboardInterrupt),
        ):
            load_demo()
        self.assertEqual((Programme.objects.count(), Log.objects.count()), (0, 0))

    def test_every_specialisation_can_be_finished_in_the_standard_time(self):
        rules = demo_regulations()
        tracks = [part.name for area in rules.requirements for part in area.parts]
        students = [Student(specialisation=(track,), terms=6) for track in tracks]
        plans = [find_any(Request(rules, student), time_limit=PATIENCE) for student in students]
        self.assertEqual([len(plan.terms) for plan in plans], [6] * 4)

    def test_the_samples_are_read_without_a_warning(self):
        rules, warnings = read_programme(self.sample("programme.yaml"), "programme.yaml")
        transcript = read_transcript(self.sample("transcript.csv"), "transcript.csv", rules)
        self.assertEqual((warnings, transcript.unmatched), ((), ()))
        self.assertEqual(
            [attempt.course for attempt in transcript.record if attempt.status == "failed"], ["MA102"]
        )
        students = {line.split(b",")[0] for line in self.sample("log.csv").splitlines()[1:]}
        self.assertEqual(len(students), 2000)
