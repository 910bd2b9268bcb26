"""Registers hooks that give drafts and timetables the students of logs and saved plans, and advice."""

from studyplanner.catalog import hooks
from studyplanner.enrolled import in_log, planned_terms, saved_plans, succession
from studyplanner.timetables import hooks as timetable_hooks
from studyplanner.timetables.owners import count_lost_timetables

hooks.cohorts(in_log.cohort)
hooks.cohorts(saved_plans.cohort)
hooks.stamps(in_log.change_stamp)
hooks.stamps(saved_plans.change_stamp)
hooks.advice(in_log.with_published_advice)
hooks.side_effects(planned_terms.orphaned_timetables)
hooks.successions(succession.copy_history)
hooks.losses(count_lost_timetables)
timetable_hooks.planned_terms(planned_terms.planned_terms)
timetable_hooks.plan_counts(planned_terms.plan_count)
timetable_hooks.term_names(planned_terms.term_name)
