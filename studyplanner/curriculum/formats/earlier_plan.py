"""Reads an earlier plan to stay near, and matches its terms to the student's by season and year."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from studyplanner.curriculum.formats.plan_data import PLAN_KEYS, TERM_KEYS, read_sizes, term_fields
from studyplanner.curriculum.formats.student_data import with_year
from studyplanner.curriculum.formats.timetables.names import read_section
from studyplanner.curriculum.formats.values import check_format, read_name
from studyplanner.curriculum.limits import MAX_COURSES, MAX_TERMS, YEARS
from studyplanner.curriculum.plan import EarlierPlan, Schedule
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import with_sizes
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.term_positions import YEARS_AHEAD, position_of
from studyplanner.curriculum.timetable import SectionName
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import Field, quoted
from studyplanner.translation import figure
from studyplanner.translation import gettext as _


class AlignedPlan(NamedTuple):
    student: Student
    """The student, with `year` filled in."""
    schedule: Schedule
    """The earlier plan's courses, from the student's first planned term on."""
    earlier: EarlierPlan
    warnings: tuple[Diagnostic, ...]
    sections: Mapping[int, tuple[SectionName, ...]] = {}
    """The earlier plan's sections, by planned term."""


class _PrintedTerm(NamedTuple):
    field: Field
    season: int
    year: int | None
    courses: tuple[str, ...]


def near_from_document(document: Field, programme: Programme, student: Student) -> AlignedPlan:
    """Reads an earlier plan's file. Courses that the programme lacks are left out, with a warning."""
    terms = _read_printed_terms(document, programme)
    student = with_year(replace(student, year=student.year or _year_by_record(terms, programme, student)))
    numbers = _align_with_planned_terms(terms, programme, student)
    document.finish()
    by_number = dict(zip(numbers, terms, strict=True))
    courses = {number: term.courses for number, term in by_number.items()}
    schedule = tuple(courses.get(number, ()) for number in range(1, max(numbers, default=0) + 1))
    if schedule and schedule[0] and all(_is_passed(code, programme, student) for code in schedule[0]):
        cause = _("is the student's first term, but all its courses are passed; check their start and year")
        by_number[1].field.warn(cause)
    slots = tuple(filter(None, (read_name(item) for term in terms for item in term.field["open"].items())))
    planned = tuple(str(code) for codes in schedule for code in codes)
    earlier = EarlierPlan(
        missed=tuple(str(code) for number, term in by_number.items() if number < 1 for code in term.courses),
        spare=() if _has_other_credit(document, terms, programme, student) else planned,
        slots=slots if document["goal"].value == "typical" else None,
        open_choices=tuple(filter(None, map(read_name, document["open_choices"].items()))),
    )
    sections = {
        number: _read_term_sections(term.field, programme) for number, term in by_number.items() if number > 0
    }
    return AlignedPlan(student, schedule, earlier, document.finish(), sections)


def _read_term_sections(term: Field, programme: Programme) -> tuple[SectionName, ...]:
    known = (item for item in term["sections"].items() if read_name(item["course"]) in programme.by_code)
    return tuple(filter(None, (read_section(item, programme.by_code) for item in known)))


def _read_printed_terms(document: Field, programme: Programme) -> list[_PrintedTerm]:
    check_format(document)
    document.mapping(PLAN_KEYS, required=("terms",))
    if document["status"].value in ("impossible", "unknown"):
        document["status"].error(_("is %s, so there is no plan to stay near") % document["status"].value)
    terms = [_read_printed_term(field, programme) for field in term_fields(document["terms"])]
    named = sum(len(term.field["courses"].items()) for term in terms)
    if named > MAX_COURSES:
        document["terms"].error(_("there are more than the limit of %s courses") % figure(MAX_COURSES))
    elif named and not any(term.courses for term in terms):
        document["terms"].error(_("has no course of this programme"))
    document.finish()
    return terms


