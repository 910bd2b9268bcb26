"""The data types that go into a conversion and come out of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from studyplanner.diagnostics import Diagnostic

Data = dict[str, Any]
CATALOGUE_FILE = "catalogue.yaml"


@dataclass(frozen=True)
class PublishedCourse:
    """One course as found, before its prose is read. Texts are plain, without tags or entities."""

    code: str
    """The code as published, with subject and number joined by a space."""
    name: str = ""
    credits: str = ""
    """The credits as published, such as `3 OR 4 hours.`"""
    description: str = ""
    prerequisites: str = ""
    corequisites: str = ""
    exclusions: str = ""
    offered: str = ""
    place: str = ""
    """Where the course was found, such as `courses.csv, row 12`."""
    equivalents: str = ""
    """The course's cross-listings and former codes."""


class ReviewQuestion(NamedTuple):
    """Identifies a doubt, so that its answer also applies to next year's files if the words are unchanged."""

    course: str | None
    area: str | None
    key: str
    text: str
    programme: str | None = None


Decisions = Mapping[ReviewQuestion, Any]
"""The answers to earlier doubts. Each answer has the same form as its review item's `readings`."""


@dataclass(frozen=True)
class ReviewItem:
    """Published words that were not understood, or that can be read in several ways."""

    course: str | None
    area: str | None
    key: str
    """The key in doubt: the course's or the area's, or the programme's if the item names neither."""
    text: str
    """The words as published. For `requires`, the rule holds `{check: text}`."""
    why: str
    programme: str | None = None
    """The file name of the programme that the item is about."""
    readings: tuple[Any, ...] = ()
    """The possible answers, best first. For `requires`, rules that replace the check; `[]` is no rule.

    For another key of a course or a programme, its value. For an area, the keys to set in it, where None
    removes one.
    """
    phrasing: str = ""
    """Equal for items worded alike apart from codes and numbers. Their readings are in the same order."""
    provisional: tuple[Any, ...] = ()
    """The entries of `requires` that hold the best reading until an answer replaces them and the check."""

    @property
    def question(self) -> ReviewQuestion:
        return ReviewQuestion(self.course, self.area, self.key, self.text, self.programme)


@dataclass(frozen=True)
class ConversionResult:
    """The result of a conversion: a catalogue and its programmes, which all load, and the items to review."""

    catalogue: Data
    """The data of the catalogue file."""
    programmes: Mapping[str, Data]
    """The data of each programme file, by file name. Each names `CATALOGUE_FILE` as its `catalogue`."""
    review: tuple[ReviewItem, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    """Warnings, such as rows that were left out. Each place begins with the file's name."""
    columns: tuple[tuple[str, Mapping[str, str]], ...] = ()
    """Each table's name, with the heading that was taken for each key."""
