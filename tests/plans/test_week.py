"""A term as a week: what it shows, what can be changed on it, and what it means for the board."""

from datetime import date, datetime

import vobject
from django.test import Client

from studyplanner.curriculum.timetable import DAY, BusyTime
from tests.plans.support import BEST, WINTER_2027, make_degree, make_open_degree
from tests.plans.weeks import APPROVED_CLASH, CLASHING, SUMMER, SUMMER_2028, WINTER, WeekTest, without

USUAL = ["CS101 lab A", "CS101 lecture 1", "MA101 lecture 1"]
DATES = {"first": "2027-10-04", "last": "2027-10-17"}


class WithoutTimetableTests(WeekTest):
    def test_nothing_of_weeks_shows(self):
        self.ask()
        self.assertNotContains(self.page(course="CS101", term=1), "/week/")
        self.assertNotContains(self.client.get(self.url("edit")), "may overlap")
        self.assertNotIn("sections", self.export().content.decode())
        for route in ("week", "calendar"):
            self.assertRedirects(self.client.get(self.url(route, WINTER_2027)), self.url())


class NamelessCourseTests(WeekTest):
    def test_its_code_is_shown_once(self):
        areas = [{"name": "Core", "courses": ["A", "B"], "all": True}]
        courses = [{"code": "A", "credits": 5}, {"code": "B", "name": "Botany", "credits": 5}]
        self.programme = make_degree(code="bare", courses=courses, requirements=areas)
        self.publish(["A lecture 1 Mon 10:00 12:00", "B lecture 1 Tue 10:00 12:00"])
        self.ask()
        self.assertContains(self.week(), '<span class="title">', count=1)


