"""Two yardsticks for the forecasts, which share no code with `mining`: the plain methods, and a simple model.

Each takes the rows up to some term, with `student`, `course`, `term`, `passed` and `credits`.
"""

import math

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit, logit

from mining.catalogue import Catalogue

NEIGHBOURS = 40
RECENT_TERMS = 6


def credits_left(rows: pd.DataFrame, degree: Catalogue) -> pd.Series:
    """After each student's each term: the compulsory credits that are missing, and the elective ones."""
    compulsory = {course.code: course.credits for course in degree.courses if course.compulsory}
    passes = rows.sort_values("term")
    earned = passes["credits"] * (passes["passed"] & ~passes.duplicated(["student", "course", "passed"]))
    core = passes["course"].isin(compulsory)
    parts = passes.assign(core=earned * core, other=earned * ~core).groupby(["student", "term"])
    so_far = parts[["core", "other"]].sum().groupby("student").cumsum()
    needed = sum(compulsory.values())
    return (
        needed - so_far["core"] + ((degree.total_credits or needed) - needed - so_far["other"]).clip(lower=0)
    )


def plain_seats(rows: pd.DataFrame, seasons: int) -> pd.Series:
    return rows[rows["term"] == rows["term"].max() + 1 - seasons].groupby("course")["student"].nunique()


def plain_terms(rows: pd.DataFrame, degree: Catalogue) -> pd.Series:
    return (credits_left(rows, degree).groupby("student").last() / (degree.max_credits or 30)).map(math.ceil)


def plain_chances(rows: pd.DataFrame, asked: pd.DataFrame) -> pd.Series:
    first = _first_attempts(rows)
    return asked["course"].map(first.groupby("course")["passed"].mean()).fillna(first["passed"].mean())


def simple_seats(rows: pd.DataFrame, seasons: int) -> pd.Series:
    """Take-up by course, season, term of study and retake, with newcomers, blended with last year."""
    now = rows["term"].max()
    earlier = [
        term for term in range(now + 1 - seasons, now - RECENT_TERMS, -seasons) if term > rows["term"].min()
    ]
    if not earlier:
        return plain_seats(rows, seasons)
    past, newcomers = [], []
    for term in earlier:
        pool, taken = _pool(rows, term - 1), rows.loc[rows["term"] == term, ["student", "course"]]
        past.append(pool.merge(taken.drop_duplicates().assign(took=1), "left").fillna({"took": 0}))
        newcomers.append(taken[~taken["student"].isin(pool["student"])])
    rates = pd.concat(past).groupby(["course", "stage", "retake"], as_index=False)["took"].mean()
    expected = _pool(rows, now).merge(rates).groupby("course")["took"].sum()
    expected = expected.add(pd.concat(newcomers)["course"].value_counts() / len(earlier), fill_value=0)
    return (0.7 * expected).add(0.3 * plain_seats(rows, seasons), fill_value=0)


def _pool(rows: pd.DataFrame, term: int) -> pd.DataFrame:
    """Each student of that term with each course that they have not passed."""
    known = rows[(rows["term"] <= term) & rows["student"].isin(rows.loc[rows["term"] == term, "student"])]
    stages = known.groupby("student")["term"].nunique().clip(upper=10).rename("stage").reset_index()
    pool = stages.merge(pd.DataFrame({"course": rows["course"].unique()}), "cross")
    pool = pool.merge(known.groupby(["student", "course"], as_index=False)["passed"].max(), "left")
    return pool[pool["passed"].ne(True)].assign(retake=lambda pool: pool["passed"].notna())


def simple_terms(rows: pd.DataFrame, degree: Catalogue) -> pd.DataFrame:
    """By student, the 10%, 50% and 90% quantiles of the nearest states of earlier finishers."""
    states = credits_left(rows, degree).rename("left").reset_index()
    states["stage"] = states.groupby("student").cumcount() + 1
    states["to_go"] = states["student"].map(states[states["left"] <= 0].groupby("student")["stage"].min())
    known = states[states["to_go"] > states["stage"]]
    now = states.groupby("student").last()
    if known.empty:
        return pd.DataFrame({share: plain_terms(rows, degree) for share in range(3)})
    scale = np.array([degree.max_credits or 30, 2])
    places, to_go = known[["left", "stage"]].to_numpy() / scale, (known["to_go"] - known["stage"]).to_numpy()
    nearest = (
        np.argsort(((places - place) ** 2).sum(axis=1))[:NEIGHBOURS]
        for place in now[["left", "stage"]].to_numpy() / scale
    )
    return pd.DataFrame([np.quantile(to_go[near], [0.1, 0.5, 0.9]) for near in nearest], now.index)


def simple_chances(rows: pd.DataFrame, asked: pd.DataFrame) -> np.ndarray:
    """A logistic model on the course's recent rate and the student's residuals."""
    first = _first_attempts(rows)
    terms = sorted(first["term"].unique())[1:][-2 * RECENT_TERMS :]
    known = [first[first["term"] == term] for term in terms]
    inputs = np.vstack(
        [_inputs(first[first["term"] < term], own) for term, own in zip(terms, known, strict=True)]
    )
    result = pd.concat(known)["passed"].to_numpy(float)

    def loss(weights: np.ndarray) -> float:
        return float(
            (np.logaddexp(0, inputs @ weights) - result * (inputs @ weights)).sum() + weights @ weights
        )

    return expit(_inputs(first, asked) @ minimize(loss, np.zeros(inputs.shape[1])).x)


def _inputs(first: pd.DataFrame, asked: pd.DataFrame) -> np.ndarray:
    overall = first["passed"].mean()
    recent = first[first["term"] > first["term"].max() - RECENT_TERMS].groupby("course")["passed"]
    rate = (recent.sum() + 5 * overall) / (recent.size() + 5)
    residual = first["passed"] - first.groupby("course")["passed"].transform("mean")
    latest = first["term"] == first.groupby("student")["term"].transform("max")
    columns = [np.ones(len(asked)), logit(asked["course"].map(rate).fillna(overall).clip(0.01, 0.99))]
    for own in (residual.groupby(first["student"]), residual[latest].groupby(first["student"])):
        columns.append(asked["student"].map(own.sum() / (own.size() + 2)).fillna(0))
    return np.column_stack(columns)


def _first_attempts(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values("term").drop_duplicates(["student", "course"])
