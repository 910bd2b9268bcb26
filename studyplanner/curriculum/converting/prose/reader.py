"""Reads one course's published texts into its rules."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from studyplanner.curriculum.converting.answers import is_assumed, without_duplicates
from studyplanner.curriculum.converting.prose.ambiguities import (
    Readings,
    doubted_if_recommended,
    phrasing_key,
    readings_of,
)
from studyplanner.curriculum.converting.prose.codes import CodeFinder
from studyplanner.curriculum.converting.prose.conventions import Conventions
from studyplanner.curriculum.converting.prose.demands import (
    NOTHING,
    Demand,
    allow_same_term,
    course_demands,
    join_with_operator,
)
from studyplanner.curriculum.converting.prose.requires_writer import RequiresWriter
from studyplanner.curriculum.converting.prose.statement_finder import find_statements
from studyplanner.curriculum.converting.prose.statements import DEMANDS, Statement
from studyplanner.curriculum.converting.prose.titles import TitleFinder
from studyplanner.curriculum.converting.prose.words import COURSES, has_trait, kinds_of
from studyplanner.curriculum.converting.result import PublishedCourse, ReviewItem
from studyplanner.curriculum.limits import MAX_DESCRIPTION_LENGTH
from studyplanner.curriculum.requisites import reached_from

_RULE_KINDS = frozenset(
    {
        *COURSES,
        "consent",
        "standing",
        "restricted",
        "required",
        "stray",
        "concurrent_allowed",
        "completed",
        "programme",
        "score",
        "either",
    }
)
"""A later sentence without any of these kinds of word is only a remark."""
_QUALIFIED = frozenset({"section", "negation", "concurrent", "not_concurrent"})
"""An exclusion with any of these kinds of word is more than two courses that exclude each other."""
_AMOUNT = re.compile("number (?:credits|hours)")
"""Matches the word kinds of an amount of credits, as in "no more than 10 hours of A and B"."""
_LEAD_INS = {"corequisite": "Corequisite: ", "excluded": "Exclusion: ", "crosslisted": "Same as: "}
_OWN_LEAD_INS = frozenset({*_LEAD_INS, "not_concurrent", "all_concurrent"})


@dataclass(frozen=True)
class Requisites:
    """A course's rules, under the keys that they have in a catalogue file."""

    requires: tuple[Any, ...] = ()
    """Rules as data, all of which must hold. A check without a doubt is a condition that names no course."""
    together: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()
    """The courses that exclude the course. Like `equivalent`, it has only those that the reader knows."""
    equivalent: tuple[str, ...] = ()
    source: str = ""
    doubts: tuple[ReviewItem, ...] = ()


