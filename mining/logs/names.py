"""Recognises column headers, by patterns that are put together from the words of all languages."""

import re
from functools import cache

from mining.logs import languages
from mining.logs.text import squeezed

# Patterns over `squeezed` names, the most telling first. A word in braces is any word under that key.
_PATTERNS = {
    "student": (
        "(anon|anonymous|hashed)?{student}(study)?{id}|{id}{link}?{student}"
        "|{student_id}({id}|{link}?{student})?|({id}{link}?|{student}){student_id}",
        "{student}|{student_alone}",
        "id|{student}{name}|{name}{link}?{student}",
    ),
    "course": (
        "{course}{id}|{id}{link}?{course}|{course_id}",
        "{course}|{course_alone}",
        "{course}{name}|{name}{link}?{course}|{course_or_degree}",
        "({id}|{name}){link}?{course_or_degree}",
    ),
    "term": (
        "({academic}|{course}|{year})?{term}({id}|{name}|{course}|{academic})?|{id}{link}?{term}{academic}?"
        "|{term}{link}{course}|{term_id}",
        "{own}{term}|{own_term}",
        "({course}|{event})?{date}|{date}{link}?({course}|{event})",
    ),
    "outcome": (
        "{final}?{course}?{final}?{outcome}|{name}?{outcome}({final}|{link}?{course})?",
        "({final}?{course}?{final}?|completion){status}|{name}?{status}({final}|{link}?({course}|{student_id}))?",
    ),
    "grade": (
        "({final}{course}?|{course}{final})({grade}|{score})|({grade}|{score}){id}?{final}",
        "{course}?{grade}|{grade}({id}|{link}?{course})",
        "{course}?{score}",
    ),
    "credits": ("({course}|ects|{number}{link}?)?{credits}({amount}|{link}?{course})?|{credits_alone}",),
    "remark": ("{remark}",),
    "part": ("{part}{id}?|{id}{link}?{part}",),
    "final": ("{final}|{final}{grade}|{grade}{final}", "{final}{course}|{course}{final}|{part}{final}"),
    "subject": ("{subject}",),
    "number": ("{catalogue}?{number}", "{catalogue}"),
    "catalogue_number": ("{catalogue}{number}",),
    "year": ("{academic}?{year}{academic}?",),
    "season": ("{term}{academic}?|{season}",),
    "own_term": ("{own}{term}|{term}(number|no|nr)|{own_term}",),
    "date": ("({course}|{event})?{date}|{date}{link}?({course}|{event})",),
}
_LONGEST = 60


def rank_header(name: str, kind: str) -> int | None:
    """Rates how well a header fits a kind of column: 0 is best, None no fit. Text in brackets is ignored."""
    text = squeezed(re.sub(r"(?<=.)[(\[].*", "", name))[:_LONGEST]
    return next(
        (place for place, pattern in enumerate(_header_patterns(kind)) if pattern.fullmatch(text)), None
    )


def rank_by_ending(name: str, kind: str) -> int | None:
    """Ranks a header by its last words, since databases put the table's name in front: `REG_CRS_GRADE`."""
    parts = re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", name)[-6:]
    ranks = {rank_header(" ".join(parts[start:]), kind) for start in range(1, len(parts))}
    return min((found for found in ranks if found is not None), default=None)


@cache
def _header_patterns(kind: str) -> list[re.Pattern[str]]:
    choices = {key: f"(?:{'|'.join(sorted(words))})" for key, words in languages.words("headers").items()}
    return [re.compile(pattern.format_map(choices)) for pattern in _PATTERNS[kind]]
