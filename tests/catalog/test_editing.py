from unittest import mock

from studyplanner.catalog import store
from studyplanner.catalog.drafting.editing import find_area
from studyplanner.catalog.drafting.editors import DraftEditor
from studyplanner.curriculum.rules import AtLeast, CreditsPassed, Passed
from studyplanner.demo.samples import demo_regulations
from tests.catalog.factories import make_programme, programme_data
from tests.catalog.pages import EditingCase, text_of


class CourseTests(EditingCase):
    def test_a_course_is_added_with_its_prerequisites_typed_as_text(self):
        page = self.open("add_course")
        self.assert_saved(
            self.send(page, code="CS330", name="Graphics", credits="7,5", requires="CS101 and 6 credits")
        )
        course = self.rules.by_code["CS330"]
        self.assertEqual((course.credits, course.offered), (7.5, None))
        self.assertEqual(course.requires, AtLeast(2, (Passed("CS101"), CreditsPassed(6))))

    def test_a_new_course_without_a_season_is_not_offered(self):
        self.send(self.open("add_course"), code="OLD", name="Old", credits="0", offered=[])
        self.assertEqual(self.rules.by_code["OLD"].offered, ())

    def test_a_taken_code_is_refused(self):
        response = self.send(self.open("add_course"), code="CS101", name="Again", credits="6")
        self.assert_unsaved(response, "CS101 Programming has this code")

    def test_the_imports_problems_show_at_their_fields_all_at_once(self):
        response = self.send(self.open("edit_course", "CS310"), requires="CS21", credits="-1", excludes="X")
        self.assertEqual(set(response.context["form"].errors), {"requires", "credits", "excludes"})
        self.assert_unsaved(response, "CS21")

    def test_text_that_is_no_value_is_refused_at_its_field(self):
        values = {"requires": "CS101 and (", "credits": "NaN", "usual_term": "1.5", "years": "soon"}
        response = self.send(self.open("edit_course", "CS310"), **values)
        self.assertEqual(set(response.context["form"].errors), set(values))

    def test_a_course_that_can_no_longer_be_taken_is_told_at_once(self):
        response = self.send(self.open("edit_course", "CS400"), requires="60 credits")
        self.assertIn("CS400 Thesis can never be taken", text_of(self.client.get(response.url)))

    def test_the_keys_and_rules_of_a_whole_university_can_be_typed(self):
        rule = 'from term 3 and average of 2 and programme (cs*) and permission ("of the dean")'
        page = self.open("edit_course", "CS310")
        self.assert_saved(
            self.send(page, level="3", popularity="0.5", clashes="CS320", due_term="5", requires=rule)
        )
        course = self.rules.by_code["CS310"]
        self.assertEqual(
            (course.level, course.popularity, course.clashes, course.due_term), (3, 0.5, ("CS320",), 5)
        )
        self.publish()
        shown = text_of(self.open("course", "CS310"))
        for text in ("Meant for year3", "term of study 3 or later", "of the dean", "Due by term of study5"):
            self.assertIn(text.lower(), shown.lower())
        self.assertIn("Never in the same term as CS310", text_of(self.open("course", "CS320")))

    def test_a_removed_course_leaves_the_requirements_that_list_it(self):
        self.assert_saved(self.send(self.open("remove_course", "CS400")))
        self.assertNotIn("CS400", self.rules.by_code)
        self.assertEqual(find_area(self.rules, "Core").courses, ("CS101", "MA101", "CS201"))

    def test_a_prerequisite_is_not_removed_from_under_other_courses(self):
        self.assert_unsaved(self.send(self.open("remove_course", "CS201")), "CS310 Compilers needs it")

    def test_codes_with_slashes_and_commas_can_be_edited(self):
        odd = {"code": "A/B, #1", "name": "Odd", "credits": 1}
        make_programme(courses=[*programme_data()["courses"], odd])
        self.assert_saved(self.send(self.open("edit_course", odd["code"]), credits="2"))
        self.assert_saved(self.send(self.open("edit_course", "CS320"), excludes='"A/B, #1"'))
        self.assert_saved(self.send(self.open("edit_course", "CS320"), name="Data"))
        self.assertEqual(self.rules.by_code["CS320"].excludes, (odd["code"],))


