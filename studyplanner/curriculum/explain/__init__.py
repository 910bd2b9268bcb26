"""Explains why a plan is as it is, what else would work, and why there is none. Results are data."""

from typing import TYPE_CHECKING

from studyplanner.curriculum.explain.degree import plan_degree
from studyplanner.curriculum.explain.schedules import Change, differences
from studyplanner.late_exports import late_exports

if TYPE_CHECKING:
    from studyplanner.curriculum.explain.what_else.alternatives import (
        Alternative,
        alternatives,
        alternatives_to_data,
        tracks,
    )
    from studyplanner.curriculum.explain.what_else.prospects import Prospect, prospects, shortcut
    from studyplanner.curriculum.explain.what_else.slot_names import slot_name, slot_title
    from studyplanner.curriculum.explain.what_else.slots import Candidate, candidates
    from studyplanner.curriculum.explain.why.advice import Tip, advice_text, evidence_text
    from studyplanner.curriculum.explain.why.links import Link, links
    from studyplanner.curriculum.explain.why.reason import Note, Reason, reasons_from_data, reasons_to_data
    from studyplanner.curriculum.explain.why.reasoning import reason_for, reasons
    from studyplanner.curriculum.explain.why.slack import critical_runs, deepen
else:
    __getattr__, __dir__ = late_exports(
        __name__,
        "what_else.slot_names",
        "what_else.slots",
        "why.advice",
        "why.links",
        "why.reason",
        "why.reasoning",
        "why.slack",
        "what_else.alternatives",
        "what_else.prospects",
    )

__all__ = [
    "Alternative",
    "Candidate",
    "Change",
    "Link",
    "Note",
    "Prospect",
    "Reason",
    "Tip",
    "advice_text",
    "alternatives",
    "alternatives_to_data",
    "candidates",
    "critical_runs",
    "deepen",
    "differences",
    "evidence_text",
    "links",
    "plan_degree",
    "prospects",
    "reason_for",
    "reasons",
    "reasons_from_data",
    "reasons_to_data",
    "shortcut",
    "slot_name",
    "slot_title",
    "tracks",
]
