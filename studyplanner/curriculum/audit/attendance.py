"""Checks whether the courses of one term can be attended by its timetable, and if not, says why."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product
from typing import TypeVar

from studyplanner.curriculum.audit.meetings import busy_minutes, minutes_of, overlap
from studyplanner.curriculum.audit.report import Violation, Week
from studyplanner.curriculum.audit.section_choice import SectionChoice
from studyplanner.curriculum.describe import course_title, describe_value, join_words
from studyplanner.curriculum.describe_times import busy_text, dated_meeting_text
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import BusyTime, Meeting, Section, SectionName, Timetable
from studyplanner.translation import gettext as _

Cause = TypeVar("Cause")
Codes = tuple[str, ...]
Held = tuple[SectionName, ...]

MOST_NAMED = 4
"""One message names at most this many meetings."""


def _minimal_conflict(items: Sequence[Cause], fits: Callable[[tuple[Cause, ...]], bool]) -> tuple[Cause, ...]:
    """Drops each item in turn if the rest still do not fit, which leaves a minimal cause of an overlap."""
    kept = tuple(items)
    for item in items:
        if not fits(without := tuple(other for other in kept if other != item)):
            kept = without
    return kept


class Attendance:
    def __init__(
        self, programme: Programme, student: Student, timetable: Timetable, term: int, *, is_guess: bool
    ) -> None:
        self._programme, self._timetable, self._term, self.is_guess = programme, timetable, term, is_guess
        self._allowed = set(map(frozenset, student.allowed_clashes))
        self._busy, self._unwanted = () if is_guess else student.busy, student.busy
        self._own = student.sections if term == 1 and not is_guess else ()
        self._fits, self.week = cache(self._exists), cache(self._week)

    def accepts(self, codes: Codes) -> bool:
        held = tuple(name for name in self._own if name.course in codes)
        return all(map(self._timetable.named, held)) and self._fits(self._listed(codes), self._busy, held)

    def _week(self, codes: Codes, given: Held = ()) -> Week:
        named = dict.fromkeys((*(name for name in self._own if name.course in codes), *given))
        held = tuple(name for name in named if name.course in codes and self._timetable.named(name))
        faults = [self._unknown(name, codes) for name in named if name not in held]
        listed, left_out = self._listed(codes), []
        for core in self._cores(listed, held):
            faults.append(self._fault(core, held))
            left_out += [core[-1]]
        sections = self._best([code for code in listed if code not in left_out], self._busy, held) or []
        for code in dict.fromkeys(left_out):
            firsts = [own[0] for own in self._timetable.by_course[code].values()]
            sections += self._best([code], (), held) or firsts
        in_order = (one for code in listed for one in self._timetable.sections_of(code))
        chosen = set(map(id, sections))
        sections = [one for one in in_order if id(one) in chosen]
        if self.is_guess:
            faults += self._busy_warnings(sections)
        unlisted = tuple(code for code in codes if code not in listed)
        return Week(self._timetable, self.is_guess, tuple(sections), unlisted, tuple(faults))

    def _listed(self, codes: Codes) -> Codes:
        return tuple(code for code in codes if code in self._timetable.by_course)

    def _exists(self, codes: Codes, busy: tuple[BusyTime, ...], held: Held) -> bool:
        return SectionChoice(self._timetable, codes, self._allowed, busy, held).exists()

    def _best(self, codes: Sequence[str], busy: Collection[BusyTime], held: Held) -> list[Section] | None:
        return SectionChoice(self._timetable, codes, self._allowed, busy, held, self._is_avoided).best()

    def _is_avoided(self, section: Section) -> bool:
        is_full = section.is_full and not self.is_guess and section.full_name not in self._own
        return is_full or bool(self._unwanted and self._busy_during([section]))

    def _busy_during(self, sections: Iterable[Section]) -> list[BusyTime]:
        """Returns the busy times that weekly meetings hit. An old exam's date says nothing of this year."""
        minutes = minutes_of(row for one in sections for row in one.meetings if not row.is_once)
        return [time for time in self._unwanted if minutes & busy_minutes([time])]

    def _busy_warnings(self, sections: Sequence[Section]) -> Iterator[Violation]:
        for code in dict.fromkeys(one.course for one in sections):
            if busy := self._busy_during(one for one in sections if one.course == code):
                text = _("%(courses)s meets when you are busy: %(busy)s.") % {
                    "courses": course_title(self._programme, code),
                    "busy": join_words(list(map(busy_text, busy))),
                }
                yield Violation("busy", text, code, self._term)

    def _cores(self, codes: Codes, held: Held) -> Iterator[Codes]:
        """Yields minimal sets of courses that do not fit: all singles and pairs, then enough larger ones."""

        def fit(some: Sequence[str]) -> bool:
            return self._fits(tuple(some), self._busy, held)

        if fit(codes):
            return
        left = [code for code in codes if fit([code])]
        yield from ((code,) for code in codes if code not in left)
        pairs = [pair for pair in combinations(left, 2) if not fit(pair)]
        yield from pairs
        left = [code for code in left if all(code != pair[-1] for pair in pairs)]
        while not fit(left):
            yield (core := _minimal_conflict(left, fit))
            left.remove(core[-1])

    def _fault(self, core: Codes, held: Held) -> Violation:
        busy = _minimal_conflict(self._busy, lambda times: self._fits(core, times, held))
        is_alone, dates, single = len(core) == 1, [], ""
        if busy:
            text = _("%(courses)s cannot all be attended outside your busy hours: %(busy)s.")
            text = _("%(courses)s meets when you are busy: %(busy)s.") if is_alone else text
            if single := self._single_meetings(core, busy, held):
                text += " " + _("No weekly meeting is in the way, only %(single)s.")
        elif self._fits(core, (), ()):
            return Violation("overlap", self._choices_text(core, held), core[-1], self._term, core[:-1])
        elif dates := self._single_dates(core):
            text = _("An exam or another single meeting of %(courses)s overlaps on %(dates)s.")
        elif is_alone:
            text = _("The sections that %(courses)s needs cannot be attended together.")
        elif len(core) == 2:
            text = _("%(courses)s meet at the same time in every section.")
        else:
            text = _("%(courses)s overlap, whichever sections you choose.")
        values = {
            "courses": join_words([course_title(self._programme, code) for code in core]),
            "busy": join_words(list(map(busy_text, busy))),
            "dates": join_words(dates),
            "single": single,
        }
        return Violation("busy" if busy else "overlap", text % values, core[-1], self._term, core[:-1])

    def _choices_text(self, core: Codes, held: Held) -> str:
        """Describes an overlap that other sections would avoid, naming only held sections in the way."""
        latest_first = [name for name in reversed(held) if name.course in core]
        chosen = _minimal_conflict(latest_first, lambda names: self._fits(core, (), names))[::-1]
        free = [code for code in core if all(name.course != code for name in chosen)]
        text = _("The chosen sections of %(courses)s cannot be attended together.")
        if free or len(chosen) == 1:
            text = _("%(courses)s cannot be attended with the choice of %(sections)s.")
        if meetings := self._named(self._in_the_way(core, chosen)):
            text += " " + _("In the way: %(meetings)s.")
        return text % {
            "courses": join_words([course_title(self._programme, code) for code in free or core]),
            "sections": join_words([describe_value(self._programme, "section", name) for name in chosen]),
            "meetings": meetings,
        }

    def _in_the_way(self, core: Codes, chosen: Held) -> Iterator[tuple[Section, Meeting]]:
        """Yields the meetings that overlap a chosen section."""
        sections = self._open_to(core, chosen)
        for one, other in product((one for one in sections if one.full_name in chosen), sections):
            if one is not other and frozenset((one.course, other.course)) not in self._allowed:
                pairs = product(one.meetings, other.meetings)
                yield from ((other, b) for a, b in pairs if overlap(a, b, self._timetable.first_date))

    def _single_meetings(self, core: Codes, busy: Collection[BusyTime], held: Held) -> str:
        """Names the one-off meetings in the busy hours, provided that the weekly meetings fit."""
        if not self._fits_weekly(core, busy, held):
            return ""
        rows = ((one, row) for one in self._open_to(core, held) for row in one.meetings if row.is_once)
        return self._named((one, row) for one, row in rows if minutes_of([row]) & busy_minutes(busy))

    def _open_to(self, core: Codes, held: Held) -> list[Section]:
        """Returns the courses' sections, without those whose place a held section has taken."""
        kinds = {name[:2] for name in held}
        sections = (one for code in core for one in self._timetable.sections_of(code))
        return [one for one in sections if one.full_name in held or one.full_name[:2] not in kinds]

    def _named(self, meetings: Iterable[tuple[Section, Meeting]]) -> str:
        """Names the meetings by their kind of section, since many sections may share a time."""
        found = dict.fromkeys(
            (SectionName(one.course, one.kind), dated_meeting_text(row)) for one, row in meetings
        )
        texts = [f"{describe_value(self._programme, 'section', name)} ({times})" for name, times in found]
        return join_words(texts) if len(texts) <= MOST_NAMED else ", ".join([*texts[:MOST_NAMED], "…"])

    def _fits_weekly(self, core: Codes, busy: Collection[BusyTime] = (), held: Held = ()) -> bool:
        sections = self._open_to(core, held)
        weekly = (replace(one, meetings=tuple(r for r in one.meetings if not r.is_once)) for one in sections)
        table = replace(self._timetable, sections=tuple(weekly))
        return SectionChoice(table, core, self._allowed, busy).exists()

    def _single_dates(self, core: Codes) -> list[str]:
        """Returns the dates on which one-off meetings overlap, provided that the weekly meetings fit."""
        if not self._fits_weekly(core):
            return []
        table, sections = self._timetable, self._open_to(core, ())
        apart = ((a, b) for a, b in permutations(sections, 2) if (a.course, a.kind) != (b.course, b.kind))
        rows = (pair for one, other in apart for pair in product(one.meetings, other.meetings))
        return sorted({str(a.first) for a, b in rows if a.is_once and overlap(a, b, table.first_date)})

    def _unknown(self, name: SectionName, codes: Codes) -> Violation:
        text = _("The timetable has no %(section)s.")
        if name.course not in codes:
            text = _("The plan names %(section)s, but that course does not run in term %(term)s.")
        values = {"section": describe_value(self._programme, "section", name), "term": self._term}
        return Violation("sections", text % values, name.course, self._term)