class RequirementTests(EditingCase):
    def tree(self, areas=None):
        return [(a.name, self.tree(a.parts)) if a.parts else a.name for a in areas or self.rules.requirements]

    def add_tracks(self):
        self.assert_saved(self.send(self.open("add_requirement"), name="Data", courses="CS320", all="on"))
        page = self.open("add_group")
        self.assert_saved(self.send(page, name="Track", parts=["Electives", "Data"], choose="1"))

    def test_requirements_are_gathered_into_a_choice(self):
        self.programme = make_programme(standard_terms=9)
        self.add_tracks()
        self.assertEqual(self.tree(), ["Core", ("Track", ["Electives", "Data"])])
        self.assertEqual(find_area(self.rules, "Track").choose, 1)

    def test_an_unticked_part_stays_beside_its_group(self):
        self.add_tracks()
        self.assert_saved(self.send(self.open("edit_group", "Track"), parts=["Data"]))
        self.assertEqual(self.tree(), ["Core", ("Track", ["Data"]), "Electives"])

    def test_a_requirement_moves_into_a_group_and_keeps_its_place_when_renamed(self):
        self.add_tracks()
        self.assert_saved(self.send(self.open("edit_requirement", "Core"), parent="Track"))
        self.assert_saved(self.send(self.open("edit_requirement", "Data"), name="Storage"))
        self.assertEqual(self.tree(), [("Track", ["Electives", "Storage", "Core"])])

    def test_a_group_cannot_lie_inside_its_own_part(self):
        self.add_tracks()
        response = self.send(self.open("add_group"), name="Loop", parent="Track", parts=["Track"])
        self.assertIn("both above and below", text_of(response))

    def test_a_maximum_below_the_minimum_is_refused_as_in_a_file(self):
        response = self.send(self.open("edit_requirement", "Electives"), max_credits="3")
        self.assertEqual(list(response.context["form"].errors), ["max_credits"])

    def test_a_requirement_may_be_only_a_check_but_not_nothing(self):
        self.assert_unsaved(self.send(self.open("add_requirement"), name="Sport"), "List courses, or say")
        self.assert_saved(self.send(self.open("add_requirement"), name="Sport", check="A swim test"))
        self.assert_saved(self.send(self.open("edit_requirement", "Electives"), max_courses="2", free="on"))
        self.assertTrue(find_area(self.rules, "Sport").only_checks)
        electives = find_area(self.rules, "Electives")
        self.assertEqual((electives.max_courses, electives.free), (2, True))

    def test_the_last_requirement_stays(self):
        self.assert_saved(self.send(self.open("remove_requirement", "Electives")))
        self.assertIn("at least one", text_of(self.send(self.open("remove_requirement", "Core"))))
        self.assertEqual(self.tree(), ["Core"])


