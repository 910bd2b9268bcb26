"""What can fill a slot."""

from dataclasses import dataclass

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.explain import Candidate, candidates
from studyplanner.curriculum.explain.schedules import Run, with_added, without
from studyplanner.curriculum.explain.what_else.slots import MOST_SHOWN
from studyplanner.curriculum.explain.why.sources import why_fitting
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.guidance.likelihood import is_mentioned
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Area, Course
from studyplanner.plans.reading.audited import AuditedVariant

LONGEST_SEARCH = 100


@dataclass(frozen=True)
class Choice:
    search: str
    options: list[tuple[Course, str]]
    """Each with its reason, the likeliest first."""
    specialisation: Area | None
    """The undecided one that the slot belongs to."""

    @property
    def has_more(self) -> bool:
        return len(self.options) == MOST_SHOWN


def choice_for(audited: AuditedVariant, slot: Run, search: str) -> Choice:
    search, guide = search[:LONGEST_SEARCH].strip(), Guide(audited.request)
    found = [
        each
        for each in candidates(audited.request, audited.laid_out, *slot, search=search)
        if audited.plan or each.course != slot[0]
    ]
    found += [
        Candidate(code, why_fitting(guide, code)) for code in _behind_other_slots(audited, slot, search)
    ]
    found.sort(key=lambda each: guide.likelihood.of(each.course).points)
    return Choice(
        search,
        [(audited.programme.by_code[each.course], each.reason) for each in found[:MOST_SHOWN]],
        next((area for area in audited.open_choices if area.name == audited.slots[slot]), None),
    )


def exchanged(audited: AuditedVariant, one: Run, other: Run) -> Schedule:
    rest = without(without(audited.schedule, *one), *other)
    return with_added(with_added(rest, audited.sized(*one), other[1]), audited.sized(*other), one[1])


def another_stand_in(audited: AuditedVariant, slot: Run) -> str | None:
    """One with which the board passes the audit."""
    found = candidates(audited.request, audited.laid_out, *slot, limit=3)
    return next((each.course for each in found if each.course != slot[0]), None)


def _behind_other_slots(audited: AuditedVariant, slot: Run, search: str) -> list[str]:
    """The likeliest courses are the stand-ins themselves, and the student cannot see them anywhere else."""
    auditor, courses = Auditor(audited.request), audited.programme.by_code

    def is_sought(run: Run) -> bool:
        if not search:
            return audited.slots[run] == audited.slots[slot]
        course = courses[run[0]]
        return all(
            is_mentioned(word, course.code, course.title, course.description) for word in search.split()
        )

    others = [run for run in audited.slots if run[0] != slot[0] and is_sought(run)][:MOST_SHOWN]
    fitting = (run[0] for run in others if auditor.accepts(exchanged(audited, slot, run)))
    return list(dict.fromkeys(fitting))
