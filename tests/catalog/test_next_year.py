"""Converting files again, onto what admins have made of the last ones."""

from django.urls import reverse

from studyplanner.catalog import store
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.models import Draft, Programme
from studyplanner.catalog.reviewing.doubts import open_doubts
from tests.catalog.factories import make_university
from tests.catalog.pages import text_of
from tests.catalog.published import COURSES, OTHER_READING, ROWS, PublishedCase, degree, table
from tests.curriculum.converting.pages import invented

LONGER = ROWS + "> [ART 202] | Glass |"
MUSIC = {"music.csv": b"Subject,Number,Title,Hours,Description\nMUS,101,Song,3,Prerequisite: ART 101.\n"}


class NextYearTests(PublishedCase):
    def setUp(self):
        super().setUp()
        self.convert(table() | degree())
        self.answer("ART 201", "Pick this one")
        self.answer("ART 099", "Pick this one")
        self.edit("ART 301", requires='"ART 103"', credits="4")
        self.publish()

    def course(self, code):
        return self.editor.rules.by_code[code]

    def test_the_same_files_change_nothing_and_ask_nothing_twice_over(self):
        for _year in range(2):
            self.convert(table() | degree())
            self.assertEqual((self.editor.changes, self.in_doubt()), ([], set()))
            self.assertEqual([each.changes for each in self.editor.bundled_editors], [[]])
            self.publish()

    def test_only_changed_words_are_asked_about_again(self):
        glass = ("Glass", 3, "Heat. Prerequisite: ART 201 and ART 103 or ART 101.")
        self.convert(
            table(
                {
                    "201": ("Printmaking", 4, "New ink. Prerequisite: ART 101 and ART 102 or ART 103."),
                    "202": glass,
                }
            )
        )
        self.assertEqual((self.course("ART 201").credits, self.rule("ART 201")), (4, OTHER_READING))
        self.assertEqual(self.in_doubt(), {"ART 202"})

    def test_an_edit_that_new_words_replace_is_offered_back_until_it_is_answered(self):
        files = table({"301": ("Studio", 3, "Work. Prerequisite: ART 202.")})
        self.convert(files)
        self.assertEqual((self.rule("ART 301"), self.course("ART 301").credits), ("ART 202", 4))
        self.publish()
        self.convert(files)
        self.answer("ART 301", "Pick this one")
        self.assertEqual((self.rule("ART 301"), self.in_doubt()), ("ART 103", set()))

    def test_an_edited_size_that_the_files_change_is_offered_back(self):
        self.convert(
            table({"301": ("Studio", 6, "Work. Prerequisite: ART 101 or ART 102, ART 103 recommended.")})
        )
        self.assertEqual((self.rule("ART 301"), self.course("ART 301").credits), ("ART 103", 6))
        self.answer("ART 301", "Pick this one")
        self.assertEqual(self.course("ART 301").credits, 4)

    def test_an_edit_that_was_taken_back_is_offered_again_when_it_is_replaced_again(self):
        for hours in (6, 8):
            self.convert(table({"301": ("Studio", hours, COURSES["301"][2])}))
            self.answer("ART 301", "Pick this one")
            self.assertEqual(self.course("ART 301").credits, 4)

    def test_an_edit_that_is_offered_back_outlasts_a_further_change(self):
        for hours in (6, 8):
            self.convert(table({"301": ("Studio", hours, COURSES["301"][2])}))
        self.answer("ART 301", "Pick this one")
        self.assertEqual(self.course("ART 301").credits, 4)

    def test_an_accepted_guess_is_asked_about_again_if_it_changes(self):
        self.convert(table({"400": ("Show", "", "Work.")}))
        self.answer("ART 400", "Accept")
        larger = {number: (name, 4, text) for number, (name, _hours, text) in COURSES.items()}
        self.convert(table(larger | {"400": ("Show", "", "Work.")}))
        self.assertEqual((self.course("ART 400").credits, self.in_doubt()), (4, {"ART 400"}))

    def test_a_course_that_rests_for_a_year_keeps_its_answer(self):
        rule = self.rule("ART 202")
        for files, offered in ((table({"202": None}), ()), (table({"202": None}), ()), (table(), None)):
            self.convert(files)
            self.assertEqual((self.course("ART 202").offered, self.rule("ART 202")), (offered, rule))
            self.assertEqual(self.in_doubt(), set())

    def test_a_dropped_course_is_retired_and_comes_back_but_one_added_here_stays(self):
        self.press(self.open("add_course"), "Save", code="ART 500", name="Thesis", credits="6")
        preview = self.preview(table({"302": None}))
        self.assertIn("The files lack 1 course: ART 302", text_of(preview))
        self.press(preview, "Put it into a draft")
        self.assertEqual([c.code for c in self.editor.rules.courses if c.offered == ()], ["ART 302"])
        self.convert(table())
        self.assertIsNone(self.course("ART 302").offered)

    def test_one_departments_file_leaves_the_others_and_can_name_their_courses(self):
        self.convert(MUSIC, self.editor)
        self.assertEqual([change.key for change in self.editor.changes], ["MUS 101"])
        self.assertEqual((self.rule("MUS 101"), self.in_doubt()), ("ART 101", set()))

    def test_a_missing_course_that_the_files_now_have_takes_its_name_and_size(self):
        self.convert(table({"099": ("Basics", 1, "First steps.")}))
        self.assertEqual((self.course("ART 099").name, self.course("ART 099").credits), ("Basics", 1))

    def test_a_new_page_changes_the_requirements_and_keeps_the_settings(self):
        editor = editor_for(Programme.objects.get())
        self.press(self.open("settings", editor=editor), "Save", max_credits="9")
        self.publish(editor)
        self.convert(degree(LONGER))
        self.publish(editor)
        rules = store.regulations(Programme.objects.get())
        self.assertEqual(rules.max_credits, 9)
        self.assertTrue(any("ART 202" in area.courses for area in rules.areas()))

    def test_an_edited_requirement_that_the_page_has_dropped_is_reported(self):
        editor = editor_for(Programme.objects.get())
        (choice,) = (area for area in editor.rules.areas() if "ART 102" in area.courses)
        self.press(self.open("edit_requirement", choice.name, editor=editor), "Save", min_courses="2")
        review = self.convert(degree("[ART 101] | Drawing | 3"))
        self.assertIn(f"“{choice.name}” was edited here", text_of(review))

    def edit_choice(self, **values):
        editor = editor_for(Programme.objects.get())
        (choice,) = (area for area in editor.rules.areas() if "ART 102" in area.courses)
        self.press(self.open("edit_requirement", choice.name, editor=editor), "Save", **values)

    def choices(self):
        areas = editor_for(Programme.objects.get()).rules.areas()
        return {area.name: area.courses for area in areas if "ART 102" in area.courses}

    def test_a_renamed_requirement_follows_the_page_and_is_not_doubled(self):
        self.edit_choice(name="Basics")
        self.convert(degree(LONGER))
        self.assertEqual(self.choices(), {"Basics": ("ART 102", "ART 103", "ART 202")})

    def test_an_edit_of_a_requirement_that_the_page_has_changed_is_asked_about(self):
        self.edit_choice(max_courses="2")
        self.assertIn("The edit still stands", text_of(self.convert(degree(LONGER))))

    def test_a_removed_requirement_comes_back_only_if_the_page_changes_it_and_then_says_so(self):
        editor = editor_for(Programme.objects.get())
        self.press(self.open("remove_requirement", *self.choices(), editor=editor), "Remove")
        self.convert(degree())
        self.assertEqual(self.choices(), {})
        self.assertIn("was removed here", text_of(self.convert(degree(LONGER))))
        self.assertEqual(len(self.choices()), 1)

    def test_what_a_degree_publishes_while_next_years_files_wait_is_kept(self):
        self.convert(table() | degree(LONGER))
        editor = editor_for(Programme.objects.get())
        self.press(self.open("settings", editor=editor), "Save", max_credits="9")
        self.publish(editor)
        self.edit("ART 101", name="Sketching")
        self.publish()
        self.assertEqual(store.regulations(Programme.objects.get()).max_credits, 9)
        self.assertEqual(list(self.choices().values()), [("ART 102", "ART 103", "ART 202")])

    def test_a_form_left_open_in_that_draft_does_not_take_back_what_the_degree_has_published(self):
        self.convert(table() | degree(LONGER))
        form = self.open("settings", editor=self.editor.bundled_editors[0])
        editor = editor_for(Programme.objects.get())
        self.press(self.open("settings", editor=editor), "Save", max_credits="9")
        self.publish(editor)
        self.press(form, "Save", name="Fine Art")
        self.assertEqual(
            [(rules.name, rules.max_credits) for rules in self.editor.bundled], [("Fine Art", 9)]
        )

    def test_a_requirement_renamed_in_a_degrees_older_draft_takes_nothing_from_next_years_page(self):
        self.edit_choice(name="Basics")
        self.convert(table() | degree(LONGER + "\nA portfolio must be handed in. |"))
        self.publish()
        self.publish(editor_for(Programme.objects.get()))
        self.assertEqual(self.choices(), {"Basics": ("ART 102", "ART 103", "ART 202")})
        checks = [area.check for area in store.regulations(Programme.objects.get()).areas()]
        self.assertIn("A portfolio", "".join(checks))

    def test_a_degrees_older_draft_does_not_bring_back_last_years_review(self):
        editor = editor_for(Programme.objects.get())
        self.press(self.open("settings", editor=editor), "Save", max_credits="9")
        self.convert(table() | degree(ROWS + "A portfolio must be handed in. |"))
        self.publish()
        self.publish(editor)
        editor = editor_for(Programme.objects.get())
        self.assertEqual(editor.rules.max_credits, 9)
        self.assertIn("A portfolio", "".join(doubt.text for doubt in open_doubts(editor)))

    def test_files_are_read_again_if_the_draft_that_they_were_read_with_is_discarded(self):
        self.convert(MUSIC, self.editor)
        preview = self.preview(table())
        self.press(self.open("draft"), "Discard")
        self.assertIn("have changed since", text_of(self.finished(preview)))
        self.press(self.finished(self.press(preview, "Put it into a draft")), "Put it into a draft")
        self.assertEqual((bool(self.editor.draft), self.editor.changes), (True, []))

    def test_a_page_waits_in_the_draft_that_has_its_courses(self):
        self.convert(MUSIC, self.editor)
        self.convert(degree(ROWS + "[MUS 101] | Song | 3", "Music, BA"))
        (music,) = self.editor.bundled
        self.assertEqual(music.by_code["MUS 101"], self.course("MUS 101"))

    def test_an_update_of_a_degree_takes_no_course_from_its_catalogues_draft(self):
        self.convert(MUSIC, self.editor)
        self.convert(degree(), editor_for(Programme.objects.get()))
        self.assertEqual(editor_for(Programme.objects.get()).changes, [])

    def test_a_version_keeps_last_years_rules_beside_the_new_ones(self):
        last = Programme.objects.get()
        preview = self.preview(degree(LONGER))
        self.press(self.press(preview, "Preview again", version="2030"), "Put it into a draft")
        self.publish(editor_for(Draft.objects.get()))
        self.assertEqual(store.find_programme(last.code).version, "2030")
        self.assertEqual(Programme.objects.get(pk=last.pk).snapshot_id, last.snapshot_id)


