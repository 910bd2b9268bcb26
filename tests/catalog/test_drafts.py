from django.urls import reverse

from studyplanner.catalog import store
from studyplanner.catalog.models import Catalogue, Draft, Programme
from studyplanner.catalog.reviewing.effects import effects_of
from tests.catalog.factories import (
    catalogue_data,
    make_admin,
    make_programme,
    make_university,
    programme_file,
    university_data,
)
from tests.catalog.pages import CatalogueCase, EditingCase, published, text_of


class DraftTests(EditingCase):
    def test_students_see_an_edit_only_once_it_is_published(self):
        self.send(self.open("edit_course", "CS310"), name="Translators")
        self.send(self.open("settings"), max_credits="18")
        self.assertNotContains(self.open("courses"), "Translators")
        self.assertContains(self.open("manage_courses"), "Translators")
        self.publish()
        self.assertContains(self.open("courses"), "Translators")
        snapshot = store.find_programme("cs").snapshot
        self.assertEqual((snapshot.revision, Draft.objects.count()), (2, 0))
        self.assertEqual(snapshot.summary, "Changed CS310 Translators and Changed the settings")

    def test_the_review_shows_values_the_longer_degree_and_both_plans(self):
        self.send(self.open("edit_course", "CS201"), offered=["winter"])
        self.assertRegex(
            text_of(self.review()),
            "needs at least 4 terms.*Until now: A new student can finish in 3 terms.*With the rules in force"
            ".*2 · summer.*CS201.*With the draft.*3 · winter.*CS201.*Offered in every term →becomes winter",
        )

    def test_a_course_moved_out_of_its_usual_season_clashes_with_the_official_plan(self):
        self.send(self.open("edit_course", "MA101"), offered=["summer"])
        self.assertIn(
            "has MA101 Discrete Mathematics in term 1 (winter), but it runs in summer", text_of(self.review())
        )

    def test_the_official_plans_load_counts_what_every_student_takes_once(self):
        def is_above_the_cap(*requirements, **of_a3):
            courses = [{"code": f"A{n}", "credits": 6, "usual_term": 1} for n in (1, 2, 3)]
            self.programme = make_programme(
                courses=[*courses[:2], courses[2] | of_a3], requirements=requirements
            )
            return "above the cap" in text_of(self.open("manage"))

        def every(*courses, **keys):
            return {"name": courses[0], "courses": courses, "all": True, **keys}

        tracks = {"name": "Track", "choose": 1, "parts": [every("A1", "A2"), every("A3")]}
        found = {
            "pattern": is_above_the_cap(every("A*")),
            "tracks": is_above_the_cap(tracks),
            "excepted": is_above_the_cap(every("*", **{"except": ["A3"]})),
            "equivalent": is_above_the_cap(every("A1", "A2", "A3"), equivalent=["A2"]),
        }
        self.assertEqual([case for case, warned in found.items() if warned], ["pattern"])

    def test_the_plan_that_is_shown_has_the_length_that_is_told(self):
        courses = [{"code": f"A{n}", "credits": 6, "usual_term": n} for n in (1, 2, 3, 4)]
        self.programme = make_programme(courses=courses, requirements=None, standard_terms=4)
        self.send(self.open("settings"), description="Unhurried")
        effect = self.review().context["effects"][0]["after"]
        self.assertEqual(
            (effect["outlook"]["text"], len(effect["terms"])), ("A new student can finish in 2 terms.", 2)
        )

    def test_a_code_or_name_that_differs_only_in_case_or_spacing_is_taken(self):
        for code in ("cs101", "CS 101"):
            refused = self.send(self.open("add_course"), code=code, name="Twin", credits="6")
            self.assert_unsaved(refused, "CS101 Programming has this code")
        refused = self.send(self.open("add_requirement"), name="core", courses="CS101")
        self.assert_unsaved(refused, "Another requirement has this name")
        twins = [{"code": code, "credits": 6} for code in ("A1", "a1")]
        preview = self.preview(programme_file(courses=twins, requirements=None), "cs.json")
        self.assertIn('differs from "A1" only in letter case', text_of(preview))

    def test_errors_name_things_as_the_forms_do(self):
        refused = self.send(self.open("settings"), seasons="winter")
        self.assert_unsaved(refused, "CS320 Databases: “Offered in” must be one of winter")
        refused = self.send(self.open("edit_requirement", "Electives"), max_credits="3")
        self.assert_unsaved(refused, "“At most, in credits” is below “At least, in credits”.")
        refused = self.send(self.open("edit_course", "CS310"), requires="CS101 and")
        self.assert_unsaved(refused, "The rule ends where a course should follow.")

    def test_a_short_list_of_compulsory_courses_leaves_out_a_retired_equivalent(self):
        courses = [
            {"code": "NEW", "credits": 6},
            {"code": "OLD", "credits": 6, "offered": [], "equivalent": ["NEW"]},
        ]
        areas = [{"name": "Core", "courses": ["OLD", "NEW"], "all": True}]
        make_programme(courses=courses, requirements=areas)
        for page in (
            self.open("manage"),
            self.preview(programme_file(courses=courses, requirements=areas), "a.json"),
        ):
            self.assertIn("Compulsory: NEW.", text_of(page))

    def test_a_retired_equivalent_is_not_among_the_compulsory_courses(self):
        courses = [{"code": f"A{n}", "credits": 6} for n in range(5)]
        old = {"code": "OLD", "credits": 6, "offered": [], "equivalent": ["A1"]}
        core = {"name": "Core", "courses": ["A*"], "all": True}
        self.programme = make_programme(courses=[*courses, old], requirements=[core])
        self.assertIn("the 5 courses that it lists", text_of(self.open("manage")))
        self.assertEqual(
            ["Compulsory" in text_of(self.open("course", c)) for c in ("A1", "OLD")], [True, False]
        )

    def test_effects_are_not_shown_for_a_draft_that_has_changed_since(self):
        self.send(self.open("edit_course", "CS201"), offered=["winter"])
        self.review()
        make_programme(max_credits=18)
        self.assertIn("Work out the effects", text_of(self.open("draft")))

    def test_what_was_published_meanwhile_is_kept(self):
        self.send(self.open("edit_course", "CS310"), credits="9")
        self.send(self.open("edit_requirement", "Electives"), min_credits="9")
        make_programme(max_credits=18)
        self.publish()
        rules = published()
        self.assertEqual(
            (rules.max_credits, rules.by_code["CS310"].credits, rules.requirements[1].min_credits), (18, 9, 9)
        )

    def test_an_edit_that_the_publisher_has_not_seen_is_not_published(self):
        self.send(self.open("edit_course", "CS310"), credits="9")
        page = self.open("draft")
        self.send(self.open("settings"), max_credits="6")
        self.assertIn(
            "changed while you were looking", text_of(self.client.get(self.send(page, publish="").url))
        )
        self.assertEqual(store.find_programme("cs").revision, 1)

    def test_edits_are_undone_one_by_one_or_discarded(self):
        for credits in ("7", "8", "9"):
            self.send(self.open("edit_course", "CS310"), credits=credits)
        self.send(self.open("draft"), undo="")
        self.assertEqual(self.rules.by_code["CS310"].credits, 8)
        self.send(self.open("draft"), discard="")
        self.assertEqual((self.rules, Draft.objects.count()), (published(), 0))

    def test_inferred_facts_are_shown_and_can_be_corrected(self):
        page = self.open("inferred")
        self.assertRegex(
            text_of(page), "first digit.*from the requirements: CS.*CS400 Thesis Thesis or capstone"
        )
        refused = self.send(page, **{"level.CS310": "99"})
        self.assertEqual(list(refused.context["form"].errors), ["level.CS310"])
        self.assert_saved(self.send(page, subjects="MA*", **{"level.CS310": "2", "usual_term.CS320": "2"}))
        self.assertRegex(
            text_of(self.open("inferred")), r"As stated: MA\*.*gives it level 2.*has it in term 2"
        )


