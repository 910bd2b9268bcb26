"""Short ways to read a log that a test spells out."""

from pathlib import Path

from mining.logs.choices import LogChoices
from mining.logs.headers import sheet_of
from mining.logs.reader import read_log
from mining.logs.vocabulary import MEANINGS
from studyplanner.history.importing.files import open_sheet


def sheet(text):
    """From lines of cells with `|` between them."""
    rows = [line.strip().split("|") for line in text.strip().splitlines()]
    return sheet_of(rows, range(1, len(rows) + 1))


def read(text, *, known=None, seasons=None, **choices):
    return read_log(sheet(text), LogChoices(**choices), courses=known, seasons=seasons)


def misread(name, **choices):
    """One of the simulated samples, each of which stands for a kind of export that misleads."""
    path = Path(__file__).parents[2] / "fixtures" / "misread" / f"{name}.csv"
    return read_log(open_sheet(path.read_bytes(), name), LogChoices(**choices))


def read_column(name, values, **choices):
    """A log with one course for each value of the given column, named so that it sorts by position."""
    term = ("", "") if name in ("term", "date") else ("|term", "|2020.1")
    lines = [f"1|C{position:03}|{value}{term[1]}" for position, value in enumerate(values)]
    return read("\n".join([f"student|course|{name}{term[0]}", *lines]), **choices)


def attempts(log):
    """Each row as course, term and outcome."""
    rows = zip(log.rows["course"], log.rows["term"], log.rows["outcome"], strict=True)
    return sorted((log.courses[course], log.terms[term], MEANINGS[outcome]) for course, term, outcome in rows)


def outcomes(reading):
    return [outcome for _, _, outcome in attempts(reading.log)]


def asked(reading):
    return [question.topic for question in reading.questions]


def skipped(reading):
    return {entry.reason: list(entry.first) for entry in reading.skipped}
