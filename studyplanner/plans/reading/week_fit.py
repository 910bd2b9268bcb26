"""Tells whether a course fits into a term's week, and if not, why."""

from dataclasses import replace
from functools import cache

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit import Week
from studyplanner.curriculum.explain import Reason
from studyplanner.curriculum.explain.schedules import Run, with_added, without_run
from studyplanner.curriculum.guidance.slots import is_in_season
from studyplanner.plans.asking.sections import blamed_courses
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.week_words import times_text


class WeekFit:
    """Tries courses in a term's week, with the run `gone` removed. The term defaults to that run's."""

    def __init__(self, audited: AuditedVariant, gone: Run, term: int | None = None) -> None:
        self._audited, self._gone, self._term = audited, gone, term or gone[1]
        self._bound = audited.weeks.get(self._term)
        self._week = cache(self._week_with)

    def obstacle(self, code: str) -> str:
        """Returns why the course does not fit, or "". Without its own timetable, a term fits any course."""
        return self.faults(code) if self._bound else ""

    def note(self, code: str) -> str:
        """Returns when the course would meet, or what it would overlap on an earlier year's times."""
        if (week := self._week(code)) is None:
            return ""
        if week.is_guess:
            faults = self.faults(code)
            return faults and _("On an earlier year's times: %(faults)s") % {"faults": faults}
        own = [section for section in week.sections if section.course == code]
        if not own:
            return _("Not in the timetable")
        times = ", ".join(dict.fromkeys(map(times_text, own)))
        return _("%(times)s (full)") % {"times": times} if any(one.is_full for one in own) else times

    def faults(self, code: str) -> str:
        """Returns the course's clashes in words, even if they are on an earlier year's times."""
        week = self._week(code)
        own = [each for each in (week.faults if week else ()) if code in blamed_courses(each)]
        text = " ".join(each.text for each in own)
        for other in {other for each in own for other in blamed_courses(each) if other != code}:
            if slot := self._audited.slots.get((other, self._term)):
                hidden = _("the likely course in a slot (%(slot)s)") % {"slot": slot}
                text = text.replace(self._audited.title(other), hidden)
        return text[:1].upper() + text[1:]

    def _week_with(self, code: str) -> Week | None:
        audited, term = self._audited, self._term
        before = self._bound.week if self._bound else audited.guesses.get(term)
        if before is None:
            return None
        board = audited.schedule if self._bound else audited.without_slots
        rest = without_run(board, *self._gone) if self._gone[0] in board[self._gone[1] - 1] else board
        rest = rest if code in rest[term - 1] else with_added(rest, code, term)
        arranger, held = audited.arranger(rest, term), self._bound.chosen if self._bound else ()
        chosen = tuple(name for name in held if name.course != self._gone[0])
        kept = tuple(one.full_name for one in before.sections if one.course not in (code, self._gone[0]))
        unmoved = arranger.week(chosen + kept)
        needs_moves = unmoved.faults or any(one.is_full for one in unmoved.sections)
        return arranger.week(chosen) if needs_moves else unmoved


def moves_fitting_timetable(audited: AuditedVariant, run: Run) -> tuple[Reason, dict[int, str]]:
    """Returns a run's reason without the moves that timetables rule out, and its clashes by term."""
    reason, code, against = audited.reason(*run), run[0], dict[int, str]()
    course = audited.programme.by_code[code]
    for term in sorted({*audited.weeks, *audited.guesses} - {run[1]}):
        if audited.calendar.is_open(term) and is_in_season(
            course, audited.student, term, audited.calendar.season(term)
        ):
            fit = WeekFit(audited, run, term)
            text = (
                fit.obstacle(code) if term in audited.weeks else term in reason.movable_to and fit.note(code)
            )
            against |= {term: text} if text else {}
    movable = tuple(term for term in reason.movable_to if not (term in against and term in audited.weeks))
    return replace(reason, movable_to=movable), against
