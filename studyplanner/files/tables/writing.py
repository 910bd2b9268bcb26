"""Writes CSV in which no spreadsheet program takes any text for a formula."""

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
    """Writes UTF-8. Excel needs the byte-order mark to read accents, but some other programs misread it."""
    text = "".join(",".join(map(_cell_text, row)) + "\r\n" for row in rows)
    return text.encode("utf-8-sig" if bom else "utf-8", "replace")


def without_guards(text: str) -> str:
    """Removes the apostrophes that `write_csv` puts before text that looks like a formula."""
    return _GUARDED.sub(r"\1", text)


def _cell_text(cell: Cell) -> str:
    """Quotes a cell that holds any usual separator. The module `csv` quotes only for the one it writes."""
    if isinstance(cell, Decimal):
        return f"{cell.normalize():f}"
    if isinstance(cell, str):
        text = _UNGUARDED.sub(r"\1'", cell)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    return "" if cell is None else str(cell)
