"""A cleaned log: only what mining needs, with numbers in place of the students' ids."""

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mining.logs.courses import Courses
from mining.logs.limits import LogError
from mining.logs.order import rearranged, sort_terms
from mining.logs.vocabulary import MEANINGS
from mining.translation import gettext as _

FORMAT = 2
"""The version of the stored log's format. Format 1 has no exemptions."""
PASS, FAIL, WITHDRAWN, OPEN, EXEMPT = map(MEANINGS.index, ("pass", "fail", "withdrawn", "open", "exempt"))
TYPES = {"student": "int64", "course": "int32", "term": "int16", "outcome": "int8", "credits": "float32"}
_ATTEMPT = ["student", "course", "term"]


@dataclass(frozen=True, eq=False)
class CleanedLog:
    rows: pd.DataFrame
    """The columns of `TYPES`. Course, term and outcome are positions in `courses`, `terms` and `MEANINGS`."""
    courses: tuple[str, ...]
    terms: tuple[str, ...]
    """The labels of the terms, earliest first. Some terms may have no rows."""
    calendar: bool = True

    @classmethod
    def of(
        cls, rows: pd.DataFrame, courses: Sequence[str], terms: Sequence[str], calendar: bool
    ) -> "CleanedLog":
        """Builds a log with its rows sorted, so that their order in the file leaves no trace."""
        used = sorted({courses[position] for position in rows["course"].unique()})
        rows = rows.assign(course=pd.Index(used).get_indexer(list(courses))[rows["course"]])
        names = [*TYPES, *(name for name in ("mark", "grade") if name in rows)]
        rows = rows[names].astype(TYPES).sort_values(names, ignore_index=True)
        return cls(rows, tuple(used), tuple(terms), calendar)

    def counts(self) -> dict[str, int]:
        """Counts students, courses, attempts and passes. Repeated rows count; exemptions do not."""
        rows = self._tried()
        return {
            "students": int(rows["student"].nunique()),
            "courses": int(rows["course"].nunique()),
            "attempts": len(rows),
            "passed": int((rows["outcome"] == PASS).sum()),
        }

    def repeats(self) -> int:
        """Counts the rows that name a student, course and term which another row has already named."""
        return int(self._tried().duplicated(_ATTEMPT).sum())

    def exemptions(self) -> int:
        return int((self.rows["outcome"] == EXEMPT).sum())

    def _tried(self) -> pd.DataFrame:
        return self.rows[self.rows["outcome"] != EXEMPT]

    def without_result(self) -> int:
        return int((self.rows["outcome"] == OPEN).sum())

    def used_terms(self) -> list[str]:
        return [self.terms[position] for position in sorted(self.rows["term"].unique())]

    def attempts(self) -> pd.DataFrame:
        """Returns the table that `mining.mine` takes."""
        outcome = self.rows["outcome"]
        table = pd.DataFrame(
            {
                "student": self.rows["student"],
                "course": np.array(self.courses, object)[self.rows["course"]],
                "term": np.unique(self.rows["term"], return_inverse=True)[1],
                "passed": outcome.isin((PASS, EXEMPT)).astype("boolean").mask(outcome == OPEN),
                "withdrawn": outcome == WITHDRAWN,
            }
        )
        if "mark" in self.rows:
            table["mark"] = self.rows["mark"]
        if self.exemptions():
            table["exempt"] = outcome == EXEMPT
        credits = self.rows["credits"].astype(float).round(3)
        if credits.notna().any():
            # Many exports list the credits earned. A fail would then look like a light load.
            size = credits.where(credits > 0).groupby(self.rows["course"]).transform("median")
            stated = credits.where((outcome == PASS) | (credits > 0))
            table["credits"] = stated.fillna(size).fillna(credits).fillna(credits.median())
        return table

    def to_bytes(self) -> bytes:
        """Returns the log as a NumPy archive of plain arrays, which loads without running any code."""
        buffer = io.BytesIO()
        arrays = {name: self.rows[name].to_numpy() for name in TYPES}
        np.savez_compressed(
            buffer, format=FORMAT, courses=self.courses, terms=self.terms, calendar=self.calendar, **arrays
        )
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> "CleanedLog":
        with np.load(io.BytesIO(content)) as archive:
            if archive["format"] > FORMAT:
                raise LogError(_("was stored by a newer release"))
            rows = pd.DataFrame({name: archive[name] for name in TYPES})
            courses, terms = archive["courses"].tolist(), archive["terms"].tolist()
            return cls(rows, tuple(courses), tuple(terms), bool(archive["calendar"]))


def rows_of_students_with_attempts(rows: pd.DataFrame) -> pd.DataFrame:
    """Leaves out the students who have only exemptions, from whom mining learns nothing."""
    is_exempt = rows["outcome"] == EXEMPT
    return rows[rows["student"].isin(rows["student"][~is_exempt])] if is_exempt.any() else rows


def merge_logs(logs: Sequence[CleanedLog], programme: Courses) -> CleanedLog:
    """Joins logs. Where several name the same student, course and term, only the last log's rows count."""
    terms: list[str] = []
    for log in logs:
        terms = rearranged(sort_terms({*terms, *log.terms}, terms), log.terms)
    codes = programme.codes(Counter(course for log in logs for course in log.courses), {})
    courses = sorted(set(codes.values()))
    rows = pd.concat(
        [
            log.rows.assign(
                course=pd.Index(courses).get_indexer([codes[c] for c in log.courses])[log.rows["course"]],
                term=pd.Index(terms).get_indexer(list(log.terms))[log.rows["term"]],
                source=position,
            )
            for position, log in enumerate(logs)
        ],
        ignore_index=True,
    )
    latest = rows["source"] == rows.groupby(_ATTEMPT)["source"].transform("max")
    return CleanedLog.of(rows[latest], courses, terms, logs[-1].calendar)


def count_same_records(one: CleanedLog, other: CleanedLog) -> int:
    """Counts the students whom both logs hold under different ids; 0 unless that is nearly all of one log.

    Their courses must be spelled alike. Records are compared in the terms that both logs cover.
    """
    terms = sorted(set(one.used_terms()) & set(other.used_terms()))

    def records(log: CleanedLog, known: CleanedLog) -> Counter[int]:
        term = pd.Index(terms).get_indexer(list(log.terms))[log.rows["term"]]
        rows = log.rows.assign(term=term, course=np.array(log.courses, object)[log.rows["course"]])
        rows = rows[(term >= 0) & ~rows["student"].isin(known.rows["student"])]
        hashes = pd.util.hash_pandas_object(rows[["course", "term", "outcome"]], index=False)
        return Counter(hashes.groupby(rows["student"]).sum().tolist())

    own, others = records(one, other), records(other, one)
    same = (own & others).total()
    return same if same >= 0.9 * min(own.total(), others.total()) else 0