class SectionTests(WeekTest):
    def setUp(self):
        self.publish(WINTER)
        self.publish(SUMMER, "summer")
        self.ask()

    def test_the_week_has_the_fewest_days_and_then_the_fewest_gaps(self):
        self.assertEqual(self.attended(), USUAL)
        self.assertContains(self.page(), self.url("week", WINTER_2027))
        days = {
            day: [(block.times, block.rooms) for block, _listed in blocks]
            for day, blocks in self.week().context["days"]
            if blocks
        }
        monday = [("10:00–12:00", "Aula"), ("12:00–14:00", "Cellar")]
        self.assertEqual(days, {"Monday": monday, "Tuesday": [("10:00–12:00", "")]})

    def test_a_section_switches_to_any_that_fits_and_to_no_other(self):
        switches = self.week(course="CS101", kind="lab").context["switches"]
        self.assertEqual([each.listed.section.name for each in switches if each.obstacle], ["C"])
        for name in "BDA":
            self.choose(f"CS101 lab {name}")
            self.assertIn(f"CS101 lab {name}", self.attended())
            self.assertTrue(self.audited().shortest)
        page = self.choose("CS101 lab C")
        self.assertContains(page, "cannot be attended with the choice of lab C")
        self.assertContains(page, "In the way: lecture of MA101 Discrete Mathematics (Tue 10:00–12:00).")
        for name in ("CS101 lab Z", "CS101 seminar A", "CS400 lab A"):
            self.assertContains(self.choose(name), "no longer on offer")
        self.assertEqual(self.attended(), USUAL)

    def test_choices_outlast_a_search_and_the_form_in_any_term(self):
        self.choose("CS101 lab B")
        self.choose("CS320 lecture 2", SUMMER_2028)
        for change in (lambda: self.press("replan", "afresh"), lambda: self.save_details(max_credits=12)):
            change()
            self.assertIn("CS101 lab B", self.attended())
            self.assertIn("CS320 lecture 2", self.attended(2))

    def test_a_section_that_is_let_go_stays_until_the_week_is_rearranged(self):
        self.choose("CS101 lab B")
        page = self.on_week("let_go", course="CS101", kind="lab", section="B")
        self.assertContains(page, "fewer days or gaps")
        self.assertIn("CS101 lab B", self.attended())
        self.assertNotContains(self.on_week("tidy"), "fewer days or gaps")
        self.assertEqual(self.attended(), USUAL)
        self.on_week("undo")
        self.assertIn("CS101 lab B", self.attended())

    def test_a_stale_page_changes_nothing(self):
        seen = self.audited().variant.pk
        self.choose("CS101 lab B", step=seen)
        for page in (
            self.choose("CS101 lab D", step=seen),
            self.on_week("busy", days=[3], step=seen),
            self.on_week("undo", step=seen),
        ):
            self.assertContains(page, "perhaps in another tab")
        self.assertIn("CS101 lab B", self.attended())
        self.assertEqual(self.audited().student.busy, ())

    def test_every_form_of_the_page_names_its_step(self):
        self.on_week("busy", days=[4])
        for page in (self.week(), self.week(course="CS101", kind="lab")):
            forms = page.content.decode().partition("<main")[2].partition("</main>")[0].split("<form")[1:]
            self.assertEqual([each for each in forms if 'name="step"' not in each and "post" in each], [])

    def test_busy_hours_move_a_section_and_join_up(self):
        page = self.on_week("busy", days=[0], start="13:00", end="15:00")
        self.assertContains(page, "moves from lab A to lab D")
        self.on_week("busy", days=[0, 4], start="14:30", end="16:00")
        self.on_week("busy", days=[5])
        busy = {BusyTime(0, 780, 960), BusyTime(4, 870, 960), BusyTime(5, 0, DAY)}
        self.assertEqual(set(self.audited().student.busy), busy)
        self.save_details(max_credits=12)
        self.assertEqual(set(self.audited().student.busy), busy)
        self.on_week("free", busy=0)
        self.assertEqual(len(self.audited().student.busy), 2)

    def test_busy_hours_that_make_no_sense_are_sent_back(self):
        self.assertContains(self.on_week("busy", days=[0], start="15:00", end="14:00"), "must be after")
        self.assertContains(self.on_week("busy", start="15:00"), "at least one day")
        self.assertContains(self.on_week("busy", days=[0], start="soon", end="14:00"), "valid time")
        self.assertEqual(self.audited().saved.steps.count(), 1)

    def test_busy_hours_that_no_section_avoids_move_the_course(self):
        page = self.on_week("busy", days=[1])
        self.assertContains(page, "the plan itself has to change")
        self.assertNotIn("MA101", self.schedule()[0])
        self.assertTrue(self.audited().is_valid)

    def test_a_term_that_busy_hours_empty_keeps_its_week_and_the_delay_is_told(self):
        page = self.on_week("busy", days=[0, 1])
        self.assertEqual(self.schedule()[0], [])
        self.assertContains(page, "Your busy hours delay graduation from Winter 2028/29 to")
        self.assertContains(page, self.url("week", WINTER_2027))
        for _day in range(2):
            page = self.on_week("free", busy=0)
        self.assertEqual(self.audited().student.busy, ())
        self.assertContains(page, "The week in Winter 2027/28")

    def test_hours_in_which_a_chosen_section_meets_are_not_marked(self):
        self.choose("CS101 lab B")
        self.choose("CS320 lecture 2", SUMMER_2028)
        for day in (3, 4):
            self.assertContains(self.on_week("busy", days=[day]), "Switch it or let go of it first")
        self.assertEqual(self.audited().student.busy, ())

    def test_a_course_that_leaves_the_term_takes_its_sections_along(self):
        self.choose("MA101 lecture 1")
        self.move("MA101", 1, 2)
        self.assertEqual(self.audited().student.sections, ())

    def test_a_link_shows_the_week_and_offers_no_change(self):
        self.choose("CS101 lab B")
        self.assertContains(self.press("share"), "busy hours")
        address = f"/shared/{self.audited().saved.share_token}/week/{WINTER_2027}/"
        page = Client().get(address, {"course": "CS101", "kind": "lab"})
        self.assertContains(page, "lab B")
        self.assertNotContains(page, self.plan_id)
        self.assertEqual(Client().post(address, {"action": "busy", "days": 0}).status_code, 405)
        self.press("share", revoke="")
        self.assertEqual(Client().get(address).status_code, 404)

    def test_files_keep_sections_and_busy_hours(self):
        self.choose("CS101 lab B")
        self.choose("CS320 lecture 2", SUMMER_2028)
        self.on_week("busy", days=[2])
        before, exported = self.audited(), self.export().json()
        self.follow(self.import_plan(exported))
        self.assertEqual(self.audited().attended, before.attended)
        self.assertEqual(self.audited().student, before.student)
        mine = self.client.get("/my-data/download/").content.decode()
        self.assertRegex(mine, r'"section": "2",\s+"chosen": true')
        self.assertIn("Wed", mine)

    def test_a_file_from_before_timetables_gets_sections(self):
        data = self.export().json()
        del data["sections"]
        self.follow(self.import_plan(data))
        self.assertEqual(self.attended(), USUAL)