def _read_printed_term(field: Field, programme: Programme) -> _PrintedTerm:
    field.mapping(TERM_KEYS, required=("season", "courses"))
    courses = []
    for item in field["courses"].items():
        if (code := read_name(item)) in programme.by_code:
            courses.append(code or "")
        elif code:
            item.warn(_("%s is not a course of this programme, and is left out") % quoted(code))
    season = field["season"].choice(programme.seasons) or programme.seasons[0]
    year = field["year"].integer(YEARS[0], YEARS[1] + MAX_TERMS)
    return _PrintedTerm(field, programme.seasons.index(season), year, with_sizes(courses, read_sizes(field)))


def _year_by_record(terms: Sequence[_PrintedTerm], programme: Programme, student: Student) -> int | None:
    """Returns the year of the first term in the student's start season after all terms that they have tried.

    An attempt without a term is taken to have been made in the term in which the plan has its course.
    """
    seasons = programme.seasons
    season = seasons.index(student.start or seasons[0])
    positions = [(attempt.course, position_of(attempt.term, seasons)) for attempt in student.record]
    tried = {code for code, position in positions if position is None}
    begun = [at for at, term in enumerate(terms, 1) if 2 * len(tried & {*term.courses}) > len(term.courses)]
    later = terms[max(begun, default=0) :]
    planned = next((term.year for term in later if term.season == season), None)
    dated = [(position - season) // len(seasons) + 1 for _code, position in positions if position is not None]
    latest = max([datetime.date.today().year, *(term.year or 0 for term in terms)]) + YEARS_AHEAD + 1
    return max(filter(None, (planned, *(year for year in dated if year <= latest))), default=None)


def _align_with_planned_terms(
    terms: Sequence[_PrintedTerm], programme: Programme, student: Student
) -> list[int]:
    """Numbers the earlier plan's terms as the student's planned terms. Terms before the start are below 1."""
    assert student.year is not None
    if not terms:
        return []
    per_year, season = len(programme.seasons), programme.seasons.index(student.start or programme.seasons[0])
    # Places count terms from the first season of the plan's first year.
    places: list[int] = []
    first_year = None
    for term in terms:
        place = next(p for p in count(places[-1] + 1 if places else 0) if p % per_year == term.season)
        if term.year is not None:
            first_year = term.year - place // per_year if first_year is None else first_year
            stated = (term.year - first_year) * per_year + term.season
            if stated < place:
                term.field["year"].error(_("puts this term no later than the one before it"))
            place = max(place, stated)
        places.append(place)
    if first_year is not None:
        start = (student.year - first_year) * per_year + season
    else:
        start = _start_in_undated_plan(terms, places, season, programme, student)
    if places[-1] - start >= MAX_TERMS:
        terms[-1].field["year"].error(_("is more than %s terms after the student's start") % MAX_TERMS)
    return [place - start + 1 for place in places]


def _start_in_undated_plan(
    terms: Sequence[_PrintedTerm], places: Sequence[int], season: int, programme: Programme, student: Student
) -> int:
    """Finds the student's start in a plan without years: the term of their season that fits the record."""
    tried = {attempt.course for attempt in student.record}
    starts = range(season, places[-1] + len(programme.seasons) + 1, len(programme.seasons))

    def fits(start: int) -> bool:
        return start >= places[0] and all(
            code in tried if place < start else not _is_passed(code, programme, student)
            for place, term in zip(places, terms, strict=True)
            for code in term.courses
        )

    fitting = list(filter(fits, starts)) or [start for start in starts if start in places]
    if len(fitting) != 1:
        cause = _(
            "is missing, and the record does not tell in which of these terms the student starts; "
            'add the academic year of this term, as in "year": %s'
        )
        terms[0].field["year"].error(cause % student.year)
    return fitting[0] if fitting else places[0]


def _is_passed(code: str, programme: Programme, student: Student) -> bool:
    return programme.by_code[code].repeat == 1 and code in student.passed


def _has_other_credit(
    document: Field, terms: Sequence[_PrintedTerm], programme: Programme, student: Student
) -> bool:
    """Whether the student has credit that the earlier plan lacks, or that plan covered further programmes."""
    areas = document["areas"].entries()
    known = {code for term in terms for code in term.courses}
    known.update(read_name(item) or "" for _name, codes in areas for item in codes.items())
    return (
        not student.passed <= known
        or any(transfer.course not in known for transfer in student.transfer)
        or not {name.text() for name, _codes in areas} <= {area.name for area in programme.areas()}
    )
