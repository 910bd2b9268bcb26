"""Finds the terms and dates in a line."""

import re
from collections.abc import Sequence
from functools import lru_cache

from mining.logs import languages
from mining.logs.labels import parse_term
from studyplanner.curriculum.formats.transcript.tokens import LineToken, has_phrase, join_tokens
from studyplanner.curriculum.term_names import possible_dates, season_of, term_start

_YEAR = re.compile(r"(?:19[89]|20[0-6])\d(?: ?[/–-] ?\d{1,4}|\.\d)?")
_TERM_CODE = re.compile(r"20[0-6]\d(?:\d\d?|[/-]?[A-Z]{1,2}\d?)|[A-Z]{2}[123]\d|[SFWE]\d?[12]\d|[12]\d[WSF]")
_ORDINAL = re.compile(r"[1-9](?:st|nd|rd|th|o|er|e)?")
_NUMBERED = re.compile(r"(?:s|t|q|sem|tri)[1-4]")
# The two patterns below match a string that has one letter for each token, as `_token_class_letter` gives it.
_DATE = re.compile(r"[dny]M[Yy]|M[dny],?Y|D")
_TERM = re.compile(r"F?SF*,?[Yy]|Y,?F?SF?|SF*nY|Fn,?F*Y|nF+,?Y|Y,?Fn|Y,?nF|TY|YT|MY|G|Y|FS|SF|Fn(?![Yn])|nF")


def with_terms(tokens: Sequence[LineToken]) -> list[LineToken]:
    """Returns the tokens, with those of each date and each term joined into one."""
    found = list(tokens)
    for pattern in (_DATE, _TERM):
        letters = "".join(_token_class_letter(found, at) for at in range(len(found)))
        for match in reversed(list(pattern.finditer(letters))):
            parts = found[match.start() : match.end()]
            text = " ".join(part.text for part in parts if part.key)
            if pattern is _TERM:
                found[match.start() : match.end()] = [join_tokens(parts, "term", _normalise_term_label(text))]
            elif possible_dates(text):
                found[match.start() : match.end()] = [join_tokens(parts, "date", text)]
    return found


def _token_class_letter(tokens: Sequence[LineToken], at: int) -> str:
    token = tokens[at]
    text, key = token.text, languages.keys("terms").get(token.key, "")
    if token.kind in ("date", "sign"):
        return "," if text == "," else "x"
    if token.kind == "word" and text[0].isdigit() and possible_dates(text):
        return "D"
    if _YEAR.fullmatch(text):
        return "Y"
    if re.fullmatch(r"[0-3]\d(?:/\d\d)?", text):
        before = tokens[at - 1] if at else token
        # FL 24 may be a fail with 24 marks, and a number in the next column is no year.
        is_grade = any(before.key in languages.keys(section) for section in ("codes", "outcomes"))
        if "/" in text and (int(text[:2]) + 1 == int(text[3:])) and not token.out_of:
            return "Y"
        return "y" if before.span == token.span and not is_grade and text >= "10" else "d"
    if _ORDINAL.fullmatch(token.key) and (token.number is None or len(text) == 1):
        return "x" if _stands_before_a_label(tokens, at) else "n"
    return _word_class_letter(token, key)


def _stands_before_a_label(tokens: Sequence[LineToken], at: int) -> bool:
    """Whether the next cell says "Term GPA" or the like, so that the figure before it numbers no term."""
    label, terms = tokens[at + 1 : at + 3], languages.keys("terms")
    return (
        len(label) == 2
        and tokens[at].span != label[0].span == label[1].span
        and terms.get(label[0].key) == "filler"
        and label[1].text.isalpha()
        and label[1].key not in terms
    )


def _word_class_letter(token: LineToken, key: str) -> str:
    if key:
        return "F" if key == "filler" else "S" if not key.isdigit() else "n" if len(token.key) > 1 else "x"
    if _NUMBERED.fullmatch(token.key):
        return "T"
    if token.key in languages.keys("months"):
        return "M"
    if token.key in languages.keys("codes") or not any(map(str.isdigit, token.text)):
        return "x"
    season = season_of(token.key.strip("0123456789"))
    return "G" if _TERM_CODE.fullmatch(token.text) or (season and term_start(token.text)) else "x"


@lru_cache(maxsize=1024)
def _normalise_term_label(text: str) -> str:
    """Returns a term's label as printed, or its usual form if it is a code or starts with the year."""
    term = parse_term(text)
    words = text.split()
    if term is None or not term.dated or (len(words) > 1 and season_of(words[0])):
        return text
    return term.label if season_of(term.label.split()[0]) else text


def is_year(label: str) -> bool:
    return bool(re.fullmatch(r"\d{4}(?: ?[/–-] ?\d{2,4})?|\d\d/\d\d", label))


def names_year(label: str) -> bool:
    return bool(re.search(r"\d\d", label))


def heading_term(tokens: Sequence[LineToken]) -> str | None:
    """Returns the term that a line without a course announces. "Admitted: Fall 2023" announces none."""
    at = next((at for at, token in enumerate(tokens) if token.kind == "term"), None)
    if at is None or has_phrase(tokens, "total"):
        return None
    headers = languages.words("headers")
    for token in tokens[:at]:
        is_label = any(token.key in headers[key] for key in ("term", "year", "academic"))
        if token.key and not is_label and languages.keys("terms").get(token.key) != "filler":
            return None
    if any(token.kind == "number" and not token.text.isdigit() for token in tokens):
        return None
    seasons = [token.text for token in tokens[at + 1 : at + 3] if season_of(token.key)]
    terms = [token.meaning for token in tokens[at : at + 3] if token.kind == "term"]
    return combine_term_labels([*terms, *seasons])


def combine_term_labels(labels: Sequence[str]) -> str | None:
    """Returns the most exact of the labels, or joins a year with a term within that year."""
    year = next(filter(is_year, labels), None)
    exact = next((label for label in labels if names_year(label) and not is_year(label)), None)
    within = next((label for label in labels if not names_year(label)), None)
    return exact or (f"{within} {year}" if within and year else within or year)


@lru_cache(maxsize=1024)
def term_sort_key(label: str | None) -> tuple[int, int] | None:
    """Returns a key that orders the terms of one file, also those whose month is not known."""
    if not label:
        return None
    if start := term_start(label):
        return start
    if (term := parse_term(label)) and (term.dated or not names_year(label)):
        return term.year, int(term.part) if term.part.isdecimal() and not is_year(label) else 0
    year = re.search(r"(?:19|20)\d\d|\d\d$", label)
    return (2000 + int(year[0][-2:]), 9) if year else None
