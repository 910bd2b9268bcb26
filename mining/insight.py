"""Computes the figures of the insight page. All of them pass through `privacy`."""

from operator import itemgetter

import numpy as np

from mining import privacy
from mining.arrays import Floats, Ints
from mining.careers import Careers
from mining.findings import Data
from mining.paths.official_plan import official_plan
from mining.process_map import busiest_edges, count_steps, most_taken
from mining.records import Records
from mining.regulations import Regulations

MAP_COURSES = 60
HURDLES = 10
_HURDLE_KINDS = ("failed", "withdrew", "repeated", "left")


def course_figures(records: Records, careers: Careers, usual: Ints) -> dict[str, Data]:
    tally = _count_by_course(records, careers)
    return {
        code: {
            "students": privacy.count(tally["students"][course]),
            "usual_term": int(usual[course]),
            "pass_rate": privacy.share(tally["passed"][course], tally["graded"][course]),
            "withdrew": _rounded_subcount(tally, "withdrew_first", course),
            **{name: _rounded_subcount(tally, name, course) for name in ("repeated", "left")},
        }
        for course, code in enumerate(records.codes)
        if tally["students"][course] >= privacy.MIN_STUDENTS
    }


def programme_figures(records: Records, careers: Careers, regulations: Regulations, usual: Ints) -> Data:
    tally = _count_by_course(records, careers)
    return {
        "process_map": _process_map(records, tally["students"], usual),
        "hurdles": {name: _top_courses_by_count(records, tally, name) for name in _HURDLE_KINDS},
        "students": {
            "finished": privacy.count(careers.finished.sum()),
            "enrolled": privacy.count(careers.enrolled.sum()),
            "left": privacy.count(careers.left.sum()),
            "basis": careers.basis,
        },
        "time_to_degree": _time_to_degree(records, careers, regulations),
        "adherence": _plan_adherence(records.of_students(careers.whole), regulations),
        "set_aside": count_set_aside(records),
    }


def count_set_aside(records: Records) -> Data:
    """Counts the students and entries of transfer blocks, exemptions and short terms, which rules ignore."""
    kinds = {
        "blocks": records.credited & ~records.exempt,
        "exemptions": records.exempt,
        "short_terms": records.in_short_term & ~records.credited,
    }
    figures: Data = dict.fromkeys(kinds)
    for kind, rows in kinds.items():
        if rows.any():
            students = privacy.count(len(np.unique(records.student[rows])))
            figures[kind] = {"students": students, "entries": students and privacy.count(rows.sum())}
    if records.short_terms:
        figures["short_terms"] = {**(figures["short_terms"] or {}), "terms": list(records.short_terms)}
    return figures


def no_figures() -> Data:
    """Returns empty figures in the shape of `programme_figures`, for a log too small to show anything."""
    return {
        "process_map": {"nodes": [], "edges": []},
        "hurdles": {name: [] for name in _HURDLE_KINDS},
        "students": {"finished": None, "enrolled": None, "left": None, "basis": "estimated"},
        "time_to_degree": None,
        "adherence": None,
        "set_aside": None,
        "forecasts": None,
    }


def _count_by_course(records: Records, careers: Careers) -> dict[str, Floats]:
    """Counts students by course. `graded`, `passed` and `withdrew_first` count only the first attempt."""
    graded = records.first & records.graded
    last_term = records.slot == records.slot[records.last_rows][records.student]
    rows = {
        "students": records.first,
        "graded": graded,
        "passed": graded & records.passed,
        "withdrew_first": records.first & records.withdrawn,
        "failed": records.once(records.failed),
        "withdrew": records.once(records.withdrawn),
        "repeated": records.once(~records.first & ~records.credited),
        "left": careers.left[records.student] & last_term & records.graded & ~records.passed,
    }
    return {name: records.per_course(chosen) for name, chosen in rows.items()}