class SettingsTests(EditingCase):
    def test_a_renamed_season_keeps_its_courses(self):
        self.assert_saved(self.send(self.open("settings"), seasons="autumn, summer"))
        self.assertEqual(self.rules.by_code["CS101"].offered, ("autumn",))

    def test_a_season_that_courses_use_cannot_be_dropped(self):
        self.assert_unsaved(self.send(self.open("settings"), seasons="winter"), "CS320")

    def test_a_cap_below_the_thesis_is_reported_as_impossible(self):
        self.assert_saved(self.send(self.open("settings"), max_credits="6"))
        self.assertRegex(text_of(self.review()), "The degree is impossible.*Publish anyway")

    def test_optional_seasons_overlap_and_subjects_are_set_and_shown(self):
        values = {"seasons": "winter, summer, break", "optional_seasons": "break: 6", "max_transfer": "30"}
        self.assert_saved(self.send(self.open("settings"), overlap_courses="2", subjects="CS*", **values))
        self.assertIn("Optional seasons not set →becomes break: 6", text_of(self.open("draft")))
        self.publish()
        self.assertRegex(
            text_of(self.open("programme")), r"up to 6 credits.*Up to 30.*At most 2 courses.*CS\*"
        )

    def test_a_pass_grade_is_set_and_shown_if_it_is_on_the_scale(self):
        self.assert_unsaved(self.send(self.open("settings"), grades="A, B", pass_grade="C"), "not among")
        self.assert_saved(self.send(self.open("settings"), grades="A, B, C, D", pass_grade="c"))
        self.assertIn("Pass grade not set →becomes C", text_of(self.open("draft")))
        self.publish()
        self.assertRegex(text_of(self.open("programme")), r"Pass grade\s*C")

    def test_an_optional_season_needs_its_cap(self):
        self.assert_unsaved(self.send(self.open("settings"), optional_seasons="summer"), "with its cap")


class ConcurrentEditTests(EditingCase):
    def test_edits_of_different_things_are_both_kept(self):
        mine, theirs = self.open("edit_course", "CS310"), self.open("settings")
        self.assert_saved(self.send(theirs, name="Informatics"))
        self.assert_saved(self.send(mine, name="Translators"))
        self.assertEqual((self.rules.name, self.rules.by_code["CS310"].name), ("Informatics", "Translators"))

    def test_edits_of_different_fields_of_one_course_are_both_kept(self):
        page = self.open("edit_course", "CS310")
        self.assert_saved(self.send(page, credits="9", offered=["winter"]))
        self.assert_saved(self.send(page, name="Translators"))
        course = self.rules.by_code["CS310"]
        self.assertEqual((course.name, course.credits, course.offered), ("Translators", 9, ("winter",)))

    def test_a_clash_shows_the_other_value_and_keeps_what_was_typed(self):
        page = self.open("edit_course", "CS310")
        self.send(page, name="Theirs", credits="9")
        clash = self.send(page, name="Mine", description="Long text")
        self.assertIn("Someone changed this to “Theirs”", text_of(clash))
        self.assertEqual(self.rules.by_code["CS310"].name, "Theirs")
        self.assert_saved(self.send(clash))
        course = self.rules.by_code["CS310"]
        self.assertEqual((course.name, course.description, course.credits), ("Mine", "Long text", 9))

    def test_a_course_removed_meanwhile_can_be_put_back_whole(self):
        page, before = self.open("edit_course", "CS310"), self.rules.by_code["CS310"]
        self.assert_saved(self.send(self.open("remove_course", "CS310")))
        told = self.send(page)
        self.assertIn("Someone removed this", text_of(told))
        self.assert_saved(self.send(told))
        self.assertEqual(self.rules.by_code["CS310"], before)

    def test_a_save_during_the_review_is_not_overwritten(self):
        def check_slowly(editor, rules):
            make_programme(name="Informatics")
            return rules

        with mock.patch.object(DraftEditor, "checked", check_slowly):
            told = self.send(self.open("edit_course", "CS310"), name="Translators")
        self.assertIn("at the same moment", text_of(told))
        self.assert_saved(self.send(told))
        self.assertEqual((self.rules.name, self.rules.by_code["CS310"].name), ("Informatics", "Translators"))


class UntouchedFormTests(EditingCase):
    def test_saving_any_form_of_the_demo_untouched_changes_nothing(self):
        self.programme = store.save_programme(demo_regulations(), self.programme.admins.get()).programme
        pages = [
            ("settings",),
            ("inferred",),
            ("edit_group", "Specialisation"),
            *(("edit_requirement", name) for name in ("Electives", "Ethics and society", "Data engineering")),
            *(("edit_course", code) for code in ("CS102", "CS135", "CS290", "CS340", "CS380", "DA340")),
        ]
        for page in pages:
            with self.subTest(page):
                self.assert_saved(self.send(self.open(*page)))
                self.assertIsNone(self.editor.draft)
