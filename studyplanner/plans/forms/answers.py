"""Between a student and the values of the form. Answers are a dictionary by field name, rows included."""

from collections import Counter
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.formats import MAX_TERMS, student_from_data, student_to_data
from studyplanner.curriculum.formats.student_data import implied_max_terms
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.forms.student import StudentForm
from studyplanner.plans.forms.wishes import Wish, wishes_of, with_wishes

Answers = dict[str, Any]


def answers_of(student: Student, goal: Goal, rules: Programme) -> Answers:
    """The student may come from other regulations. What these do not know is shown, for them to remove."""
    form, dates = StudentForm(rules=rules), Dates.of(rules, student)
    tickable = {course.code for group in form.groups for course in group.courses}
    times = Counter(attempt.course for attempt in student.record)
    ticks = [
        a.course
        for a in student.record
        if a == Attempt(a.course) and times[a.course] == 1 and a.course in tickable
    ]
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
    limits = {
        name: getattr(student, name) for name in form.LIMITS if getattr(student, name) != getattr(usual, name)
    }
    is_estimated = student.term_number == _estimated_term(student, rules)
    return {
        "start": dates.first,
        "term_number": None if is_estimated else student.term_number,
        "passed": ticks,
        "record": [asdict(attempt) for attempt in student.record if attempt.course not in ticks],
        "transfer": [
            asdict(each) | {"term": each.term and dates.position(each.term)} for each in student.transfer
        ],
        "interests": ", ".join(student.interests),
        "extra_seasons": student.extra_seasons,
        "max_credits": student.max_credits,
        "terms_off": off,
        "wishes": sorted(wishes_of(rest, dates)),
        "goal": goal,
        **chosen,
        **limits,
    }


def student_of(answers: Answers, form: StudentForm) -> Student:
    """Raises InputError for whatever a student file would be refused for."""
    rows = [Attempt(**row) for row in answers["record"]]
    detailed = {attempt.course for attempt in rows if attempt.status != "failed"}
    limits = {name: answers[name] for name in form.LIMITS if answers[name] is not None}
    student = Student(
        record=(*(Attempt(code) for code in sorted(set(answers["passed"]) - detailed)), *rows),
        interests=tuple(filter(None, answers["interests"].split(", "))),
        extra_seasons=tuple(answers["extra_seasons"]),
        max_credits=answers["max_credits"],
        **limits,
    )
    is_new = not student.record and (answers["term_number"] or 1) == 1
    dates = Dates.intake(form.rules) if is_new else form.upcoming
    dates = replace(dates, first=answers["start"] or dates.first)
    wishes = [
        *answers["wishes"],
        *(Wish("specialisation", part) for name in form.choices for part in answers[name]),
        *(Wish("term_credits", position=position) for position in answers["terms_off"]),
    ]
    student = replace(
        with_wishes(dates.starting(student), wishes, dates),
        term_number=answers["term_number"] or _estimated_term(student, form.rules),
        transfer=tuple(_transfer(row, dates) for row in answers["transfer"]),
    )
    student = replace(student, max_terms=answers["max_terms"] or implied_max_terms(student, form.rules))
    return student_from_data(student_to_data(student, form.rules), form.rules)


def _transfer(row: Answers, dates: Dates) -> Transfer:
    """What was to be earned before the start has been."""
    is_ahead = row["term"] is not None and row["term"] >= dates.first
    return Transfer(**row | {"term": dates.term(row["term"]) if is_ahead else None})


def _estimated_term(student: Student, rules: Programme) -> int:
    """The term of study that a student of the usual pace would enter with these credits."""
    pace = (
        rules.total_credits / rules.standard_terms
        if rules.total_credits and rules.standard_terms
        else rules.max_credits
    )
    earned = sum((rules.by_code[code].credits for code in student.passed & rules.by_code.keys()), Decimal(0))
    return min(MAX_TERMS, 1 + round(earned / pace)) if pace else 1
