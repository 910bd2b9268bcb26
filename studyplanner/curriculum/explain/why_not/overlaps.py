"""Asks the audit which courses of a conflict cannot be attended together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from studyplanner.curriculum.audit import Auditor, Violation
from studyplanner.curriculum.explain.why_not.demands import Demand, Kind
from studyplanner.curriculum.plan import Request


def overlaps_in(request: Request, demands: Sequence[Demand]) -> Iterator[Violation]:
    """Yields the overlaps in each term with a timetable, given only the demands' busy hours and sections."""
    student = request.student
    codes = (d.course for d in demands if d.kind is Kind.TIMES or d.name == "sections")
    if not (together := tuple(dict.fromkeys(codes))):
        return
    busy, held = (tuple(d.item for d in demands if d.name == name) for name in ("busy", "sections"))
    auditor = Auditor(Request(request.programme, replace(student, busy=busy, sections=held, record=())))
    for term in range(1, (student.terms or student.max_terms) + 1):
        week = auditor.week((*((),) * (term - 1), together), term)
        if week and not week.is_guess:
            yield from week.faults
