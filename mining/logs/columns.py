"""Which column holds what: by the user's choice, else by its name, else by its content."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from mining.logs import headers
from mining.logs.choices import ROLES, Remark, Role
from mining.logs.dates import holds_dates
from mining.logs.labels import parse_term
from mining.logs.limits import LogError
from mining.logs.sheet import Column, Sheet
from mining.logs.text import listed, number
from mining.logs.words import is_flag, known_meaning

NEEDED: tuple[Role, ...] = ("student", "course", "term")


@dataclass(frozen=True)
class Layout:
    columns: Mapping[Role, tuple[Column, ...]]
    remarks: tuple[Remark, ...]

    def get(self, role: Role) -> Column | None:
        parts = self.columns.get(role)
        if not parts:
            return None
        return parts[0] if len(parts) == 1 else parts[0].joined(parts[1])


def find_layout(sheet: Sheet, chosen: Mapping[Role, tuple[str, ...]]) -> Layout:
    found = {role: tuple(_chosen(sheet, name) for name in names) for role, names in chosen.items()}
    used = [column for parts in found.values() for column in parts]
    if twice := next((column for column in used if used.count(column) > 1), None):
        raise LogError(f"the column “{twice.name}” is chosen twice")

    def free() -> list[Column]:
        return [c for c in sheet.columns if c.counts and not any(c in parts for parts in found.values())]

    for role in ROLES:
        if role not in found and (parts := _by_name(role, free())):
            found[role] = parts
    remarks = []
    for role, looks_right in _TELLING_CONTENT.items():
        if role not in found and len(likely := [c for c in free() if looks_right(c)]) == 1:
            found[role] = (likely[0],)
            remarks.append(Remark("columns", f"“{likely[0].name}” is taken for the {role}, by its content."))
    if "term" not in found and sheet.ordered_by:
        found["term"] = (_chosen(sheet, sheet.ordered_by),)
    if missing := [role for role in NEEDED if not found.get(role)]:
        names = listed((column.name for column in sheet.columns), most=20)
        text = f"Which column holds the {' and which the '.join(missing)}? The columns are {names}."
        remarks.append(Remark("columns", text, question=True))
    return Layout(found, tuple(remarks))


def _chosen(sheet: Sheet, name: str) -> Column:
    column = sheet.find(name)
    if column is None:
        raise LogError(f"has no column “{name}”; it has {listed((c.name for c in sheet.columns), most=20)}")
    return column


def _by_name(role: Role, columns: Sequence[Column]) -> tuple[Column, ...]:
    named = _named(columns, headers.NAMES[role])
    if role == "course":
        return _course(columns, named)
    if role == "term":
        return _term(columns, named)
    if role == "outcome":
        # A column called "status" may be about the enrolment: prefer one that speaks of results.
        named.sort(key=lambda column: not _holds_results(column))
    return tuple(column for column in named if not _misnamed(role, column))[:1]


def _misnamed(role: Role, column: Column) -> bool:
    """An "id" may number the rows, and an English "note" is no grade."""
    name = column.name.casefold()
    if role == "credits" or name == "note":
        return column.share(lambda value: number(value) is not None or known_meaning(value)) < 0.5
    return name == "id" and _numbers_rows(column)


def _numbers_rows(column: Column) -> bool:
    return len(column.counts) == column.counts.total() > 10


def _named(columns: Sequence[Column], patterns: Sequence[str]) -> list[Column]:
    """The columns with such a name, the best first."""
    ranks = {c: rank for c in columns if (rank := headers.rank(c.name, patterns)) is not None}
    return sorted(ranks, key=ranks.__getitem__)


def _course(columns: Sequence[Column], named: list[Column]) -> tuple[Column, ...]:
    """Subject and number, unless one column holds whole codes."""
    fullest = max((column.counts.total() for column in named), default=0)
    named = [column for column in named if column.counts.total() >= 0.8 * fullest]
    # Of "course" and "module", the one with few values is the degree. A code says more than a bare id.
    named.sort(key=lambda c: (headers.rank(c.name, headers.NAMES["course"]), _numeric(c), -len(c.counts)))
    subjects = _named(columns, headers.SUBJECT)
    numbers = [c for c in _named(columns, headers.NUMBER) if _numeric(c) and not _numbers_rows(c)]
    whole = bool(named) and named[0].share(lambda value: value[0].isalpha() and value[-1].isdigit()) > 0.8
    if subjects and numbers and not whole:
        return subjects[0], numbers[0]
    return tuple(named[:1])


def _numeric(column: Column) -> bool:
    return column.share(lambda value: value[0].isdigit()) > 0.5


def _term(columns: Sequence[Column], named: list[Column]) -> tuple[Column, ...]:
    """Calendar terms say most: they tell the period as well as the order."""
    if calendar := [column for column in named if _holds_terms(column)]:
        return (calendar[0],)
    years, seasons = _named(columns, headers.YEAR), _named(columns, headers.SEASON)
    # Four parts make a year. More are the student's own semesters, which need no year.
    if years and seasons and len(seasons[0].counts) <= 4 and _holds_terms(years[0].joined(seasons[0])):
        return years[0], seasons[0]
    return tuple((named or years)[:1])


def _holds_terms(column: Column) -> bool:
    return column.share(lambda value: (term := parse_term(value)) and term.dated and term.part) > 0.8


def _holds_results(column: Column) -> bool:
    meanings = {known_meaning(value) for value, _ in column.counts.most_common(20)}
    return {"pass", "fail"} <= meanings and column.share(known_meaning) > 0.8


def _holds_result_words(column: Column) -> bool:
    """Single letters and yes or no could be anything, such as a section or a gender."""
    return _holds_results(column) and column.share(lambda value: len(value) > 3 and not is_flag(value)) > 0.8


def _holds_times(column: Column) -> bool:
    return _holds_terms(column) or holds_dates(column)


_TELLING_CONTENT: dict[Role, Callable[[Column], bool]] = {
    "term": _holds_times,
    "outcome": _holds_result_words,
}
