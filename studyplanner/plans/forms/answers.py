"""Converts between a `Student` and the form's answers, a dictionary by field name that includes rows."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.fitting import fit_to_seasons
from studyplanner.curriculum.formats import MAX_TERMS, student_from_data, student_to_data
from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.plans.asking.dates import Dates, term_number_after
from studyplanner.plans.changing.details import without_stand_in_pins
from studyplanner.plans.changing.passing_time import limit_after
from studyplanner.plans.forms.student import StudentForm
from studyplanner.plans.forms.wishes import FormWish, wishes_of, with_wishes
from studyplanner.plans.reading.audited import AuditedVariant

Answers = dict[str, Any]


def answers_of_step(audited: AuditedVariant, rules: Programme) -> Answers:
    """Returns the answers for a saved plan's step, with the step's id for the form's hidden field."""
    student = fit_to_seasons(without_stand_in_pins(audited), audited.programme, rules)
    return answers_of(student, audited.request.goal, rules) | {"step": audited.variant.pk}


def answers_of(student: Student, goal: Goal, rules: Programme) -> Answers:
    """Returns a student's answers. What `rules` do not know is still shown, for the student to remove."""
    form, dates = StudentForm(rules=rules), Dates.of(rules, student)
    tickable = {course.code for group in form.groups for course in group.courses}
    ticks = _plainly_passed_courses(
        (each.course for each in student.record if each.course in tickable), student.record
    )
    chosen = {
        name: [part.name for part in area.parts if part.name in student.specialisation]
        for name, area in form.choices.items()
    }
    off = [dates.position(term) for term, cap in student.term_credits.items() if cap == 0]
    rest = replace(
        student,
        specialisation=tuple(set(student.specialisation).difference(*chosen.values())),
        term_credits={term: cap for term, cap in student.term_credits.items() if cap},
    )
    usual = Student(max_terms=implied_max_terms(student, rules))
    limits = {name: getattr(student, name) for name in form.LIMITS}
    limits = {name: None if value == getattr(usual, name) else value for name, value in limits.items()}
    is_estimated = student.term_number == _estimated_term(student, rules)
    answers = {
        "start": dates.first,
        "term_number": None if is_estimated else student.term_number,
        "passed": ticks,
        "record": [_attempt_row(attempt, dates) for attempt in student.record if attempt.course not in ticks],
        "transfer": [transfer_row(each, dates) for each in student.transfer],
        "interests": ", ".join(student.interests),
        "extra_seasons": student.extra_seasons,
        "max_credits": student.max_credits,
        "terms_off": off,
        "wishes": sorted(wishes_of(rest, dates)),
        "goal": goal,
        **chosen,
        **limits,
    }
    return answers | {"shown": _shown_values_key(answers, student.term_number)}


def student_of(answers: Answers, form: StudentForm) -> Student:
    """Builds the student. Raises InputError for whatever a student file would be refused for."""
    limits = {name: answers[name] for name in form.LIMITS if answers[name] is not None}
    student = Student(
        record=record_of(answers, form.rules),
        interests=tuple(filter(None, answers["interests"].split(", "))),
        extra_seasons=tuple(answers["extra_seasons"]),
        max_credits=answers["max_credits"],
        **limits,
    )
    dates = dates_of(answers, form.rules)
    wishes = [
        *answers["wishes"],
        *(FormWish("specialisation", part) for name in form.choices for part in answers[name]),
        *(FormWish("term_credits", position=position) for position in answers["terms_off"]),
    ]
    student = replace(
        with_wishes(dates.starting(student), wishes, dates),
        term_number=answers["term_number"] or _estimated_term(student, form.rules),
        transfer=tuple(_transfer_from_row(row, dates) for row in answers["transfer"]),
    )
    student = replace(student, max_terms=answers["max_terms"] or implied_max_terms(student, form.rules))
    return student_from_data(student_to_data(student, form.rules), form.rules)


def dates_of(answers: Answers, rules: Programme) -> Dates:
    """Returns the plan's dates, from the chosen start or else from the start that suits the record."""
    if answers["start"]:
        return replace(Dates.upcoming(rules), first=answers["start"])
    if any(row["status"] == "in_progress" for row in answers["record"]):
        return Dates.following(rules)
    is_new = not (answers["passed"] or answers["record"]) and (answers["term_number"] or 1) == 1
    return Dates.intake(rules) if is_new else Dates.upcoming(rules)


