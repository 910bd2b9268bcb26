"""Warns of what is valid in regulations but probably not meant."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

from studyplanner.catalog.browsing.outline import ProgrammeOutline, outline_of
from studyplanner.catalog.drafting.editing import inherited_course
from studyplanner.catalog.problems import with_labels
from studyplanner.curriculum.calendar import Calendar, regular_seasons
from studyplanner.curriculum.checks import check_programme
from studyplanner.curriculum.describe import credits_text, join_words, season_text, seasons_text
from studyplanner.curriculum.fitting import renamed_seasons
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


def warnings_of(rules: Programme, also: frozenset[str] = frozenset()) -> list[str]:
    """Lists the warnings. Of a catalogue's courses, only overridden ones and those in `also` are checked."""
    own = also.union(entry["code"] for entry in programme_to_data(rules)["courses"])
    findings = check_programme(rules, own=own) if rules.courses else ()
    return [
        *(with_labels(finding.text) for finding in findings),
        *_compulsory_not_offered(rules, own),
        *_faults_of_official_plan(rules),
    ]


def new_warnings(before: Programme | None, after: Programme, also: frozenset[str] = frozenset()) -> list[str]:
    found = warnings_of(after, also)
    known = set(warnings_of(before, also)) if found and before else set()
    return [text for text in found if text not in known]


def season_notes(before: Programme, after: Programme) -> Iterator[str]:
    """Explains how a changed list of seasons is read, and which of the catalogue's offerings it loses."""
    if before.seasons == after.seasons or not after.seasons:
        return
    names, kept = renamed_seasons(before.seasons, after.seasons), set(map(str.casefold, after.seasons))
    text = _("“%(new)s” is read as the new name of “%(old)s”, also in saved plans.")
    readings = [text % {"old": old, "new": new} for old, new in names.items()]
    text = _("“%(season)s” is still the same season, at another place in the year.")
    readings += [
        text % {"season": old}
        for old, new in zip(before.seasons, after.seasons, strict=False)
        if names and old != new and old in after.seasons
    ]
    if readings:
        yield " ".join(readings)
    for season in (each for each in before.seasons if each.casefold() not in kept):
        if lost := [
            course.title
            for course in (after.catalogue.courses if after.catalogue else ())
            if season.casefold() in map(str.casefold, course.offered or ())
            and names.get(season) not in (after.by_code.get(course.code, course).offered or ())
        ]:
            text = _(
                "The catalogue still says “%(season)s” for %(courses)s, so this programme loses those "
                "offerings. Keep that season, or upload the catalogue and its programmes with the new ones."
            )
            yield text % {"season": season, "courses": join_words(lost, limit=3)}


@lru_cache(maxsize=32)
def cached_warnings(outline: ProgrammeOutline, language: str) -> list[str]:
    """Lists the warnings in the active language, which the caller names to keep the cache's entries apart."""
    return warnings_of(outline.rules)


def _compulsory_not_offered(rules: Programme, own: Collection[str]) -> Iterator[str]:
    """Warns of compulsory courses that the catalogue offers but the programme marks as not offered."""
    retired = [code for code in sorted(own) if code in rules.by_code and rules.by_code[code].offered == ()]
    inherited = filter(None, (inherited_course(rules, code) for code in retired))
    offered = [course for course in inherited if course.offered != ()]
    text = _(
        "The catalogue offers %(course)s, but this programme says that it is not offered. "
        "To undo that, edit the course and choose “Follow the catalogue again”."
    )
    return (text % {"course": c.title} for c in offered if c.code in outline_of(rules).compulsory_once)


def _faults_of_official_plan(rules: Programme) -> Iterator[str]:
    """Warns of courses that the official plan misplaces, taking it to start in the first regular season."""
    placed = [(course, course.usual_term) for course in rules.courses if course.usual_term]
    if not (placed and regular_seasons(rules)):
        return
    calendar, compulsory = Calendar(rules, Student()), outline_of(rules).compulsory_once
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
