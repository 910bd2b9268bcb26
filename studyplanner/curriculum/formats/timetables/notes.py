"""Collects the faults and warnings about a timetable's rows. One fault is often in thousands of rows."""

from collections import Counter, defaultdict
from typing import Literal, NamedTuple

from studyplanner.diagnostics import Diagnostic, in_row
from studyplanner.translation import figure, ngettext
from studyplanner.translation import gettext as _

MOST_ALIKE = 5
MOST_ROWS_NAMED = 200


class RowPlace(NamedTuple):
    notes: "FileNotes"
    number: int
    sheet: int = 0
    """The sheet's number, counted from 1, or 0 if the file has only one sheet."""

    def text(self, column: str = "") -> str:
        row = in_row(self.number, column)
        return _("sheet %(sheet)s, %(row)s") % {"sheet": self.sheet, "row": row} if self.sheet else row

    def fault(self, cause: str, column: str = "") -> None:
        self.notes.faults.append((self, column, cause))

    def remark(self, topic: str, cause: str, column: str = "") -> None:
        """Adds a warning. Only the first row of a topic is shown with its cause; later ones are counted."""
        self.notes.remarks.setdefault(topic, (self, column, cause))
        self.notes.rows[topic][self.sheet, self.number] = None


class FileNotes:
    """Collects the faults and warnings about one file."""

    def __init__(self) -> None:
        self.faults: list[tuple[RowPlace, str, str]] = []
        self.remarks: dict[str, tuple[RowPlace, str, str]] = {}
        self.rows: dict[str, dict[tuple[int, int], None]] = defaultdict(dict)
        """The sheet and row numbers to which each topic's warning applies."""
        self.general: list[str] = []

    def diagnostics(self, of_faults: Literal["error", "warning"] = "warning") -> tuple[Diagnostic, ...]:
        found: list[tuple[str, str]] = []
        seen: Counter[str] = Counter()
        for place, column, cause in sorted(self.faults, key=lambda fault: (fault[0].sheet, fault[0].number)):
            seen[cause] += 1
            if seen[cause] <= MOST_ALIKE and len(found) < MOST_ROWS_NAMED:
                found.append((place.text(column), cause))
        if more := len(self.faults) - len(found):
            text = ngettext("and %s more row with a fault", "and %s more rows with faults", more)
            found.append(("", text % figure(more)))
        faults, found = [Diagnostic(place, cause, of_faults) for place, cause in found], []
        for topic, (place, column, cause) in self.remarks.items():
            if others := list(self.rows[topic])[1:]:
                text = ngettext("likewise in %s more row", "likewise in %s more rows", len(others))
                named = [str(number) for sheet, number in others[:MOST_ALIKE] if sheet == place.sheet]
                rows = ", ".join(named + ["…"] * (len(named) < len(others)))
                cause = f"{cause} ({text % figure(len(others))}: {rows})"
            found.append((place.text(column), cause))
        found += [("", cause) for cause in dict.fromkeys(self.general)]
        return (*faults, *(Diagnostic(place, cause, "warning") for place, cause in found))
