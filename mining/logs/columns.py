"""Finds which column holds what: by the user's choice, else by a header that fits, else by the cells."""

from mining.logs import names
from mining.logs.choices import LogChoices
from mining.logs.contents import holds_terms, holds_times, is_determined_by, is_numeric, is_row_number
from mining.logs.courses import Courses
from mining.logs.layout import ColumnRoles
from mining.logs.result_columns import find_results
from mining.logs.sheet import LogColumn, LogSheet
from mining.logs.text import number
from mining.logs.unnamed import find_student_and_course
from mining.logs.vocabulary import Role
from mining.translation import gettext as _

NEEDED: tuple[Role, ...] = ("student", "course", "term")


def find_layout(sheet: LogSheet, choices: LogChoices, known: Courses) -> ColumnRoles:
    layout = ColumnRoles(sheet, choices.columns)
    for role, find in (
        ("student", _find_student_column),
        ("course", _find_course_column),
        ("term", _find_term_column),
    ):
        if role not in layout.columns:
            find(layout)
    if "term" not in layout.columns and sheet.ordered_by:
        layout.take("term", [layout.column(sheet.ordered_by)])
    _find_columns_by_content(layout, known)
    find_results(layout, choices)
    layout.take("credits", filter(_holds_numbers, layout.named("credits")))
    sizes = filter(_holds_numbers, layout.named("credits", by_ending=True))
    layout.take("credits", (c for c in sizes if is_determined_by(c, layout.get("course"))), by_content=True)
    if missing := [role for role in NEEDED if not layout.get(role)]:
        layout.ask(_missing_column_question(missing) + " " + _("The columns are %s.") % layout.all_names())
    return layout


def _missing_column_question(missing: list[Role]) -> str:
    held = {"student": _("the student"), "course": _("the course"), "term": _("the term")}
    asked, *others = (held[role] for role in missing)
    for other in others:
        asked = _("%(first)s and which %(next)s") % {"first": asked, "next": other}
    return _("Which column holds %s?") % asked


def _find_student_column(layout: ColumnRoles) -> None:
    """Finds the student's column. An "id" may only number the rows, and a "matrícula" rows or tries."""
    named = [c for c in layout.named("student") if not (c.name.casefold() == "id" and is_row_number(c))]
    most = max((len(c.counts) for c in named if not is_row_number(c)), default=0)
    layout.take("student", sorted(named, key=lambda c: is_row_number(c) or 2 * len(c.counts) < most))
    # Any "X_ID" ends like an id, and a "first_time_student" has two values.
    ending = [c for c in _named_by_ending(layout, "student") if len(c.counts) > 4]
    layout.take("student", sorted(ending, key=lambda c: -len(c.counts)), by_content=True)


def _named_by_ending(layout: ColumnRoles, kind: str) -> list[LogColumn]:
    """Returns the columns whose name ends in a specific word for the kind, as `REG_NEW_STUDENT` does."""
    ending = layout.named(kind, by_ending=True)
    return [c for c in ending if names.rank_by_ending(c.name, kind) in (0, 1) and not is_row_number(c)]


def _find_course_column(layout: ColumnRoles) -> None:
    """Finds the course's column, or joins a subject and a number where no column holds whole codes."""
    named = layout.named("course")
    fullest = max((column.counts.total() for column in named), default=0)
    named = [column for column in named if column.counts.total() >= 0.8 * fullest]
    # A column that stays the same for each student holds their degree.
    degrees = [column for column in named if is_determined_by(column, layout.get("student"))]
    # Of "course" and "module", the one with few values is the degree. A code says more than a bare id.
    named.sort(
        key=lambda c: (c in degrees, names.rank_header(c.name, "course"), is_numeric(c), -len(c.counts))
    )
    subjects = layout.named("subject")
    numbers = [c for c in layout.named("number") if is_numeric(c) and not is_row_number(c)]
    whole = bool(named) and named[0].share(lambda value: value[0].isalpha() and value[-1].isdigit()) > 0.8
    if subjects and numbers and not whole:
        layout.columns["course"] = subjects[0], numbers[0]
    elif named and not (named[0] in degrees and _is_repeated_in_terms(layout, named[0])):
        layout.take("course", named)


def _is_repeated_in_terms(layout: ColumnRoles, course: LogColumn) -> bool:
    """Tells a column of degrees, with many rows a student, from a single course's log, with one or two."""
    student = layout.get("student")
    return student is not None and course.counts.total() >= 4 * len(student.counts)


def _find_term_column(layout: ColumnRoles) -> None:
    """Finds the term's column. Calendar terms come first, since they tell the period as well as the order."""
    student, course = layout.get("student"), layout.get("course")

    def varying(columns: list[LogColumn]) -> list[LogColumn]:
        """Leaves out columns that hold the student's term of entry, unless no others remain."""
        return [c for c in columns if not columns[1:] or not is_determined_by(c, student)] or columns

    named, years, seasons = (varying(layout.named(kind)) for kind in ("term", "year", "season"))
    if not (named or years):
        years, seasons = (varying(_named_by_ending(layout, kind)) for kind in ("year", "season"))
        seasons = [column for column in seasons if not is_determined_by(column, student)]
    layout.take("term", filter(holds_terms, named))
    if "term" in layout.columns:
        return
    # A year has up to four parts, rare ones aside. A column with more holds the student's own semesters.
    if years and seasons and _has_few_seasons(seasons[0]) and holds_terms(years[0].joined(seasons[0])):
        layout.columns["term"] = years[0], seasons[0]
        return
    layout.take("term", filter(holds_terms, years))
    # A number that is fixed for each course is its term in the official plan, not the attempt's.
    official = [c for c in named if named[1:] and not holds_times(c) and is_determined_by(c, course)]
    layout.take("term", sorted(named, key=official.__contains__))
    layout.take("term", (column for column in years if column in layout.named("year")))
    times = varying([column for column in layout.free() if holds_times(column)])
    times = [column for column in layout.named("term", by_ending=True) if column in times] or times
    times = list(filter(holds_terms, times)) or times
    if len(times) == 1 and not (len(times[0].counts) > 1 and is_determined_by(times[0], student)):
        layout.take("term", times, by_content=True)


def _has_few_seasons(season: LogColumn) -> bool:
    common = sum(rows for _value, rows in season.counts.most_common(3))
    return len(season.counts) <= 4 or common >= 0.9 * season.counts.total()


def _find_columns_by_content(layout: ColumnRoles, known: Courses) -> None:
    student, course, term = (layout.get(role) for role in NEEDED)
    if "course" not in layout.columns:
        subjects, numbers, whole = (
            [
                c
                for c in _named_by_ending(layout, kind)
                if len(c.counts) > 2 and not is_determined_by(c, student)
            ]
            for kind in ("subject", "catalogue_number", "course")
        )
        if subjects and numbers and subjects[0] is not numbers[0]:
            layout.columns["course"] = subjects[0], numbers[0]
            layout.say(f"“{subjects[0].name}” and “{numbers[0].name}” are taken for the course.")
        layout.take("course", whole if student else (), by_content=True)
        course = layout.get("course")
    if (
        term
        and not (student and course)
        and (pair := find_student_and_course(layout.free(), student, course, term, known))
    ):
        layout.take("student", pair[:1], by_content=True)
        layout.take("course", pair[1:], by_content=True)


def _holds_numbers(column: LogColumn) -> bool:
    return column.share(lambda value: number(value) is not None) >= 0.5
