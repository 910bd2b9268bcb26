"""The same request gives the same plan."""

from dataclasses import replace
from pathlib import Path
from unittest import mock

from django.test import SimpleTestCase
from django.utils import translation

from studyplanner import demo
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.search import propose
from studyplanner.management.programme_files import ProgrammeFiles


class RepeatableTests(SimpleTestCase):
    def test_neither_the_language_nor_a_share_of_the_time_decides_the_demo(self) -> None:
        programme = ProgrammeFiles().combined(str(Path(demo.__file__).parent / "data/programme.yaml"), [])
        request = Request(programme, student_from_data({}, programme), goal="typical")
        english = propose(request, time_limit=600)
        with (
            translation.override("de"),
            mock.patch("studyplanner.curriculum.search.stages.sensible.SHARE_OF_LAST_SEARCH", 0),
        ):
            german = propose(replace(request), time_limit=600)
        self.assertEqual((german.schedule, german.status), (english.schedule, "optimal"))
