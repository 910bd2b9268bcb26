"""Measures how well a pass-chance model predicts the results of students that it was not fitted on."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr, ndtri

from mining import privacy
from mining.arrays import Floats, Ints, run_starts, sums_by_group
from mining.chance import FORMS, PassChance, Place
from mining.cohorts import draw_students
from mining.findings import Data
from mining.records import Records
from mining.regulations import Regulations

MAX_STUDENTS = 1500
BINS = 10
CORRELATIONS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)


def calibrate(model: Data, seen: Records, unseen: Records, regulations: Regulations) -> Data | None:
    """Scores the model on `unseen`, and so the pass rates of `seen`. Returns None for too few students."""
    unseen = unseen.of_students(draw_students(unseen.students, MAX_STUDENTS))
    forecasts = np.array(list(_pass_forecasts(PassChance(model), unseen, regulations))).reshape(-1, 3)
    rows = forecasts[:, 0].astype(np.int64)
    student, result = unseen.student[rows], unseen.passed[rows].astype(float)
    students = privacy.count(len(np.unique(student)))
    if students is None:
        return None
    judged = seen.first & seen.graded
    rates = (seen.per_course(judged & seen.passed) + 0.5) / (seen.per_course(judged) + 1)
    predicted, without_record, base = forecasts[:, 1], forecasts[:, 2], rates[unseen.course[rows]]
    tenth = np.minimum(predicted * BINS, BINS - 1).astype(np.int64)
    return {
        "students": students,
        "attempts": privacy.count(len(rows)),
        "brier": _brier_score(predicted, result),
        "base_brier": _brier_score(base, result),
        "brier_without_record": _brier_score(without_record, result),
        "log_loss": _log_loss(predicted, result),
        "base_log_loss": _log_loss(base, result),
        "error": round(float(np.abs(sums_by_group(tenth, predicted - result)).sum() / len(rows)), 3),
        "bins": list(_calibration_bins(tenth, predicted, result, student)),
        "terms": {
            name: _term_scores(unseen.slot[rows], chances, base, result)
            for name, chances in (("with_record", predicted), ("without_record", without_record))
        },
    }


def _pass_forecasts(
    model: PassChance, records: Records, regulations: Regulations
) -> Iterator[tuple[int, float, float]]:
    """Yields each first attempt's entry, and its pass chance with and without the earlier results."""
    passed: set[str] = set()
    record: dict[str, bool] = {}
    new_student = run_starts(records.student)
    for term in np.split(np.arange(len(records.slot)), np.flatnonzero(run_starts(records.slot)))[1:]:
        if new_student[term[0]]:
            passed, record = set(), {}
        codes = {int(row): records.codes[records.course[row]] for row in term}
        alongside = regulations.with_equivalents(codes[row] for row in codes if not records.exempt[row])
        place = Place(passed, alongside, records.load[term[0]], records.earned[term[0]])
        judged = [row for row in codes if records.first[row] and records.graded[row]]
        for row in judged:
            informed, blind = model.of(codes[row], place, record), model.of(codes[row], place)
            if informed is not None and blind is not None:
                yield row, informed, blind
        record |= {codes[row]: bool(records.passed[row]) for row in judged}
        passed |= regulations.with_equivalents(code for row, code in codes.items() if records.passed[row])


def _term_scores(slot: Ints, chances: Floats, base: Floats, result: Floats) -> Data:
    """Scores the chance of passing all of a term's first attempts, and fits their correlation."""
    starts = np.flatnonzero(run_starts(slot))
    passed_all = np.minimum.reduceat(result, starts)
    bars, forms = ndtri(chances.clip(1e-6, 1 - 1e-6))[:, None], np.array(FORMS[2::5])

    def brier(shared: float, shift: float = 0.0) -> float:
        given_form = ndtr((bars + shift + shared**0.5 * forms) / (1 - shared) ** 0.5)
        return _brier_score(np.multiply.reduceat(given_form, starts).mean(axis=1), passed_all)

    # If the held-out students simply passed more than predicted, that must not be taken for correlation.
    real, predicted = ndtri(np.clip([result.mean(), chances.mean()], 0.01, 0.99))
    shift = (real - predicted) * np.hypot(1, bars.std())
    correlation = min(CORRELATIONS, key=lambda shared: brier(shared, shift))
    base_score = _brier_score(np.multiply.reduceat(base, starts), passed_all)
    return {"correlation": correlation, "brier": brier(correlation), "base_brier": base_score}


def _calibration_bins(tenth: Ints, predicted: Floats, result: Floats, student: Ints) -> Iterator[Data]:
    for number in np.unique(tenth):
        inside = tenth == number
        sides = [len(np.unique(student[inside & (result == side)])) for side in (0, 1)]
        if min(sides) >= privacy.MIN_STUDENTS:
            yield {
                "predicted": round(float(predicted[inside].mean()), 2),
                "observed": round(float(result[inside].mean()), 2),
                "students": privacy.count(len(np.unique(student[inside]))),
            }


def _brier_score(predicted: Floats, result: Floats) -> float:
    return round(float(np.mean((predicted - result) ** 2)), 4)


def _log_loss(predicted: Floats, result: Floats) -> float:
    return round(-float(np.log(np.where(result > 0, predicted, 1 - predicted)).mean()), 4)
