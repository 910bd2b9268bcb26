"""A table changes only what it has a row or a column for."""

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
        return [(change.key, dict(change.values)) for change in self.editor.changes]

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

    def with_areas(self, header, **areas):
        names = {code: name for name, codes in areas.items() for code in codes}
        return "\n".join([header, *(f"{code},{size},{names[code]}" for code, size in SIZES.items())]).encode()

    def make_tracks(self):
        tracks = [
            {"name": name, "courses": [code], "all": True}
            for name, code in (("Theory", "CS310"), ("Data", "CS320"))
        ]
        core = programme_data()["requirements"][0]
        others = [
            {"name": "Placement", "check": "Six weeks in industry"},
            {"name": "Writing", "courses": ["CS400"], "min_courses": 1, "shared": True},
        ]
        make_programme(requirements=[core, {"name": "Track", "choose": 1, "parts": tracks}, *others])
        return core["courses"]

    def test_groups_and_areas_that_a_table_cannot_state_stay(self):
        core = self.make_tracks()
        before = published()
        for content in (
            self.with_areas("Code,Credits,Area", core=core, Theory=["CS310"], Data=["CS320"]),
            self.with_areas("Code,Credits,Area", Core=core, Track=["CS310", "CS320"]),
            self.with_areas("Code,Credits,Compulsory", yes=core, no=["CS310", "CS320"]),
        ):
            with self.subTest(content):
                self.assertNotIn("Area credits", text_of(self.preview(content, "l.csv", as_update=True)))
                load(b"Code,cs\n" + content, "list.csv")
                self.assertEqual(published(), before)

    def test_a_course_moves_into_a_part_of_a_group(self):
        core = self.make_tracks()
        self.update(
            self.with_areas("Code,Credits,Area", Core=core, Theory=["CS310"], Data=["CS320", "CS400"])
        )
        track = self.rules.requirements[1]
        self.assertEqual(
            (track.choose, [p.courses for p in track.parts]), (1, [("CS310",), ("CS320", "CS400")])
        )

    def test_requirements_that_its_areas_replace_are_named(self):
        content = self.with_areas("Code,Credits,Area", Core=[*self.make_tracks(), "CS310"], Track=["CS320"])
        preview = self.preview(content, "list.csv", as_update=True)
        self.assertRegex(text_of(preview), 'These requirements go.*: "Theory" and "Data"')

    def test_warnings_are_about_the_rules_that_result(self):
        page = text_of(self.preview(table(CS310=3, CS320=2), "list.csv", as_update=True))
        self.assertRegex(page, "(?<!Electives: )Electives can never be met")
        courses = [each | {"duration": 2} for each in programme_data()["courses"]]
        make_programme(courses=courses)
        self.assertNotIn(
            "larger than the cap", text_of(self.preview(table(CS400=24), "list.csv", as_update=True))
        )

    def test_its_cells_may_use_the_stored_grades_and_its_seasons_count(self):
        rows = table("Code,Credits,Requires,Offered", ",,").replace(
            b"CS201,6,", b"CS201,6,CS101 with grade B"
        )
        self.update(b"Seasons,fall,spring\n" + rows)
        self.assertEqual(self.rules.seasons, ("fall", "spring"))
        self.assertEqual(self.rules.by_code["CS201"].requires.min_grade, "B")

    def test_nothing_is_guessed_for_a_table_that_only_names_the_code(self):
        before, preview = published(), self.preview(b"Code,cs\n" + table(), "list.csv")
        self.assertNotIn("is assumed", text_of(preview))
        load(b"Code,cs\n" + table(), "list.csv")
        self.assertEqual(published(), before)

    def test_a_curricular_analytics_file_finds_its_courses_and_keeps_all_that_it_has_no_column_for(self):
        content = write_curricular_analytics(published()).replace(b"CS,320,,,,6", b"CS,320,1,,,9")
        self.assertEqual(
            [(code, list(values)) for code, values in self.update(content)],
            [("CS320", ["credits", "requires"]), ("CS400", ["requires"])],
        )
        self.assertEqual(self.rules.by_code["CS320"].requires.course, "CS101")

    def test_such_a_file_does_not_make_a_whole_catalogue_compulsory(self):
        make_university(user=self.programme.admins.get())
        self.programme = store.find_programme("minor")
        self.update(write_curricular_analytics(published("minor")))
        self.assertEqual(self.rules.requirements, published("minor").requirements)

    def test_terms_do_not_state_a_length(self):
        make_programme(standard_terms=None)
        self.update(table("Code,Credits,Term", ",1"))
        self.assertIsNone(self.rules.standard_terms)

    def test_a_table_of_other_courses_says_that_it_replaces_the_requirements(self):
        preview = self.preview(b"Code,Credits\nX1,6", "list.csv", as_update=True)
        self.assertIn("replaces the requirements too", text_of(preview))

    def test_a_catalogue_keeps_what_has_no_column(self):
        make_university(university_data(CS201={"description": "Sorting"}))
        load(table(CS201=9, MA201=6), "uni.csv", is_catalogue=True)
        course = store.regulations(store.find_programme("major")).by_code["CS201"]
        self.assertEqual((course.credits, course.name, course.description), (9, "Algorithms", "Sorting"))
        self.assertEqual(course.requires, published().by_code["CS201"].requires)
