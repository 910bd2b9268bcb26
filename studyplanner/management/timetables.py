"""Adds the files of `--timetable` to a request, and writes a plan's sections as a calendar file."""

import argparse
import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal
from zoneinfo import ZoneInfo

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.audit.weeks import Sections
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.describe_times import section_text
from studyplanner.curriculum.formats.timetables.names import candidates, with_sections_respelled
from studyplanner.curriculum.formats.timetables.terms import SeasonYear, term_advice
from studyplanner.curriculum.limits import YEARS
from studyplanner.curriculum.plan import Plan, Request, Term
from studyplanner.curriculum.term_positions import position_of
from studyplanner.curriculum.timetable import Section, SectionName, Timetable
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import quoted, refusal
from studyplanner.management.base import read_file
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.weeks import arrange_weeks, kept_sections, sections_to_audit

_MOST_NAMED = 12


def with_timetables(
    request: Request, paths: Sequence[str], term_names: Sequence[str]
) -> tuple[Request, dict[str, tuple[Diagnostic, ...]]]:
    """Returns the request with timetables, and warnings by file. `term_names` is empty or one per file."""
    from studyplanner.curriculum.formats.timetables.reader import MAX_TIMETABLE_BYTES, read_timetable_files

    programme = request.programme
    if term_names and len(term_names) != len(paths):
        raise refusal("--timetable-term", "must be given once for each --timetable, in the same order")
    terms = {
        path: _parse_term_name(name, programme.seasons) for path, name in zip(paths, term_names, strict=False)
    }
    files = {path: read_file(path, MAX_TIMETABLE_BYTES) for path in paths}
    with term_advice("or name it with --timetable-term"):
        timetables, warnings = read_timetable_files(files, programme.by_code, programme.seasons, terms)
    programme = replace(programme, timetables=timetables)
    student = with_sections_respelled(request.student, programme)
    return replace(request, programme=programme, student=student), warnings


def _parse_term_name(name: str, seasons: tuple[str, ...]) -> SeasonYear:
    position = position_of(name, seasons)
    if position is None or not YEARS[0] <= position // len(seasons) <= YEARS[1]:
        cause = f"{quoted(name)} must be one of {', '.join(seasons)} with its year, as a plan names its terms"
        raise refusal("--timetable-term", cause)
    return seasons[position % len(seasons)], position // len(seasons)


def check_own_sections(request: Request, path: str) -> None:
    timetable = Calendar(request.programme, request.student).binding(1)
    if timetable is None:
        return
    causes = list(_wrong_sections(request.student.sections, timetable, term_name(request, timetable)))
    if causes:
        raise InputError(path, [Diagnostic("sections", cause) for cause in causes])


def _wrong_sections(names: Sequence[SectionName], timetable: Timetable, when: str) -> Iterator[str]:
    def listed(names: Sequence[SectionName], word: Literal["and", "or"] = "and") -> str:
        return join_words(list(map(section_text, names)), word, _MOST_NAMED)

    for at, name in enumerate(names):
        meant = candidates(name, timetable)
        own = [one.full_name for one in timetable.sections_of(name.course)]
        if not own:
            yield f"the timetable of {when} does not list {name.course}"
        elif not meant:
            yield f"the timetable of {when} has no {section_text(name)} of {name.course}, only {listed(own)}"
        elif len(meant) > 1:
            yield f"for {name.course}, {listed(meant, 'or')} may be meant; give kind and section"
        elif alike := [other for other in names[:at] if other[:2] == name[:2] and other in own]:
            yield f"{name.course} has {listed([alike[0], name])}, but a student attends one of each kind"


