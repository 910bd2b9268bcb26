"""Finds the courses that a rule names, without judging whether the rule holds."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from studyplanner.curriculum.rules import (
    AtLeast,
    Average,
    Concurrent,
    CoursesPassed,
    CreditsPassed,
    NotPassed,
    Passed,
    Permission,
    Rule,
)

_NEEDS = (Passed, Concurrent)


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text


def simple_rules(rule: Rule | None) -> list[Rule]:
    """Returns the rule's innermost rules, which combine no others, in the order written."""
    if isinstance(rule, AtLeast):
        return [simple for inner in rule.rules for simple in simple_rules(inner)]
    return [] if rule is None else [rule]


def conjuncts(rule: Rule | None) -> list[Rule]:
    """Returns the parts of a rule that must each hold, with nested `all` rules taken apart."""
    if isinstance(rule, AtLeast) and rule.is_all:
        return [part for inner in rule.rules for part in conjuncts(inner)]
    return [] if rule is None or (isinstance(rule, AtLeast) and rule.count == 0) else [rule]


def choice_of(count: int, rules: tuple[Rule, ...]) -> AtLeast:
    """Builds an `any` or `at_least` rule. Nothing in it is assumed, even if all its rules are needed."""
    assumable = (isinstance(part, Average | Permission) for inner in rules for part in conjuncts(inner))
    return AtLeast(count, rules, strict=count == len(rules) and any(assumable))


def respell_rule(rule: Rule, spell: Callable[[str, str], str]) -> Rule:
    """Replaces each name in the rule by `spell(kind, name)`. Kinds are course, pattern, grade and mean."""
    match rule:
        case AtLeast(rules=rules):
            return replace(rule, rules=tuple(respell_rule(inner, spell) for inner in rules))
        case Passed(course, grade):
            return Passed(spell("course", course), grade and spell("grade", grade))
        case Concurrent(course) | NotPassed(course):
            return replace(rule, course=spell("course", course))
        case Average(grade):
            return Average(spell("mean", grade))
        case CreditsPassed() | CoursesPassed():
            among, excepted = (
                tuple(dict.fromkeys(spell("pattern", each) for each in patterns or ()))
                for patterns in (rule.among, rule.excepted)
            )
            return replace(rule, among=rule.among and among, excepted=excepted)
    return rule


def minimum_grades(rule: Rule | None) -> list[Passed]:
    return [inner for inner in simple_rules(rule) if isinstance(inner, Passed) and inner.min_grade]


def mentions_grades(rule: Rule | None) -> bool:
    return bool(minimum_grades(rule)) or any(isinstance(inner, Average) for inner in simple_rules(rule))


def named_courses(rule: Rule | None) -> tuple[str, ...]:
    """Returns the codes of the courses that the rule names as prerequisites or corequisites."""
    return tuple({inner.course: None for inner in simple_rules(rule) if isinstance(inner, _NEEDS)})


def reached_from(codes: Iterable[str], leads_to: Callable[[str], Iterable[str]]) -> Iterator[str]:
    """Yields the given courses and all that they lead to, directly or indirectly, each once."""
    waiting, seen = list(codes), set()
    while waiting:
        if (code := waiting.pop()) not in seen:
            seen.add(code)
            yield code
            waiting += leads_to(code)


def negated_courses(rule: Rule | None) -> tuple[str, ...]:
    """Returns the codes of the courses that the rule names with `not`."""
    return tuple(dict.fromkeys(inner.course for inner in simple_rules(rule) if isinstance(inner, NotPassed)))


def necessary_requisites(rule: Rule | None) -> tuple[Passed | Concurrent, ...]:
    """Returns the prerequisites and corequisites that are needed whichever alternatives are chosen."""
    if isinstance(rule, _NEEDS):
        return (rule,)
    if not isinstance(rule, AtLeast):
        return ()
    needed_by = Counter(need for inner in rule.rules for need in necessary_requisites(inner))
    return tuple(need for need, count in needed_by.items() if count > len(rule.rules) - rule.count)
