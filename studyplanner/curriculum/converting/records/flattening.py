"""Turns one JSON object into cells, with headings such as `credits.min`."""

import ast
import json
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from studyplanner.curriculum.converting.prose.words import lead_in
from studyplanner.curriculum.converting.records.grid import RecordTable
from studyplanner.curriculum.converting.records.headings import RULE_KEYS, heading_fit, is_advice
from studyplanner.curriculum.converting.records.trees import (
    LABELS,
    OPERATORS,
    code_parts,
    condition_tree_text,
    operation_of,
)
from studyplanner.files import heading

_CONTENTS = ("value", "values", "text", "content", "details", "body", "wert")
_TYPE_KEYS = re.compile(r"(?:req\w*|relation\w*)?(?:type|kind)|relation(?:ship)?|category")
_FORMS = re.compile(
    r"(?:(?:string|tree|parsed|logic|expr|expression|value|content|summary|display|original|course|module|unit"
    r"|subject|code|id|list|rule|item|group|required|text|description|en|de)s?){1,3}"
)
"""Matches keys that only say in which form a rule is given, and nothing about its meaning."""
_WORDING = re.compile(r"text|raw|descr|html")
_CODE = re.compile(r"[A-Z][ -]?\d\d")
_MAX_LEVELS = 3
_LITERAL = re.compile(r"\[\]|[\[{][\[{ ]{0,9}['\"].{0,5000}[\]}]", re.DOTALL)
_LANGUAGE = re.compile(r"[a-z]{2}")


def flattened(record: dict[str, Any]) -> dict[str, str]:
    return dict(_flatten_to_cells(record, "", _MAX_LEVELS))


def put_structures_in_words(grid: RecordTable) -> None:
    """Rewrites in words the rule cells that a script has written as JSON or as Python literals."""
    for title, row in product(filter(_is_rule_key, grid.headings), grid.rows):
        if _LITERAL.fullmatch(row.get(title, "")):
            row[title] = _literal_in_words(row[title])


def _literal_in_words(cell: str) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            as_json = cell if cell.lstrip("[{ ")[0] == '"' else json.dumps(ast.literal_eval(cell))
        value = json.loads(as_json, parse_int=str, parse_float=str, parse_constant=str)
        return _typed_object_text(value) or condition_tree_text(value)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return cell


def _flatten_to_cells(record: dict[str, Any], prefix: str, levels: int) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        name = prefix + key[:200]
        if isinstance(value, str):
            if text := value.strip():
                yield name, text
        elif value and _is_rule_key(key) and (text := _typed_object_text(value) or _rule_object_text(value)):
            yield name, text
        elif isinstance(value, dict) and not operation_of(value):
            yield from _flatten_to_cells(value, f"{name}.", levels - 1) if levels else ()
        elif _may_be_labelled(key, value) and all(pairs := list(map(_label_and_value, value))):
            yield from _flatten_to_cells(dict(filter(None, pairs)), prefix, levels - 1) if levels else ()
        else:
            if text := condition_tree_text({key: value} if value and heading(key) in OPERATORS else value):
                yield name, text
            if isinstance(value, list) and levels:
                yield from _join_values_by_key(value, f"{name}.")


def _is_rule_key(key: str) -> bool:
    return any(heading_fit(each, key) > 0 for each in RULE_KEYS)


def _typed_object_text(value: Any) -> str:
    """Words `{"type": "antirequisite", "course": "A"}` as "antirequisite: A". Empty without a type."""
    plain, typed = [], []
    for item in value if isinstance(value, list) else [value]:
        keys = (key for key in item if _TYPE_KEYS.fullmatch(heading(key))) if isinstance(item, dict) else ()
        if key := next((key for key in keys if lead_in(heading(str(item[key])))), None):
            rest = {other: each for other, each in item.items() if other != key and each}
            is_wrapped = len(rest) == 1 and _FORMS.fullmatch(heading(*rest))
            typed.append(
                f"{heading(item[key])}: {condition_tree_text(*rest.values() if is_wrapped else [rest])}"
            )
        else:
            plain.append(item)
    # Entries without a type come first, since a lead-in also applies to the sentences after it.
    return ". ".join(filter(None, [condition_tree_text(plain), *typed])) if typed else ""


def _rule_object_text(value: Any) -> str:
    """Returns a rule's object as one text if it is a code or has translations, or as JSON if it has
    courses under a key such as `not`, which flattening would lose. Returns nothing for any other."""
    if not isinstance(value, dict):
        return ""
    if code_parts(value):
        return condition_tree_text(value)
    texts = (value.get(key) for key in ("en", "de") if all(map(_LANGUAGE.fullmatch, value)))
    if text := next((text for text in texts if isinstance(text, str) and text), ""):
        return text
    keys = [key for key, item in value.items() if _CODE.search(json.dumps(item))]
    is_worded = any(_WORDING.search(heading(key)) for key in keys)
    is_known = all(_is_rule_key(key) or is_advice(key) or _FORMS.fullmatch(heading(key)) for key in keys)
    return "" if is_worded or is_known or operation_of(value) else json.dumps(value, ensure_ascii=False)


def _may_be_labelled(key: str, value: Any) -> bool:
    """Whether a list may hold pairs of label and value. In a rule, a pair is two courses instead."""
    return isinstance(value, list) and bool(value) and not (_is_rule_key(key) and isinstance(value[0], list))


def _label_and_value(item: Any) -> tuple[str, Any] | None:
    """Returns the key and value that a pair or `{"label": "Prerequisites", "value": "…"}` stands for."""
    if isinstance(item, list) and len(item) == 2 and isinstance(item[0], str):
        return None if re.search(r"\d", item[0]) else (item[0], item[1])
    if not isinstance(item, dict) or len(item) > 3:
        return None
    named = {heading(key): value for key, value in item.items()}
    label = next((named[key] for key in LABELS if isinstance(named.get(key), str)), None)
    content = next((key for key in _CONTENTS if key in named), None)
    return (label, named[content]) if label and content else None


def _join_values_by_key(items: list[Any], prefix: str) -> Iterator[tuple[str, str]]:
    """Joins the values that a list's objects have under each key, such as the term of each offering."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for item in items[:50]:
        for name, text in _flatten_to_cells(item, prefix, 0) if isinstance(item, dict) else ():
            found[name][text] = None
    return ((name, ", ".join(texts)) for name, texts in found.items())