class FullSectionTests(WeekTest):
    def test_a_full_section_is_avoided_unless_the_student_has_a_seat(self):
        self.publish([*without(WINTER, "CS101 lab A"), "CS101 lab A Mon 12:00 14:00 - - - - 20 20"])
        self.ask()
        self.assertIn("CS101 lab D", self.attended())
        self.assertContains(self.week(course="CS101", kind="lab"), "I have a seat", count=1)
        self.choose("CS101 lab A")
        self.assertEqual((self.attended(), self.audited().audit.assumptions), (USUAL, ()))


class TextTests(WeekTest):
    def test_a_timetables_words_stay_text(self):
        kind, name = "<i>a&b=c", '"><i>|1;'
        self.publish([f"CS101 {kind} {each} Mon 10:00 12:00 <i>Aula" for each in ("!", name)])
        self.ask()
        pages = [self.choose(f"CS101 {kind} {name}"), self.week(course="CS101", kind=kind)]
        pages += [self.page(course="CS101", term=1), self.client.get(self.url("edit"))]
        for page in pages:
            self.assertContains(page, "&lt;i&gt;")
            self.assertNotContains(page, "<i>")
        self.save_details(max_credits=12)
        self.assertEqual(self.audited().student.sections, (("CS101", kind, name),))


class MovingTests(WeekTest):
    def test_a_course_cannot_be_dropped_where_it_would_overlap(self):
        self.publish([*WINTER, "CS320 lecture 1 Tue 11:00 13:00"])
        self.ask()
        moves = self.client.get(self.url("moves"), {"course": "CS320", "term": 2})
        self.assertEqual(moves.json(), {"terms": [3]})
        self.assertContains(self.page(course="CS320", term=2), "meet at the same time in every section")
        self.assertContains(self.move("CS320", 2, 1), "Draft")
        self.assertContains(self.week(), "You cannot attend all of these classes")
        file = self.client.get(self.url("calendar", WINTER_2027), DATES)
        self.assertIn("-draft", file["Content-Disposition"])
        events = vobject.readOne(file.content.decode()).vevent_list
        self.assertEqual({each.summary.value.split()[0] for each in events}, {"Draft:"})
        self.press("replan", "around")
        self.assertTrue(self.audited().is_valid)
        self.assertEqual(self.schedule()[0], ["CS101", "CS320"])

    def test_sections_make_room_for_a_moved_course_unless_they_are_chosen(self):
        self.publish([*WINTER, "CS320 lecture 1 Mon 13:00 15:00"])
        self.ask()
        self.move("CS320", 2, 1)
        self.assertTrue(self.audited().is_valid)
        self.assertIn("CS101 lab D", self.attended())
        self.press("undo")
        self.choose("CS101 lab A")
        self.assertContains(self.move("CS320", 2, 1), "cannot be attended with the choice of lab A of")

    def test_a_later_term_says_that_it_rests_on_an_earlier_year(self):
        self.publish([*WINTER, "CS400 lecture 1 Fri 10:00 12:00", "CS320 lecture 1 Fri 10:00 12:00"])
        self.ask()
        self.assertContains(self.page(), "on the times of Winter 2027/28", count=1)
        page = self.week(WINTER_2027 + 2)
        self.assertContains(page, "These are the times of Winter 2027/28")
        self.assertNotContains(page, "Calendar file")
        self.assertContains(self.choose("CS400 lecture 1", WINTER_2027 + 2), "no longer on offer")
        self.assertContains(self.move("CS320", 2, 3), "If the times of Winter 2027/28 stay")
        self.assertTrue(self.audited().is_valid)

    def test_an_earlier_years_times_avoid_busy_hours_or_warn_of_them(self):
        rows = [
            "CS400 lecture 1 Fri 10:00 12:00",
            "CS400 lab A Fri 12:00 14:00",
            "CS400 lab B Wed 12:00 14:00",
        ]
        self.publish([*WINTER, *rows, "CS400 exam 1 Sat 09:00 11:00 - 2028-02-05 2028-02-05"])
        self.ask()
        later = WINTER_2027 + 2
        self.assertNotContains(self.on_week("busy", later, days=[5]), "when you are busy")
        page = self.on_week("busy", later, days=[4])
        self.assertIn(("CS400", "lab", "B"), page.context["week"].listed)
        self.assertContains(page, "All day", count=2)
        self.assertContains(page, "In your busy hours", count=1)
        self.assertContains(self.page(), "meets when you are busy: Fri.")
        self.assertEqual((self.schedule(), self.audited().is_valid), (BEST, True))
        self.assertNotContains(self.on_week("free", later, busy=0), "when you are busy")


