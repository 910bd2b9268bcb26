"""What the pages say before a log or its figures go, and afterwards."""

from django.urls import reverse
from lxml import html

from studyplanner.enrolled.succession import copy_history
from studyplanner.history import services
from studyplanner.history.models import Log, MiningRun
from studyplanner.history.published.advice import current_advice
from studyplanner.history.review import draft
from studyplanner.history.review.publishing import publish
from tests.catalog.factories import make_programme, programme_data
from tests.history.samples import AdminTest, log_file, log_rows, mined
from tests.pressing import press

WARNING = "Publishing withdraws these figures"
FORECAST = "The forecast of students' time to degree"


class MinedTest(AdminTest):
    @classmethod
    def setUpTestData(cls):
        super().setUpTestData()
        cls.log = services.add_log(cls.programme, log_file(), "a.csv")
        services.mine_history(cls.programme)

    def page(self, name, *args):
        return self.client.get(self.url(name, *args))


class PublishingTests(MinedTest):
    def test_publishing_after_the_only_log_is_deleted_names_every_loss_and_asks(self):
        draft.replace_mined_defaults(self.programme, [mined()])
        draft.accept_open(self.programme)
        self.assertNotContains(self.page("publish"), WARNING)
        publish(self.programme)
        self.assertContains(self.page("delete_log", self.log.pk), "It is the only log")
        self.post(self.url("delete_log", self.log.pk))
        page = self.page("publish")
        for words in (
            WARNING,
            "The pass rates of 6 courses",
            "When and how often 6 courses are taken",
            "The evidence for 1 piece of advice",
        ):
            self.assertContains(page, words)
        page = press(page, "Publish the advice")
        self.assertContains(page, "withdraw these figures? The pass rates of 6 courses")
        self.assertEqual(len(current_advice(self.programme).pass_rates), 6)
        press(page, "Yes, go on")
        self.assertEqual(current_advice(self.programme).pass_rates, {})

    def test_plans_are_not_said_to_follow_advice_that_is_empty_or_unreviewed(self):
        draft.replace_mined_defaults(self.programme, [])
        page = press(self.page("publish"), "Publish the advice")
        self.assertContains(page, "Published, with no advice")
        self.assertNotContains(page, "New plans follow")
        draft.replace_mined_defaults(self.programme, [mined()])
        page = press(self.page("publish"), "Publish the advice")
        self.assertContains(page, "New plans follow it from now on")
        self.assertNotContains(page, "as you reviewed it")
        draft.accept_open(self.programme)
        self.assertContains(self.page("publish"), "as you reviewed it")

    def test_a_forecast_and_pass_chances_that_would_go_are_named(self):
        table = {"unit": "credits", "needed": 30, "usual_gain": 6, "paces": [1], "terms": [[[2, 1, 3]]]}
        forecasts = {"format": 1, "outlook": table | {"beginner": [2, 1, 3]}}
        published = publish(self.programme)
        published.content["insight"] = {"forecasts": forecasts}
        published.save()
        self.assertEqual(self.page("publish").context["figures"]["removed"], [FORECAST])
        rows = [f"{n},,CS101,2015.1,{'pass' if n % 5 else 'fail'}" for n in range(100)]
        services.add_log(self.programme, log_file(rows), "b.csv")
        services.mine_history(self.programme)
        publish(self.programme)
        for log in self.programme.logs.all():
            services.delete_log(log)
        self.assertIn("Students' chances of passing", self.page("publish").context["figures"]["removed"])

    def test_new_figures_are_listed_where_no_advice_changes(self):
        publish(self.programme)
        services.add_log(self.programme, log_file([f"{n},,CS101,2015.1,fail" for n in range(20)]), "b.csv")
        services.mine_history(self.programme)
        self.assertIn("The pass rate of 1 course", self.page("publish").context["figures"]["changed"])

    def test_pass_rates_alone_can_be_withdrawn_once(self):
        draft.replace_mined_defaults(self.programme, [])
        self.assertEqual(publish(self.programme).size, 0)
        withdraw = self.url("roll_back", 0)
        self.assertContains(self.page("publish"), withdraw)
        self.assertNotContains(press(press(self.page("publish"), "Withdraw"), "Yes, go on"), withdraw)
        self.assertEqual(current_advice(self.programme).pass_rates, {})