def unused_timetables(request: Request, terms: Sequence[Term] | None) -> Iterator[Diagnostic]:
    """Warns of timetables that bind no course of the plan. Without a plan, `terms` is None."""
    programme = request.programme
    dates = Dates.of(programme, request.student)
    for timetable in programme.timetables:
        term, cause = _term_of(request, timetable), ""
        if term < 1:
            cause = (
                f"the plan starts in {dates.name(1)}, so it is only a guess; to plan that term, "
                f"write start: {timetable.season} and year: {timetable.year} in the student file"
            )
        elif terms is not None and term > len(terms):
            cause = f"the plan starts in {dates.name(1)} and ends before it"
        elif terms is not None and not (terms[term - 1].courses or terms[term - 1].continuing):
            cause = "the plan has no course in it"
        if cause:
            text = f"the timetable of {dates.name(term)} binds no term: {cause}"
            yield Diagnostic("", f"{text}. If it is another term's, say so with --timetable-term", "warning")


def term_name(request: Request, timetable: Timetable) -> str:
    return Dates.of(request.programme, request.student).name(_term_of(request, timetable))


def _term_of(request: Request, timetable: Timetable) -> int:
    seasons = request.programme.seasons
    position = timetable.year * len(seasons) + seasons.index(timetable.season)
    return Dates.of(request.programme, request.student).term(position)


def attended_sections(timetable: Timetable, names: Sequence[SectionName]) -> list[Section]:
    return list(filter(None, map(timetable.named, names)))


def with_sections_kept(request: Request, plan: Plan, earlier: Sections) -> Plan:
    """Returns the plan with an earlier plan's sections wherever they still fit."""
    kept = kept_sections(earlier, Dates.of(request.programme, request.student))
    if not (kept and (weeks := arrange_weeks(request, plan.schedule, kept, are_choices_firm=False))):
        return plan
    found = audit(request, plan.schedule, plan.areas, sections_to_audit(weeks))
    terms = (replace(own, sections=new.sections) for own, new in zip(plan.terms, found.terms, strict=True))
    return replace(plan, terms=tuple(terms), assumptions=found.assumptions) if found.valid else plan


def calendar_file(
    request: Request, plan: Plan, dates: Sequence[Sequence[datetime.date]], zone: ZoneInfo | None
) -> bytes:
    """Returns the iCalendar of all bound terms. `dates` has the first and last day of each undated term."""
    from studyplanner.curriculum.formats.timetables.ics import CalendarTerm, lacks_dates, write_terms

    terms, given = [], iter(dates)
    for number, term in enumerate(plan.terms, 1):
        if term.sections and (timetable := Calendar(request.programme, request.student).binding(number)):
            sections, span = attended_sections(timetable, term.sections), None
            if lacks_dates(sections):
                span = _term_dates(next(given, None), term_name(request, timetable))
            terms.append(CalendarTerm(timetable, sections, span))
    if not any(row.days for term in terms for section in term.sections for row in section.meetings):
        raise refusal("--ics", "no planned course has times in a timetable that binds its term")
    titles = {code: course.title for code, course in request.programme.by_code.items()}
    titles |= {code: f"Your choice, such as {titles[code]}" for term in plan.terms for code in term.open}
    return write_terms(terms, titles, request.programme.name, zone)


def _term_dates(given: Sequence[datetime.date] | None, when: str) -> tuple[datetime.date, datetime.date]:
    from studyplanner.curriculum.formats.timetables.spans import MAX_DAYS

    if given is None:
        raise refusal("--ics", f"the timetable of {when} lacks dates; add --ics-dates FIRST LAST for it")
    first, last = given
    if not 0 <= (last - first).days <= MAX_DAYS:
        raise refusal("--ics-dates", f"{last} must follow {first}, by at most {MAX_DAYS} days")
    return first, last


def parse_day(text: str) -> datetime.date:
    """Parses a value of `--ics-dates`."""
    try:
        return datetime.datetime.strptime(text, "%Y-%m-%d").date()
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a date such as 2026-10-19, not {text}") from None


def parse_time_zone(text: str) -> ZoneInfo:
    """Parses the value of `--ics-zone`."""
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        raise argparse.ArgumentTypeError(f"must be a time zone such as Europe/Berlin, not {text}") from None
