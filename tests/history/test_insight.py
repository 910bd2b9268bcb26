from django.test import SimpleTestCase

from mining.chance import Place
from studyplanner.enrolled import in_log
from studyplanner.history import services
from studyplanner.history.charts.process_map import process_map
from studyplanner.history.mining_runs.findings import mining_catalogue
from studyplanner.history.published.advice import current_advice
from studyplanner.history.review.publishing import publish
from tests.catalog.factories import make_programme, make_regulations, programme_data
from tests.history.samples import AdminTest, log_file, log_rows


class InsightTests(AdminTest):
    def insight(self, rows):
        services.add_log(self.programme, log_file(rows), "log.csv", simulated=True)
        services.mine_history(self.programme)
        return self.client.get(self.url("insight"))

    def test_paths_hurdles_time_and_adherence_are_drawn(self):
        more = [
            f"id-{7000 + n},,{course},2016.2,pass" for n in range(1, 40, 3) for course in ("CS310", "<i>X")
        ]
        page = self.insight([*log_rows(), *more])
        charts = page.context["charts"]
        paths = self.client.get(self.url("paths"))
        steps = {(ribbon.link.source, ribbon.link.target) for ribbon in paths.context["map"].ribbons}
        self.assertLessEqual({("CS101", "CS201"), ("CS320", "CS400")}, steps)
        self.assertEqual([bar.label for bar in charts["hurdles"]["failed"]], ["CS310 Compilers"])
        self.assertEqual(charts["degree"]["median"], 4)
        self.assertContains(self.client.get(self.url("conformance")), "Courses passed when due")
        self.assertContains(page, "Simulated data")
        self.assertContains(paths, "&lt;i&gt;X")
        self.assertNotContains(paths, "<i>")

    def test_the_map_is_filtered_by_cohort_and_frequency_and_nonsense_is_ignored(self):
        early = [
            f"{n},,{code},2015.{term},pass" for n in range(60) for term, code in ((1, "CS101"), (2, "CS201"))
        ]
        late = [f"{n},,{code},2016.1,pass" for n in range(60, 160) for code in ("CS101", "MA101")]
        self.insight([*early, *late])

        def courses(**query):
            board = self.client.get(self.url("paths"), query).context["map"]
            return {box.card.code: box.card.note for box in board.boxes}

        self.assertEqual(courses(cohort=0), {"CS101": "60", "CS201": "60"})
        self.assertEqual(courses(courses=50), {"CS101": "160", "MA101": "100"})
        self.assertEqual(courses(cohort=99, fate="\0", courses="x"), courses())

    def test_a_run_of_an_earlier_release_keeps_its_map_and_offers_to_mine_again(self):
        self.insight(log_rows())
        self.assertContains(self.client.get(self.url("export_net")), "<pnml>")
        run = self.programme.mining_run
        del run.findings["paths"]
        run.save()
        for name in ("insight", "conformance", "paths"):
            page = self.client.get(self.url(name))
            self.assertContains(page, "Mine again")
        self.assertContains(page, 'data-course="CS201"')
        self.assertEqual(self.client.get(self.url("export_net")).status_code, 404)

    def test_pass_rates_and_chances_reach_plans_once_published(self):
        rows = [f"{n},,CS101,{2015 + n % 4}.1,{'pass' if n % 5 else 'fail'}" for n in range(400)]
        self.insight([*rows, *(f"{n},,MA101,2019.1,pass" for n in range(9))])
        self.assertEqual(current_advice(self.programme).pass_rates, {})
        publish(self.programme)
        advice, place = (
            current_advice(self.programme),
            {"passed": (), "alongside": (), "load": 6, "credits": 0},
        )
        self.assertEqual((advice.pass_rates["CS101"]["rate"], advice.simulated), (0.8, True))
        self.assertAlmostEqual(advice.chance.of("CS101", Place(**place)), 0.8, delta=0.05)
        self.assertIsNone(advice.chance.of("MA101", Place(**place)))

    def test_every_page_warns_where_the_log_cannot_tell_who_finished(self):
        self.insight(log_rows(path=[("CS101",)]))
        for name in ("overview", "insight", "paths", "conformance"):
            self.assertContains(self.client.get(self.url(name)), "finished or left mean nothing")

    def test_a_hidden_count_is_not_given_as_none(self):
        stayers = [
            f"{n},,{code},{term},pass"
            for n in range(40)
            for code, term in (("CS101", "2017.1"), ("MA101", "2017.2"))
        ]
        finishers = log_rows(range(0, 80, 4), path=[("CS101", "MA101"), ("CS201",), ("CS320",), ("CS400",)])
        page = self.insight([*stayers, *finishers, *(f"gone-{n},,CS101,2015.1,fail" for n in range(9))])
        self.assertContains(page, "<dt>Left</dt><dd>under 10</dd>")
        bars = [group["bar"] for group in page.context["charts"]["on_track"]["groups"]]
        self.assertEqual(
            {(bar.length > 0, bar.muted) for bar in bars if bar.text == "under 10"}, {(True, True)}
        )
        self.assertContains(page, "perhaps for none")

    def test_a_withdrawal_is_no_failed_attempt_in_an_enrolled_students_record(self):
        rows = ["1,,CS101,2020.1,withdrawn", "1,,MA101,2020.1,fail", "1,,CS101,2020.2,pass"]
        services.add_log(self.programme, log_file(rows), "log.csv")
        (enrolled,) = in_log.cohort(self.programme).members
        record = [(attempt.course, attempt.status) for attempt in enrolled.student.record]
        self.assertEqual(record, [("MA101", "failed"), ("CS101", "passed")])

    def test_nine_students_give_no_figure(self):
        page = self.insight(log_rows(range(9)))
        self.assertContains(page, "Too few students for charts")
        self.assertContains(self.client.get(self.url("defaults")), "No advice yet")

    def test_no_chart_is_drawn_of_one_column_or_of_no_points(self):
        self.insight(log_rows(range(0, 80, 4)))
        run = self.programme.mining_run
        scores = {"students": 10, "brier": 0.215, "brier_without_record": 0.2, "base_brier": 0.2}
        run.findings["chance"] = {"calibration": scores | {"bins": []}}
        run.save()
        page = self.client.get(self.url("insight"))
        for words in ("Median terms", "cannot be split", "is 0.215"):
            self.assertContains(page, words)
        for words in ("Students who finished", "Predicted and observed", "On the diagonal"):
            self.assertNotContains(page, words)

    def test_only_courses_in_a_chain_are_charted_as_complex(self):
        def page(**keys):
            courses = [{"code": code, "credits": 6} for code in "AB"] + [{"code": "C", "credits": 6, **keys}]
            make_programme(courses=courses, requirements=None)
            return self.client.get(self.url("insight"))

        self.assertContains(page(), "No course requires another")
        self.assertEqual([bar.label for bar in page(requires="A").context["most_complex"]], ["A", "C"])

    def test_the_metrics_need_no_log(self):
        self.assertContains(self.client.get(self.url("insight")), "Structural complexity")
        # Algorithms blocks Compilers, and lies in the middle of two chains of three.
        self.assertContains(self.client.get(self.url("export_metrics")), "CS201,CS201 Algorithms,4,1,3,6")


