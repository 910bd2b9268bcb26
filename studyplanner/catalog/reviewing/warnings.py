"""What is legal in regulations but probably not meant."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from studyplanner.catalog.browsing.outline import Outline
from studyplanner.catalog.drafting.editing import inherited_course
from studyplanner.catalog.problems import with_labels
from studyplanner.curriculum.calendar import Calendar, regular_seasons
from studyplanner.curriculum.checks import check_programme
from studyplanner.curriculum.describe import credits_text, season_text, seasons_text
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


def warnings_of(rules: Programme, also: frozenset[str] = frozenset()) -> list[str]:
    """Of a catalogue's courses, only those that the programme overrides and those in `also` are judged."""
    own = also.union(entry["code"] for entry in programme_to_data(rules)["courses"])
    findings = check_programme(rules, own=own) if rules.courses else ()
    return [
        *(with_labels(finding.text) for finding in findings),
        *_withheld(rules, own),
        *_faults_of_official_plan(rules),
    ]


def new_warnings(before: Programme | None, after: Programme, also: frozenset[str] = frozenset()) -> list[str]:
    found = warnings_of(after, also)
    known = set(warnings_of(before, also)) if found and before else set()
    return [text for text in found if text not in known]


def cached_warnings(outline: Outline) -> list[str]:
    return _warnings_in(get_language(), outline)


@lru_cache(maxsize=32)
def _warnings_in(language: str, outline: Outline) -> list[str]:
    return warnings_of(outline.rules)


def _withheld(rules: Programme, own: Collection[str]) -> Iterator[str]:
    """Compulsory courses that only the programme says are not offered."""
    retired = [code for code in sorted(own) if code in rules.by_code and rules.by_code[code].offered == ()]
    offered = [
        course for code in retired if (course := inherited_course(rules, code)) and course.offered != ()
    ]
    compulsory = Outline(rules).compulsory_once if offered else set()
    text = _(
        "The catalogue offers %(course)s, but this programme says that it is not offered. "
        "To undo that, edit the course and choose “Follow the catalogue again”."
    )
    return (text % {"course": course.title} for course in offered if course.code in compulsory)


def _faults_of_official_plan(rules: Programme) -> Iterator[str]:
    """The official plan starts in the first regular season."""
    placed = [(course, course.usual_term) for course in rules.courses if course.usual_term]
    if not (placed and regular_seasons(rules)):
        return
    calendar, compulsory = Calendar(rules, Student()), Outline(rules).compulsory_once
    loads: dict[int, Decimal] = defaultdict(Decimal)
    for course, term in placed:
        season = calendar.season(calendar.terms_for(term))
        values = {"course": course.title, "term": term, "season": season_text(season)}
        if course.offered == ():
            yield _("The official plan has %(course)s in term %(term)s, but it is not offered.") % values
        elif course.offered and season not in course.offered:
            text = _(
                "The official plan has %(course)s in term %(term)s (%(season)s), but it runs in %(runs)s."
            )
            yield text % (values | {"runs": seasons_text(course.offered)})
        if course.due_term and term + course.duration - 1 > course.due_term:
            yield _("The official plan has %(course)s in term %(term)s, after it is due.") % values
        if course.code in compulsory:
            for running in range(term, term + course.duration):
                loads[running] += course.credits / course.duration
    for term, load in sorted(loads.items()):
        if round(load, 3) > rules.max_credits:
            text = _("The official plan has %(load)s of compulsory courses in term %(term)s, above the cap.")
            yield text % {"load": credits_text(round(load, 3)), "term": term}
