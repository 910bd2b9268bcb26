"""Finds the courses that can fill a slot."""

from dataclasses import dataclass
from itertools import islice

from studyplanner.curriculum.explain import Candidate, candidates
from studyplanner.curriculum.explain.schedules import Run, with_added, without_run
from studyplanner.curriculum.explain.what_else.slots import MOST_SHOWN
from studyplanner.curriculum.explain.why.sources import why_fitting
from studyplanner.curriculum.guidance import Guide, facts_of, guide_of
from studyplanner.curriculum.guidance.likelihood import matches_search
from studyplanner.curriculum.guidance.slots import SlotOptions
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Area, Course
from studyplanner.curriculum.sizes import Sized
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.week_fit import WeekFit

LONGEST_SEARCH = 100


@dataclass(frozen=True)
class SlotPanel:
    search: str
    options: list[tuple[Course, str, str]]
    """Each course, why it is offered, and its meeting times: likeliest first, possible overlaps last."""
    specialisation: Area | None
    """The undecided specialisation that the slot belongs to, if any."""
    left_out: list[tuple[Course, str]]
    """Likely courses that do not fit the week, each with the reason."""
    may_be_owed: bool
    """Whether no listed requirement needs the slot, though one that an advisor must confirm might."""
    dependent_slot: tuple[str, str] | None
    """The name and term of another slot, whose stand-in has this slot's stand-in as a prerequisite."""

    @property
    def has_more(self) -> bool:
        return len(self.options) == MOST_SHOWN


def slot_panel(audited: AuditedVariant, slot: Run, search: str) -> SlotPanel:
    search, guide = search[:LONGEST_SEARCH].strip(), Guide(audited.request)
    found = [
        each
        for each in candidates(audited.request, audited.laid_out, *slot, search=search)
        if audited.plan or each.course != slot[0]
    ]
    listed = {each.course for each in found}
    further = dict.fromkeys(
        (*_other_stand_ins(audited, slot, search), *_enlargeable_courses(audited, slot, search))
    )
    found += [Candidate(code, why_fitting(guide, code)) for code in further if code not in listed]
    found.sort(key=lambda each: guide.likelihood.of(each.course).points)
    week, courses = WeekFit(audited, slot), audited.programme.by_code
    found = [each for each in found if not week.obstacle(each.course)][:MOST_SHOWN]
    found.sort(key=lambda each: bool(week.faults(each.course)))
    return SlotPanel(
        search,
        [(courses[each.course], each.reason, week.note(each.course)) for each in found],
        audited.purposes[slot[0]].choice,
        [(courses[code], week.obstacle(code)) for code in _blocked_by_timetable(audited, slot, search, week)],
        audited.purposes[slot[0]].is_spare and any(area.only_checks for area in audited.programme.areas()),
        _dependent_slot(audited, slot),
    )


def _dependent_slot(audited: AuditedVariant, slot: Run) -> tuple[str, str] | None:
    rest = without_run(audited.schedule, *slot)
    others = [run for run in audited.slots if run != slot and not audited.auditor.admits(rest, *run)]
    held = next((run for run in others if audited.auditor.admits(audited.schedule, *run)), None)
    return (audited.slots[held], audited.dates.name(held[1])) if held else None


def exchange_runs(audited: AuditedVariant, one: Run, other: Run) -> Schedule:
    rest = without_run(without_run(audited.schedule, *one), *other)
    return with_added(with_added(rest, audited.sized(*one), other[1]), audited.sized(*other), one[1])


def with_credits_raised(audited: AuditedVariant, run: Run, other: str) -> Sized | None:
    """Returns `other` with its credits raised toward those of `run`, or None if they cannot rise."""
    listed = audited.programme.by_code[other]
    size = min(audited.credits(audited.sized(*run)), listed.credits_up_to or listed.credits)
    return Sized(other, size) if size > listed.credits else None


def another_stand_in(audited: AuditedVariant, slot: Run) -> str | None:
    """Returns another stand-in for the slot, with which the board passes the audit."""
    found = candidates(audited.request, audited.laid_out, *slot, limit=MOST_SHOWN if audited.weeks else 3)
    week = WeekFit(audited, slot)
    return next(
        (one.course for one in found if one.course != slot[0] and not week.obstacle(one.course)), None
    )


def _blocked_by_timetable(audited: AuditedVariant, slot: Run, search: str, week: WeekFit) -> list[str]:
    if slot[1] not in audited.weeks or audited.weeks[slot[1]].week.faults:
        return []
    slots, courses = SlotOptions(guide_of(audited.request), audited.laid_out), audited.programme.by_code
    sought = (code for code in slots.candidates(*slot) if matches_search(courses[code], search))
    ready = (code for code in sought if slots.is_ready(code, slot[1]))
    return list(filter(week.obstacle, islice(ready, MOST_SHOWN)))


def _other_stand_ins(audited: AuditedVariant, slot: Run, search: str) -> list[str]:
    """Returns other slots' stand-ins that fit this slot. They are likely courses, and otherwise hidden."""

    def is_sought(run: Run) -> bool:
        if not search:
            return audited.slots[run] == audited.slots[slot]
        return matches_search(audited.programme.by_code[run[0]], search)

    others = [run for run in audited.slots if run[0] != slot[0] and is_sought(run)][:MOST_SHOWN]
    return [run[0] for run in others if audited.auditor.accepts(exchange_runs(audited, slot, run))]


def _enlargeable_courses(audited: AuditedVariant, slot: Run, search: str) -> list[str]:
    """Returns the variable-credit courses of the slot's area that fit it at more than their minimum."""
    programme, home = audited.programme, audited.purposes[slot[0]].area
    taken = audited.student.passed.union(audited.student.banned, *audited.schedule)
    listed = facts_of(programme).index.listed(home.courses, home.excepted)
    larger = filter(None, (with_credits_raised(audited, slot, code) for code in listed if code not in taken))
    sought = [code for code in larger if matches_search(programme.by_code[code], search)]
    sought.sort(key=lambda code: guide_of(audited.request).likelihood.of(code).points)
    rest = without_run(audited.schedule, *slot)
    return [
        str(code) for code in sought[:MOST_SHOWN] if audited.auditor.accepts(with_added(rest, code, slot[1]))
    ]
