"""Reads a page's plan of study: its terms, their seasons, and the usual term of each course."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import accumulate
from typing import Any

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.codes import plain
from studyplanner.curriculum.converting.pages.lists import read_list
from studyplanner.curriculum.converting.pages.markup import PageBlock, css_classes, text_of
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.curriculum.converting.pages.rows import PageRow, fold_connector_rows, read_row
from studyplanner.curriculum.limits import MAX_TERMS

_SEASON = re.compile(r"(?i)\b(fall|autumn|winter|spring|summer)\b")
_NO_STUDY = re.compile(r"(?i)(?:vacation|co-?op|break|off|no classes)\b")
_MAX_COLUMNS = 40


@dataclass(eq=False)
class GridTerm:
    year: str
    label: str
    rows: list[PageRow] = field(default_factory=list)
    stated: words.CreditRange | None = None

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.year, self.label))) or "Term"

    @property
    def season(self) -> str:
        found = _SEASON.search(self.label) or _SEASON.search(self.year)
        return found[1].lower() if found else ""

    @property
    def load(self) -> Decimal:
        if self.stated:
            return self.stated.least
        return sum((row.hours.least for row in self.rows if row.hours and not row.joint), Decimal(0))


@dataclass
class PlanGrid:
    name: str = ""
    terms: list[GridTerm] = field(default_factory=list)
    total: words.CreditRange | None = None

    def regular(self) -> list[GridTerm]:
        """Returns the terms without summers and without the short terms of a winter break."""
        usual = max((term.load for term in self.terms if term.season != "winter"), default=0)
        has_winters = any(term.season == "winter" and 2 * term.load > usual for term in self.terms)
        short = ("summer",) if has_winters else ("summer", "winter")
        return [term for term in self.terms if term.season not in short]

    def seasons(self) -> list[str]:
        named = {term.season for term in self.regular()}
        is_quarters = "winter" in named or any("quarter" in term.label.lower() for term in self.terms)
        if "winter" in named and "spring" not in named:
            return ["fall", "winter"]
        return ["fall", "winter", "spring"] if is_quarters else ["fall", "spring"]

    def numbered(self) -> list[tuple[int, GridTerm]]:
        """Returns each term that has courses, with its number among the terms of study.

        Where placements push studies into summers, the order is kept, and cut into terms of the usual load.
        """
        regular = self.regular()
        studied = [term for term in self.terms if term.load or any(row.options for row in term.rows)]
        loads = [term.load for term in regular if term.load]
        if not loads or len(loads) == len(regular):
            numbers = accumulate(int(term in regular) for term in self.terms)
            return [(max(n, 1), term) for n, term in zip(numbers, self.terms, strict=True) if term in studied]
        usual, done, result = sum(loads, Decimal(0)) / len(loads), Decimal(0), []
        for term in studied:
            result.append((min(int((done + term.load / 2) / usual) + 1, MAX_TERMS), term))
            done += term.load
        return result

    def requirement(self) -> PageRequirement:
        whole = PageRequirement(self.name, self.name)
        for term in self.terms:
            rows = [row for row in term.rows if row.options or row.hours or not _NO_STUDY.match(row.text)]
            whole.parts.append(read_list(rows, PageRequirement(term.name, term.name, is_term=True)))
        return whole


def read_grids(blocks: Sequence[PageBlock]) -> list[PlanGrid]:
    """Returns the plans of study in one tab, since others repeat them. Tables for each year are joined."""
    tabs = [block.tab for block in blocks if block.is_grid]
    own = min(tabs, key=lambda tab: "require" not in tab, default=None)
    grids: list[PlanGrid] = []
    name = ""
    for block in (block for block in blocks if block.tab == own):
        name = block.text if block.level else name
        grid = _read_grid(block, name) if block.is_grid else PlanGrid()
        if not any(term.rows for term in grid.terms):
            continue
        if grids and _continues_plan(grids[-1], grid):
            terms = grids[-1].terms + grid.terms[: MAX_TERMS - len(grids[-1].terms)]
            is_whole = grid.total and grid.total.most >= sum(term.load for term in terms)
            grids[-1] = PlanGrid(grids[-1].name, terms, grid.total if is_whole else None)
        else:
            grids.append(grid)
    return grids


def _continues_plan(plan: PlanGrid, later: PlanGrid) -> bool:
    first = later.terms[0]
    if not first.year and re.search(r"(?i)\byear\b|freshman|sophomore|junior|senior", later.name):
        first = replace(first, year=later.name if len(later.terms) <= 4 else "")
    return all(term.name != first.name for term in plan.terms)


def _read_grid(block: PageBlock, name: str) -> PlanGrid:
    grid, year = PlanGrid(name), ""
    columns: list[GridTerm] = []
    starts, last = [0], 0
    for line in block.table.iter("tr"):
        kinds, cells = css_classes(line), list(line.iterchildren("td", "th"))
        texts = [plain(text_of(cell)) for cell in cells]
        if "plangridtotal" in kinds:
            grid.total = words.read_hours(re.sub(r"^\D+", "", " ".join(texts)))
        elif "plangridyear" in kinds and cells:
            year, columns = texts[0][:100], []
        elif "plangridterm" in kinds:
            starts, labels = _term_labels(cells)
            columns = [GridTerm(year, label) for label in labels]
            grid.terms += columns
        elif line.find("td") is not None:
            if not columns:
                columns, starts = [GridTerm(year, "")], [0]
                grid.terms += columns
            if starts:
                shares = list(zip(columns, _cells_by_term(cells, starts), strict=False))
            else:
                hours = cells[-len(columns) :] if len(cells) > len(columns) else []
                filled = [at for at, cell in enumerate(hours) if text_of(cell)]
                last = filled[-1] if filled else min(last, len(columns) - 1)
                named = cells[: len(cells) - len(hours)]
                shares = [(columns[at], named + hours[at : at + 1]) for at in filled or [last]]
            for term, own in shares:
                if "plangridsum" in kinds:
                    term.stated = next(filter(None, (words.read_hours(text_of(c)) for c in own)), None)
                elif row := read_row(own, kinds, block.footnotes):
                    term.rows.append(row)
    del grid.terms[MAX_TERMS:]
    for term in grid.terms:
        term.rows = fold_connector_rows(term.rows)
    return grid


def _cells_by_column(cells: list[Any]) -> list[Any]:
    """Returns the row's cell for each column, with a cell repeated for each column that it spans."""
    spans = (re.fullmatch(r"[1-9][0-9]?", cell.get("colspan") or "1") for cell in cells)
    places = [c for c, span in zip(cells, spans, strict=True) for _ in range(int(span[0]) if span else 1)]
    return places[:_MAX_COLUMNS]


def _term_labels(cells: list[Any]) -> tuple[list[int], list[str]]:
    """Returns the first column and the label of each term in a row of headings.

    There are no first columns where terms share the column of courses, and each has only one of hours.
    """
    places = _cells_by_column(cells)
    texts = {places.index(cell): plain(text_of(cell))[:100] for cell in dict.fromkeys(places)}
    labels = {at: text for at, text in texts.items() if text and not words.SUM.match(text)}
    if len(labels) > 1 and 0 not in labels and max(labels) - min(labels) < len(labels):
        return [], list(labels.values())
    if len(labels) < 2 or len(places) < 2 * len(labels):
        return [0], [next(iter(labels.values()), "")]
    return list(labels), list(labels.values())


def _cells_by_term(cells: list[Any], starts: list[int]) -> Iterator[list[Any]]:
    """Splits a row's cells among the terms that stand side by side in it."""
    places = _cells_by_column(cells)
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        if own := list(dict.fromkeys(places[start:end])):
            yield own
