"""Runs the stages of mining, in order."""

from collections.abc import Callable, Sequence

import pandas as pd

from mining import insight, notes
from mining.calibration import calibrate
from mining.careers import trace_careers, usual_terms
from mining.catalogue import Catalogue
from mining.chance_fitting import fit_chance
from mining.cohorts import draw_students, split_by_cohort
from mining.findings import Data, Findings, Progress
from mining.forecasts.groups import group_forecasts
from mining.forecasts.states import TermStates
from mining.habits import mine_habits
from mining.outcomes import OutcomeFindings, mine_outcomes
from mining.preparing import read_records
from mining.privacy import MIN_STUDENTS
from mining.records import Records
from mining.registers import RegisterValues
from mining.regulations import Regulations
from mining.translation import gettext as _
from mining.usage import course_usage

MAX_STUDENTS_IN_CHECK = 5000
"""Checking the pass chances repeats the mining on at most this many students, and so understates them."""


def run(
    attempts: pd.DataFrame,
    catalogue: Catalogue | None,
    calendar: bool,
    progress: Progress,
    term_labels: Sequence[str],
) -> Findings:
    def stage(start: float, end: float, message: str) -> Callable[[float], None]:
        progress(start, message)
        return lambda done: progress(start + done * (end - start), message)

    log = _count_log_contents(attempts)
    if log["students"] < MIN_STUDENTS:
        return Findings(log, insight=insight.no_figures(), notes=(notes.note("too_few_students"),))
    progress(0.0, _("Putting each student's attempts in order"))
    records = read_records(attempts, catalogue, calendar)
    regulations = Regulations(catalogue, records.codes)
    careers = trace_careers(records, regulations)
    remarks = list(notes.notes_on_log(records, careers, int(regulations.listed.sum())))
    usual = usual_terms(records, careers)
    figures = insight.programme_figures(records, careers, regulations, usual)
    remarks += notes.notes_on_set_aside(figures["set_aside"], term_labels)

    outcomes, chance = OutcomeFindings(), None
    if records.has_outcomes:
        whole = records.of_students(careers.whole)
        comparing = stage(0.05, 0.5, _("Comparing the results of like students"))
        outcomes, chance = _learn_rules_and_chances(whole, regulations, comparing)
        remarks += notes.notes_on_outcomes(outcomes)
        if chance is not None:
            checking = stage(0.5, 0.7, _("Checking the pass chances"))
            chance["calibration"] = _validate_on_held_out(whole, regulations, checking)
            remarks += [] if chance["calibration"] else [notes.note("no_calibration")]

    finding = stage(0.7, 0.85, _("Finding habits"))
    habits = mine_habits(records, careers, regulations, outcomes.defaults, finding)
    remarks += [] if habits else [notes.note("no_habits")]
    progress(0.85, _("Forecasting, and testing that on the past"))
    forecasts = group_forecasts(TermStates(records, regulations)) if calendar else None
    remarks += notes.notes_on_forecasts(forecasts) if forecasts else ()
    progress(0.95, _("Summing up"))
    defaults = sorted(outcomes.defaults, key=lambda default: -default.evidence["shrunk_gain"])
    defaults += sorted(habits, key=lambda habit: (habit.advice.course, habit.advice.register_name))
    return Findings(
        log,
        tuple(defaults),
        insight.course_figures(records, careers, usual),
        chance,
        {**figures, "forecasts": forecasts},
        tuple(remarks),
        course_usage(records, careers, regulations),
    )


def _count_log_contents(attempts: pd.DataFrame) -> dict[str, int]:
    if "exempt" in attempts:
        attempts = attempts[~attempts["exempt"]]
    return {
        "students": int(attempts["student"].nunique()),
        "courses": int(attempts["course"].nunique()),
        "attempts": len(attempts),
        "passed": int(attempts["passed"].sum()),
    }


def _learn_rules_and_chances(
    records: Records, regulations: Regulations, progress: Callable[[float], None]
) -> tuple[OutcomeFindings, Data | None]:
    registers = RegisterValues(records, regulations.equivalents)
    outcomes = mine_outcomes(registers, regulations, progress)
    return outcomes, fit_chance(registers, outcomes.defaults)


def _validate_on_held_out(
    records: Records, regulations: Regulations, progress: Callable[[float], None]
) -> Data | None:
    """Learns the rules and pass chances again without some students, and scores them on those students."""
    split = split_by_cohort(records.entry, records.calendar)
    seen, unseen = records.of_students(~split.held_out), records.of_students(split.held_out)
    seen = seen.of_students(draw_students(seen.students, MAX_STUDENTS_IN_CHECK))
    _outcomes, model = _learn_rules_and_chances(seen, regulations, progress)
    scores = calibrate(model, seen, unseen, regulations) if model else None
    return {**scores, "held_out": split.description} if scores else None
