"""Turns the attempts table into records, whose order depends on neither row order nor pseudonyms."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mining.arrays import Flags, Floats, Ints, earlier_sums, run_starts
from mining.catalogue import Catalogue
from mining.credited import credited_terms
from mining.records import Records
from mining.short_terms import short_terms


def read_records(attempts: pd.DataFrame, catalogue: Catalogue | None, calendar: bool) -> Records:
    return read_students(attempts, catalogue, calendar)[0]


def read_students(
    attempts: pd.DataFrame, catalogue: Catalogue | None, calendar: bool
) -> tuple[Records, pd.Series]:
    """Returns the records, with blocks of credit and short terms marked, and each student's id."""
    records, rows = _best_attempt_per_term(attempts, catalogue, calendar)
    block = credited_terms(records)
    credited = records.credited | (block & records.passed)
    # A block's fails are set aside with its passes, or the term would seem to have been failed throughout.
    records = replace(
        records, credited=credited, first=records.first & ~credited, graded=records.graded & ~block
    )
    ids = attempts["student"].iloc[rows[records.last_rows]]
    return replace(records, short_terms=short_terms(records, catalogue)), ids


def _best_attempt_per_term(
    attempts: pd.DataFrame, catalogue: Catalogue | None, calendar: bool
) -> tuple[Records, Ints]:
    """Folds the attempts of one term into the best of them, and drops attempts after a pass."""
    student = pd.factorize(attempts["student"])[0].astype(np.int64)
    course, names = pd.factorize(attempts["course"].astype(str), sort=True)
    codes = tuple(names)
    term = attempts["term"].to_numpy(dtype=np.int64)
    exempt = attempts["exempt"].to_numpy(dtype=bool) if "exempt" in attempts else np.zeros(len(term), bool)
    term = _with_exemptions_placed(student, course, term, exempt) if exempt.any() else term
    graded = attempts["passed"].notna().to_numpy() & ~exempt
    withdrawn = attempts["withdrawn"].to_numpy(dtype=bool)
    graded = graded | (withdrawn & graded.any())
    passed = (attempts["passed"].to_numpy(dtype=bool, na_value=False) & ~withdrawn) | exempt

    pair, terms = student * len(codes) + course, int(term.max(initial=0)) + 1
    rank = 8 * ~passed + 4 * ~graded + 2 * withdrawn + exempt
    rows = np.argsort((pair * terms + term) * 16 + rank, kind="stable")
    rows = rows[run_starts(pair[rows], term[rows])]
    rows = rows[earlier_sums(np.cumsum(run_starts(pair[rows])), passed[rows].astype(float)) == 0]
    first = np.zeros(len(student), dtype=bool)
    first[rows] = run_starts(pair[rows])
    if not graded.any():
        passed[rows] = np.roll(first[rows], -1) & ~withdrawn[rows]

    content = (course << 32) + (term << 3) + graded + 2 * passed + 4 * withdrawn
    student[rows] = _rank_by_record_hash(student[rows], content[rows])
    rows = rows[np.argsort((student[rows] * terms + term[rows]) * len(codes) + course[rows])]
    credits = _course_credits(attempts, course, codes, catalogue)
    records = Records(
        codes=codes,
        course_credits=np.ones(len(codes)) if credits is None else credits,
        has_credits=credits is not None,
        calendar=calendar,
        student=student[rows],
        course=course[rows],
        term=term[rows],
        graded=graded[rows],
        passed=passed[rows],
        withdrawn=withdrawn[rows],
        first=(first & ~exempt)[rows],
        credited=exempt[rows],
        exempt=exempt[rows],
        mark=attempts["mark"].to_numpy(float)[rows] if "mark" in attempts else np.full(len(rows), np.nan),
    )
    return records, rows


def _with_exemptions_placed(student: Ints, course: Ints, term: Ints, exempt: Flags) -> Ints:
    """Returns the terms, with each exemption moved to a term attended after any attempts at its course."""
    tried = pd.Series(np.where(exempt, -1, term))
    last = tried.groupby(student).transform("max").to_numpy()
    after_attempts = tried.groupby([student, course]).transform("max").to_numpy() + 1
    # Adding `offset` puts all students' terms on one scale, so that a single search finds the next attended.
    offset = student * (term.max() + 1)
    attended = np.unique((offset + term)[~exempt])
    earliest = offset + np.minimum(np.maximum(term, after_attempts), last)
    placed, moved = term.copy(), exempt & (last >= 0)
    placed[moved] = attended[np.searchsorted(attended, earliest[moved])] - offset[moved]
    return placed


def _rank_by_record_hash(student: Ints, content: Ints) -> Ints:
    """Ranks students by a hash of their record. Ties have the same record, so their order is moot."""
    fingerprints = np.zeros(student.max(initial=-1) + 1, dtype=np.uint64)
    np.add.at(fingerprints, student, pd.util.hash_array(content + 1))
    return np.argsort(np.argsort(fingerprints))[student]


def _course_credits(
    attempts: pd.DataFrame, course: Ints, codes: tuple[str, ...], catalogue: Catalogue | None
) -> Floats | None:
    """Returns each course's credits: the programme's, else the log's, else those of a typical course.

    One value per course: logs often give a failed attempt 0 credits, which would make light terms look hard.
    """
    credits = np.full(len(codes), np.nan)
    if "credits" in attempts:
        logged = attempts["credits"].to_numpy(dtype=float, na_value=np.nan)
        usable = np.isfinite(logged) & (logged >= 0)
        credits[course[usable]] = 0
        positive = usable & (logged > 0)
        medians = pd.Series(logged[positive]).groupby(course[positive]).median()
        credits[medians.index] = medians
    listed = catalogue.by_code if catalogue else {}
    credits[[code in listed for code in codes]] = [listed[code].credits for code in codes if code in listed]
    known = ~np.isnan(credits)
    if not credits[known].any() or known[course].mean() < 0.5:
        return None
    return np.where(known, credits, np.median(credits[known]))
