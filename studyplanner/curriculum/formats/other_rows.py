"""Recognises the rows of a course table that are no courses: units, sums, and headings of years and terms."""

import re
from collections.abc import Mapping, Sequence

from studyplanner.files import heading, parse_number

_SUM_WORDS = {
    *("total", "totals", "subtotal", "sum", "summe", "gesamt", "insgesamt", "gesamtsumme", "zwischensumme"),
    *("totale", "totaal", "totaux", "soma", "suma", "somme", "razem", "итого", "всего"),
}
_YEARS = "year|jahr|studienjahr"
_TERMS = "semester|term|quarter|trimester|fachsemester"
# The words that may stand beside a word such as `Total` in the label of a sum.
_FILLER_WORDS = {
    *("grand", "sub", "of", "for", "all", "in", "de", "programme", "program", "degree", "core", "elective"),
    *("credit", "credits", "creditos", "crediti", "hours", "units", "points", "ects", "cp", "lp", "cfu"),
    *("first", "second", "third", "fourth", "fall", "autumn", "winter", "spring", "summer"),
}
_PERIOD = re.compile(
    rf"\b(?:({_YEARS}|{_TERMS})\s*(\d\d?)|(\d\d?)(?:\.|st|nd|rd|th)?\s*({_YEARS}|{_TERMS}))\b", re.IGNORECASE
)


def is_sum(row: Sequence[str]) -> bool:
    """Whether the row is a sum: `Total` or `Year 1 subtotal`, not `SUM 101` or `Total Quality Management`."""
    if heading(next(filter(None, row))) in _SUM_WORDS:
        return True
    label = _PERIOD.sub(" ", " ".join(cell for cell in row[:50] if cell and parse_number(cell) is None)[:200])
    words = {heading(word) for word in re.findall(r"\w+", label)} - {*_YEARS.split("|"), *_TERMS.split("|")}
    # A number in the first cell is the id of a course, whatever its name.
    return bool(words & _SUM_WORDS) and words <= _SUM_WORDS | _FILLER_WORDS and parse_number(row[0]) is None


def gives_units(cells: Mapping[str, str]) -> bool:
    """Whether cells under the header, such as `(ECTS)` and `h`, describe their columns."""
    named = any(heading(cell := cells.get(key, "")) and cell[0] not in "([" for key in ("code", "name"))
    return not named and not any(parse_number(cell) is not None for cell in cells.values())


def period_heading(row: Sequence[str]) -> dict[str, str]:
    """Returns the `study_year` and `usual_term` of a heading row such as `Year 1, Semester 2`, if any."""
    text = " ".join(filter(None, row))
    if len(text) > 60 or heading(_PERIOD.sub("", text)):
        return {}
    periods = {}
    for word, number, early_number, late_word in _PERIOD.findall(text):
        is_year = (word + late_word).lower() in _YEARS.split("|")
        periods["study_year" if is_year else "usual_term"] = number + early_number
    return periods