class BeginningTests(EditingCase):
    def test_a_programme_is_built_from_nothing_and_stays_hidden_until_it_is_whole(self):
        page = self.client.get(reverse("catalog:new_programme"))
        self.assertIn(
            "has the code “cs”",
            text_of(self.send(page, code="cs", name="X", seasons="a", max_credits="6")),
        )
        self.assert_saved(self.send(page, code="art", name="Art", seasons="fall, spring", max_credits="12"))
        self.programme = Draft.objects.get()
        self.assertIn(
            "at least one course", text_of(self.client.get(self.send(self.review(), publish="").url))
        )
        self.assert_saved(self.send(self.open("add_course"), code="A1", name="Drawing", credits="6"))
        self.assert_saved(self.send(self.open("add_requirement"), name="Core", courses="A1", all="on"))
        self.assertIn("can finish in 1 term", text_of(self.review()))
        self.assertFalse(Programme.objects.filter(code="art").exists())
        self.publish()
        self.assertEqual([course.name for course in published("art").courses], ["Drawing"])

    def test_every_page_opens_on_an_empty_draft_with_or_without_a_catalogue(self):
        make_university()
        for keys in ({"seasons": "fall", "max_credits": "6"}, {"catalogue": "uni"}):
            self.assert_saved(
                self.send(self.client.get(reverse("catalog:new_programme")), code="a", name="A", **keys)
            )
            self.programme = Draft.objects.latest("pk")
            for route in ("manage", "manage_courses", "inferred", "settings", "add_course", "download_draft"):
                with self.subTest(keys=keys, route=route):
                    self.assertEqual(self.open(route).status_code, 200)
            self.assertNotIn("Work out the effects", text_of(self.review()))

    def test_a_draft_of_a_new_programme_is_its_authors(self):
        self.send(
            self.client.get(reverse("catalog:new_programme")),
            code="a",
            name="A",
            seasons="x",
            max_credits="6",
        )
        self.programme = Draft.objects.get()
        self.client.force_login(make_admin(email="other@example.org"))
        self.assertEqual(self.open("manage").status_code, 403)

    def test_the_next_version_is_proposed_a_name_and_leaves_this_one_as_it_is(self):
        self.programme = old = make_programme(version="2025/26")
        self.assert_saved(self.send(self.open("next_version")))
        self.programme = Draft.objects.get()
        self.send(self.open("settings"), max_credits="18")
        self.assertEqual(store.find_programme("cs"), old)
        self.publish()
        self.assertEqual((published().version, published().max_credits), ("2026/27", 18))
        self.assertEqual(store.regulations(store.find_programme("cs", "2025/26")).max_credits, 12)


