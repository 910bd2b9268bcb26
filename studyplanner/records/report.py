"""Writes the audit of many students as a table, for `audit --log` and for the site's download."""

from collections.abc import Iterator
from typing import Any

from studyplanner.curriculum.formats import json_number
from studyplanner.files import Cell, write_csv
from studyplanner.records.standing import Shortfall


def report_row(shortfall: Shortfall, next_term: bool | None) -> dict[str, Any]:
    return {
        "finished": shortfall.finished,
        "credits_to_go": json_number(shortfall.credits_to_go),
        "unmet": shortfall.unmet,
        "can_finish_next_term": None if shortfall.finished else next_term,
        "compulsory_missing": shortfall.compulsory,
        "missing": shortfall.missing,
        "to_confirm": shortfall.to_confirm,
    }


def report_csv(rows: list[dict[str, Any]]) -> bytes:
    """Writes the rows as CSV. The headings stay the JSON's English keys, since programs read them."""
    headings = list(max(rows, key=len, default=["student"]))
    lines: Iterator[list[Cell]] = ([_report_cell(name, row.get(name)) for name in headings] for row in rows)
    return write_csv([headings, *lines])


def _report_cell(heading: str, value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return (" " if heading in ("missing", "to_confirm") else "; ").join(value)
    cell: Cell = value
    return cell
