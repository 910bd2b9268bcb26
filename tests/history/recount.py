"""A simulated log with each student's true story, in plain Python, for counting figures by hand."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from benchmarks.simulated_degree import CREDITS, TERMS, degree
from mining.simulate import simulate

SCENARIO = replace(degree(electives=6), cohorts=13, wander=0.35)
OFFICIAL = {course.code: course.usual_term for course in SCENARIO.catalogue.courses}
DUE = {course.code: course.usual_term for course in SCENARIO.catalogue.courses if course.compulsory}
TOTAL, CAP = SCENARIO.catalogue.total_credits, 36
NEEDS = {"C30": ["C10", "C11"], "C40": ["C30"], "C41": ["C30"], "C60": ["C40", "C11"]}
RETIRED = {"OLD20": "C20"}
UNSEEN, NOW = 4, 21
"""The terms that lie before the log, and its last term."""


class Row(NamedTuple):
    term: int
    course: str
    outcome: str


@dataclass(eq=False)
class Student:
    rows: list[Row]
    whole: bool
    """Whether the log holds their studies from the start."""

    @cached_property
    def terms(self):
        return sorted({row.term for row in self.rows})

    @cached_property
    def firsts(self):
        return {row.course: row for row in reversed(self.rows)}

    @cached_property
    def tried(self):
        """By course or its equivalent, the term of study of the first attempt."""
        return {RETIRED.get(row.course, row.course): self.stage(row) for row in reversed(self.rows)}

    @cached_property
    def passed(self):
        passes = [row for row in self.rows if row.outcome == "pass"]
        return {RETIRED.get(row.course, row.course): self.stage(row) for row in passes}

    @cached_property
    def fate(self):
        if not self.credits_left():
            return "finished"
        return None if not self.whole else "enrolled" if self.terms[-1] >= NOW - 1 else "left"

    @cached_property
    def completed(self):
        return len(self.terms) - any(row.outcome == "in progress" for row in self.rows)

    def stage(self, row):
        return self.terms.index(row.term) + 1

    def credits_left(self, stage=99):
        done = {code for code, at in self.passed.items() if at <= stage}
        return max(CREDITS * len(DUE.keys() - done), TOTAL - CREDITS * len(done))

    def outcomes(self, course):
        return [row.outcome for row in self.rows if row.course == course]


def students():
    """With withdrawals, results still to come, a retired code, and some who began before the log."""
    stories = defaultdict(list)
    for row in simulate(SCENARIO, students=1000, seed=2).itertuples():
        term = row.term - UNSEEN
        course = "OLD20" if row.course == "C20" and term < 6 else row.course
        outcome = "pass" if row.passed else "withdrawn" if row.withdrawn else "fail"
        waiting = term == NOW and row.student % 3 == 0
        stories[row.student].append(Row(term, course, "in progress" if waiting else outcome))
    everyone = [
        Student([row for row in rows if row.term >= 0], rows[0].term >= 0) for rows in stories.values()
    ]
    return [each for each in everyone if each.whole or _plainly_began_earlier(each)]


def _plainly_began_earlier(student):
    """Early courses would pass for a beginner's, and a very heavy first term for a block of credit."""
    opening = [code for code, stage in student.tried.items() if stage == 1]
    return 0 < len(opening) < 7 and min(map(OFFICIAL.get, student.tried)) > 2


def label(term):
    return f"{2010 + term // 2}.{term % 2 + 1}"


def log_lines(everyone):
    return [
        f"s{n},,{r.course},{label(r.term)},{r.outcome}" for n, each in enumerate(everyone) for r in each.rows
    ]


def programme_keys():
    courses = [
        {"code": code, "credits": CREDITS, "usual_term": term}
        | ({"requires": " and ".join(NEEDS[code])} if code in NEEDS else {})
        for code, term in OFFICIAL.items()
    ]
    retired = [
        {"code": old, "credits": CREDITS, "offered": [], "equivalent": [new]} for old, new in RETIRED.items()
    ]
    return {
        "courses": courses + retired,
        "requirements": [{"name": "Core", "courses": list(DUE), "all": True}],
        "total_credits": TOTAL,
        "standard_terms": TERMS,
        "max_credits": CAP,
    }
