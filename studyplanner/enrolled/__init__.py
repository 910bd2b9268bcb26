"""Gives drafts what lies above the catalogue: the students of logs and saved plans, and their advice."""

from studyplanner.catalog import hooks
from studyplanner.enrolled import in_log, saved_plans, succession

hooks.cohorts(in_log.cohort)
hooks.cohorts(saved_plans.cohort)
hooks.advisers(in_log.advised)
hooks.heirlooms(succession.hand_down)
