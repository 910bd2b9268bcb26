"""Judges how typical a valid plan is: the usual pace, the usual order and likely electives."""

from studyplanner.curriculum.guidance.facts import ProgrammeFacts, facts_of
from studyplanner.curriculum.guidance.guide import Guide, guide_of
from studyplanner.curriculum.guidance.slots import with_open_choices

Survey, survey_of = ProgrammeFacts, facts_of
"""`Survey` and `survey_of` are the released names of `ProgrammeFacts` and `facts_of`."""

__all__ = ["Guide", "ProgrammeFacts", "Survey", "facts_of", "guide_of", "survey_of", "with_open_choices"]
