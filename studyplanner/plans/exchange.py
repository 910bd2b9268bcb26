"""Plans as files. A draft says in every format that it is one, and an import trusts no file's verdict."""

from typing import Any

from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import find_programme, regulations
from studyplanner.curriculum.formats import plan_to_data, schedule_from_data, student_from_data
from studyplanner.curriculum.plan import Goal
from studyplanner.plans.board import Board
from studyplanner.plans.models import Version
from studyplanner.plans.standing import MOST_COURSES, Standing
from studyplanner.plans.terms import Calendar
from studyplanner.plans.versions import fresh_version
from studyplanner.problems import InputError, Problem
from studyplanner.tables import Field, read_document, write_csv

FORMAT = 1
KEYS = ("format", "name", "programme", "goal", "student", "schedule", "valid", "broken_rules", "plan")


def to_data(standing: Standing) -> dict[str, Any]:
    programme = standing.saved.programme
    answer = standing.plan if standing.audit else standing.found
    return {
        "format": FORMAT,
        "name": standing.saved.name,
        "programme": {"code": programme.code, "version": programme.version, "name": programme.name},
        "goal": standing.version.goal,
        "student": standing.version.student,
        "schedule": standing.schedule,
        "valid": standing.plan is not None,
        "broken_rules": [violation.text for violation in standing.audit.violations] if standing.audit else [],
        "plan": plan_to_data(answer) if answer else None,
    }


def to_csv(board: Board) -> bytes:
    verdict = _("meets every rule") if board.standing.plan else _("DRAFT, breaks rules")
    rows: list[list[Any]] = [
        [
            _("Term"),
            _("Term name"),
            _("Code"),
            _("Course"),
            _("Credits"),
            _("Area"),
            _("Plan"),
            _("Broken rule"),
        ]
    ]
    for row in board.rows:
        for card in row.cards:
            course, broken = card.course, " ".join(violation.text for violation in card.broken)
            code = course.short_name
            rows.append(
                [row.number, row.name, code, course.name, card.credits, card.tint.area, verdict, broken]
            )
        rows += [[row.number, row.name, "", "", "", "", verdict, violation.text] for violation in row.broken]
    rows += [["", "", "", "", "", "", verdict, violation.text] for violation in board.broken]
    return write_csv(rows)


def read_plan(content: bytes, name: str) -> tuple[Programme, str, Version]:
    """The programme, name and first version of an exported plan. Raises InputError."""
    document = read_document(content, name)
    document.mapping(KEYS, required=("format", "programme", "student", "schedule"))
    if (document["format"].integer(1, 1000) or FORMAT) > FORMAT:
        document["format"].error(_("This file comes from a newer release of Study Planner."))
    programme = _programme(document["programme"])
    title = document["name"].text()
    goal: Goal = (
        "balanced" if document["goal"].choice(("recommended", "balanced")) == "balanced" else "recommended"
    )
    student_data, schedule_data = document["student"].plain(), document["schedule"].plain()
    document.finish()
    assert programme is not None

    rules = regulations(programme)
    student = student_from_data(student_data, rules, name)
    version = fresh_version(
        programme, Calendar.of(rules, student).starting(student), goal, _("Imported from a file")
    )
    version.edited = schedule_from_data(schedule_data, rules, name)
    if sum(map(len, version.edited)) > MOST_COURSES:
        cause = _("A plan can hold at most %(most)d courses.") % {"most": MOST_COURSES}
        raise InputError(name, [Problem("schedule", cause)])
    return programme, title or programme.name, version


def _programme(field: Field) -> Programme | None:
    field.mapping(("code", "version", "name"), required=("code",))
    if (code := field["code"].text()) is None:
        return None
    try:
        return find_programme(code, field["version"].text())
    except Programme.DoesNotExist:
        field.error(_("This site does not have that programme, or not that version of its regulations."))
        return None