class ProcessMapTests(SimpleTestCase):
    def test_ribbons_that_need_not_cross_do_not(self):
        nodes = [{"course": code, "students": 50, "term": 1 + (code > "C")} for code in "ABCXYZ"]
        edges = [{"from": a, "to": b, "students": 20} for a, b in ("AZ", "BY", "CX")]
        drawn = process_map({"nodes": nodes, "edges": edges}, {}, make_regulations())
        ends = sorted((ribbon.source.y, ribbon.target.y) for ribbon in drawn.ribbons)
        self.assertEqual([end for _, end in ends], sorted(end for _, end in ends))


class OutlineTests(SimpleTestCase):
    def test_of_equivalent_courses_only_the_offered_one_is_compulsory(self):
        retired = {"code": "CS100", "credits": 6, "offered": [], "equivalent": ["CS101"]}
        courses = mining_catalogue(make_regulations(courses=[retired, *programme_data()["courses"]])).by_code
        self.assertEqual((courses["CS100"].compulsory, courses["CS101"].compulsory), (False, True))

    def test_mining_is_told_only_the_orders_that_surely_hold(self):
        requires = "CS101 and (CS310 or CS320) and (CS201 or 30 credits) and concurrent MA101 and 12 credits"
        courses = [*programme_data()["courses"], {"code": "X", "credits": 3, "requires": requires}]
        catalogue = mining_catalogue(make_regulations(courses=courses))
        course = catalogue.by_code["X"]
        self.assertEqual(course.requires, (("CS101",), ("CS310", "CS320")))
        self.assertEqual((course.concurrent, course.min_credits), (("MA101",), 12))
        self.assertEqual(
            {c.code for c in catalogue.courses if c.compulsory}, {"CS101", "MA101", "CS201", "CS400"}
        )


class ForecastTests(AdminTest):
    def test_staff_see_each_backtest_and_only_the_outlook_is_published(self):
        services.add_log(self.programme, log_file(), "a.csv")
        run = services.mine_history(self.programme)
        test = {"error": 1.5, "plain_error": 2.25, "inside": 0.8, "beats_plain": True, "covers": True}
        forecasts = {"seats": [{"course": "CS101"}], "outlook": {"students": 40}}
        run.findings["insight"]["forecasts"] = forecasts | {"backtests": {"seats": test, "outlook": None}}
        run.save()
        page = self.client.get(self.url("insight"))
        for text in ("Off by 1.50 seats on average, against 2.25", "in 80% of", "too short or too small"):
            self.assertContains(page, text)
        published = publish(self.programme).content
        self.assertEqual(
            {key: published["insight"]["forecasts"][key] for key in forecasts}, forecasts | {"seats": None}
        )
        self.assertEqual(published["usage"]["CS201"]["term"], 2)
