"""Defaults and rates in words, for pages."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.explain import advice_text, evidence_text
from studyplanner.curriculum.programme import Programme


@dataclass(frozen=True)
class Worded:
    default: Default
    title: str
    advice: str
    evidence: str
    applies: bool
    """False once a course that it names has left the programme."""


def worded(rules: Programme, default: Default) -> Worded:
    applies = all(code in rules.by_code for code in (default.course, default.other) if code)
    title = course_title(rules, default.course)
    return Worded(default, title, advice_text(rules, default), evidence_text(rules, default), applies)


def share_text(share: Mapping[str, Any]) -> str:
    """A rate as a chart's label. Mining gives only a bound where the rate would single out a few students."""
    sign = {None: "", "at_least": "≥", "at_most": "≤"}[share["bound"]]
    return f"{sign}{share['rate']:.0%}"
