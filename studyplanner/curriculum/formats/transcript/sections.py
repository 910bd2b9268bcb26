"""Recognises the headings that govern the lines below them."""

from collections.abc import Sequence
from dataclasses import dataclass

from mining.logs import languages
from studyplanner.curriculum.formats.transcript.tokens import (
    LineToken,
    find_phrases,
    has_phrase,
    is_negation,
    is_word_of,
    result_words,
)

PASSING = ("passed", "completed", "transfer")
_OF_OUTCOMES = {
    "pass": "passed",
    "finished": "completed",
    "exempt": "transfer",
    "fail": "failed",
    "open": "running",
    "enrolled": "running",
    "withdrawn": "withdrawn",
}
_LONGEST_HEADING = 12


@dataclass(eq=False)
class TranscriptSection:
    kind: str = "plain"
    """The kind of section, as a key of the language tables' [sections]."""
    has_rows: bool = False


def section_kind(tokens: Sequence[LineToken]) -> str | None:
    """Returns the kind of section that a heading opens. A heading for passes must say little else."""
    words = [token for token in tokens if token.key]
    found = list(find_phrases(words, languages.keys("sections")))
    if found and found[0][0] == 0 and found[0][2] == "legend":
        return "legend"
    if not words or len(words) > _LONGEST_HEADING:
        return None
    if not found:
        return _outcome_heading(words) or ("plain" if tokens[-1].text == ":" else None)
    kinds = {kind for _start, _end, kind in found}
    if found[0][2] == "needed":
        return "needed"
    if has_phrase(words, "total") or any(w.number and not w.text.isdigit() for w in words):
        return None
    covered = {at for start, end, _kind in found for at in range(start, end)}
    covered |= {at for at, word in enumerate(words) if is_word_of(word, "filler") or word.text.isdigit()}
    others = [at for at in range(len(words)) if at not in covered]
    leads = not others or others[0] > found[0][0]
    if any(is_negation(words[at]) for at in others) or len(kinds - {"passed", "completed"}) > 1:
        return "plain"
    if len(kinds) > 1:
        return "transfer" if "transfer" in kinds else "plain"
    kind = kinds.pop()
    if kind in ("passed", "completed"):
        return None if others else kind
    return kind if leads or (kind != "transfer" and len(others) <= 2) else None


def _outcome_heading(words: Sequence[LineToken]) -> str | None:
    key = "".join(word.key for word in words if not is_word_of(word, "filler"))
    return _OF_OUTCOMES.get(result_words().get(key, "")) if len(key) > 4 else None