class RegroupingTests(PublishedCase):
    """The page turns two compulsory lists into concentrations, of which students choose one, or back."""

    def page(self, kind=""):
        lists = {"Glass": "[ART 102]\n[ART 202]", "Print": "[ART 103]\n[ART 201]"}
        more = "".join(f"<h2>{name} {kind}</h2>{invented.table(rows)}" for name, rows in lists.items())
        return degree("[ART 101] | Drawing | 3", more=more)

    def begin(self, kind=""):
        self.convert(table() | self.page(kind))
        self.publish()

    @property
    def degree(self):
        return editor_for(Programme.objects.get())

    def tree(self):
        return {area.name: (area.choose, len(area.parts)) for area in self.degree.rules.areas()}

    def group(self, name, *parts):
        self.press(self.open("add_group", editor=self.degree), "Save", name=name, parts=parts)

    def test_areas_follow_the_page_into_a_new_choice(self):
        self.begin()
        self.convert(self.page("Concentration"))
        core, choice = self.degree.rules.requirements
        self.assertEqual((core.name, choice.choose), ("Core", 1))
        self.assertEqual([part.courses[0] for part in choice.parts], ["ART 102", "ART 103"])

    def test_areas_leave_a_choice_that_the_page_drops(self):
        self.begin("Concentration")
        self.convert(self.page())
        self.assertEqual(list(self.tree().values()), [(None, 0)] * 3)

    def test_an_admins_group_stays_while_the_page_moves_nothing(self):
        self.begin()
        self.group("Crafts", "Glass", "Print")
        self.convert(self.page())
        self.assertEqual(self.tree()["Crafts"], (None, 2))
        self.assertFalse(any(doubt.is_edit for doubt in open_doubts(self.degree)))

    def test_an_area_that_both_have_moved_follows_the_page_and_is_asked_about(self):
        self.begin()
        self.group("Crafts", "Core", "Glass")
        review = self.convert(self.page("Concentration"))
        self.assertEqual(self.tree()["Crafts"], (None, 1))
        self.assertIn((1, 2), self.tree().values())
        self.assertEqual(text_of(review).count("the page has moved it elsewhere"), 1)


