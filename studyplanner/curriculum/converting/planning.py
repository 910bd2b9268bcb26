"""Gives the catalogue's prerequisites the meaning that they have in a plan for a new student."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.rules import AtLeast, Average, Permission, Rule

_NEVER = AtLeast(1, ())


def rule_as_planned(rule: Rule, *, in_choice: bool = False) -> Rule:
    """Returns the rule with consent and averages unmeetable inside choices, where plans never assume them."""
    if isinstance(rule, AtLeast):
        inside = in_choice or not rule.is_all
        return replace(rule, rules=tuple(rule_as_planned(inner, in_choice=inside) for inner in rule.rules))
    return _NEVER if in_choice and isinstance(rule, Average | Permission) else rule


def planned_index(courses: Iterable[Course]) -> CourseIndex:
    planned = (
        replace(each, requires=rule_as_planned(each.requires)) if each.requires else each for each in courses
    )
    return CourseIndex(Programme("", "", (), tuple(planned), (), Decimal(0)))
