"""Holds the catalogue during a conversion: its courses, which always load, and the open doubts."""

from collections.abc import Iterable

from studyplanner.curriculum.converting.answers import codes_in, with_answer
from studyplanner.curriculum.converting.records.codes import is_writable
from studyplanner.curriculum.converting.records.grid import printable_text
from studyplanner.curriculum.converting.result import Data, Decisions, ReviewItem, ReviewQuestion
from studyplanner.curriculum.formats.course_data import read_course
from studyplanner.curriculum.formats.key_data import KeyReader
from studyplanner.curriculum.formats.rule_data import RuleReader
from studyplanner.curriculum.limits import MAX_DESCRIPTION_LENGTH
from studyplanner.curriculum.programme import Course
from studyplanner.diagnostics import InputError
from studyplanner.files import Field, Report

_NAMING_KEYS = ("requires", "together", "excludes", "equivalent")


class DraftCatalogue:
    def __init__(self, decisions: Decisions) -> None:
        self.decisions = decisions
        self.data: dict[str, Data] = {}
        self.courses: dict[str, Course] = {}
        """The courses of `data`, as they are loaded from a catalogue file."""
        self.review: dict[ReviewQuestion, ReviewItem] = {}

    def put(self, data: Data, doubts: Iterable[ReviewItem] = ()) -> bool:
        """Adds or replaces a course, and returns False if it would not load.

        An earlier answer with which the course would not load is ignored, so its doubt is asked again.
        """
        if not self._store(data):
            return False
        for item in doubts:
            code, question = data["code"], item.question
            is_decided = question in self.decisions
            if not (is_decided and self._store(with_answer(self.data[code], item, self.decisions[question]))):
                self.review.setdefault(question, item)
        return True

    def _store(self, data: Data) -> bool:
        data = {key: value for key, value in data.items() if value or key in ("credits", "offered")}
        # A rule may name a course that is missing, since such courses get their entries later.
        rules = RuleReader(set(filter(is_writable, codes_named_by(data))), grades=None)
        field = Field(data, Report("", str))
        try:
            course = read_course(field, KeyReader(rules))
        except InputError:
            return False
        if field.sound:
            self.data[course.code], self.courses[course.code] = data, course
        return field.sound


def codes_named_by(course: Data) -> list[str]:
    return [code for key in _NAMING_KEYS for code in codes_in(course.get(key))]


def clipped(text: str, length: int = MAX_DESCRIPTION_LENGTH) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def as_check_text(text: str) -> str:
    """Returns the text in the form that a `check` rule takes: on one line, and within the limit."""
    return clipped(" ".join(printable_text(text).split())) or "?"
