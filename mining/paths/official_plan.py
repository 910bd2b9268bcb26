"""The plan that students are measured against, and when each of them took its courses."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mining.arrays import Flags, Floats, Ints
from mining.careers import NEVER, compulsory_terms
from mining.findings import Data
from mining.privacy import MIN_STUDENTS
from mining.records import Records
from mining.regulations import Regulations


@dataclass(frozen=True)
class OfficialPlan:
    """The planned term of each compulsory course. Electives are left out, as their terms bind nobody."""

    basis: Literal["official", "usual"]
    """Whether the programme gives the terms, or they are those in which students usually take the courses."""
    codes: tuple[str, ...]
    due: Ints
    credits: Floats
    length: int
    """The number of terms that the degree should take."""
    unseen: tuple[str, ...]
    """The courses left out because the log hardly has them, so that everybody would seem to be behind."""
    tried: Ints
    passed: Ints
    """By student and course, the term of study of the first attempt, and of the pass. Equivalents count."""

    def to_data(self) -> Data:
        terms = dict(zip(self.codes, self.due.tolist(), strict=True))
        return {"basis": self.basis, "terms": terms, "unseen": list(self.unseen)}


def official_plan(records: Records, regulations: Regulations, whole: Flags) -> OfficialPlan | None:
    """Returns the plan, if the log has any of its courses. `whole` marks students logged from their start."""
    catalogue, compulsory = regulations.catalogue, regulations.compulsory_courses
    official = [course for course in compulsory if course.usual_term]
    listed = official or compulsory
    columns = [at for at, course in enumerate(compulsory) if course.usual_term or not official]
    tried, passed = (
        compulsory_terms(records, regulations, rows)[:, columns]
        for rows in (np.ones_like(records.passed), records.passed)
    )
    seen = (tried < NEVER).sum(axis=0) >= MIN_STUDENTS
    if catalogue is None or not seen.any():
        return None
    kept = [course for course, known in zip(listed, seen, strict=True) if known]
    tried, passed = tried[:, seen], passed[:, seen]
    due = np.array(
        [course.usual_term or _commonest_first_term(tried[:, at], whole) for at, course in enumerate(kept)]
    )
    return OfficialPlan(
        basis="official" if official else "usual",
        codes=tuple(course.code for course in kept),
        due=due,
        credits=np.array([course.credits for course in kept]),
        length=max(catalogue.standard_terms or 0, int(due.max())),
        unseen=tuple(course.code for course, known in zip(listed, seen, strict=True) if not known),
        tried=tried,
        passed=passed,
    )


def _commonest_first_term(tried: Ints, whole: Flags) -> int:
    """Returns the commonest term of the first attempt. Delayed students would make the median too late."""
    takers: Flags = tried < NEVER
    whole = takers & whole
    return int(np.bincount(tried[whole if whole.sum() >= MIN_STUDENTS else takers]).argmax())
