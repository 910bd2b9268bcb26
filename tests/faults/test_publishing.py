"""Two admins publish drafts at the same moment, on PostgreSQL with Redis workers."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from django.db import transaction
from django.urls import reverse

from studyplanner.catalog import store
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.models import Catalogue, Draft, Programme
from studyplanner.jobs.models import Job
from tests.catalog.factories import make_admin, make_programme, make_regulations, make_university
from tests.catalog.pages import form_values, published, text_of
from tests.faults.base import ClusterTest
from tests.faults.test_races import blocked_sessions
from tests.waiting import until

STALE = "changed while you were looking"


class PublishingTests(ClusterTest):
    def setUp(self):
        super().setUp()
        Draft.objects.all().delete()
        Catalogue.objects.all().delete()
        self.worker()
        self.web()
        self.admins = [make_admin(email=f"{name}@example.org") for name in ("ada", "bob")]
        self.ada, self.bob = map(self.browser_of, self.admins)

    def shared(self, owner):
        for admin in self.admins:
            store.add_admin(owner, admin)
        return owner

    def edit(self, browser, owner, route, *key, **values):
        url = reverse(f"catalog:{route}", args=[owner.manage_path, *key])
        self.assertIn(
            "Saved in the draft", browser.post(url, data=form_values(browser.get(url)) | values).text
        )

    def reviewed(self, browser, owner):
        """Gives a function that presses Publish on the page with the worker's figures."""
        url = reverse("catalog:draft", args=[owner.manage_path])
        browser.post(url)
        until(lambda: "Counted on" in browser.get(url).text, seconds=180)
        form = form_values(browser.get(url)) | {"publish": ""}
        return lambda: browser.post(url, data=form)

    @contextmanager
    def holding(self, rows):
        with ThreadPoolExecutor() as pool, transaction.atomic():
            list(rows.select_for_update())
            yield pool

    def at_once(self, rows, *presses):
        """The pages that follow. All wait for these rows, in this order, and are let go together."""
        answers = []
        with self.holding(rows) as pool:
            for press in presses:
                answers.append(pool.submit(press))
                until(lambda: blocked_sessions() == len(answers))
        self.assertEqual({answer.result().status_code for answer in answers}, {200})
        return [text_of(answer.result()) for answer in answers]

    def test_one_draft_makes_one_revision(self):
        programme = self.shared(make_programme())
        self.edit(self.ada, programme, "settings", max_credits="18")
        presses = [self.reviewed(browser, programme) for browser in (self.ada, self.bob)]
        first, second = self.at_once(Programme.objects, *presses)
        self.assertIn("Published.", first)
        self.assertIn(STALE, second)
        self.assertEqual((programme.snapshots.count(), published().max_credits), (2, 18))

    def test_a_catalogue_and_one_of_its_programmes_both_keep_their_change(self):
        catalogue, major = self.shared(make_university()), self.shared(store.find_programme("major"))
        self.edit(self.ada, catalogue, "edit_course", "CS310", credits="9")
        self.edit(self.bob, major, "edit_course", "CS310", name="Translators")
        presses = self.reviewed(self.ada, catalogue), self.reviewed(self.bob, major)
        first, second = self.at_once(Catalogue.objects, *presses)
        self.assertIn("Published.", first)
        self.assertIn(STALE, second)
        self.assertIn("Published.", self.reviewed(self.bob, major)().text)
        course = published("major").by_code["CS310"]
        self.assertEqual((course.name, course.credits, Draft.objects.count()), ("Translators", 9, 0))

    def test_drafts_of_two_versions_do_not_wait_for_each_other_in_a_circle(self):
        old, new = make_programme(version="1"), self.shared(make_programme(version="2"))
        self.edit(self.ada, old, "settings", max_credits="15")
        self.edit(self.bob, new, "settings", max_credits="18")
        pages = self.at_once(Programme.objects, self.reviewed(self.ada, old), self.reviewed(self.bob, new))
        self.assertEqual(["Published." in page for page in pages], [True, True])
        self.assertEqual([store.regulations(each).max_credits for each in new.versions()], [18, 15])

    def test_of_two_new_programmes_with_one_code_only_one_is_published(self):
        admin = self.admins[0]
        own = [drafts.start(make_regulations(version=version), admin, "Began").draft for version in "12"]
        tabs = self.ada, self.browser_of(admin)
        pages = self.at_once(Draft.objects, *map(self.reviewed, tabs, own))
        self.assertEqual(sorted("Published." in page for page in pages), [False, True])
        self.assertEqual((Programme.objects.count(), Draft.objects.count()), (1, 1))

    def test_publishing_waits_for_a_check_that_is_saving_its_figures(self):
        draft = drafts.start(make_regulations(), self.admins[0], "Began").draft
        self.kill_worker()
        drafts.request_check(editor := editor_for(draft))
        url, form = reverse("catalog:draft", args=[editor.pk]), {"seen": editor.state, "publish": ""}
        with self.holding(Job.objects) as pool:
            answer = pool.submit(self.ada.post, url, data=form)
            until(blocked_sessions)
            Draft.objects.update(effects={"programmes": [], "complete": False})
        self.assertIn("Published.", answer.result().text)
