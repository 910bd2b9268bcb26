"""Files that other programs open without running or reinterpreting any of their text."""

import re
from collections.abc import Iterable
from decimal import Decimal

# A program that splits at another separator overlooks our quotation marks, and begins a cell there.
_CELL_START = r"(^|[;|\t\r\n])"
_FORMULA = r"""(?=(?:[^\S\t\r\n]|["'])*+[-=+@＝＋－＠])"""
_UNGUARDED = re.compile(rf"{_CELL_START}{_FORMULA}|^(?=[\t\r])")
_GUARDED = re.compile(f"{_CELL_START}'{_FORMULA}")
_NEEDS_QUOTES = re.compile(r'[,;|\t\r\n"]')

Cell = str | int | float | Decimal | None


def write_csv(rows: Iterable[Iterable[Cell]], *, bom: bool = True) -> bytes:
    """UTF-8 CSV. Excel needs the byte-order mark to read accents; some other programs stumble on it."""
    text = "".join(",".join(map(_cell_text, row)) + "\r\n" for row in rows)
    return text.encode("utf-8-sig" if bom else "utf-8", "replace")


def without_guards(text: str) -> str:
    """Takes out the apostrophes that keep text from being a formula."""
    return _GUARDED.sub(r"\1", text)


def _cell_text(cell: Cell) -> str:
    """The module `csv` cannot be told to quote for more separators than the one that it writes."""
    if isinstance(cell, Decimal):
        return f"{cell.normalize():f}"
    if isinstance(cell, str):
        text = _UNGUARDED.sub(r"\1'", cell)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    return "" if cell is None else str(cell)
