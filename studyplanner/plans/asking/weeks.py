"""Works out a board's weeks, for terms that have their own timetable or an earlier year's."""

from collections.abc import Mapping, Sequence

from studyplanner.curriculum.audit import Auditor, Week
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.curriculum.timetable import SectionName
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.sections import (
    ArrangedWeek,
    SectionNames,
    TermSection,
    WeekArranger,
    courses_in,
)


def kept_sections(sections: Mapping[int, Sequence[SectionName]], dates: Dates) -> list[TermSection]:
    """Converts an earlier plan's sections from planned terms to positions."""
    return [TermSection(dates.position(term), name) for term, names in sections.items() for name in names]


def arrange_weeks(
    request: Request, schedule: Schedule, attended: Sequence[TermSection], are_choices_firm: bool
) -> dict[int, ArrangedWeek]:
    """Arranges each term that has a timetable. Unless firm, a chosen section stays only where it fits.

    Choices are not firm after a search, which knows only those of the first term.
    """
    rules, student = request.programme, request.student
    if not (terms := _terms_with_timetable(request, schedule, bound=True)):
        return {}
    auditor, dates, weeks = Auditor(request), Dates.of(rules, student), {}
    for term in terms:
        arranger = WeekArranger(auditor, schedule, term)
        own = [each for each in attended if each.position == dates.position(term)]
        week = arranger.week(tuple(each.name for each in own))
        codes = courses_in(week)
        # A section that the timetable lacks is dropped, unless it is a firm choice for the audit to report.
        own = [
            each
            for each in {(each.name[:2], each.is_chosen): each for each in own}.values()
            if each.name.course in codes
            and (week.timetable.named(each.name) or (each.is_chosen and are_choices_firm))
        ]
        chosen = tuple(each.name for each in own if each.is_chosen)
        firm = chosen if are_choices_firm or not chosen else arranger.fitting(chosen)
        firm += tuple(name for name in student.sections if term == 1 and name.course in codes)
        weeks[term] = arranger.arranged(firm, tuple(each.name for each in own if not each.is_chosen))
    return weeks


def sections_to_audit(weeks: Mapping[int, ArrangedWeek]) -> dict[int, SectionNames]:
    """Returns the sections to audit by term: all of a sound week's, and only the chosen of a faulty one."""
    return {term: each.chosen if each.week.faults else each.names for term, each in weeks.items()}


def guessed_weeks(request: Request, schedule: Schedule) -> dict[int, Week]:
    if not (terms := _terms_with_timetable(request, schedule, bound=False)):
        return {}
    auditor = Auditor(request)
    return {term: week for term in terms if (week := auditor.week(schedule, term))}


def _terms_with_timetable(request: Request, schedule: Schedule, *, bound: bool) -> list[int]:
    calendar, terms = Calendar(request.programme, request.student), range(1, len(schedule) + 1)
    return [term for term in terms if calendar.timetable(term) and bool(calendar.binding(term)) == bound]
