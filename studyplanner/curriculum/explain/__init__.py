"""Why a plan is as it is, what else would work, and why there is none. Everything here is data."""

from studyplanner.curriculum.explain.advice import Tip, advice_text, evidence_text
from studyplanner.curriculum.explain.alternatives import Alternative, alternatives, alternatives_to_data
from studyplanner.curriculum.explain.changes import Change, differences
from studyplanner.curriculum.explain.degree import plan_degree
from studyplanner.curriculum.explain.leeway import deepen
from studyplanner.curriculum.explain.links import Link, links
from studyplanner.curriculum.explain.reason import Note, Reason, reasons_from_data, reasons_to_data
from studyplanner.curriculum.explain.reasoning import reason_for, reasons

__all__ = [
    "Alternative",
    "Change",
    "Link",
    "Note",
    "Reason",
    "Tip",
    "advice_text",
    "alternatives",
    "alternatives_to_data",
    "deepen",
    "differences",
    "evidence_text",
    "links",
    "plan_degree",
    "reason_for",
    "reasons",
    "reasons_from_data",
    "reasons_to_data",
]