class CatalogueDraftTests(CatalogueCase):
    def test_a_course_edit_shows_which_programmes_it_breaks_and_then_reaches_them_all(self):
        self.assert_saved(self.send(self.open("edit_course", "CS400"), offered=[]))
        page = self.review()
        self.assertRegex(
            text_of(page), "would break 1 of 2 programmes. Major Breaks The degree is impossible"
        )
        self.assertIsNone(published("major").by_code["CS400"].offered)
        self.send(page, publish="")
        self.assertEqual([published(code).by_code["CS400"].offered for code in ("major", "minor")], [(), ()])

    def test_what_breaks_is_told_before_all_programmes_are_checked(self):
        self.send(self.open("edit_course", "CS400"), offered=[])
        first = next(effects_of(self.editor, lambda *progress: None))
        self.assertEqual(
            (first["complete"], [each["name"] for each in first["programmes"]]), (False, ["Major"])
        )

    def test_a_minor_that_becomes_impossible_counts_as_broken(self):
        for route, keys in (("remove_course", {}), ("edit_course", {"excludes": "CS101"})):
            with self.subTest(route):
                self.assert_saved(self.send(self.open(route, "MA201"), **keys))
                page = self.review()
                self.assertRegex(
                    text_of(page), "would break 1 of 2 programmes. Minor in Mathematics Breaks.*with Major"
                )
                self.send(page, discard="")

    def test_a_minor_is_tried_alone_where_there_is_no_degree(self):
        store.delete_programme(store.find_programme("major"))
        self.send(self.open("edit_course", "MA201"), credits="9")
        self.assertIn("was not found to break", text_of(self.review()))
        self.send(self.open("edit_course", "MA201"), offered=[])
        self.assertIn("would break 1 of 1", text_of(self.review()))

    def test_a_programme_that_stays_impossible_is_named(self):
        make_university({"catalogue.yaml": catalogue_data(CS400={"offered": []})})
        self.send(self.open("edit_course", "CS310"), credits="9")
        self.assertIn("Major Stays impossible", text_of(self.review()))

    def test_a_removed_course_that_is_restored_is_as_it_was_in_every_programme(self):
        self.programme = store.find_programme("major")
        self.send(self.open("edit_course", "CS400"), name="Our thesis")
        self.publish()
        self.programme, before = self.catalogue, [published(code) for code in ("major", "minor")]
        for code in ("CS400", "MA201"):
            self.send(self.open("remove_course", code))
            self.publish()
        self.client.post(reverse("catalog:restore", args=[self.catalogue.manage_path, 1]))
        self.assertRegex(text_of(self.review()), "Major Possible again")
        self.publish()
        self.assertEqual([published(code) for code in ("major", "minor")], before)

    def test_a_course_returns_also_once_the_revisions_that_had_it_are_deleted(self):
        before = published("major")
        make_university({"catalogue.yaml": catalogue_data(CS400=None)})
        store.find_programme("major").snapshots.filter(revision=1).delete()
        make_university({"catalogue.yaml": catalogue_data()})
        self.assertEqual(published("major"), before)

    def test_a_course_that_a_programme_retired_itself_stays_retired_and_the_page_says_why(self):
        files = university_data()
        own = [{"code": "CS400", "offered": []}, {"code": "OLD", "credits": 6, "offered": []}]
        make_university(files | {"major.yaml": files["major.yaml"] | {"courses": own}})
        make_university({"catalogue.yaml": catalogue_data(CS400=None)})
        make_university({"catalogue.yaml": catalogue_data(OLD={"credits": 6})})
        self.assertEqual([published("major").by_code[code].offered for code in ("CS400", "OLD")], [(), ()])
        self.programme = store.find_programme("major")
        self.assertIn("The catalogue offers CS400 Thesis, but", text_of(self.open("manage")))

    def test_a_change_that_a_programme_cannot_read_is_not_published(self):
        self.assert_saved(self.send(self.open("edit_course", "MA201"), requires='MA101 and average of "B"'))
        page = self.review()
        self.assertIn("could no longer be read", text_of(page))
        self.send(page, publish="")
        self.assertEqual((Catalogue.objects.get().revision, Draft.objects.count()), (1, 1))

    def test_a_programme_overrides_a_course_and_follows_the_catalogue_again(self):
        self.programme = store.find_programme("minor")
        self.assert_saved(self.send(self.open("edit_course", "CS101"), credits="9"))
        self.publish()
        self.assertEqual(
            store.find_programme("minor").snapshot.data["courses"], [{"code": "CS101", "credits": 9}]
        )
        self.assertIn("the catalogue says: Credits6", text_of(self.open("edit_course", "CS101")))
        self.assert_saved(self.send(self.open("remove_course", "CS101")))
        self.assertEqual(self.rules.by_code["CS101"].credits, 6)

    def test_a_programmes_draft_follows_a_catalogue_that_is_published_meanwhile(self):
        self.programme = store.find_programme("major")
        self.send(self.open("edit_course", "CS310"), name="Translators")
        make_university({"catalogue.yaml": catalogue_data(CS310={"credits": 9})})
        self.assertEqual([list(change.values) for change in self.editor.changes], [["name"]])
        self.publish()
        course = published("major").by_code["CS310"]
        self.assertEqual((course.name, course.credits), ("Translators", 9))

    def test_a_programme_moves_onto_a_catalogue_and_keeps_only_what_differs(self):
        self.programme = make_programme()
        store.add_admin(self.programme, self.admin)
        self.assert_saved(self.send(self.open("settings"), catalogue="uni"))
        self.publish()
        moved = store.find_programme("cs")
        self.assertEqual((moved.catalogue, moved.courses.count(), moved.course_count), (self.catalogue, 0, 7))

    def test_a_season_added_to_a_programme_brings_the_catalogues_offerings(self):
        make_university({"catalogue.yaml": catalogue_data(MA201={"offered": ["break"]})})
        self.programme = store.find_programme("major")
        self.assert_saved(self.send(self.open("settings"), seasons="winter, summer, break"))
        self.assertEqual(self.rules.by_code["MA201"].offered, ("break",))

    def test_the_admin_of_one_of_its_programmes_cannot_edit_it(self):
        self.client.force_login(make_admin(store.find_programme("major"), email="other@example.org"))
        for route in (("manage",), ("edit_course", "CS101"), ("draft",), ("reupload",), ("delete",)):
            self.assertEqual(self.open(*route).status_code, 403)

    def test_it_has_no_requirements_to_edit(self):
        self.assertEqual(self.open("add_requirement").status_code, 404)

    def test_it_is_deleted_only_once_no_programme_uses_it(self):
        self.assertIn("It cannot be deleted while", text_of(self.send(self.open("delete"), code="uni")))
        for programme in Programme.objects.all():
            store.delete_programme(programme)
        self.assert_saved(self.send(self.open("delete"), code="uni"))
        self.assertFalse(Catalogue.objects.exists())

    def test_anyone_finds_its_programmes_and_which_of_them_list_a_course(self):
        self.client.logout()
        found = text_of(
            self.client.get(reverse("catalog:programmes"), {"q": "mathem minor", "catalogue": "uni"})
        )
        self.assertRegex(found, "1 programme Minor in Mathematics")
        page = self.client.get(reverse("catalog:catalogue_course", args=[self.catalogue.pk, "MA101"]))
        self.assertIn("Counts toward MajorMinor in Mathematics", text_of(page))