class SlotTests(WeekTest):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_open_degree(standard_terms=2)

    def setUp(self):
        rows = ["A lecture 1 Mon 10:00 12:00", "A lecture 2 Tue 10:00 12:00", "A lab 1 Fri 10:00 12:00"]
        self.publish([*rows, "E1 - - Fri 11:00 13:00", "E2 - - Tue 10:00 12:00", "E3 - - Mon 10:00 12:00"])
        self.ask(goal="typical")

    def choice(self):
        [code] = (code for code, term in self.audited().open if term == 1)
        choice = self.page(course=code, term=1).context["choice"]
        return sorted(each[0].code for each in choice.options), [each[0].code for each in choice.left_out]

    def test_candidates_fit_the_week_and_the_others_say_why_not(self):
        self.assertEqual(self.choice(), (["E2", "E3"], ["E1"]))
        self.assertEqual({each.course for each in self.week().context["week"].sections}, {"A"})

    def test_a_course_that_did_not_fit_can_still_be_reported_as_taken(self):
        self.assertContains(self.client.get(self.url("done"), {"terms": 1}), '<option value="E1"')

    def test_a_stand_in_gives_way_to_a_chosen_section(self):
        for section, left in (("1", "E2"), ("2", "E3"), ("1", "E2")):
            self.choose(f"A lecture {section}")
            self.assertTrue(self.audited().is_valid)
            self.assertEqual(self.choice()[0], [left])


