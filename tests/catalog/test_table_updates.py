"""A table changes only what it has a row or a column for."""

from dataclasses import replace

from studyplanner.catalog import store
from studyplanner.curriculum.formats import write_curricular_analytics
from tests.catalog.factories import make_programme, make_university, programme_data, university_data
from tests.catalog.pages import EditingCase, published, text_of
from tests.catalog.test_catalogues import load

SETTINGS = {"description": "Ours", "total_credits": 36, "max_attempts": 3, "grades": ["A", "B", "F"]}
SIZES = {"CS101": 6, "MA101": 6, "CS201": 6, "CS310": 6, "CS320": 6, "CS400": 12}


def table(header="Code,Credits", cells="", **sizes):
    rows = [f"{code},{size}{cells}" for code, size in (SIZES | sizes).items() if size]
    return "\n".join([header, *rows]).encode()


class TableUpdateTests(EditingCase):
    def setUp(self):
        super().setUp()
        self.programme = make_programme(**SETTINGS)

    def update(self, content):
        self.assert_saved(self.send(self.preview(content, "list.csv", as_update=True), confirmed=""))
        return [(change.key, dict(change.values)) for change in self.desk.changes]

    def test_a_list_of_sizes_changes_only_sizes(self):
        self.assertEqual(self.update(table(CS310=9)), [("CS310", {"credits": (6, 9)})])

    def test_what_it_states_holds_and_an_empty_cell_clears(self):
        self.update(b"Total credits,30\nMax credits,15\n" + table("Code,Credits,Prerequisites", ","))
        rules = self.rules
        self.assertEqual((rules.total_credits, rules.max_credits, rules.description), (30, 15, "Ours"))
        self.assertEqual([course.code for course in rules.courses if course.requires], [])

    def test_a_course_that_it_lacks_leaves_the_requirements_unless_another_needs_it(self):
        self.update(table(CS400=None))
        self.assertEqual(self.rules.requirements[0].courses, ("CS101", "MA101", "CS201"))
        refused = self.preview(table(CS201=None), "list.csv", as_update=True)
        self.assertRegex(text_of(refused), 'no column for.*CS310 Compilers, Prerequisites: .*"CS201"')

    def test_an_area_keeps_the_limits_that_have_no_column(self):
        areas = programme_data()["requirements"]
        make_programme(requirements=[areas[0] | {"min_grade": "B"}, areas[1]], **SETTINGS)
        rows = [f"{code},{size},{'Electives' if '31' in code else 'Core'}" for code, size in SIZES.items()]
        self.update("\n".join(["Code,Credits,Area", *rows]).encode())
        core, electives = self.rules.requirements
        self.assertEqual((core.min_grade, core.all, len(core.courses)), ("B", True, 5))
        self.assertEqual((electives.min_credits, electives.all, electives.courses), (6, False, ("CS310",)))

    def test_nothing_is_guessed_for_a_table_that_only_names_the_code(self):
        before, preview = published(), self.preview(b"Code,cs\n" + table(), "list.csv")
        self.assertNotIn("is assumed", text_of(preview))
        load(b"Code,cs\n" + table(), "list.csv")
        self.assertEqual(published(), before)

    def test_a_curricular_analytics_file_keeps_the_settings(self):
        self.update(write_curricular_analytics(published()))
        bare = {"courses": (), "requirements": ()}
        self.assertEqual(replace(self.rules, **bare), replace(published(), **bare))

    def test_a_catalogue_keeps_what_has_no_column(self):
        make_university(university_data(CS201={"description": "Sorting"}))
        load(table(CS201=9, MA201=6), "uni.csv", is_catalogue=True)
        course = store.regulations(store.find_programme("major")).by_code["CS201"]
        self.assertEqual((course.credits, course.name, course.description), (9, "Algorithms", "Sorting"))
        self.assertEqual(course.requires, published().by_code["CS201"].requires)
