"""Finds all readings of one statement, and the reason why there is more than one."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, combinations, dropwhile, takewhile

from mining.logs.text import with_umlauts_spelled
from studyplanner.curriculum.converting.prose.conventions import Conventions
from studyplanner.curriculum.converting.prose.demands import (
    NOTHING,
    CourseDemand,
    Demand,
    WordedCondition,
    all_needed,
    allow_same_term,
    comparison_key,
    course_demands,
    has_course,
    join_with_operator,
)
from studyplanner.curriculum.converting.prose.interpretation import StatementInterpreter
from studyplanner.curriculum.converting.prose.lists import Ambiguities, Ambiguity
from studyplanner.curriculum.converting.prose.statements import Statement
from studyplanner.curriculum.converting.prose.syntax import MAX_DEPTH, TooDeepError, balance_brackets, parse
from studyplanner.curriculum.converting.prose.words import BARE_LIST, COURSES, ProseWord, kinds_of, split_at
from studyplanner.translation import figure, gettext_noop
from studyplanner.translation import gettext as _

MAX_WORDS = 300
"""The most words and signs that are read in one sentence."""
_MAX_READINGS = 4
_CONDITIONAL = re.compile(
    r"^(?:open )?for\b|\bcondition\b|\bfor (?:\w+ ){0,3}(?:programme|year\d)|code open for\b"
    r"|\bor comma (?:(?!code)\w+ ){1,9}comma code"
)
"""Matches the word kinds of a clause like "for majors, A", "A, unless ..." or "A or, with consent, B"."""
_LATE_COUNT = re.compile(r"(?:least )?count(?: better)?|either(?: word){0,2}")
_GRADING = frozenset({"grade", "better", "percent"})
_REASONS: dict[Ambiguity, str] = {
    "words": gettext_noop("Some of the words beside a course were not understood."),
    "title": gettext_noop("The words may name a course by its title."),
    "list": gettext_noop("The list does not say whether all of its courses are needed, or one of them."),
    "binding": gettext_noop("“And” and “or” stand together without brackets."),
    "slash": gettext_noop("The slash may mean either course, or both."),
    "concurrent": gettext_noop("It is not clear which of the courses may be taken in the same term."),
    "recommended": gettext_noop("It is not clear which of the courses are only recommended."),
    "amount": gettext_noop("It is not clear how many of the courses are needed."),
    "example": gettext_noop("The courses are named only as examples."),
}


@dataclass(frozen=True)
class Readings:
    words: Sequence[ProseWord]
    """The words that the indexes in the demands' conditions refer to."""
    demands: tuple[Demand, ...]
    """The readings, best first. They differ in the courses that they ask for."""
    why: str = ""
    """The reason for the doubt, which is empty if there is none."""
    relaxed: frozenset[str] = frozenset()
    """The courses of earlier statements that this statement allows in the same term."""
    says_more: bool = False


def readings_of(
    statement: Statement, conventions: Conventions, earlier: Demand, named: frozenset[str]
) -> Readings:
    """Reads a statement. `earlier` is what the text surely demands so far; `named` adds doubtful courses."""
    if len(statement.words) > MAX_WORDS or "overlong" in statement.kinds:
        return Readings(statement.words, (NOTHING,), _("The text is too long to be read."))
    try:
        return _possible_readings(statement, conventions, earlier, named)
    except TooDeepError:
        why = _("Brackets and lists nest deeper than the limit of %s.") % figure(MAX_DEPTH)
        return Readings(statement.words, (NOTHING,), why)


def doubted_if_recommended(readings: Readings, advised: set[str]) -> Readings:
    """Puts a statement in doubt if it demands what another of the course's texts only recommends."""
    best = readings.demands[0]
    parts = all_needed(best)
    kept = [
        part
        for part in parts
        if not (named := {each.code for each in course_demands(part)}) or named - advised
    ]
    if readings.why or len(kept) == len(parts):
        return readings
    return replace(readings, demands=(best, join_with_operator("and", kept)), why=_(_REASONS["recommended"]))