class ConflictTests(WeekTest):
    def ask_with(self, **student):
        """Imports a plan with these wishes, and replans it."""
        self.ask()
        data = self.export().json()
        data["student"] |= student
        self.follow(self.import_plan(data))
        return self.press("replan", "afresh")

    def test_a_clash_is_told_and_mended_by_another_term_or_an_exception(self):
        self.publish(CLASHING)
        page = self.ask_with(pinned={"CS101": 1, "MA101": 1})
        self.assertContains(page, "meet at the same time in every section")
        self.apply_fix("approved")
        self.assertEqual(self.schedule(), BEST)
        self.assertContains(self.week(), "Overlaps by exception", count=2)
        self.assertContains(self.week(), "Entered by the student, not granted")
        self.press("undo")
        self.apply_fix("Discrete Mathematics to term 2")
        self.assertTrue(self.audited().is_valid)
        self.assertNotIn("MA101", self.schedule()[0])

    def test_a_busy_hour_can_be_freed(self):
        self.publish(WINTER)
        self.ask_with(pinned={"MA101": 1}, busy=["Tue 09:00-11:00", "Fri 09:00-11:00"])
        self.apply_fix("Tue")
        self.assertEqual(self.schedule(), BEST)
        self.assertEqual(self.audited().student.busy, (BusyTime(4, 540, 660),))

    def test_a_student_enters_an_approved_clash_in_the_form(self):
        self.publish(CLASHING)
        self.ask(**APPROVED_CLASH)
        self.assertEqual(self.schedule(), BEST)
        self.save_details(max_credits=12)
        self.assertEqual(self.audited().student.allowed_clashes, (("CS101", "MA101"),))


class CalendarTests(WeekTest):
    def meetings(self, **query):
        response = self.client.get(self.url("calendar", WINTER_2027), query)
        self.assertEqual(response["Content-Type"], "text/calendar; charset=utf-8")
        return sorted(
            (start, event.getChildValue("location", ""))
            for event in vobject.readOne(response.content.decode()).vevent_list
            for start in event.getrruleset(addRDate=True) or [event.dtstart.value]
        )

    def test_the_file_has_the_chosen_sections_with_dates_weeks_and_rooms(self):
        rows = ["CS101 lab A Mon 12:00 14:00 Cellar 2027-10-04 2027-10-29"]
        rows += ["CS101 lab B Thu 14:00 16:00 Attic 2027-10-04 2027-10-29 even"]
        self.publish([*rows, "MA101 exam 1 Fri 09:00 11:00 Gym 2028-02-04 2028-02-04"])
        self.ask()
        self.choose("CS101 lab B")
        labs = [(datetime(2027, 10, day, 14), "Attic") for day in (14, 28)]
        self.assertEqual(self.meetings(), [*labs, (datetime(2028, 2, 4, 9), "Gym")])
        span = "Classes from Oct. 4, 2027 to Oct. 29, 2027"
        for text in ("even weeks", "October\xa014, October\xa028", span, "Exams and single dates"):
            self.assertContains(self.week(), text)
        self.assertContains(self.page(course="MA101", term=1), "Fri 09:00–11:00 (February\xa04)")
        german = self.client.get(self.url("week", WINTER_2027), headers={"accept-language": "de"})
        self.assertContains(german, "(4.\xa0Februar)")

    def test_old_times_are_not_handed_out(self):
        self.publish(WINTER)
        self.publish(SUMMER, "summer")
        self.ask()
        self.publish(without(SUMMER, "CS201"), "summer")
        self.assertEqual(len(self.meetings(**DATES)), 6)
        self.publish([row.replace("Aula", "Tent") for row in WINTER])
        page = self.client.get(self.url("calendar", WINTER_2027), DATES, follow=True)
        self.assertContains(page, "would hold the old timetable")
        self.press("replan", "update")
        self.assertEqual({room for _start, room in self.meetings(**DATES)}, {"", "Tent", "Cellar"})

    def test_dates_that_the_timetable_lacks_are_asked_for(self):
        self.publish(WINTER)
        self.ask()
        address = self.url("calendar", WINTER_2027)
        self.assertContains(self.client.get(address), "does not say when these classes begin")
        self.assertContains(self.client.get(address, DATES | {"last": "2027-01-01"}), "must follow the first")
        days = {each.date() for each, _room in self.meetings(**DATES)}
        self.assertEqual(days, {date(2027, 10, day) for day in (4, 5, 11, 12)})
