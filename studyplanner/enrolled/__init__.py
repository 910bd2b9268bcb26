"""Gives drafts what lies above `catalog`: the students of logs and saved plans, and their advice."""

from studyplanner.catalog import hooks
from studyplanner.enrolled import in_log, saved_plans, succession

hooks.cohorts(in_log.cohort)
hooks.cohorts(saved_plans.cohort)
hooks.advice(in_log.advised)
hooks.successions(succession.hand_down)
