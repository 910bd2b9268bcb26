"""Forecasts one student's plan from earlier students' records. It needs neither pandas nor a database."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from heapq import nlargest
from statistics import fmean

from mining.chance import PassChance, Place
from mining.outlook import TermsLeft, TermsLeftTable
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.plan import Plan, Request, Term
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Student
from studyplanner.history.published.retakes import RetakeDelays

LEAST_RISK = 0.05
"""A course whose chance of a fail is below this gets no warning."""
RISKS_SEARCHED = 4


@dataclass(frozen=True)
class TermChance:
    term: int
    chance: float
    """The chance of passing every course that starts in the term."""
    courses: Mapping[str, float]
    """The chance of passing each of the term's courses on which there is enough data."""


@dataclass(frozen=True)
class Risk:
    course: str
    term: int
    chance: float
    """The chance of passing the course."""
    delay: int
    """The number of terms that failing the course adds to the plan."""


def terms_left(request: Request, plan: Plan, model: TermsLeftTable | None) -> TermsLeft | None:
    """Returns the regular terms that students with a similar record needed, but no fewer than possible."""
    planned = [code for term in plan.terms for code in term.courses]
    if model is None or plan.score is None or not planned:
        return None
    student, calendar = request.student, Calendar(request.programme, request.student)
    passes = student.passes
    if model.counts_credits:
        left, earned = float(plan.score.credits), float(_earned_credits(request))
    else:
        left, earned = len(planned), len(passes)
    fewest = plan.fewest_terms or (len(plan.terms) if "terms" in plan.proved else 1)
    regular = sum(not calendar.is_optional(term) and calendar.is_open(term) for term in range(1, fewest + 1))
    if not (student.extra_seasons or student.term_credits) and calendar.usual_cap:
        regular = max(regular, math.ceil(plan.score.credits / calendar.usual_cap))
    return model.terms_left(left, earned, student.term_number - 1).at_least(regular)


def known_results(student: Student) -> dict[str, bool] | None:
    """Tells by course whether it was passed first time. Returns None for mere ticks, which hide fails."""
    done = [attempt for attempt in student.record if attempt.status != "in_progress"]
    if not any(attempt.status == "failed" or attempt.term or attempt.grade for attempt in done):
        return None
    failed = {attempt.course for attempt in done if attempt.status == "failed"}
    return {attempt.course: attempt.course not in failed for attempt in done}


def term_chances(request: Request, terms: Sequence[Term], model: PassChance | None) -> list[TermChance]:
    """Returns the chances of terms with data on most courses, or none if the model failed its backtest."""
    record = known_results(request.student)
    if model is None or not model.foretells_terms(with_record=record is not None):
        return []
    found = []
    for number, (term, place) in enumerate(zip(terms, _term_contexts(request, terms), strict=True), 1):
        # The stand-in for an open choice is skipped, since the student may take another course.
        chosen = [code for code in term.courses if code not in term.open]
        known = {code: chance for code in chosen if (chance := model.of(code, place, record)) is not None}
        if known and 2 * len(known) >= len(term.courses):
            chances = [known.get(code, fmean(known.values())) for code in term.courses]
            found.append(TermChance(number, model.of_all(chances, with_record=record is not None), known))
    return found


def course_chance(
    request: Request, terms: Sequence[Term], model: PassChance | None, run: tuple[str, int], by_record: bool
) -> float | None:
    """Returns the chance of passing one course in its term, or None if there is too little data."""
    code, term = run
    place = list(_term_contexts(request, terms))[term - 1]
    return model.of(code, place, known_results(request.student) if by_record else None) if model else None


def most_at_risk(
    request: Request,
    terms: Sequence[Term],
    chances: Sequence[TermChance],
    true_delay: Callable[[str, int], int] | None = None,
) -> Risk | None:
    """Returns the course with the greatest chance of a fail times the delay that a fail brings.

    The delay is an estimate, unless `true_delay` is given. It is called only for the few greatest risks.
    """
    retakes = RetakeDelays(request, terms, _passed_courses(request.student))
    risks = [
        Risk(code, term.term, chance, retakes.delay(code, term.term))
        for term in chances
        for code, chance in term.courses.items()
        if 1 - chance >= LEAST_RISK
    ]
    if true_delay:
        likely = nlargest(RISKS_SEARCHED, (risk for risk in risks if risk.delay), key=_expected_delay)
        risks = [replace(risk, delay=true_delay(risk.course, risk.term)) for risk in likely]
    return max((risk for risk in risks if risk.delay), key=_expected_delay, default=None)


def _expected_delay(risk: Risk) -> float:
    return (1 - risk.chance) * risk.delay


def _earned_credits(request: Request) -> Decimal:
    return sum((credits_of(request.programme, attempt) for attempt in request.student.passes), Decimal(0))


def _passed_courses(student: Student) -> set[str]:
    return student.passed | {each.course for each in student.transfer if each.course and not each.term}


def _term_contexts(request: Request, terms: Sequence[Term]) -> Iterator[Place]:
    passed = _passed_courses(request.student)
    credits = _earned_credits(request) + sum(
        each.credits for each in request.student.transfer if not each.term
    )
    for term in terms:
        yield Place(frozenset(passed), {*term.courses, *term.continuing}, float(term.credits), float(credits))
        passed.update(term.courses)
        credits += term.credits