class FiguresTests(MinedTest):
    def test_a_log_is_not_credited_with_advice_that_is_kept_from_another(self):
        draft.replace_mined_defaults(self.programme, [mined(kind="outcome", evidence={}), mined("CS310")])
        draft.accept_open(self.programme)
        draft.replace_mined_defaults(self.programme, [mined("CS310")])
        self.assertContains(self.page("overview"), "0 pieces of advice come from")
        self.assertContains(self.page("overview"), "and 1 from their habits")

    def test_every_page_says_when_the_logs_were_not_mined_as_they_are(self):
        pages = [self.url(name) for name in ("overview", "insight", "paths", "conformance", "publish")]
        pages.append(reverse("plans:seats", args=[self.programme.pk]))

        def warned():
            return {"Mine again" in self.client.get(address).text for address in pages}

        self.assertEqual(warned(), {False})
        services.add_log(self.programme, log_file(log_rows(range(40, 45))), "b.csv")
        self.assertEqual(warned(), {True})
        MiningRun.objects.all().delete()
        self.assertEqual(warned(), {True})
        self.assertNotContains(self.page("insight"), "No history yet")

    def test_the_counts_of_fails_are_said_to_be_rounded(self):
        rows = [f"x{n},,MA101,2015.1,{'fail' if n < 16 else 'pass'}" for n in range(60)]
        services.add_log(self.programme, log_file(rows), "b.csv")
        services.mine_history(self.programme)
        (card,) = html.fromstring(self.page("insight").content).xpath(
            "//section[h2='Where students struggle']"
        )
        self.assertRegex(card.text_content(), r"(?s)rounded to tens.*MA101.*?20 of 100")

    def test_stored_figures_that_count_withdrawals_as_fails_say_so(self):
        run = MiningRun.objects.get()
        del run.findings["insight"]["hurdles"]["withdrew"]
        run.save()
        self.assertContains(self.page("insight"), "count withdrawals as fails")


class CopiesTests(MinedTest):
    def setUp(self):
        super().setUp()
        self.next = self.copy(version="2030")
        self.next.admins.add(self.admin)

    def copy(self, **keys):
        programme = make_programme(**keys)
        copy_history(self.programme, programme)
        return programme

    def test_figures_are_outdated_only_by_rules_that_mining_reads(self):
        def warned(programme):
            page = self.client.get(reverse("history:overview", args=[programme.pk]))
            return "The rules have changed" in page.text

        self.assertFalse(warned(self.next))
        self.assertEqual(len(set(MiningRun.objects.values_list("created"))), 1)
        self.assertFalse(warned(make_programme(version="2030", description="Reworded")))
        courses = [*programme_data()["courses"], {"code": "NEW1", "credits": 6}]
        self.assertTrue(warned(make_programme(version="2030", courses=courses)))
        self.assertTrue(warned(self.copy(version="2031", courses=courses)))
        self.programme = make_programme(courses=courses)
        self.assertTrue(warned(self.copy(version="2032", courses=courses)))

    def delete_everywhere(self, page):
        (copies,) = html.fromstring(page.content).xpath("//button[@name='copies']/@value")
        return self.post(self.url("delete_log", self.log.pk), {"copies": copies})

    def test_the_page_names_the_other_version_and_deletes_it_there_too(self):
        page = self.page("delete_log", self.log.pk)
        self.assertContains(page, "Computer Science (2030)")
        self.assertNotContains(page, "for good")
        self.assertContains(self.delete_everywhere(page), "deleted with all its rows")
        self.assertEqual((Log.objects.count(), MiningRun.objects.count()), (0, 0))
        self.assertEqual(self.client.get(reverse("history:export_log", args=[self.next.pk])).status_code, 404)

    def test_deleting_it_only_here_says_where_it_stays(self):
        page = self.post(self.url("delete_log", self.log.pk))
        self.assertContains(page, "still held by: cs · Computer Science (2030)")
        self.assertEqual(Log.objects.get().programme, self.next)

    def test_a_copy_that_the_page_did_not_show_stays_and_is_named(self):
        page = self.page("delete_log", self.log.pk)
        later = self.copy(version="2031")
        self.assertContains(self.delete_everywhere(page), "still held by: cs · Computer Science (2031)")
        self.assertEqual(Log.objects.get().programme, later)

    def test_other_admins_logs_stay_and_only_copies_among_them_are_named(self):
        copied, stranger = self.copy(code="copied"), make_programme(code="stranger")
        services.add_log(stranger, log_file(), "same.csv")
        page = self.page("delete_log", self.log.pk)
        self.assertContains(page, "only its own admins")
        self.assertContains(page, "copied ·")
        self.assertNotContains(page, "stranger")
        every = " ".join(str(log.pk) for log in Log.objects.all())
        self.post(self.url("delete_log", self.log.pk), {"copies": every})
        self.assertEqual({log.programme for log in Log.objects.all()}, {copied, stranger})