def _rounded_subcount(tally: dict[str, Floats], name: str, course: int) -> int | None:
    """Returns a rounded count among a course's students, or None if only a few of them are left over."""
    part = tally[name][course]
    return privacy.count(part) if tally["students"][course] - part >= privacy.MIN_STUDENTS else None


def _top_courses_by_count(records: Records, tally: dict[str, Floats], name: str) -> list[Data]:
    shown = [
        {"course": code, "students": students, "of": privacy.count(tally["students"][course])}
        for course, code in enumerate(records.codes)
        if (students := _rounded_subcount(tally, name, course))
    ]
    return sorted(shown, key=itemgetter("students"), reverse=True)[:HURDLES]


def _process_map(records: Records, takers: Floats, usual: Ints) -> Data:
    """Returns the map of all students: the courses taken most, and each one's busiest steps."""
    shown = most_taken(takers, MAP_COURSES)
    steps, (students,) = count_steps(records, shown, usual, [np.ones(records.students, dtype=bool)])
    nodes = [
        {"course": records.codes[at], "students": privacy.count(takers[at]), "term": int(usual[at])}
        for at in sorted(shown, key=usual.__getitem__)
    ]
    return {"nodes": nodes, "edges": busiest_edges(records, steps, students)}


def _time_to_degree(records: Records, careers: Careers, regulations: Regulations) -> Data | None:
    terms = records.study_term[records.last_rows][careers.finished & careers.whole]
    if len(terms) < privacy.MIN_STUDENTS:
        return None
    return {
        "students": privacy.count(len(terms)),
        "median": int(np.quantile(terms, 0.5, method="lower")),
        "standard_terms": regulations.catalogue.standard_terms if regulations.catalogue else None,
        "bins": _terms_histogram(terms),
    }


def _terms_histogram(terms: Ints) -> list[Data]:
    """Returns bins of ten students or more. The outer ends are open, to hide the fastest and the slowest."""
    bins: list[Data] = []
    start, waiting, remaining = None, 0, len(terms)
    for term, students in zip(*np.unique(terms, return_counts=True), strict=True):
        waiting, remaining = waiting + students, remaining - students
        if min(waiting, remaining) >= privacy.MIN_STUDENTS:
            bins.append({"from": start, "to": int(term), "students": privacy.count(waiting)})
            start, waiting = int(term) + 1, 0
    return [*bins, {"from": start, "to": None, "students": privacy.count(waiting)}]


def _plan_adherence(records: Records, regulations: Regulations) -> Data | None:
    official = regulations.official_term
    on_time = records.first & (records.study_term == official[records.course])
    planned = records.first & (official[records.course] > 0)
    if len(np.unique(records.student[planned])) < privacy.MIN_STUDENTS:
        return None
    courses: list[Data] = [
        {
            "course": records.codes[course],
            "official_term": int(official[course]),
            "usual_term": int(records.usual_term[course]),
            "on_time": share,
        }
        for course, rows in enumerate(records.by_course)
        if official[course] and (share := privacy.share(on_time[rows].sum(), len(rows)))
    ]
    return {
        "on_time": round(float(on_time.sum() / planned.sum()), 2),
        "terms": _plan_progress_by_term(records, regulations),
        "courses": sorted(courses, key=lambda course: course["on_time"]["rate"]),
    }


def _plan_progress_by_term(records: Records, regulations: Regulations) -> list[Data]:
    """Lists, for each term of study, how much its students had passed of what the official plan had due."""
    plan = official_plan(records, regulations, np.ones(records.students, dtype=bool))
    if plan is None or plan.basis != "official":
        return []
    terms = []
    for term in range(plan.due.min(), plan.due.max() + 1):
        judged = (records.study_term == term) & (records.graded | (not records.has_outcomes))
        done = (plan.passed[np.unique(records.student[judged])][:, plan.due <= term] <= term).mean(axis=1)
        if share := privacy.share((done == 1).sum(), len(done)):
            terms.append({"term": term, "on_track": share, "passed": round(float(done.mean()), 2)})
    return terms
