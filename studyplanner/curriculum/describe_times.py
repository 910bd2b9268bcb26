"""Days, times and sections in words."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from studyplanner.curriculum.timetable import DAY, BusyTime, Meeting, SectionName
from studyplanner.translation import gettext as _
from studyplanner.translation import pgettext


def day_text(day: int) -> str:
    return (
        pgettext("weekday", "Mon"),
        pgettext("weekday", "Tue"),
        pgettext("weekday", "Wed"),
        pgettext("weekday", "Thu"),
        pgettext("weekday", "Fri"),
        pgettext("weekday", "Sat"),
        pgettext("weekday", "Sun"),
    )[day]


def clock_text(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def busy_text(busy: BusyTime) -> str:
    return (
        day_text(busy.day)
        if busy.end - busy.start == DAY
        else _days_and_times_text([busy.day], busy.start, busy.end)
    )


def meetings_text(meetings: Iterable[Meeting]) -> str:
    """Writes the days and times of meetings, such as `Mon Wed 10:00–11:30, Fri 09:00–10:00`."""
    times = dict.fromkeys(_days_and_times_text(row.days, row.start, row.end) for row in meetings if row.days)
    return ", ".join(times) or _("by arrangement")


def meetings_detail_text(meetings: Sequence[Meeting], date_text: Callable[[date], str]) -> str:
    """Writes each meeting with its weeks or its only date, such as `Mon 10:00–11:30 (odd weeks)`."""

    def described(row: Meeting) -> str:
        when = date_text(row.first) if row.first and row.is_once else weeks_text(row)
        return meetings_text([row]) + (f" ({when})" if when else "")

    return ", ".join(dict.fromkeys(described(row) for row in meetings if row.days)) or meetings_text(meetings)


def dated_meeting_text(row: Meeting) -> str:
    """Writes a meeting, with its date if it has only one, such as `Fri 09:00–11:00, 2028-01-28`."""
    return meetings_text([row]) + (f", {row.first}" if row.is_once else "")


def weeks_text(row: Meeting) -> str:
    """Writes a meeting's weeks, such as `weeks 1–3, 7`. The text is empty if it meets every week."""
    if isinstance(row.weeks, str):
        return _("odd weeks") if row.weeks == "odd" else _("even weeks")
    numbers = row.weeks or ()
    firsts, lasts = (sorted(n for n in numbers if n + step not in numbers) for step in (-1, 1))
    ranges = ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))
    return ranges and (_("weeks %(weeks)s") if numbers[1:] else _("week %(weeks)s")) % {"weeks": ranges}


def section_text(name: SectionName) -> str:
    """Names a section without its course, such as `lecture A`."""
    return f"{name.kind or _('section')} {name.section}".strip()


def _days_and_times_text(days: Iterable[int], start: int, end: int) -> str:
    return f"{' '.join(map(day_text, days))} {clock_text(start)}–{clock_text(end)}"