def record_of(answers: Answers, rules: Programme) -> tuple[Attempt, ...]:
    """Returns the record from ticks and rows. A tick on a running course marks it as passed."""
    dates, ticks, rows = dates_of(answers, rules), set(answers["passed"]), []
    passed = {row["course"] for row in answers["record"] if row["status"] == "passed"}
    for row in answers["record"]:
        attempt = Attempt(**{name: value for name, value in row.items() if name != "ends"})
        if attempt.status == "in_progress" and attempt.course in ticks - passed:
            attempt = replace(attempt, status="passed")
        elif attempt.status == "in_progress" and row["ends"]:
            attempt = replace(attempt, terms_left=max(0, dates.term(row["ends"])))
        rows.append(attempt)
    ticks -= {attempt.course for attempt in rows if attempt.status == "passed"}
    return (*map(Attempt, sorted(ticks)), *rows)


def with_record(
    answers: Answers, record: Sequence[Attempt], rules: Programme, *, ticks: bool = True
) -> Answers:
    """Puts a record into the answers. With `ticks`, a ticked course stays one if it has no other details."""
    kept = _plainly_passed_courses(answers["passed"] if ticks else (), record)
    rows = [attempt for attempt in record if attempt.course not in kept]
    dates = dates_of(answers | {"passed": kept, "record": list(map(asdict, rows))}, rules)
    return answers | {"passed": kept, "record": [_attempt_row(attempt, dates) for attempt in rows]}


def moved_with_start(answers: Answers, rules: Programme, least_term: int = 1) -> Answers:
    """Shifts the term limits and the term of study with a moved start, unless the student changed them.

    A term of study below `least_term` is raised in any case.
    """
    if not answers["shown"]:
        return answers
    first, number, *limits = (int(each) if each else None for each in answers["shown"].split(","))
    dates, moved = dates_of(answers, rules), dict(answers)
    before = replace(dates, first=first or dates.first)
    over = dates.first - before.first
    for name, limit in zip(StudentForm.FROM_START[1:], limits, strict=True):
        if answers[name] == limit:
            moved[name] = limit_after(limit, over)
    record = record_of(answers, rules)
    if over and number and answers["term_number"] in (None, number) and (record or number > 1):
        # An estimated term of study must also keep up with a record that has grown.
        least = 1 if answers["term_number"] else _estimated_term(Student(record=record), rules)
        moved["term_number"] = max(least, term_number_after(number, before, over))
    if least_term > (moved["term_number"] or _estimated_term(Student(record=record), rules)):
        moved["term_number"] = min(MAX_TERMS, least_term)
    return moved | {
        "shown": _shown_values_key(moved | {"start": dates.first}, moved["term_number"] or number)
    }


def transfer_row(transfer: Transfer, dates: Dates | None = None) -> Answers:
    return asdict(transfer) | {"term": dates.position(transfer.term) if dates and transfer.term else None}


def _plainly_passed_courses(codes: Iterable[str], record: Sequence[Attempt]) -> list[str]:
    """Returns the courses of which a tick says all: their only attempt is a pass without details."""
    by_course = grouped(record, lambda attempt: attempt.course)
    return [code for code in codes if by_course.get(code) == [Attempt(code)]]


def _shown_values_key(answers: Answers, term_number: int | None) -> str:
    values = (answers["start"], term_number, *map(answers.get, StudentForm.FROM_START[1:]))
    return ",".join(str(value or "") for value in values)


def _attempt_row(attempt: Attempt, dates: Dates) -> Answers:
    """Returns an attempt's row. `ends` is its last term's position, which stays when the start moves."""
    row = asdict(attempt)
    left = row.pop("terms_left")
    return row | {"ends": dates.position(left) if left else None}


def _transfer_from_row(row: Answers, dates: Dates) -> Transfer:
    """Builds a transfer from its row. One planned before the plan's start counts as already earned."""
    is_ahead = row["term"] is not None and row["term"] >= dates.first
    return Transfer(**row | {"term": dates.term(row["term"]) if is_ahead else None})


def _estimated_term(student: Student, rules: Programme) -> int:
    """Estimates the coming term of study from the credits earned or, if more, from the terms attended."""
    pace = (
        rules.total_credits / rules.standard_terms
        if rules.total_credits and rules.standard_terms
        else rules.max_credits
    )
    earned = sum((rules.by_code[code].credits for code in student.passed & rules.by_code.keys()), Decimal(0))
    # A pass with no grade may be exam or transfer credit, which is dated before the studies began.
    taken = (each for each in student.record if each.grade or each.status != "passed")
    dates = Dates.upcoming(rules)
    attended = {at for each in taken if (at := dates.position_of(each.term)) and not dates.is_optional(at)}
    return min(MAX_TERMS, 1 + max(len(attended), round(earned / pace) if pace else 0))
