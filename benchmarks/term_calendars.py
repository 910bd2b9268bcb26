"""Simulated universities with other calendars and sizes, for the forecast of seats."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from mining.catalogue import Catalogue, Course

YEARS, DEGREE_YEARS, CREDITS = 10, 3, 6


@dataclass(frozen=True)
class University:
    intake: tuple[float, ...] = (1, 0, 0)
    """By season, the share of a year's newcomers."""
    attendance: tuple[float, ...] = (0.97, 0.97, 0.97)
    """By season, the share of the enrolled who take something."""
    load: tuple[int, ...] = (3, 3, 3)
    """By season, the usual number of courses."""
    offer: float = 0.5
    """The chance that a course also runs in a season other than its own."""
    students: int = 4000
    unsteadiness: float = 0.03
    """The relative standard deviation of an intake."""
    growth: float = 0.0
    """Of the intake, in a year."""
    places: int | None = None
    """The most students that a course admits in a term."""


UNIVERSITIES = {
    "three terms": University(),
    "three terms, all courses in each": University(offer=1),
    "three terms, each course in one": University(offer=0),
    "three intakes": University(intake=(0.6, 0.15, 0.25)),
    "a lighter third term": University(intake=(0.8, 0.2, 0), attendance=(0.97, 0.97, 0.65), load=(4, 4, 3)),
    "a light summer": University(intake=(0.8, 0.2, 0), attendance=(0.97, 0.97, 0.3), load=(4, 4, 1)),
    "two terms": University(intake=(1, 0), attendance=(0.97, 0.97), load=(5, 5)),
    "growing": University(intake=(0.7, 0, 0.3), unsteadiness=0.1, growth=0.08),
    "full courses": University(offer=0, places=250),
    "small": University(students=600, unsteadiness=0.1),
}


def simulate(university: University, seed: int) -> tuple[pd.DataFrame, Catalogue]:
    """The attempts, and the degree, which does not say in which seasons its courses run."""
    random, seasons = np.random.default_rng(seed), len(university.load)
    # Each term of the plan has one elective, chosen from two. A season with a single course is not in it.
    plan = [term for term in range(DEGREE_YEARS * seasons) if university.load[term % seasons] > 1]
    due = np.array([term for term in plan for _ in range(university.load[term % seasons] + 1)])
    elective = np.roll(due, -2) != due
    runs = random.random((seasons, len(due))) < university.offer
    runs[due % seasons, np.arange(len(due))] = True
    needs = [random.choice(np.flatnonzero(~elective & (due < term))[-6:]) if term else -1 for term in due]
    needs = np.where(random.random(len(due)) < 0.6, needs, -1)

    terms = np.arange(YEARS * seasons)
    sizes = np.tile(university.intake, YEARS) * (1 + university.growth) ** (terms // seasons)
    sizes = sizes * random.normal(1, university.unsteadiness, len(terms))
    entry = np.repeat(terms, (university.students * sizes / sizes.sum()).round().astype(int))
    strength, ease = random.normal(size=len(entry)), random.normal(2, 0.6, len(due))
    first_of_two = random.random((len(entry), len(plan))) < random.uniform(0.15, 0.85, len(plan))
    wanted = np.tile(~elective, (len(entry), 1))
    wanted[:, elective] = np.stack([first_of_two, ~first_of_two], axis=2).reshape(len(entry), -1)
    order = due + random.normal(0, 0.5, wanted.shape)
    passed, gone, rows = np.zeros_like(wanted), np.zeros(len(entry), bool), []
    codes = np.array([f"C{course:02}" for course in range(len(due))])
    for term in terms:
        season = term % seasons
        comes = random.random(len(entry)) < university.attendance[season]
        here = (entry == term) | ((entry < term) & ~gone & comes)
        ready = wanted & ~passed & runs[season] & (passed[:, needs] | (needs < 0)) & here[:, None]
        ready &= due <= (term - entry + seasons)[:, None]
        load = university.load[season] + random.choice([-1, 0, 1], len(entry), p=[0.12, 0.8, 0.08])
        taken = ready & (np.where(ready, order, np.inf).argsort().argsort() < load[:, None])
        if university.places:
            taken &= taken.cumsum(axis=0) <= university.places
        chance = expit(strength[:, None] + ease + random.normal(0, 0.2, len(due)))
        passes = taken & (random.random(taken.shape) < chance)
        passed |= passes
        failed = (taken & ~passes).sum(axis=1) / taken.sum(axis=1).clip(1)
        gone |= here & (random.random(len(entry)) < 0.01 + 0.25 * failed**2)
        student, course = np.nonzero(taken)
        columns = {"student": student, "course": codes[course], "term": term, "passed": passes[taken]}
        rows.append(pd.DataFrame(columns))
    courses = tuple(
        Course(str(code), CREDITS, compulsory=not free) for code, free in zip(codes, elective, strict=True)
    )
    total, cap = CREDITS * (len(due) - len(plan)), CREDITS * (max(university.load) + 1)
    attempts = pd.concat(rows, ignore_index=True).astype({"passed": "boolean"}).assign(withdrawn=False)
    return attempts, Catalogue(courses, total, seasons=seasons, max_credits=cap)
