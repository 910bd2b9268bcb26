import gzip
import tempfile
import warnings
from pathlib import Path
from unittest import mock

from django.test import SimpleTestCase

from mining.logs.courses import Courses
from mining.logs.limits import LogError, without_gzip
from mining.logs.log import CleanedLog, merge_logs
from mining.logs.reader import read_log
from mining.logs.xes import read_xes, write_xes
from tests.mining.logs.reading import attempts, read, sheet, skipped

HEADER = "student|course|term|outcome|credits\n"
LOG = HEADER + 'ann|R&D <"1">|WS 19/20|fail|7.5\nann|B|WS 19/20|pass|5\nann|C|SS 20|I|\nbob|B|SS 20|W|5'


def xes(*traces):
    return f'<?xml version="1.0"?>\n<log>{"".join(f"<trace>{trace}</trace>" for trace in traces)}</log>'


def event(name, more=""):
    return f'<event><string key="concept:name" value="{name}"/>{more}</event>\n'


class LogTests(SimpleTestCase):
    def test_pseudonyms_depend_on_the_key_alone(self):
        def students(key, text=LOG):
            return set(read_log(sheet(text), key=key).log.rows["student"])

        self.assertLess(students(b"one", HEADER + "BOB|X|SS 21|pass|5"), students(b"one"))
        self.assertFalse(students(b"one") & students(b"two"))

    def test_a_packed_log_comes_back_whole(self):
        log = read(LOG).log
        again = CleanedLog.from_bytes(log.to_bytes())
        self.assertTrue(again.rows.equals(log.rows))
        self.assertEqual((again.courses, again.terms, again.calendar), (log.courses, log.terms, True))

    def test_a_later_log_corrects_and_adds_but_counts_nothing_twice(self):
        first = read(HEADER + "1|A|2020.2|I\n1|B|2020.2|pass").log
        second = read(HEADER + "1|a|2020.2|pass\n1|B|2020.2|pass\n1|C|2020.1|fail").log
        self.assertEqual(
            attempts(merge_logs([first, second], Courses({"A": []}))),
            [("A", "2020.2", "pass"), ("B", "2020.2", "pass"), ("C", "2020.1", "fail")],
        )

    def test_a_corrected_order_outlasts_later_logs(self):
        first = read(HEADER + "1|A|2020.2|pass\n1|B|2020.5|pass", term_order=["2020.5", "2020.2"]).log
        second = read(HEADER + "1|C|2021.1|pass").log
        self.assertEqual(merge_logs([first, second], Courses({})).terms, ("2020.5", "2020.2", "2021.1"))