class OtherBeginningsTests(PublishedCase):
    def test_courses_known_only_from_rows_follow_the_pages_and_close_no_range(self):
        def pages(hours):
            rows = (
                f"[ART 101] | Drawing | {hours}\nSelect one of the following: | 3\n> [ART 200] to [ART 499] |"
            )
            return degree(rows) | degree("[ART 201] | Print | 3\n[ART 202] | Glass | 3", "Craft, BA")

        self.convert(pages(3))
        self.publish()
        self.convert(pages(3))
        self.assertEqual([each.changes for each in self.editor.bundled_editors], [[], []])
        self.convert(dict([next(iter(pages(3).items()))]))
        self.assertEqual([each.changes for each in self.editor.bundled_editors], [[], []])
        self.convert(pages(4))
        self.assertEqual(self.editor.rules.by_code["ART 101"].credits, 4)

    def test_only_a_table_is_said_to_have_no_prerequisites(self):
        preview = self.preview(
            {"elm.csv": b"Subject,Number,Title,Hours\nART,101,Drawing,3\nART,102,Colour,3\n"}
        )
        self.assertIn("name it under Columns", text_of(preview))
        self.press(preview, "Put it into a draft")
        self.assertNotIn("No prerequisites", text_of(self.preview(degree(), self.editor)))

    def test_a_catalogue_that_came_as_a_file_keeps_its_rules_where_the_words_are_the_same(self):
        words = "Prerequisite: ART 101 and ART 102 or ART 103."
        courses = [
            {"code": "ART 101", "credits": 3},
            {"code": "ART 102", "credits": 3, "offered": []},
            {"code": "ART 103", "credits": 3, "requires": ["ART 101"], "source": "Prerequisite: ART 101."},
            {"code": "ART 201", "credits": 3, "requires": ["ART 101"], "source": words},
            {"code": "ART 302", "credits": 3, "requires": ["ART 101"]},
        ]
        make_university({"catalogue.yaml": {"format": 1, "courses": courses}}, user=self.admin)
        self.convert(table(), self.editor)
        self.assertIsNone(self.editor.rules.by_code["ART 102"].offered)
        self.assertEqual((self.rule("ART 103"), self.rule("ART 201")), ("", "ART 101"))
        self.assertEqual(self.rule("ART 302"), "ART 201 or ART 099")
        self.answer("ART 302", "Pick this one")
        self.assertEqual(self.rule("ART 302"), "ART 101")

    def test_files_count_as_new_after_a_revision_from_before_them_is_restored(self):
        courses = [{"code": "ART 101", "credits": 5}]
        make_university({"catalogue.yaml": {"format": 1, "courses": courses}}, user=self.admin)
        converted = []
        for _attempt in range(2):
            self.convert(table(), self.editor)
            converted.append(self.editor.rules)
            self.publish()
            self.client.post(reverse("catalog:restore", args=[self.editor.pk, 1]))
            self.publish()
        self.assertEqual(*converted)
