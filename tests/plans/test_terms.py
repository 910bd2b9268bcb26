from datetime import date
from unittest import mock

from django.test import SimpleTestCase

from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.dates import Dates
from tests.catalog.factories import make_regulations


def dates(seasons, **student):
    rules = make_regulations(
        seasons=seasons, courses=[{"code": "A", "name": "A", "credits": 1}], requirements=None
    )
    return Dates.of(rules, Student(**student))


class CalendarTests(SimpleTestCase):
    def test_terms_are_named_as_the_campus_would(self):
        for seasons, names in [
            (["winter", "summer"], ["Winter 2027/28", "Summer 2028", "Winter 2028/29"]),
            (["summer", "winter"], ["Summer 2027", "Winter 2027/28", "Summer 2028"]),
            (["autumn", "spring"], ["Autumn 2027", "Spring 2028", "Autumn 2028"]),
            (["Fall", "Winter", "Spring"], ["Fall 2027", "Winter 2028", "Spring 2028"]),
            (["fall", "interim", "spring"], ["Fall 2027", "Interim 2028", "Spring 2028"]),
            (["T1", "T2", "T3"], ["T1 2027", "T2 2027", "T3 2027"]),
            (["first", "second"], ["Term 1 of 2027", "Term 2 of 2027", "Term 1 of 2028"]),
        ]:
            with self.subTest(seasons):
                self.assertEqual([dates(seasons, year=2027).name(term) for term in (1, 2, 3)], names)

    def test_without_a_year_the_plan_starts_when_its_season_next_comes(self):
        for today, start, name in [
            (date(2027, 3, 1), "winter", "Winter 2027/28"),
            (date(2027, 10, 20), "winter", "Winter 2027/28"),
            (date(2027, 11, 1), "winter", "Winter 2028/29"),
            (date(2027, 3, 1), "summer", "Summer 2027"),
            (date(2027, 5, 1), "summer", "Summer 2028"),
        ]:
            with self.subTest(today), mock.patch("django.utils.timezone.localdate", return_value=today):
                self.assertEqual(dates(["winter", "summer"], start=start).name(1), name)

    def test_the_next_term_follows_today_in_any_calendar(self):
        for seasons, optional, today, name in [
            (["winter", "summer"], {}, date(2026, 12, 21), "Summer 2027"),
            (["summer", "winter"], {}, date(2027, 6, 1), "Winter 2027/28"),
            (["fall", "iap", "spring", "summer"], {"iap": 1, "summer": 1}, date(2026, 12, 1), "Spring 2027"),
            (["fall", "iap", "spring", "summer"], {"iap": 1, "summer": 1}, date(2027, 3, 1), "Fall 2027"),
            (["fall", "iap", "spring"], {}, date(2026, 12, 1), "IAP 2027"),
            (["fall", "winter", "spring", "summer"], {}, date(2027, 2, 10), "Spring 2027"),
            (["T1", "T2", "T3"], {}, date(2027, 3, 1), "T2 2027"),
            (["year"], {}, date(2027, 3, 1), "Year 2028"),
        ]:
            courses = [{"code": "A", "name": "A", "credits": 1}]
            rules = make_regulations(
                seasons=seasons, optional_seasons=optional, courses=courses, requirements=None
            )
            with self.subTest(name), mock.patch("django.utils.timezone.localdate", return_value=today):
                self.assertEqual(Dates.upcoming(rules).name(1), name)

    def test_a_later_start_keeps_the_names_of_the_terms(self):
        later = dates(["winter", "summer"], year=2027).starting(Student(), 4)
        self.assertEqual((later.start, later.year), ("summer", 2028))
