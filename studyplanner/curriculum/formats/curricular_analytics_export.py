"""Writes a programme, or a plan for it, in the CSV format of curricularanalytics.org."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.metrics import runs_in_quarters
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import necessary_requisites, simple_rules
from studyplanner.curriculum.rules import Concurrent, Passed
from studyplanner.curriculum.sizes import size_of
from studyplanner.files import Cell, write_csv

_HEADER = (
    "Course ID",
    "Course Name",
    "Prefix",
    "Number",
    "Prerequisites",
    "Corequisites",
    "Strict-Corequisites",
    "Credit Hours",
    "Institution",
    "Canonical Name",
)
_PREFIX_AND_NUMBER = re.compile(r"(\D+?) ?(\d\S*)")


@dataclass
class _ExportRow:
    id: int
    names: list[str]
    credits: Decimal
    term: int | None
    before: list[int]
    beside: list[int]
    together: list[int]


def write_curricular_analytics(
    programme: Programme, schedule: Schedule | None = None, *, slots: Mapping[str, str] | None = None
) -> bytes:
    """Writes a degree plan of the schedule, or without one all courses, with the official plan if complete.

    The format knows no alternatives. A curriculum keeps the requisites that no choice avoids, and a
    plan keeps those that it relies on. `slots` has a name for each course that only stands in for a choice.
    The format has no empty terms either. They are left out, and the plan's name lists the terms in use.
    """
    ids = _assign_course_ids(programme)
    is_plan = schedule is not None or all(course.usual_term for course in programme.courses)
    if schedule is None:
        runs = [(course.code, course.usual_term if is_plan else None) for course in programme.courses]
    else:
        runs = [(code, term) for term, codes in enumerate(schedule, 1) for code in codes]
    first_terms = {code: term or 0 for code, term in reversed(runs)}
    used = sorted({term for _code, term in runs if term})
    numbers: dict[int | None, int] = {term: number for number, term in enumerate(used, 1)}
    has_gaps = max(used, default=0) > len(used)
    plan_name = f"{programme.name} (in terms {' '.join(map(str, used))})" if has_gaps else programme.name
    index = CourseIndex(programme)
    rows: list[Sequence[Cell]] = [
        ["Curriculum", programme.name],
        *([["Degree Plan", plan_name]] if is_plan else []),
        ["Institution"],
        ["Degree Type"],
        ["System Type", "quarter" if runs_in_quarters(programme) else "semester"],
        ["CIP"],
        ["Courses"],
        [*_HEADER, *(["Term"] if is_plan else [])],
    ]
    spare_ids, lines = count(max(ids.values()) + 1), []
    unused_ids = dict(ids)
    for run, term in runs:
        course, size = programme.by_code[run], size_of(run)
        needs = (
            necessary_requisites(course.requires)
            if schedule is None
            else _requisites_used(course, first_terms, index)
        )
        before = [need.course for need in needs if isinstance(need, Passed)]
        beside = [need.course for need in needs if isinstance(need, Concurrent) and need.course not in before]
        together = [code for code in course.together if schedule is None or first_terms.get(code) == term]
        lists = [[ids[code] for code in dict.fromkeys(codes)] for codes in (before, beside, together)]
        names = [course.name, *_prefix_and_number(course)]
        if slots and course.code in slots:
            names, lists = [slots[course.code], "", ""], [[], [], []]
        own_id = unused_ids.pop(course.code) if course.code in unused_ids else next(spare_ids)
        lines.append(_ExportRow(own_id, names, course.credits if size is None else size, term, *lists))
    _break_cycles(lines)
    width = len(rows[-1])
    for line in lines:
        texts = [";".join(map(str, listed)) for listed in (line.before, line.beside, line.together)]
        rows.append([line.id, *line.names, *texts, line.credits, None, None, numbers.get(line.term)])
    return write_csv(([*row, *[None] * width][:width] for row in rows), bom=False)


def _break_cycles(lines: Sequence[_ExportRow]) -> None:
    """Links courses that must share a term by a tree of strict corequisites: the format allows no cycle."""
    import networkx as nx  # Imported late, since networkx is slow to load.

    graph = nx.DiGraph((line.id, other) for line in lines for other in (*line.beside, *line.together))
    graph.add_edges_from((other, line.id) for line in lines for other in line.together)
    groups = nx.condensation(graph).graph["mapping"]
    joined = nx.utils.UnionFind()
    for line in reversed(lines):
        tied = [other for other in (*line.together, *line.beside) if groups[other] == groups[line.id]]
        line.beside, line.together = [other for other in line.beside if other not in tied], []
        for other in tied:
            if joined[other] != joined[line.id]:
                joined.union(other, line.id)
                line.together.append(other)


def _assign_course_ids(programme: Programme) -> dict[str, int]:
    """Gives each course a whole number as its id: its code if all codes are numbers, else its position."""
    codes = list(programme.by_code)
    if all(re.fullmatch(r"0|[1-9][0-9]*", code) for code in codes):
        return {code: int(code) for code in codes}
    return {code: position for position, code in enumerate(codes, 1)}


def _requisites_used(
    course: Course, terms: Mapping[str, int], index: CourseIndex
) -> list[Passed | Concurrent]:
    needs: list[Passed | Concurrent] = []
    for rule in simple_rules(course.requires):
        if isinstance(rule, Passed | Concurrent):
            latest = terms[course.code] - isinstance(rule, Passed)
            members = (code for code in index.equivalents(rule.course) if code != course.code)
            needs += [type(rule)(code) for code in members if code in terms and terms[code] <= latest]
    return needs


def _prefix_and_number(course: Course) -> tuple[str, str]:
    label = course.short_name
    if parts := _PREFIX_AND_NUMBER.fullmatch(label):
        return parts[1], parts[2]
    return ("" if label == course.name else label), ""