def _possible_readings(
    statement: Statement, conventions: Conventions, earlier: Demand, named: frozenset[str]
) -> Readings:
    words = balance_brackets(statement.words)
    if not words:
        return Readings(words, (NOTHING,))
    kinds, whole = statement.kinds, WordedCondition(0, len(words) - 1)
    is_corequisite = statement.purpose == "corequisite"
    if kinds <= BARE_LIST and statement.published.startswith(('["', "[[")):
        return _nested_list_readings(statement, words, conventions)
    if words[-1].kind == "etcetera" and statement.codes and not kinds & {"and", "semicolon"}:
        examples = join_with_operator("or", (CourseDemand(code, is_corequisite) for code in statement.codes))
        return Readings(words, (examples, whole), _(_REASONS["example"]))
    chain = parse(words)
    is_repeated = not statement.is_first and bool(statement.codes) and named.issuperset(statement.codes)
    if is_repeated and kinds & _GRADING and not kinds & {"concurrent", "concurrent_allowed"}:
        # "A or B. A with a grade of C" only adds the grade.
        return Readings(words, (whole,))
    is_allowing = "concurrent_allowed" in kinds and not kinds & {"negation", "condition"}
    if is_allowing and named and named.issuperset(statement.codes):
        # "B may be taken concurrently" only allows a course that was named before in the same term.
        relaxed = frozenset(statement.codes) or named
        is_sure = bool(statement.codes) or len(named) == 1
        return Readings(words, (NOTHING,), "" if is_sure else _(_REASONS["concurrent"]), relaxed)

    def read(choices: Ambiguities) -> tuple[Demand, StatementInterpreter]:
        reading = StatementInterpreter(statement, words, conventions, choices)
        demand = reading.demand(chain)
        return allow_same_term(demand, None if is_corequisite else frozenset(reading.relaxed)), reading

    best, reading = read(Ambiguities())
    if "concurrent_allowed" in kinds_of(words if is_corequisite else words[:1]) and has_course(best):
        # "May be taken concurrently with B" need not ask for B at all.
        return Readings(words, (whole, best), _(_REASONS["words"]))
    found: dict[Hashable, Demand] = {comparison_key(join_with_operator("and", (earlier, best))): best}
    causes: dict[str, None] = {}
    met = list(reading.choices.met)[:_MAX_READINGS]
    for ambiguities in (*combinations(met, 1), *combinations(met, 2)):
        other = read(Ambiguities(frozenset(ambiguities)))[0]
        is_new = found.setdefault(comparison_key(join_with_operator("and", (earlier, other))), other) is other
        if is_new and len(ambiguities) == 1:
            causes[_(_REASONS[ambiguities[0]])] = None
    adds_course = next(iter(found)) != comparison_key(earlier)
    cause = _other_doubt_reason(statement, words, adds_course=adds_course)
    lacks_its_list = bool(chain.items) and chain.items[-1].phrases[-1].name == "COUNT" and not statement.codes
    if lacks_its_list or (len(statement.codes or named) > 1 and _ends_in_count(statement)):
        cause = _(_REASONS["amount"])
    is_unclear = adds_course and (is_repeated or _lacks_its_choice(statement, best))
    if cause := cause or (_(_REASONS["list"]) if is_unclear else ""):
        causes[cause] = None
        found.setdefault(comparison_key(earlier), whole)
    demands = tuple(found.values())[:_MAX_READINGS]
    return Readings(words, demands, " ".join(causes), named & reading.relaxed, reading.says_more)


def _nested_list_readings(
    statement: Statement, words: Sequence[ProseWord], conventions: Conventions
) -> Readings:
    """Reads JSON lists in a list both ways: as choices that are all needed, and as one of several sets."""
    depths = list(accumulate((word.kind == "open") - (word.kind == "close") for word in words))
    demands = []
    for operators in (("or", "and"), ("and", "or")):
        spelled = [
            word._replace(kind=operators[depth % 2]) if word.kind == "comma" else word
            for word, depth in zip(words, depths, strict=True)
        ]
        demand = StatementInterpreter(statement, spelled, conventions, Ambiguities()).demand(parse(spelled))
        demands.append(allow_same_term(demand) if statement.purpose == "corequisite" else demand)
    return Readings(words, tuple(demands), _(_REASONS["list"]))


def _ends_in_count(statement: Statement) -> bool:
    """Whether a count follows the courses, as in "A, B, C (any two)". A digit there is rather a size."""
    tail = list(takewhile(lambda word: word.kind not in COURSES, reversed(statement.words)))[::-1]
    kinds = " ".join(
        "count" if word.kind == "number" and statement.text[word.start].isalpha() else word.kind
        for word in tail
        if word.kind not in ("filler", "of", "restricted", "required", "open", "close", "colon", "dash")
    )
    return bool(_LATE_COUNT.fullmatch(kinds))


def _lacks_its_choice(statement: Statement, demand: Demand) -> bool:
    """Whether "either" stands before courses that were all read as needed."""
    offered = {word.value for word in dropwhile(lambda word: word.kind != "either", statement.words)}
    needed = [part.code for part in all_needed(demand) if isinstance(part, CourseDemand)]
    return len(needed) == len(all_needed(demand)) and sum(code in offered for code in needed) > 1


def _other_doubt_reason(statement: Statement, words: Sequence[ProseWord], *, adds_course: bool) -> str:
    """Returns the reason for a doubt that no other reading of the grammar would resolve, or nothing."""
    clauses = [kinds_of(clause) for clause in split_at(words, "semicolon")]
    clauses = [clause for clause in clauses if not {"recommended", "waived"} & set(clause)]
    if any("stray" in clause for clause in clauses):
        return _("The words may name a course that was not recognised.")
    if '{"' in statement.published and statement.codes:
        return _("Some of the keys in this structure were not understood.")
    if not adds_course:
        return ""
    if tuple(words) != statement.words and {"and", "or"} <= statement.kinds:
        return _("A bracket has no partner.")
    if any(_CONDITIONAL.search(" ".join(clause)) and COURSES & set(clause) for clause in clauses):
        return _("The courses may be asked only of some students.")
    return ""


def phrasing_key(statement: Statement, demands: Sequence[Demand]) -> str:
    """Returns a key for like statements: their words without codes and numbers, and the reading's form."""
    wording = " ".join(
        "#"
        if word.kind in (*COURSES, "number", "stray")
        else with_umlauts_spelled(statement.text[word.start : word.end])
        for word in statement.words
    )
    # The same words get their readings in another order where the catalogue says more about the courses.
    form = re.sub(r"code='[^']*'|WordedCondition\(.*?\)|CourseDemand|[^()1-9NT]", "", repr(demands[0]))
    return f"{wording[:500]} [{statement.purpose} {form}]"