class XesTests(SimpleTestCase):
    def test_an_export_is_read_back_with_the_same_rows_and_students(self):
        for text in (LOG, "student|course|fachsemester\n1|A|3\n2|B|5"):
            log = read(text).log
            again = read_log(read_xes(b"".join(write_xes(log)).decode()), key=b"another").log
            self.assertTrue(again.rows.equals(log.rows))
            self.assertEqual(
                (again.courses, again.terms, again.calendar), (log.courses, log.terms, log.calendar)
            )

    def test_pm4py_reads_an_export_with_each_term_as_an_interval(self):
        from pm4py.objects.log.importer.xes.variants import iterparse

        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "log.xes"
        path.write_bytes(b"".join(write_xes(read(LOG).log)))
        with warnings.catch_warnings(action="ignore"):
            traces = iterparse.apply(str(path), {"show_progress_bar": False})
        first, second, third = max(traces, key=len)
        self.assertEqual([e["concept:name"] for e in (first, second, third)], ["B", 'R&D <"1">', "C"])
        self.assertLess(second["start_timestamp"], first["time:timestamp"])
        self.assertLess(second["time:timestamp"], third["start_timestamp"])

    def test_an_export_survives_being_read_and_written_by_pm4py(self):
        from pm4py.objects.log.exporter.xes.variants import line_by_line
        from pm4py.objects.log.importer.xes.variants import iterparse

        log = read(LOG + "\nbob|C|SS 20|exempt|5").log
        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "log.xes"
        path.write_bytes(b"".join(write_xes(log)))
        with warnings.catch_warnings(action="ignore"):
            traces = iterparse.apply(str(path), {"show_progress_bar": False})
            line_by_line.apply(traces, str(path), {"show_progress_bar": False})
        declared = traces.omni_present
        self.assertEqual(set(declared["trace"]), {"concept:name"})
        self.assertEqual(set(declared["event"]), set.intersection(*(set(e) for t in traces for e in t)))
        self.assertTrue(read_log(read_xes(path.read_text())).log.rows.equals(log.rows))

    def test_global_defaults_fill_in_for_missing_attributes_but_stand_ins_do_not(self):
        declared = (
            '<global scope="trace"><string key="concept:name" value="x"/><int key="size" value="5"/></global>'
            '<global><string key="outcome" value="pass"/><string key="term" value="2020.1"/>'
            '<string key="concept:name" value="__INVALID__"/></global><trace>'
        )
        own = '<string key="outcome" value="fail"/>'
        text = xes(event("A") + event("B", own), event("A") + "<event/>").replace("<trace>", declared, 1)
        reading = read_log(read_xes(text))
        self.assertEqual(attempts(reading.log), [("A", "2020.1", "pass")] * 2 + [("B", "2020.1", "fail")])
        self.assertEqual((reading.log.counts()["students"], list(skipped(reading))), (2, ["no course"]))
        self.assertEqual(read_xes(text).find("case:size").counts, {"5": 4})

    def test_without_timestamps_the_order_of_events_stands_for_terms(self):
        log = read_log(read_xes(xes(event("B") + event("A"), event("B")))).log
        self.assertEqual(attempts(log), [("A", "2", "open"), ("B", "1", "open"), ("B", "1", "open")])
        self.assertEqual(log.counts()["students"], 2)

    def test_only_completing_events_are_attempts(self):
        start, end = (
            f'<string key="lifecycle:transition" value="{step}"/>' for step in ("start", "COMPLETE")
        )
        reading = read_log(read_xes(xes(event("A", start) + event("A", end))))
        self.assertEqual(skipped(reading), {"an event that completes nothing": [1]})

    def test_a_skipped_event_far_down_the_file_is_reported_with_its_number(self):
        reading = read_log(read_xes(xes(event("A") + "\n" * 70_000 + event(""))))
        self.assertEqual(skipped(reading), {"no course": [2]})

    def test_nested_attributes_do_not_replace_the_events_own(self):
        nested = '<list key="notes"><string key="concept:name" value="inner"/></list>'
        self.assertEqual(read_log(read_xes(xes(event("A", nested)))).log.courses, ("A",))

    def test_bad_files_are_refused_with_their_cause(self):
        doctype = '<?xml version="1.0"?><!DOCTYPE log [<!ENTITY a "b">]><log/>'
        for content, message in (
            (xes(event("A"))[:-9], "line 3: is not well-formed"),
            (doctype, "DOCTYPE"),
            ("<?xml version='1.0'?><html/>", "not XES"),
            (xes(), "no events"),
            ("<log>" + "<a>" * 100, "nests deeper"),
        ):
            with self.subTest(message), self.assertRaisesMessage(LogError, message):
                read_xes(content)


@mock.patch("mining.logs.limits.MAX_BYTES", 2**20)
class LimitTests(SimpleTestCase):
    def test_a_file_or_archive_past_the_limit_is_refused(self):
        with self.assertRaisesMessage(LogError, "larger than the limit of 1 MB"):
            without_gzip(bytes(2**20 + 1))
        # Cut off, so that unpacking all of it would end in another error.
        with self.assertRaisesMessage(LogError, "unpacks to more than the limit of 1 MB"):
            without_gzip(gzip.compress(bytes(2**23))[:-20])

    def test_a_cut_archive_is_refused(self):
        with self.assertRaisesMessage(LogError, "damaged or incomplete"):
            without_gzip(gzip.compress(b"student,course,term")[:-4])
