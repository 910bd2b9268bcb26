from importlib import import_module

from django.db import connection
from django.test import TestCase
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from studyplanner.catalog import store
from studyplanner.catalog.search import matching_courses
from studyplanner.curriculum.formats import read_programme
from tests.catalog.factories import make_admin, make_programme, programme_data
from tests.catalog.pages import text_of


def with_courses(*extra, **keys):
    return make_programme(courses=[*programme_data()["courses"], *extra], **keys)


class BrowsingCase(TestCase):
    def get(self, programme, route, *args, **query):
        return self.client.get(reverse(f"catalog:{route}", args=[programme.pk, *args]), query)


class CatalogueTests(BrowsingCase):
    @classmethod
    def setUpTestData(cls):
        extra = {"code": "X_1", "name": "Cálculo 100%", "credits": 4.5, "description": "Needs no algorithms."}
        cls.programme = make_programme(courses=[extra, *programme_data()["courses"]])

    def found(self, **query):
        return [course.code for course in self.get(self.programme, "courses", **query).context["page"]]

    def test_search_ignores_case_accents_and_word_order(self):
        self.assertEqual(self.found(q="CALCULO"), ["X_1"])
        self.assertEqual(self.found(q="math díscrete"), ["MA101"])

    def test_the_turkish_dotless_i_is_an_i(self):
        self.programme = with_courses({"code": "T1", "name": "Veri Yapıları", "credits": 5}, name="Turkish")
        self.assertEqual([self.found(q=text) for text in ("yapilari", "yapıları", "YAPILARI")], [["T1"]] * 3)

    def test_search_texts_stored_with_a_dotless_i_are_migrated(self):
        self.programme.courses.filter(code="X_1").update(search_text="veri yapıları")
        (update,) = import_module("studyplanner.catalog.migrations.0008_dotless_i").Migration.operations
        connection.cursor().execute(update.sql)
        self.assertEqual([course.code for course in matching_courses(self.programme, "yapıları")], ["X_1"])

    def test_a_match_in_the_name_comes_before_one_in_the_description(self):
        self.assertEqual(self.found(q="algorithms"), ["CS201", "X_1"])

    def test_what_looks_like_sql_is_searched_as_text(self):
        self.assertEqual([self.found(q=text) for text in ("%", "_", "' or 1=1 --")], [["X_1"], ["X_1"], []])

    def test_a_very_long_search_finds_nothing(self):
        self.assertEqual(self.found(q="a" * 60_000), [])

    def test_filters_combine(self):
        self.assertEqual(self.found(area="Electives"), ["CS310", "CS320"])
        self.assertEqual(self.found(area="Electives", season="winter"), ["CS310"])
        self.assertEqual(self.found(area="Core", open="on", sort="name"), ["MA101", "CS101"])
        self.assertEqual(self.found(credits="4.5"), ["X_1"])

    def test_a_filter_that_no_longer_exists_leaves_the_others_working(self):
        self.assertEqual(self.found(area="Gone", q="thesis", page="99"), ["CS400"])

    def test_no_match_has_its_own_state(self):
        self.assertContains(self.get(self.programme, "courses", q="zzz"), "No course matches")


class PageTests(BrowsingCase):
    def test_the_programme_page_gives_the_requirements_in_words(self):
        self.assertIn("at least 6 credits", text_of(self.get(make_programme(), "programme")))

    def test_the_course_page_gives_nested_rules_in_words(self):
        programme = with_courses({"code": "X", "credits": 6, "requires": "CS101 and (CS310 or 30 credits)"})
        self.assertIn(
            "Before you take it CS101 Programming One of these: CS310 Compilers 30 credits",
            text_of(self.get(programme, "course", "X")),
        )

    def test_a_course_unlocks_what_its_equivalent_does_and_exclusions_show_both_ways(self):
        programme = with_courses(
            {"code": "OLD", "credits": 6, "equivalent": ["CS101"], "excludes": ["CS320"]}
        )
        self.assertIn("What it unlocks CS201 Algorithms", text_of(self.get(programme, "course", "OLD")))
        self.assertIn("Cannot be combined with OLD", text_of(self.get(programme, "course", "CS320")))

    def test_an_unknown_course_is_not_found(self):
        self.assertEqual(self.get(make_programme(), "course", "NOPE").status_code, 404)

    def test_a_programme_without_prerequisites_has_no_graph_and_says_so(self):
        programme = make_programme(courses=[{"code": "A", "credits": 6}], requirements=None)
        self.assertContains(self.get(programme, "graph"), "No prerequisites to draw")

    def test_downloads_can_be_imported_again(self):
        programme = make_programme()
        yaml, csv = (self.get(programme, "download", kind).content for kind in ("yaml", "csv"))
        self.assertEqual(read_programme(yaml, "cs.yaml")[0], store.regulations(programme))
        self.assertEqual(len(read_programme(csv, "cs.csv")[0].courses), 6)

    def test_markup_in_names_stays_text_on_every_page(self):
        mark = '"><i>x</i>'
        course = {
            "code": mark,
            "name": mark,
            "description": mark,
            "credits": 6,
            "requires": [{"all": ["CS101"]}],
        }
        areas = [{"name": mark, "courses": ["*"], "min_credits": 6}]
        programme = with_courses(course, name=mark, version=mark, requirements=areas)
        self.client.force_login(make_admin(programme))
        plain = ("programme", "courses", "graph", "manage", "settings", "delete", "add_group")
        keyed = ("course", "edit_course", "remove_course", "edit_requirement")
        for page in (*zip(plain), *((route, mark) for route in keyed)):
            with self.subTest(page):
                response = self.get(programme, *page)
                self.assertContains(response, "&lt;i&gt;")
                self.assertNotContains(response, "<i>")

    def test_the_number_of_queries_does_not_grow_with_the_courses(self):
        many = [{"code": f"CS3{n:03}", "credits": 6, "requires": ["CS101"]} for n in range(200)]
        small, large = make_programme(), with_courses(*many, code="large")
        self.client.force_login(make_admin(small, large))

        def queries(programme, *page):
            self.get(programme, *page)
            with CaptureQueriesContext(connection) as captured:
                self.assertEqual(self.get(programme, *page).status_code, 200)
            return len(captured)

        for page in (("programme",), ("courses",), ("graph",), ("manage",), ("course", "CS101")):
            with self.subTest(page):
                self.assertEqual(queries(large, *page), queries(small, *page))
