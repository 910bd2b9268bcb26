from django.test import SimpleTestCase

from mining.logs.labels import parse_term
from mining.logs.limits import LogError
from tests.mining.logs.reading import asked, attempts, read, read_column

IN_ORDER = [
    ["2019.2", "2020.1", "2020,2"],
    ["19,993", "20.001", "2,000.3"],
    ["19993", "20001", "20003"],
    ["201990", "202010", "202030"],
    ["2013B", "2013J", "2014B"],
    ["SP2001", "SU2001", "FA2001", "SP2002"],
    ["Winter 2021", "Spring 2021", "2021 Summer", "Fall 2021"],
    ["SS 2019", "WS 2019/20", "SoSe 20", "WiSe 20/21", "Sommersemester 2021"],
    ["WS1920", "SS20", "WS2021", "SS21", "WS2122"],
    ["WS2020", "SS2021", "WS2021", "SS2022"],
    ["WS 99/00", "SS 00", "WS0001"],
    ["Summer 2020", "Winter 2020", "Summer 2021"],
    ["FS20", "HS20", "FS 2021"],
    ["2020S", "2020W", "2021S"],
    ["2020S", "2020F", "2021S"],
    ["Fall 2019/20", "Spring 2019-2020", "Fall 2020/21"],
    ["Summer 1 2020", "Summer II 2020", "Fall 2020"],
    ["2019/20 Semester 2", "AY2020-21 S1", "2020/2021-2"],
    ["2/2019", "1/2020", "Term 2 2020"],
    ["20T3", "21T1", "21T2"],
    ["2019-II", "2020-I", "2020-II"],
    ["2019-09", "2020-02", "2020-09"],
    ["2018/19", "2019/2020", "2020/21"],
    ["1", "2.0", "3. Fachsemester", "Semester 9", "10"],
    ["Y1S2", "Year 2 Semester 1"],
]


def terms_of(reading):
    return [term for _, term, _ in attempts(reading.log)]


def retaking(failed, passed, terms):
    """Twenty students fail in one term and pass in another; one more studies in all the terms."""
    retakes = [f"{n}|A|{failed}|fail\n{n}|A|{passed}|pass" for n in range(20)]
    return "\n".join(["student|course|term|outcome", *retakes, *(f"x|{t}|{t}|pass" for t in terms)])


class LabelTests(SimpleTestCase):
    def test_each_form_is_put_in_order_without_a_question(self):
        for labels in IN_ORDER:
            with self.subTest(labels):
                log = read_column("term", labels[::-1]).log
                self.assertEqual(log.rows["term"].tolist(), list(range(len(labels)))[::-1])

    def test_a_stored_label_means_the_same_term_when_read_again(self):
        for label in (label for labels in IN_ORDER for label in labels):
            with self.subTest(label):
                self.assertEqual(parse_term(parse_term(label).label), parse_term(label))

    def test_spellings_of_a_term_are_one_term(self):
        spellings = ["WS 2019/20", "ws19/20", "WiSe 2019", "Wintersemester 2019/2020", "WINTER 2019-20"]
        self.assertEqual(read_column("term", spellings).log.terms, ("Winter 2019/20",))

    def test_labels_without_a_known_order_are_asked_about(self):
        labels = ["Trinity 20", "Michaelmas 19", "Hilary 20"]
        self.assertEqual(asked(read_column("term", labels)), ["term_order"])
        order = ["Michaelmas 19", "Hilary 20", "Trinity 20"]
        self.assertEqual(list(read_column("term", labels, term_order=order).log.terms), order)

    def test_numbered_and_named_terms_together_are_asked_about(self):
        self.assertEqual(asked(read_column("term", ["2020.1", "Fall 2020"])), ["term_order"])

    def test_a_part_of_the_order_can_be_corrected(self):
        labels = ["2020.1", "2020.2", "2020.5", "2020.6", "2021.1"]
        log = read_column("term", labels, term_order=["2020.5", "20206", "2020.2"]).log
        self.assertEqual(log.terms, ("2020.1", "2020.5", "2020.6", "2020.2", "2021.1"))

    def test_retakes_move_extra_terms_and_the_reading_says_so(self):
        text = retaking("2020.6", "2020.2", ["2019.1", "2019.2", "2020.1", "2020.5"])
        reading = read(text)
        self.assertEqual(reading.log.terms[2:], ("2020.1", "2020.5", "2020.6", "2020.2"))
        self.assertIn("20 retakes", reading.report()["assumed"][0])
        by_label = ("2020.2", "2020.5", "2020.6")
        self.assertEqual(read(text, term_order=by_label).log.terms[3:], by_label)

    def test_attempts_after_a_pass_do_not_move_regular_terms(self):
        self.assertEqual(read(retaking("2020.2", "2020.1", [])).log.terms, ("2020.1", "2020.2"))

    def test_numbers_are_own_semesters_where_most_students_start_at_the_first(self):
        own = "student|course|semester\n1|A|1\n1|B|2\n2|A|1"
        shared = "student|course|semester\n1|A|1\n2|A|3\n3|A|5"
        self.assertEqual([read(own).log.calendar, read(shared).log.calendar], [False, True])
        self.assertFalse(read(shared, calendar=False).log.calendar)

    def test_a_column_of_countless_terms_is_refused(self):
        with self.assertRaisesMessage(LogError, "more than 500 terms"):
            read_column("term", range(600))


class DateTests(SimpleTestCase):
    def test_exams_of_one_period_share_a_term_in_every_notation(self):
        for dates in (
            ["2020-02-13", "2020-03-20T09:00:00+01:00", "2020-07-25 10:00"],
            ["13.02.2020", "20.3.20", "25.07.2020"],
            ["2/13/2020", "3/20/2020", "7/25/2020 1:00 PM"],
            ["13 Feb 2020", "March 20, 2020", "25. Juli 2020"],
            ["43874", "43910.375", "４４０３７"],
            ["20200213", "20200320", "20200725"],
        ):
            with self.subTest(dates):
                self.assertEqual(terms_of(read_column("date", dates)), ["Oct 2019", "Oct 2019", "Apr 2020"])

    def test_no_term_starts_in_the_middle_of_an_exam_period(self):
        first, second, third, fourth = terms_of(
            read_column("date", ["2020-03-28", "2020-04-02", "2020-09-28", "2020-10-02"])
        )
        self.assertEqual((first, third), (second, fourth))
        self.assertNotEqual(first, third)

    def test_three_exam_periods_make_three_terms(self):
        self.assertEqual(len(read_column("date", ["2020-04-20", "2020-08-10", "2020-12-15"]).log.terms), 3)

    def test_day_and_month_are_asked_where_both_readings_fit(self):
        dates = ["01/08/2020", "02/03/2021"]
        self.assertEqual(asked(read_column("date", dates)), ["day_first"])
        for day_first, expected in ((True, ["Jul 2020", "Jan 2021"]), (False, ["Jan 2020", "Jan 2021"])):
            reading = read_column("date", dates, day_first=day_first, term_starts=[1, 7])
            self.assertEqual(terms_of(reading), expected)

    def test_dates_that_contradict_each_other_are_asked_about(self):
        self.assertEqual(asked(read_column("date", ["13/01/2020", "01/13/2020"])), ["day_first"])

    def test_a_date_that_does_not_exist_is_skipped(self):
        reading = read_column("date", ["2020-02-13", "2020-07-13", "2020-02-30"])
        self.assertEqual(
            [str(entry) for entry in reading.skipped], ["term not understood (“2020-02-30”): row 4"]
        )
