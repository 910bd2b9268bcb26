"""Ticks the optional terms that a degree cannot do without. A tick that the student takes off stays off."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from studyplanner.curriculum.explain.needed_seasons import needed_seasons
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student, Transfer
from studyplanner.plans.asking.dates import season_name
from studyplanner.plans.forms.answers import Answers, dates_of, record_of
from studyplanner.plans.forms.wishes import with_wishes

_BLANK: Answers = {
    "start": None,
    "term_number": None,
    "passed": (),
    "record": (),
    "transfer": (),
    "wishes": (),
}


class SeasonNote(NamedTuple):
    season: str
    text: str
    courses: tuple[str, ...]
    """The courses that need the season. Once they are passed, the season is unticked."""


def with_needed_seasons(answers: Answers, rules: Programme, in_use: Collection[str]) -> Answers:
    """Ticks the optional seasons that the degree needs, and unticks those that it has stopped needing.

    The answer `needed_seasons` lists what the form last ticked. A season `in_use` by the saved plan stays.
    """
    if not rules.optional_seasons:
        return answers
    before, ticks = answers.get("needed_seasons", ()), answers.get("extra_seasons", ())
    student = _student_for_seasons(_BLANK | answers, rules)
    needs = needed_seasons(rules, student)
    kept = [each for each in ticks if each not in before or each in in_use]
    if others := set(kept).difference(need.season for need in needs):
        needs = needed_seasons(rules, replace(student, extra_seasons=tuple(others)))
    needed = [need.season for need in needs]
    kept += [each for each in needed if each not in kept and (each in ticks or each not in before)]
    notes = [
        SeasonNote(
            need.season,
            need.reason(rules, season_name(need.season)),
            () if need.season in in_use else need.courses,
        )
        for need in needs
    ]
    return answers | {"extra_seasons": kept, "needed_seasons": needed, "season_notes": notes}


def _student_for_seasons(answers: Answers, rules: Programme) -> Student:
    """Builds just enough of a student for `needed_seasons`, from answers that may still be invalid."""
    dates = dates_of(answers, rules)
    transfers = (Transfer(**row | {"term": None}) for row in answers["transfer"])
    student = Student(record=record_of(answers, rules), transfer=tuple(transfers))
    return with_wishes(dates.starting(student), answers["wishes"], dates)
