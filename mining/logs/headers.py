"""The English and German names that columns go by, and the row of a table that holds them."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mining.logs.choices import Role
from mining.logs.labels import parse_term
from mining.logs.limits import MAX_COLUMNS, LogError
from mining.logs.sheet import Column, Sheet, tidy
from mining.logs.text import squeezed
from mining.logs.words import known_meaning

_ID = "(id|identifier|key|code|number|num|no|nr|nummer|kennung|kuerzel)"
_COURSE = "(course|module|modul|class|unit|kurs|(lehr)?veranstaltung|lv|exam|pruefungs?)"
_STUDENT = "(student|studenten|studierenden?r?|studentin|stud|learner|person|user|case|pupil|teilnehmer)"
_TERM = "(term|semester|sem|period|periode|session|presentation|quarter|trimester)"
_OWN_TERM = f"(fach|study|studien|relative|student|own){_TERM}|{_TERM}(number|no|nr|ofstudy)|fs|fsem"
_DATE = f"({_COURSE}|completion|grade|result|end)?(date|datum)|(time)?timestamp|time(end|start)?"
_FINAL = f"(final|end|gesamt|letter)?{_COURSE}?(final)?"

# Patterns over `squeezed` names, the most telling first.
NAMES: dict[Role, tuple[str, ...]] = {
    "student": (
        f"(anon|anonymous|hashed)?{_STUDENT}(study)?{_ID}|{_ID}{_STUDENT}|caseconceptname|mcid|emplid|pidm"
        f"|(matrikel|matr|mtk|matriculation|registration|roll){_ID}?",
        f"{_STUDENT}|pseudonym|sid",
        "id|studentname",
    ),
    "course": (
        f"{_COURSE}{_ID}|{_ID}{_COURSE}|subjectcode|pnr",
        f"{_COURSE}|conceptname",
        f"{_COURSE}(name|title|titel|bezeichnung|text)|activity|subject|fach|code",
    ),
    "term": (
        f"(academic|acad|calendar|year|{_COURSE})?{_TERM}({_ID}|name|label|course|taken)?|{_ID}{_TERM}|strm",
        _OWN_TERM,
        _DATE,
    ),
    "outcome": (
        f"{_FINAL}(outcome|result|ergebnis|resultat)|(is)?pass(ed)?|passfail|bestanden|success",
        f"({_FINAL}|completion|p)(status|state)",
    ),
    "grade": (
        f"{_FINAL}(grade|note|bewertung|zensur)(letter|value)?|pnote",
        f"{_FINAL}(marks?|score|punkte|percent|percentage)",
    ),
    "credits": (
        f"({_COURSE}|ects)?(credits?|ects|cp|lp|units)(points|punkte|hours|attempted|earned)?"
        "|leistungspunkte|kreditpunkte|hourscourse",
    ),
}
SUBJECT = ("abbrev|subj|subject(code|area)?|(course)?prefix|dept|department|fach|fachkuerzel",)
NUMBER = ("(course|catalog|catalogue|crse|kurs)?(number|numb?|nbr|no|nr|nummer)", "course|kurs")
YEAR = ("(academic|acad|calendar|studien)?(year|jahr)",)
SEASON = (f"{_TERM}|season|halbjahr",)
OWN_TERM = (_OWN_TERM,)
DATE = (_DATE,)

_SEARCHED_ROWS = 50


def rank(name: str, patterns: Sequence[str]) -> int | None:
    """The position of the first pattern that the name matches, a remark in brackets aside."""
    text = squeezed(re.sub(r"(?<=.)[(\[].*", "", name))
    return next((place for place, pattern in enumerate(patterns) if re.fullmatch(pattern, text)), None)


def sheet_of(rows: Sequence[Sequence[str]], numbers: Sequence[int]) -> Sheet:
    """The table below its header, which may follow title rows or be missing."""
    top = [_trimmed(row) for row in rows[:_SEARCHED_ROWS]]
    if not any(top):
        raise LogError("is empty")
    usual_width = Counter(len(row) for row in top if row).most_common(1)[0][0]
    header, start = _header(top, usual_width)
    width = max(len(header), usual_width)
    if width > MAX_COLUMNS:
        raise LogError(f"has {width} columns, more than the limit of {MAX_COLUMNS}")
    body = rows[start:]
    if not body:
        raise LogError("has a header but no rows")
    columns = tuple(
        Column.of(name, [row[position] if position < len(row) else "" for row in body])
        for position, name in enumerate(_distinct_names(header, width))
    )
    overlong = np.array([len(row) > width and any(map(tidy, row[width:])) for row in body], np.bool_)
    echoes = sum(column.where(column.name.__eq__).astype(np.int16) for column in columns)
    unusable = (
        ("more cells than the header has", overlong),
        ("the header again", np.asarray(echoes) >= 2),
    )
    return Sheet(columns, np.array(numbers[start:], np.intp), unusable)


def _trimmed(row: Sequence[str]) -> list[str]:
    cells = [tidy(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _header(top: list[list[str]], usual_width: int) -> tuple[list[str], int]:
    """The names of the columns, and the position of the first row after them."""
    roles = [
        sum(any(rank(cell, names) is not None for cell in row[:MAX_COLUMNS]) for names in NAMES.values())
        for row in top
    ]
    if max(roles) >= 2:
        position = roles.index(max(roles))
        return top[position], position + 1
    position = next(place for place, row in enumerate(top) if len(row) >= usual_width)
    if any(parse_term(cell) or known_meaning(cell) in ("pass", "fail") for cell in top[position]):
        return [], position
    return top[position], position + 1


def _distinct_names(header: list[str], width: int) -> list[str]:
    names: dict[str, str] = {}
    for position, cell in enumerate(header + [""] * (width - len(header)), 1):
        name = cell or f"column {position}"
        while name.casefold() in names:
            name = f"{name} ({position})"
        names[name.casefold()] = name
    return list(names.values())