class ProseReader:
    """Reads prerequisites. It is made from all courses, which show how codes and lists are written."""

    def __init__(self, courses: Sequence[PublishedCourse]) -> None:
        self._courses = {course.code: course for course in courses}
        names = {course.code: course.name for course in courses}
        self._codes, self._titles = CodeFinder(names), TitleFinder(names)
        self._statements = cache(partial(find_statements, self._codes, self._titles))
        self._needed = cache(self._all_needed)
        self._conventions = Conventions({course: self._statements(course) for course in courses})

    def read(self, course: PublishedCourse) -> Requisites:
        statements = self._statements(course)
        equivalent = self._others(course, (each for each in statements if _is_crosslisting(each)))
        demanding = [each for each in statements if each.purpose in DEMANDS]
        stated = (each for each in statements if each.purpose in DEMANDS or each.is_first or each.codes)
        shown = [each for each in stated if each.purpose != "see"]
        seen = (code for each in statements if each.purpose == "see" for code in each.codes)
        if not demanding and (main := next((code for code in seen if code in equivalent), None)):
            # After "Same as B. See B.", the prerequisites of B also apply under this code.
            demanding = [each for each in self._statements(self._courses[main]) if each.purpose in DEMANDS]
            shown += demanding
        together = [each for each in demanding if self._only_asks_together(each)]
        read = self._requires(course, [each for each in demanding if each not in together])
        excludes, closed = self._exclusions(course)
        return replace(
            read,
            requires=without_duplicates([*read.requires, *closed]),
            together=self._others(course, together),
            excludes=tuple(code for code in excludes if code not in equivalent),
            equivalent=equivalent,
            source=_source_text(shown),
        )

    def _others(self, course: PublishedCourse, statements: Iterable[Statement]) -> tuple[str, ...]:
        codes = (code for each in statements for cited in each.codes for code in self._codes.courses(cited))
        return tuple(dict.fromkeys(code for code in codes if code in self._courses and code != course.code))

    def _only_asks_together(self, statement: Statement) -> bool:
        is_plain = statement.kinds <= {"together", "code", "and", "comma", "filler", "course"}
        return "together" in statement.kinds and is_plain and set(statement.codes) <= self._courses.keys()

    def _requires(self, course: PublishedCourse, statements: Sequence[Statement]) -> Requisites:
        read: list[tuple[Statement, Readings]] = []
        certain: Demand = NOTHING
        for statement in statements:
            statement = self._with_titles(statement, course.code)
            if statement.is_first or statement.kinds & _RULE_KINDS:
                so_far = frozenset(
                    each.code for _statement, old in read for each in course_demands(old.demands[0])
                )
                readings = readings_of(statement, self._conventions, certain, so_far)
                read.append((statement, readings))
                certain = (
                    certain if readings.why else join_with_operator("and", (certain, readings.demands[0]))
                )
        relaxed = frozenset(code for _statement, readings in read for code in readings.relaxed)
        requires: list[Any] = []
        doubts: dict[str, ReviewItem] = {}
        for statement, readings in read:
            if advised := self._advised(course, read, besides=statement.text):
                readings = doubted_if_recommended(readings, advised)
            entries = RequiresWriter(statement.text, readings.words, self._codes)
            options = [
                entries.of(allow_same_term(demand, relaxed), says_more=readings.says_more)
                for demand in readings.demands
            ]
            if not readings.why:
                requires += options[0]
                continue
            text = " ".join(statement.published.split())[:MAX_DESCRIPTION_LENGTH].strip()
            provisional = tuple(entry for entry in options[0] if not is_assumed(entry))
            why, wording = readings.why, phrasing_key(statement, readings.demands)
            doubts[text] = ReviewItem(
                course.code, None, "requires", text, why, None, tuple(options), wording, provisional
            )
        for text, doubt in doubts.items():
            # Answering one doubt must not remove what another statement asks for.
            provisional = tuple(each for each in doubt.provisional if each not in requires)
            doubts[text] = replace(doubt, provisional=provisional)
            requires += [*provisional, {"check": text}]
        return Requisites(tuple(requires), doubts=tuple(doubts.values()))

    def _advised(
        self, course: PublishedCourse, read: Sequence[tuple[Statement, Readings]], besides: str
    ) -> set[str]:
        """Returns the courses that the course's other texts recommend and do not demand."""
        others = (each for each in self._statements(course) if each.text != besides)
        advice = (each for each in others if "recommended" in {each.purpose, *each.kinds})
        demands = (readings.demands[0] for each, readings in read if each.text != besides)
        demanded = {each.code for demand in demands for each in course_demands(demand)}
        return {code for each in advice for code in each.codes} - demanded

    def _with_titles(self, statement: Statement, own: str) -> Statement:
        """Marks the courses that are named by title, and drops the code of the text's own course."""
        words = [
            word._replace(kind="filler")
            if word.kind == "code" and own in self._codes.courses(word.value)
            else word
            for word in statement.words
        ]
        if self._conventions.names_by_title or statement.is_first:
            words = self._titles.named(statement.text, words, own, anywhere=self._conventions.names_by_title)
        return replace(statement, words=tuple(words))

    def _exclusions(self, course: PublishedCourse) -> tuple[list[str], list[Any]]:
        """Returns the courses that exclude the course, and a check for each statement that says more."""
        excludes: list[str] = []
        checks = []
        for statement in (each for each in self._statements(course) if each.purpose == "excluded"):
            others = self._others(course, [statement])
            is_qualified = (
                statement.kinds & _QUALIFIED
                or "+" in statement.published
                or _AMOUNT.search(" ".join(kinds_of(statement.words)))
                or any(has_trait(word, "reversing") for word in statement.words)
            )
            # `excludes` holds both ways, so it would close a course to those who took its prerequisite.
            unneeded = (code for code in others if not is_qualified and code not in self._needed(course.code))
            mutual = [code for code in unneeded if course.code not in self._needed(code)]
            excludes += mutual
            if len(mutual) < len(others) or not statement.codes:
                checks.append({"check": _source_text([statement])})
        return list(dict.fromkeys(excludes)), checks

    def _all_needed(self, code: str) -> set[str]:
        """Returns the courses that a course's prerequisites name, directly or through other courses."""
        return set(reached_from(self._named_as_needed(code), self._named_as_needed))

    def _named_as_needed(self, code: str) -> list[str]:
        statements = self._statements(self._courses[code]) if code in self._courses else ()
        cited = (each for statement in statements if statement.purpose in DEMANDS for each in statement.codes)
        return [course for each in cited for course in self._codes.courses(each)]


def _is_crosslisting(statement: Statement) -> bool:
    return statement.purpose == "crosslisted" and not statement.kinds & {"condition", "negation", "section"}


def _missing_lead_in(statement: Statement) -> str:
    """Returns a label such as "Corequisite: ", if only the statement's column gave its purpose."""
    is_said = statement.start < statement.words[0].start or statement.kinds & _OWN_LEAD_INS
    return "" if is_said else _LEAD_INS.get(statement.purpose, "")


def _source_text(statements: Sequence[Statement]) -> str:
    """Returns the published words that the statements cover, joined into one text."""
    parts = []
    for text in dict.fromkeys(each.text for each in statements):
        own = [each for each in statements if each.text == text]
        start, end = min(each.start for each in own), max(each.words[-1].end for each in own)
        words = " ".join(text[start:end].split())
        parts.append(_missing_lead_in(own[0]) + words + text[end : end + 1].strip(",; \n<"))
    closed = [part if part.endswith(".") else f"{part}." for part in parts[:-1]]
    return " ".join([*closed, *parts[-1:]])[:MAX_DESCRIPTION_LENGTH].strip()
