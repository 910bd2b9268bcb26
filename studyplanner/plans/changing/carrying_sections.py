"""Carries chosen sections over when the plan's start moves or the timetable changes."""

from collections.abc import Sequence
from dataclasses import replace

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.sections import SectionNames, TermSection, WeekArranger, greedy_subset
from studyplanner.plans.reading.audited import AuditedVariant


def with_first_choices(
    request: Request, board: Schedule, attended: Sequence[TermSection]
) -> tuple[Student, list[TermSection]]:
    """Moves the chosen sections of the new first term into the student's details, where they still fit."""
    rules, student = request.programme, request.student
    first, auditor = Dates.of(rules, student).first, Auditor(request)
    carried = {each.course for each in student.running}

    def is_taken(code: str) -> bool:
        if code in carried or not (board and code in board[0]) or code in student.banned:
            return code in carried
        is_new = code not in student.passed or code in student.retake or rules.by_code[code].repeat > 1
        return is_new and Calendar(rules, student).is_open(1) and auditor.admits(board, code, 1)

    chosen = (each.name for each in attended if each.position == first and each.is_chosen)
    own = _valid_first_term_sections(request, tuple(name for name in chosen if is_taken(name.course)))
    ahead = [
        each._replace(is_chosen=each.is_chosen and each.position > first)
        for each in attended
        if each.position >= first
    ]
    return replace(student, sections=tuple(dict.fromkeys((*student.sections, *own)))), ahead


def with_fitting_sections(audited: AuditedVariant, today: Request) -> tuple[Student, list[TermSection]]:
    """Drops the student's sections that today's timetable rules out. The next step reports them."""
    student, held = replace(today.student, sections=()), today.student.sections
    free, own = replace(today, student=student), _valid_first_term_sections(today, held)
    if own and audited.schedule:
        own = WeekArranger(Auditor(free), audited.without_slots, 1).fitting(own)
    first, lost = audited.dates.first, [name for name in held if name not in own]
    rest = (
        each
        for each in audited.attended
        if each.position != first or all(each.name[:2] != name[:2] for name in lost)
    )
    return replace(student, sections=own), [*rest, *(TermSection(first, name, True) for name in lost)]


def _valid_first_term_sections(request: Request, wanted: SectionNames) -> SectionNames:
    """Returns the sections of `wanted` that the first term's timetable has and that fit together."""
    student = replace(request.student, sections=())
    if not (wanted and Calendar(request.programme, student).binding(1)):
        return ()
    auditor, carried = Auditor(replace(request, student=student)), {each.course for each in student.running}

    def fit(names: SectionNames) -> bool:
        codes = tuple(dict.fromkeys(name.course for name in names if name.course not in carried))
        return not WeekArranger(auditor, (codes,), 1).week(names).faults

    return greedy_subset(wanted, fit)
