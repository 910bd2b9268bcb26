"""Lays out a term's weekly meetings in a grid of days and hours."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations

from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext as _

from studyplanner.curriculum.audit.meetings import overlap
from studyplanner.curriculum.describe_times import clock_text, weeks_text
from studyplanner.curriculum.timetable import DAY, BusyTime, Meeting, Section
from studyplanner.plans.reading.week_words import rooms_text, span_text

MINUTES_PER_ROW = 5
ROWS_PER_HOUR = 60 // MINUTES_PER_ROW
USUAL_HOURS = (9, 15)
WORKDAYS = range(5)
MOST_LANES = 6
"""The most meetings that are shown side by side. `week.css` has a class for each lane."""


@dataclass
class WeekBlock:
    start: int
    end: int
    section: Section | None = None
    """The section that meets, or None for a block of busy hours."""
    meetings: list[Meeting] = field(default_factory=list)
    """The section's meetings at this time, which differ only in their dates, weeks or room."""
    when: str = ""
    """The block's dates and weeks in words, or "" if it meets all term."""
    overlaps: bool = False
    is_excepted: bool = False
    """Whether the block overlaps another one, and an exception allows that."""
    is_in_busy_hours: bool = False
    lane: int = 0
    lanes: int = 1
    rows: str = ""
    """The block's grid rows as CSS classes, since the content security policy allows no inline style."""

    @property
    def times(self) -> str:
        is_whole = self.end - self.start == DAY
        return _("All day") if is_whole else f"{clock_text(self.start)}–{clock_text(self.end)}"

    @property
    def rooms(self) -> str:
        return rooms_text(self.meetings)


class WeekGrid:
    def __init__(
        self,
        sections: Sequence[Section],
        busy: Collection[BusyTime],
        allowed: Collection[frozenset[str]],
        first_date: date | None,
    ) -> None:
        self._weekly = [(one, row) for one in sections for row in one.meetings if row.is_weekly]
        self._busy, self._allowed, self._first_date = busy, allowed, first_date
        rows = [row for _section, row in self._weekly]
        self.begins = min(filter(None, (row.first for row in rows)), default=None)
        self.ends = max(filter(None, (row.last for row in rows)), default=None)
        starts = [row.start for row in rows] + [
            each.start or each.end - 60 for each in busy if each.end < DAY
        ]
        ends = [row.end for row in rows] + [each.end for each in busy if each.end < DAY]
        ends += [each.start + 60 for each in busy if each.start and each.end == DAY]
        first = max(0, min([USUAL_HOURS[0], *(minute // 60 for minute in starts)]))
        self._hours = range(first, min(24, max([USUAL_HOURS[1], *(-(-minute // 60) for minute in ends)])))

    @property
    def hours(self) -> list[tuple[str, str]]:
        """The label and the grid rows of each hour."""
        return [(clock_text(60 * hour), self._rows(60 * hour, 60 * hour + 60)) for hour in self._hours]

    @property
    def days(self) -> list[tuple[str, list[WeekBlock]]]:
        used = {day for _section, row in self._weekly for day in row.days}
        shown = sorted(used.union(WORKDAYS, (each.day for each in self._busy)))
        return [(str(WEEKDAYS[day]), self._blocks(day)) for day in shown]

    def _blocks(self, day: int) -> list[WeekBlock]:
        found: dict[tuple[object, ...], WeekBlock] = {}
        for section, row in (each for each in self._weekly if day in each[1].days):
            key = row.start, row.end, section.full_name
            found.setdefault(key, WeekBlock(row.start, row.end, section)).meetings.append(row)
        blocks = [found[key] for key in sorted(found)]
        for one, other in combinations(blocks, 2):
            self._mark_overlap(one, other)
        _give_lanes(blocks)
        busy = [WeekBlock(each.start, each.end) for each in self._busy if each.day == day]
        for block in blocks:
            block.is_in_busy_hours = any(each.start < block.end and block.start < each.end for each in busy)
        blocks += busy
        for block in blocks:
            block.rows = self._rows(block.start, block.end)
            when = dict.fromkeys(map(self._when, block.meetings))
            block.when = "; ".join(when) if all(when) else ""
        return sorted(blocks, key=lambda block: block.start)

    def _mark_overlap(self, one: WeekBlock, other: WeekBlock) -> None:
        if not (one.section and other.section) or one.section is other.section:
            return
        if any(overlap(a, b, self._first_date) for a in one.meetings for b in other.meetings):
            if frozenset((one.section.course, other.section.course)) in self._allowed:
                one.is_excepted = other.is_excepted = True
            else:
                one.overlaps = other.overlaps = True

    def _when(self, row: Meeting) -> str:
        def is_far(own: date | None, edge: date | None) -> bool:
            return bool(own and edge and abs(own - edge).days >= 7)

        is_part = is_far(row.first, self.begins) or is_far(row.last, self.ends)
        return ", ".join(filter(None, (span_text(row) if is_part else "", weeks_text(row))))

    def _rows(self, start: int, end: int) -> str:
        first, last = (
            round(
                (min(max(minute, 60 * self._hours.start), 60 * self._hours.stop) - 60 * self._hours.start)
                / MINUTES_PER_ROW
            )
            for minute in (start, end)
        )
        figures = (*divmod(first, ROWS_PER_HOUR), *divmod(max(last, first + 1), ROWS_PER_HOUR))
        return "from-h{} from-m{} to-h{} to-m{}".format(*figures)


def _give_lanes(blocks: Sequence[WeekBlock]) -> None:
    """Puts overlapping blocks side by side. `blocks` must be sorted by their start."""
    ends: list[int] = []
    beside: list[WeekBlock] = []
    for block in blocks:
        if all(end <= block.start for end in ends):
            ends, beside = [], []
        lane = next((at for at, end in enumerate(ends) if end <= block.start), len(ends))
        ends[lane : lane + 1] = [block.end]
        block.lane = lane % MOST_LANES
        beside.append(block)
        for each in beside:
            each.lanes = min(len(ends), MOST_LANES)
