"""Reads what a transcript's own legend says about its grades."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from mining.logs import languages
from studyplanner.curriculum.formats.marks import Result
from studyplanner.curriculum.formats.transcript.layout import OtherLine
from studyplanner.curriculum.formats.transcript.tokens import (
    LineToken,
    find_phrases,
    has_phrase,
    is_negation,
    phrase_length,
    result_words,
    tokens_of,
)
from studyplanner.files import DocumentLine, parse_number

_RANGE = re.compile(r"(\d{1,3}(?:[.,]\d\d?)?) ?%? ?[–-] ?(\d{1,3}(?:[.,]\d\d?)?)")
PASS_OR_FAIL: dict[str, Result] = {"pass": "passed", "fail": "failed"}
_AGREEING = ({"pass", "exempt"}, {"open", "enrolled"}, {"fail", "absent"})


@dataclass
class Legend:
    meanings: dict[str, str] = field(default_factory=dict)
    """The meaning of each code in capitals, as a key of the language tables' [outcomes]."""
    ranges: list[tuple[Decimal, Decimal, Result]] = field(default_factory=list)
    pass_mark: Decimal | None = None
    has_grade_points: bool = False
    """Whether the file speaks of a grade point average."""

    def outcome(self, mark: Decimal) -> Result | None:
        found = {result for low, high, result in self.ranges if low <= mark <= high}
        passes = [end for *ends, result in self.ranges if result == "passed" for end in ends]
        if not found and passes and min(passes) <= mark <= max(passes):
            return "passed"
        return found.pop() if len(found) == 1 else None


def read_legend(others: Sequence[OtherLine], codes: set[str]) -> Legend:
    """Reads the legend from the lines without a course. `codes` are the codes that the rows use."""
    legend = Legend()
    pass_marks = languages.words("phrases")["pass_mark"]
    for line, in_legend in others:
        tokens = tokens_of(line)
        for code, meaning in _explained_codes(line, tokens, codes, in_legend=in_legend):
            legend.meanings[code] = meaning if legend.meanings.get(code, meaning) == meaning else "unsettled"
        if places := [at for at in range(len(tokens)) if phrase_length(tokens, at, pass_marks)]:
            marks = [t.number for t in tokens[max(0, places[0] - 1) : places[0] + 7] if t.number is not None]
            legend.pass_mark = marks[0] if len(marks) == 1 else legend.pass_mark
        elif in_legend or any(
            kind == "legend" for *_, kind in find_phrases(tokens, languages.keys("sections"))
        ):
            legend.ranges += _mark_ranges(line.text)
        elif len(ranges := _mark_ranges(line.text.partition(":")[2])) > 3:
            legend.ranges += ranges
        legend.has_grade_points |= has_phrase(tokens, "grade_points")
    return legend


def _explained_codes(
    line: DocumentLine, tokens: Sequence[LineToken], codes: set[str], *, in_legend: bool
) -> Iterator[tuple[str, str]]:
    """Yields each code that the line explains, with its meaning."""
    if not in_legend and "=" not in line.text and any(t.text[-1].isdigit() for t in tokens):
        return  # Outside a legend, a line with figures is some course's row, or a total.
    if in_legend and not line.text.isupper():
        codes = codes | {t.text for t in tokens if t.text.isupper() and len(t.key) <= 3}
    starts = [at for at, token in enumerate(tokens) if token.text in codes]
    for at in starts:
        code = tokens[at]
        if f"/{code.text}" in line.text.replace(" ", ""):
            continue  # "CR/NCR = Credit/No credit" says which is which only by its order.
        in_brackets = [t.text for t in tokens[at - 1 : at + 2]] == ["(", code.text, ")"]
        words = (
            _words_until_next_entry(tokens[: at - 1][::-1])[::-1]
            if in_brackets
            else _words_until_next_entry(_words_after_code(tokens, at, starts))
        )
        is_defined = in_brackets or (words and (words[0].text in "=:" or words[0].span != code.span))
        # A code that the file explains in words that we do not know need not have its usual meaning.
        is_own = words and words[0].text == "=" and languages.keys("codes").get(code.key) == "pass"
        meaning = _outcome_of_words(words) or (
            "unsettled" if is_own and not any(w.number for w in words) else None
        )
        if meaning and (in_legend or is_defined or len(starts) > 1):
            yield code.text, meaning


def _words_after_code(tokens: Sequence[LineToken], at: int, starts: Sequence[int]) -> Sequence[LineToken]:
    """Returns the words that explain a code. In "FM, NM: Fail", both codes share them."""
    end = next((start for start in starts if start > at), len(tokens))
    if [token.text for token in tokens[at + 1 : end]] == [","] and end < len(tokens):
        return _words_after_code(tokens, end, starts)
    return tokens[at + 1 : end]


def _words_until_next_entry(tokens: Sequence[LineToken]) -> list[LineToken]:
    """Returns the words up to the legend's next entry."""
    words: list[LineToken] = []
    for token in tokens[:10]:
        spans = {word.span for word in words if word.key}
        if spans and (token.text in ";):" or token.span not in spans):
            break
        if token.text in ",(" and _outcome_of_words(words) not in (None, "pass"):
            break  # What follows only explains, as in "Audit, no credit".
        if token.text == "=" and spans:
            return words[:-1]
        words.append(token)
    return words


def _outcome_of_words(words: Sequence[LineToken]) -> str | None:
    found = [
        (start, key)
        for start, end, key in find_phrases(words, result_words())
        if sum(len(word.key) for word in words[start:end]) > 3 and key not in ("yes", "no", "finished")
    ]
    if not found:
        return None
    start, first = found[0]
    if any(map(is_negation, words[:start])):
        return "unsettled"
    if first == "pass" and sum(bool(word.key) for word in words[:start]) > 1:
        return "unsettled" if any(map(is_negation, words)) else None  # "Repeated course, credit forfeited".
    keys = {key for at, key in found if not any(map(is_negation, words[max(at - 2, 0) : at]))}
    if keys == {"fail", "unsettled"} and first == "fail":
        return "fail"
    if keys == {"withdrawn", "pass"}:
        return "withdrawn"
    if len(keys) > 1 and keys not in _AGREEING:
        return "unsettled"
    return "fail" if "fail" in keys else "exempt" if "exempt" in keys else first


def _mark_ranges(text: str) -> list[tuple[Decimal, Decimal, Result]]:
    """Returns the marks and results in legend entries such as "0-49 Fail" and "5 (excellent)"."""
    found = []
    entries = re.split(r"[;|]|, |(?<=[^\W\d)])  (?=\d+ [^\W\d])|(?<=[^\W\d]) +(?=[A-Z]{1,2} +\d)", text)
    for entry in entries:
        ranges, numbers = _RANGE.findall(entry), re.findall(r"-?\d+(?:[.,]\d+)?", entry)
        result = PASS_OR_FAIL.get(_outcome_of_words(tokens_of(DocumentLine.of(entry))) or "")
        ends = ranges[0] if len(ranges) == 1 else numbers if len(numbers) == 1 else ()
        values = [value for end in ends if (value := parse_number(end)) is not None]
        if result and values and not re.search(r"[<>≤≥]", entry):
            found.append((min(values), max(values), result))
    return found
