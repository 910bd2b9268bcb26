"""Rewrites a JSON tree of conditions as words, which the prose reader then reads."""

import json
import re
from typing import Any

from studyplanner.files import heading

LABELS = ("label", "heading", "field", "key", "title", "name", "titel")
OPERATORS = dict.fromkeys(("and", "all", "allof"), "and")
OPERATORS |= dict.fromkeys(("or", "any", "anyof", "oneof"), "or")
_CODE_KEYS = ("code", "course", "coursecode", "courseid", "modulecode", "unitcode", "academicitemcode", "id")
_NUMBER_KEYS = ("number", "coursenumber", "catalognumber", "classid")
_COUNT_KEYS = ("count", "n", "min", "minimum", "atleast", "choose", "pick", "choices", "required", "numreq")
_WITH_GRADE = re.compile(r"(?<=\d)([A-Z]{0,3}):([A-F][+-]?)$")
_WITH_PASS = re.compile(r"(?<=\d)([A-Z]{0,3}):D-?$")
_MAX_OPERATION_KEYS = 4
_TEXT_PIECE_KEYS = re.compile(r"text|(?:is)?(?:link|bold|italic)|href|url")


def operation_of(value: dict[str, Any]) -> tuple[str, list[Any], str] | None:
    """Returns the operator, operands and remarks of `{"or": […]}`, `{"type": "or", "values": […]}`,
    `{"count": 2, "of": […]}` or `{"nOf": [2, […]]}`."""
    lists = [(key, items) for key, items in value.items() if isinstance(items, list)]
    if 1 < len(lists) == len(value) and all(heading(key) in OPERATORS for key, _items in lists):
        return "and", [{key: items} for key, items in lists], ""
    if len(lists) != 1 or len(value) > _MAX_OPERATION_KEYS:
        return None
    key, items = lists[0]
    if heading(key) == "nof" and len(items) == 2 and isinstance(items[0], str) and isinstance(items[1], list):
        return items[0], items[1], _other_keys_text(value, key)
    texts = {other: heading(text) for other, text in value.items() if isinstance(text, str)}
    for other, text in texts.items():
        if text in OPERATORS or (text.isdecimal() and heading(other) in _COUNT_KEYS):
            return OPERATORS.get(text, text), items, _other_keys_text(value, key, other)
    return (
        (OPERATORS[heading(key)], items, _other_keys_text(value, key)) if heading(key) in OPERATORS else None
    )


def _other_keys_text(value: dict[str, Any], *read: str) -> str:
    """Words an object's other keys in brackets, such as that its course may be taken concurrently."""
    others = {key: item for key, item in value.items() if item and key not in read and item != "course"}
    said = [
        key if item is True else f"{key_to_words(key)}: {condition_tree_text(item)}"
        for key, item in others.items()
    ]
    return f" ({', '.join(said)})" if said else ""


def code_parts(value: dict[str, Any]) -> list[str]:
    """Returns the keys of an object's subject and course number, if it has both."""
    keys = {heading(key) for key, item in value.items() if isinstance(item, str)}
    return next((["subject", key] for key in _NUMBER_KEYS if keys >= {"subject", key}), [])


def key_to_words(key: str) -> str:
    """Splits a key such as `minGrade` into words, which the prose reader may know."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", key)


def _is_text_piece(item: Any) -> bool:
    """Whether the item is a piece of a sentence cut at its links, like `{"text": "or", "isLink": false}`."""
    is_text = isinstance(item, dict) and isinstance(item.get("text"), str)
    return is_text and all(_TEXT_PIECE_KEYS.fullmatch(heading(key)) for key in item)


def condition_tree_text(value: Any, *, inner: bool = False) -> str:
    """A tree of conditions becomes words with brackets. Any other structure stays JSON, for the review."""
    if isinstance(value, str):
        return _WITH_GRADE.sub(r"\1 (grade \2)", _WITH_PASS.sub(r"\1", value.strip()))
    if isinstance(value, bool) or not value:
        return "true" if value else ""
    if isinstance(value, list) and isinstance(value[0], str) and heading(value[0]) in OPERATORS:
        value = {value[0]: value[1:]}
    if isinstance(value, list):
        if all(map(_is_text_piece, value)):
            return " ".join(piece["text"].strip() for piece in value)
        lists = [item for item in value if isinstance(item, list)]
        if (len(value) > 1 and (inner or lists)) or any(len(item) > 1 for item in lists):
            return json.dumps(value, ensure_ascii=False)
        return ", ".join(
            filter(None, (condition_tree_text(item, inner=inner or len(value) > 1) for item in value))
        )
    if operation := operation_of(value):
        word, operands, remarks = operation
        parts = list(filter(None, (condition_tree_text(item, inner=True) for item in operands)))
        word = "or" if word == "1" else word
        text = f" {word} ".join(parts) if word in OPERATORS else f"{word} of ({', '.join(parts)})"
        is_enclosed = (inner or remarks) and len(parts) > 1 and word in OPERATORS
        return (f"({text})" if is_enclosed else text) + remarks if parts else ""
    keys = {heading(key): key for key, item in value.items() if isinstance(item, str)}
    own = code_parts(value) or [key for key in _CODE_KEYS if key in keys][:1]
    if not own or len(value) > len(own) + 1:
        return json.dumps(value, ensure_ascii=False)
    unsaid = (keys[key] for key in (*_CODE_KEYS, *LABELS, *own) if key in keys)
    return " ".join(value[keys[key]] for key in own) + _other_keys_text(value, *unsaid)
