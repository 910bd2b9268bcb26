"""Files that other programs open without running or reinterpreting any of their text."""

import csv
import io
from collections.abc import Iterable
from decimal import Decimal

FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")

Cell = str | int | float | Decimal | None


def write_csv(rows: Iterable[Iterable[Cell]], *, bom: bool = True) -> bytes:
    """UTF-8 CSV. Excel needs the byte-order mark to read accents; some other programs stumble on it."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_cell_text, row) for row in rows)
    return output.getvalue().encode("utf-8-sig" if bom else "utf-8", "replace")


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell.normalize():f}"
    if isinstance(cell, str):
        risky = cell.startswith(("\t", "\r")) or cell.lstrip().lstrip("'").startswith(FORMULA_STARTS)
        return f"'{cell}" if risky else cell
    return "" if cell is None else str(cell)
