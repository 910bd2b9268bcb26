"""Chooses, one at a time, the candidates that explain a course's results.

Candidates overlap heavily: whoever has passed A has more credits, and has probably passed A's neighbours.
Adding only the best and then testing the rest again keeps such stand-ins out.
"""

from statistics import NormalDist

import numpy as np

from mining.outcomes.candidates import CandidateAdvice, CandidateColumns
from mining.outcomes.model import CourseModel

ENTRY_SCORE = 2.8
MAX_CHOSEN = 8


def select_advice(model: CourseModel, candidates: CandidateColumns) -> list[CandidateAdvice]:
    """Runs a forward selection. After each addition, the earlier choices must win their place again."""
    chosen: list[CandidateAdvice] = []
    for _ in range(MAX_CHOSEN):
        best = _best_candidate(model, candidates, chosen)
        if best is None:
            break
        chosen.append(best)
        for earlier in chosen[:-1]:
            place = chosen.index(earlier)
            rival = _best_candidate(model, candidates, chosen[:place] + chosen[place + 1 :])
            chosen[place : place + 1] = [rival] if rival else []
    return chosen


def _best_candidate(
    model: CourseModel, candidates: CandidateColumns, chosen: list[CandidateAdvice]
) -> CandidateAdvice | None:
    scores = candidates.scores(model.fit([model.exposure(candidate) for candidate in chosen]), model.result)
    # Scores are rounded, so that of two equal columns the first wins: "passed" before "alongside".
    strengths = np.abs(scores).round(1)
    # Among hundreds of columns, noise alone would clear a fixed bar several times.
    if strengths.max(initial=0) < max(ENTRY_SCORE, NormalDist().inv_cdf(1 - 0.25 / (len(scores) + 1))):
        return None
    column = int(strengths.argmax())
    best = candidates.candidate(column, scores[column])
    return None if best in chosen else best
