"""Tracks which columns have been given a role so far, and what the user is told or asked about them."""

from collections.abc import Iterable, Mapping
from functools import cache, reduce

from mining.logs import names
from mining.logs.choices import ReadingRemark
from mining.logs.limits import LogError
from mining.logs.sheet import LogColumn, LogSheet
from mining.logs.text import quoted_list
from mining.logs.vocabulary import Role
from mining.translation import gettext as _


class ColumnRoles:
    def __init__(self, sheet: LogSheet, chosen: Mapping[Role, tuple[str, ...]]) -> None:
        self.sheet = sheet
        self.columns = {role: tuple(map(self.column, parts)) for role, parts in chosen.items()}
        self.remarks: list[ReadingRemark] = []
        self._joined = cache(LogColumn.joined)
        used = [column for parts in self.columns.values() for column in parts]
        if twice := next((column for column in used if used.count(column) > 1), None):
            raise LogError(_("the column “%s” is chosen twice") % twice.name)

    def column(self, name: str) -> LogColumn:
        column = self.sheet.find(name)
        if column is None:
            values = {"name": name, "columns": self.all_names()}
            raise LogError(_("has no column “%(name)s”; it has %(columns)s") % values)
        return column

    def all_names(self) -> str:
        return quoted_list((column.name for column in self.sheet.columns), most=20)

    def get(self, role: Role) -> LogColumn | None:
        parts = self.columns.get(role)
        return reduce(self._joined, parts) if parts else None

    def free(self) -> list[LogColumn]:
        used = [column for parts in self.columns.values() for column in parts]
        return [column for column in self.sheet.columns if column.counts and column not in used]

    def named(self, kind: str, *, by_ending: bool = False) -> list[LogColumn]:
        """Returns the columns without a role whose header fits the kind, the best fit first."""
        rank = names.rank_by_ending if by_ending else names.rank_header
        ranks = {column: found for column in self.free() if (found := rank(column.name, kind)) is not None}
        return sorted(ranks, key=ranks.__getitem__)

    def take(self, role: Role, columns: Iterable[LogColumn], *, by_content: bool = False) -> None:
        """Gives the role to the first of the columns, unless the role already has its column."""
        if role not in self.columns and (column := next(iter(columns), None)):
            self.columns[role] = (column,)
            if by_content:
                self.say(f"“{column.name}” is taken for the {role}, by its content.")

    def say(self, text: str) -> None:
        self.remarks.append(ReadingRemark("columns", text))

    def ask(self, text: str) -> None:
        self.remarks.append(ReadingRemark("columns", text, question=True))
