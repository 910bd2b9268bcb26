"""What makes a valid plan a sensible one: the usual pace, the usual order and likely electives."""

from studyplanner.curriculum.guidance.guide import Guide, guide_of
from studyplanner.curriculum.guidance.slots import with_open_choices
from studyplanner.curriculum.guidance.survey import Survey, survey_of

__all__ = ["Guide", "Survey", "guide_of", "survey_of", "with_open_choices"]
