"""Between a student and the values of the form. Answers are a dictionary by field name, rows included."""

from collections import Counter
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.formats import MAX_TERMS, student_from_data, student_to_data
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.plans.forms.student import StudentForm
from studyplanner.plans.forms.wishes import Wish, wishes_of, with_wishes
from studyplanner.plans.terms import Calendar

Answers = dict[str, Any]


def answers_of(student: Student, goal: Goal, rules: Programme) -> Answers:
    """The student may come from other regulations. What these do not know is shown, for them to remove."""
    form, calendar = StudentForm(rules=rules), Calendar.of(rules, student)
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
    off = [calendar.position(term) for term, cap in student.term_credits.items() if cap == 0]
    rest = replace(
        student,
        specialisation=tuple(set(student.specialisation).difference(*chosen.values())),
        term_credits={term: cap for term, cap in student.term_credits.items() if cap},
    )
    limits = {
        name: getattr(student, name)
        for name in form.LIMITS
        if getattr(student, name) != getattr(Student, name)
    }
    return {
        "start": calendar.first,
        "term_number": None
        if student.term_number == _estimated_term(student, rules)
        else student.term_number,
        "passed": ticks,
        "record": [asdict(attempt) for attempt in student.record if attempt.course not in ticks],
        "transfer": [asdict(transfer) for transfer in student.transfer],
        "max_credits": student.max_credits,
        "terms_off": off,
        "wishes": sorted(wishes_of(rest, calendar)),
        "goal": goal,
        **chosen,
        **limits,
    }


def student_of(answers: Answers, form: StudentForm) -> Student:
    """Raises InputError for whatever a student file would be refused for."""
    calendar = Calendar(form.rules.seasons, answers["start"])
    rows = [Attempt(**row) for row in answers["record"]]
    detailed = {attempt.course for attempt in rows if attempt.status != "failed"}
    limits = {name: answers[name] for name in form.LIMITS if answers[name] is not None}
    limits.setdefault("max_terms", max(Student.max_terms, answers["terms"] or 0))
    student = Student(
        record=(*(Attempt(code) for code in sorted(set(answers["passed"]) - detailed)), *rows),
        transfer=tuple(Transfer(**row) for row in answers["transfer"]),
        max_credits=answers["max_credits"],
        **limits,
    )
    wishes = [
        *answers["wishes"],
        *(Wish("specialisation", part) for name in form.choices for part in answers[name]),
        *(Wish("term_credits", position=position) for position in answers["terms_off"]),
    ]
    student = replace(
        with_wishes(calendar.starting(student), wishes, calendar),
        term_number=answers["term_number"] or _estimated_term(student, form.rules),
    )
    return student_from_data(student_to_data(student), form.rules)


def _estimated_term(student: Student, rules: Programme) -> int:
    """The term of study that a student of the usual pace would enter with these credits."""
    pace = (
        rules.total_credits / rules.standard_terms
        if rules.total_credits and rules.standard_terms
        else rules.max_credits
    )
    passed = {attempt.course for attempt in student.record if attempt.status != "failed"}
    earned = sum((rules.by_code[code].credits for code in passed & rules.by_code.keys()), Decimal(0))
    return min(MAX_TERMS, 1 + round(earned / pace)) if pace else 1
