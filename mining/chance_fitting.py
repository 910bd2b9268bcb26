"""Fits the pass-chance model that `mining.chance` evaluates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import logit

from mining import chance
from mining.arrays import Floats, Ints, sigmoid, sums_by_group
from mining.findings import Data, Default
from mining.privacy import MIN_STUDENTS
from mining.registers import RegisterValues
from mining.regression import GroupEffect

HALF_LIFE = 8
"""A result's weight halves every this many terms: courses change, and the chance is for coming terms."""
FARTHEST_SHORTFALL = 2
"""Missing a rule counts up to this many times the mean shortfall. The log says little about larger ones."""
ITERATIONS = 7


def fit_chance(registers: RegisterValues, outcomes: Sequence[Default]) -> Data | None:
    """Fits the model. Only the outcome rules make timing count, so that no raw association comes back in."""
    records = registers.records
    judged = records.first & records.graded
    known = records.per_course(judged) >= MIN_STUDENTS
    rows = np.flatnonzero(judged & known[records.course])
    students, passed = records.student[rows], records.passed[rows]
    if min(len(np.unique(students[side])) for side in (passed, ~passed)) < MIN_STUDENTS:
        return None
    effects = [_effect_data(default) for default in outcomes]
    place = np.zeros(len(judged))
    for default, effect in zip(outcomes, effects, strict=True):
        attempts = records.by_course[records.codes.index(default.advice.course)]
        shortfall = registers.shortfall(default.advice, attempts)
        place[attempts] += effect["log_odds"] * np.minimum(shortfall, effect["limit"])

    course, result, nothing = records.course[rows], passed.astype(float), np.zeros(len(rows))
    age = (records.period[rows].max() - records.period[rows]) * records.calendar
    weight = np.maximum(0.5 ** (age / HALF_LIFE), 0.05)
    typical, _ = _fit_course_log_odds(course, result, np.ones(len(rows)), nothing, nothing)
    expected = np.zeros(len(judged))
    expected[rows] = sigmoid(typical[course])
    surplus = records.before((expected > 0) * (records.passed - expected))
    standing = (surplus / (chance.RECORD_PRIOR + records.before(expected * (1 - expected))))[rows]
    unknown_student, _ = _fit_course_log_odds(course, result, weight, place[rows], nothing)
    middling, record_weight = _fit_course_log_odds(course, result, weight, place[rows], standing)
    tables = {"typical": typical, "log_odds": unknown_student, "middling": middling}
    return {
        "format": chance.FORMAT,
        "courses": {
            records.codes[index]: {name: round(float(table[index]), 2) for name, table in tables.items()}
            for index in np.flatnonzero(known)
        },
        "record_weight": round(record_weight, 3),
        "effects": effects,
    }


def _effect_data(default: Default) -> Data:
    evidence = default.evidence
    overstated = (evidence["gain"] - evidence["shrunk_gain"]) / 2
    rates = [evidence["adjusted_met"] - overstated, evidence["adjusted_missed"] + overstated]
    met, missed = logit(np.clip(rates, 0.01, 0.99))
    units = max(evidence["units"], 0.1)
    return {
        **default.advice.to_data(),
        "log_odds": round(float(missed - met) / units, 4),
        "limit": FARTHEST_SHORTFALL * units,
    }


def _fit_course_log_odds(
    course: Ints, result: Floats, weight: Floats, offset: Floats, standing: Floats
) -> tuple[Floats, float]:
    """Fits each course's log odds, shrunk toward those of all courses, and the weight of `standing`."""
    # Entries that are alike to two decimals are fitted as one.
    cell = pd.factorize(
        (course << 40)
        + ((offset * 100).round().astype(np.int64) << 20)
        + (standing * 100).round().astype(np.int64)
    )[0]
    totals = sums_by_group(cell, weight)
    result, offset, standing = (
        sums_by_group(cell, weight * values) / totals for values in (result, offset, standing)
    )
    course, weight = (sums_by_group(cell, weight * course) / totals).round().astype(np.int64), totals
    everyone = np.zeros_like(course)
    overall, own, slope = GroupEffect(everyone, 5.0), GroupEffect(course, 1.0), GroupEffect(everyone, 2.0)
    log_odds = offset.copy()
    for _ in range(ITERATIONS):
        for effect, lever in ((overall, 1.0), (own, 1.0), (slope, standing)):
            predicted = sigmoid(log_odds)
            curvature = weight * predicted * (1 - predicted) * lever**2
            log_odds += lever * effect.step(weight * (result - predicted) * lever, curvature)
    return overall.values[0] + own.values, float(slope.values[0])
