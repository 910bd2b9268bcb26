import sys
from unittest import mock

from django.test import SimpleTestCase, override_settings

from studyplanner.files import read_table
from studyplanner.jobs.recovery import PauseDetector
from tests.files.workbooks import workbook


class WorkbookTests(SimpleTestCase):
    def test_no_call_into_the_library_does_work_that_grows_with_the_sheet(self):
        """The heartbeat cannot run during such a call. The objects that it leaves behind measure its work."""
        content = workbook([row + column / 100 for column in range(20)] for row in range(1000))
        read_table(content, "warm.xlsx")
        marks, made = [], []

        def watch(frame, event, function):
            if event == "c_call":
                marks.append(sys.getallocatedblocks())
            elif event == "c_return" and marks:
                made.append(sys.getallocatedblocks() - marks.pop())

        sys.setprofile(watch)
        try:
            table = read_table(content, "log.xlsx")
        finally:
            sys.setprofile(None)
        self.assertEqual(len(table.rows), 1000)
        self.assertLess(max(made), 1000)

    def test_cells_keep_their_place_when_read_row_by_row(self):
        table = read_table(workbook({"C3": "a", "D5": "b"}), "log.xlsx")
        self.assertEqual(table.rows, [("", "", "a", ""), ("", "", "", "b")])
        self.assertEqual(list(table.numbers), [3, 5])


@override_settings(JOB_LEASE_SECONDS=15)
class PauseTests(SimpleTestCase):
    def test_one_check_is_left_out_after_a_pause_but_never_two_in_a_row(self):
        with mock.patch("time.time", side_effect=[0, 2, 60, 62, 120, 180]):
            watch = PauseDetector(2)
            self.assertEqual([watch.was_paused() for _ in range(5)], [False, True, False, True, False])
