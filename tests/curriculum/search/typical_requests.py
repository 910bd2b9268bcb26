"""Random requests for `typical`, and its stated score by trying every schedule.

The guide's tables say what each course costs in each term. Summing and searching them is done here anew.
The tables themselves are held to sums worked out by hand, in `guidance/test_scores.py` and `test_weights.py`.
"""

from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from operator import sub
from random import Random

from studyplanner.curriculum.encoding.instance import EXTRA_CREDIT_PENALTY
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.usage import Usage
from tests.curriculum.search.brute_force import Judge
from tests.curriculum.search.graded_requests import graded_request
from tests.curriculum.search.random_requests import random_request
from tests.curriculum.search.university_requests import running_request, university_request

NAMES = (
    "Introduction to Logic",
    "Thesis",
    "Security",
    "Logic 1",
    "Logic 2",
    "Advanced Security",
    "Internship",
)


def typical_request(seed):
    make = (random_request, running_request if seed % 6 == 5 else university_request)[seed % 2]
    return as_typical(make(seed), Random(seed))


def typical_graded_request(seed):
    return as_typical(graded_request(seed), Random(seed))


def as_typical(request, dice):
    courses = tuple(
        replace(
            course,
            name=dice.choice([course.name, *NAMES]),
            level=dice.choice([None, 1, 2, 3]),
            popularity=dice.choice([None, Decimal(5), Decimal(50)]),
        )
        for course in request.programme.courses
    )
    usage = {
        course.code: Usage(dice.randint(1, 4), dice.choice([None, 0.2, 0.7]), dice.choice([0, 0, 3]), {}, 0.6)
        for course in courses
        if dice.random() < 0.3
    }
    programme = replace(
        request.programme,
        courses=courses,
        standard_terms=dice.choice([None, 2, 3, 4]),
        subjects=dice.choice([(), ("A*",)]),
    )
    student = replace(request.student, interests=dice.choice([(), ("secur",), ("B*", "logic")]))
    return replace(request, programme=programme, student=student, goal="typical", usage=usage)


def best_typical(request):
    """(terms, oddness, drift) of the best plan, or None."""
    guide, student = Guide(request), request.student
    judge = Judge(guide.with_series())
    least = max(
        [0, *(one.term or 0 for one in student.transfer), *(one.terms_left for one in student.record)]
    )
    possible = [
        terms
        for terms in range(least, student.max_terms + 1)
        if (terms == student.terms if student.terms else terms == least or guide.pace.calendar.is_open(terms))
    ]
    for terms in (*guide.pace.horizons(possible), *possible):
        if scores := [_score(guide, judge, plan, terms) for plan, _ in judge.plans(terms)]:
            return min(scores)
    return None


def typical_score(request, schedule, terms):
    guide = Guide(request)
    plan = [(code, term) for term, codes in enumerate(schedule, 1) for code in codes]
    return _score(guide, Judge(guide.with_series()), plan, terms)


def _score(guide, judge, plan, terms):
    scorer, passes = guide.scorer(terms), judge.passes(plan)
    loads = [judge.load(plan, term) for term in range(1, terms + 1)]
    oddness = sum(scorer.oddness(code)[term - 1] for code, term in plan)
    open_sizes = (code for code, _ in plan if code not in judge.student.course_credits)
    oddness += (
        EXTRA_CREDIT_PENALTY
        * 1000
        * sum(judge.size(code) - judge.course[code].credits for code in open_sizes)
    )
    for weights, direction, target, relevance in guide.preferences:
        oddness += relevance * max(0, direction * (target - sum(weights.get(code, 0) for code, _ in plan)))
    carried = [sum(credits for credits, _ in judge.carried(term).values()) for term in range(1, terms + 1)]
    for load, band in zip(map(sub, loads, carried), scorer.bands, strict=True):
        oddness += scorer.load_weight * max(0, band[0] - 1000 * load, 1000 * load - band[1]) if band else 0
    oddness += scorer.overlap_weight * sum(_too_many(judge, plan, term) for term in range(1, terms + 1))
    drift = sum(scorer.drift(code)[term - 1] for code, term in plan)
    for codes, weight in scorer.spreads:
        crowds = [sum(code in codes and own == term for code, own in plan) for term in range(1, terms + 1)]
        drift += weight * sum(min(3, before) for crowd in crowds for before in range(crowd))
    for code, term in plan:
        usual = judge.course[code].usual_term
        away = abs(judge.when(term)[2] - usual) if usual else 0
        drift += 1000 * scorer.advice_weight * (judge.shortfall(code, term, plan, passes, loads) - away)
    return terms, oddness, drift


def _too_many(judge, plan, term):
    """The fewest courses without which the others fit an earlier year's times, of those that fit alone."""
    if (week := judge.week(term)) is None or week.binds:
        return 0
    codes = [code for code in judge.attended(plan, term) if week.choices(frozenset([code]))]
    subsets = (some for size in range(len(codes), -1, -1) for some in combinations(codes, size))
    return len(codes) - len(next(some for some in subsets if week.choices(frozenset(some))))
