from unittest import mock

from django.test import TestCase
from django.urls import reverse

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.formats import read_programme, read_transcript
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.search import find_any, propose
from studyplanner.curriculum.student import Student
from studyplanner.demo import load_demo, loading
from studyplanner.demo.samples import demo_regulations
from studyplanner.demo.students import EFFECTS
from studyplanner.history.models import Log
from studyplanner.history.published.advice import current_advice

PATIENCE = 120


class LoadedDemoTests(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.programme = load_demo()

    def test_loading_again_does_nothing(self):
        lines = []
        self.assertEqual(load_demo(lines.append), self.programme)
        self.assertEqual((lines, Log.objects.count(), self.programme.publications.count()), ([], 1, 1))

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
