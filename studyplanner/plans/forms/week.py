"""The small forms of a week's page."""

from datetime import date, time, timedelta
from typing import Any

from django import forms
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.timetable import DAY, BusyTime

LONGEST_TERM = timedelta(days=366)


def _time_field(label: Any) -> forms.TimeField:
    widget = forms.TimeInput({"type": "time"}, "%H:%M")
    return forms.TimeField(label=label, required=False, widget=widget)


def _date_field(label: Any) -> forms.DateField:
    return forms.DateField(label=label, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class BusyForm(forms.Form):
    days = forms.TypedMultipleChoiceField(
        label=_("Days"),
        choices=WEEKDAYS_ABBR,
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one day.")},
    )
    start = _time_field(_("Busy from"))
    end = _time_field(_("Busy until"))

    def clean(self) -> None:
        start, end = self._minutes()
        if start >= end:
            self.add_error(
                "end", _("The end must be after the start. Mark hours past midnight on the next day.")
            )

    def times(self) -> list[BusyTime]:
        return [BusyTime(day, *self._minutes()) for day in sorted(set(self.cleaned_data["days"]))]

    def _minutes(self) -> tuple[int, int]:
        """Returns the start and end in minutes after midnight. A blank one means midnight."""
        start, end = (self.cleaned_data.get(name) or time() for name in ("start", "end"))
        return 60 * start.hour + start.minute, 60 * end.hour + end.minute or DAY


class TermDatesForm(forms.Form):
    first = _date_field(_("First day of classes"))
    last = _date_field(_("Last day of classes"))

    def __init__(self, *args: Any, year: int, **options: Any) -> None:
        super().__init__(*args, **options)
        self.year = year

    def clean(self) -> None:
        if self.errors:
            return
        first, last = self.dates()
        if not self.year - 1 <= first.year <= self.year + 1:
            self.add_error("first", _("That day is not in this term's year."))
        elif not timedelta() <= last - first <= LONGEST_TERM:
            self.add_error("last", _("The last day must follow the first, within a year."))

    def dates(self) -> tuple[date, date]:
        return self.cleaned_data["first"], self.cleaned_data["last"]
