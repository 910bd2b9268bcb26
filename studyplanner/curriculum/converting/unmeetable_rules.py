"""Finds rules that nobody could meet, given the other courses, and turns each into a check to review."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from planner_core.components import strongly_connected
from studyplanner.curriculum.checks import contradiction
from studyplanner.curriculum.converting.answers import codes_in, map_simple_rules, required_parts
from studyplanner.curriculum.converting.draft import DraftCatalogue, as_check_text, codes_named_by
from studyplanner.curriculum.converting.planning import planned_index, rule_as_planned
from studyplanner.curriculum.converting.records.codes import is_writable
from studyplanner.curriculum.converting.result import ReviewItem
from studyplanner.curriculum.formats.rule_data import RuleReader, rule_to_data
from studyplanner.curriculum.formats.rule_text import all_of, rule_to_text
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.reachability import ReachableCourses, TooIntricateError
from studyplanner.curriculum.requisites import conjuncts, named_courses
from studyplanner.curriculum.rules import AtLeast, Concurrent, Rule
from studyplanner.files import as_document
from studyplanner.translation import gettext as _


def check_missing_courses(draft: DraftCatalogue) -> None:
    """Turns prerequisites that no file has into checks. Pages without a catalogue have many of them."""
    known = set(draft.data)
    why = _("No file has this course, so plans assume that it is passed.")
    reach = ReachableCourses(planned_index(draft.courses.values()), (), known)

    def checked(rules: Any) -> tuple[list[Any], list[str]]:
        """Returns the rules and the new checks' texts. A choice with no known course becomes one check."""
        kept, texts = [], []
        for entry in required_parts(rules):
            missing = [code for code in codes_in(entry) if code not in known]
            if missing and not reach.holds(
                rule_as_planned(rule := _rule_from_data(map_simple_rules(entry, check_if_missing)))
            ):
                missing = [_rule_check_text(rule)]
                entry = {"check": missing[0]}
            kept.append(map_simple_rules(entry, check_if_missing))
            texts += missing
        return kept, texts

    def check_if_missing(rule: Any) -> Any:
        return next(({"check": code} for code in codes_in(rule) if code not in known), rule)

    for question, item in draft.review.items():
        if item.key == "requires":
            readings = tuple(checked(reading)[0] for reading in item.readings)
            provisional = tuple(checked(item.provisional)[0])
            draft.review[question] = replace(item, readings=readings, provisional=provisional)
    for code, data in list(draft.data.items()):
        rules, texts = checked(data.get("requires"))
        if texts:
            doubts = [ReviewItem(code, None, "requires", text, why, phrasing="missing") for text in texts]
            draft.put(data | {"requires": rules}, doubts)


def add_missing_courses(draft: DraftCatalogue, credits: float) -> None:
    """Adds an entry for each course that a rule or a reading names and no file has: a record may hold it."""
    naming = {other: code for code, data in reversed(draft.data.items()) for other in codes_named_by(data)}
    for item in draft.review.values():
        for other in codes_in(item.readings) if item.key == "requires" else ():
            naming.setdefault(other, item.course or "")
    for code in sorted(filter(is_writable, naming.keys() - draft.data.keys())):
        why = _("%s names it, but no file has it. It is never planned, and its credits are a guess.")
        item = ReviewItem(code, None, "offered", code, why % naming[code], None, ([], None), "missing course")
        draft.put({"code": code, "credits": credits, "offered": []}, [item])


def check_contradictions(draft: DraftCatalogue) -> None:
    index = planned_index(draft.courses.values())
    for course in [course for course in draft.courses.values() if contradiction(index, course)]:
        rules = conjuncts(course.requires)
        causes = {rule: contradiction(index, replace(course, requires=rule, together=())) for rule in rules}
        kept = all_of([rule for rule, cause in causes.items() if not cause])
        for other in course.together:
            if cause := contradiction(index, replace(course, requires=kept, together=(other,))):
                causes[Concurrent(other)] = causes.get(Concurrent(other)) or cause
        why = _("As published, nobody could take it: %s.")
        _replace_with_checks(draft, course, {rule: why % cause for rule, cause in causes.items() if cause})


def check_circles(draft: DraftCatalogue) -> None:
    """Turns into checks the prerequisites by which courses wait for each other, or for themselves."""
    with suppress(TooIntricateError):
        reach = ReachableCourses(planned_index(draft.courses.values()), barred=())
        stuck = [course for code, course in draft.courses.items() if code not in reach.codes]
        place = {course.code: at for at, course in enumerate(stuck)}
        unmet = [_unreachable_rules(conjuncts(course.requires), reach) for course in stuck]
        edges = [
            (at, place[code])
            for at, course in enumerate(stuck)
            for code in (*named_courses(all_of(unmet[at])), *course.together)
            if code in place
        ]
        why = _("As published, it needs itself, directly or through other courses.")
        for group in reversed(strongly_connected(range(len(stuck)), edges)):
            circle = {stuck[at].code for at in group}
            for at in sorted(group):
                closing = [rule for rule in unmet[at] if not circle.isdisjoint(named_courses(rule))]
                _replace_with_checks(draft, stuck[at], dict.fromkeys(closing, why))


def check_unreachable_courses(draft: DraftCatalogue, listed: Iterable[str]) -> None:
    """Turns into checks the missing or never offered prerequisites that bar a course that a degree lists."""
    with suppress(TooIntricateError):
        index = planned_index(draft.courses.values())
        gone = {code for code, course in draft.courses.items() if course.offered == ()}
        reached = ReachableCourses(index, gone).codes
        offered = ReachableCourses(index, gone, known=draft.courses.keys() - gone)
        why = _("A degree needs this course, and no course on offer meets this condition.")
        waiting, seen = list(listed), reached | gone
        while waiting:
            if (code := waiting.pop()) in seen or code not in draft.courses:
                continue
            seen.add(code)
            course = draft.courses[code]
            rules = [*conjuncts(course.requires), *map(Concurrent, course.together)]
            _replace_with_checks(draft, course, dict.fromkeys(_unreachable_rules(rules, offered), why))
            unmet = [one for one in rules if reached.isdisjoint(named_courses(one)) or not _is_choice(one)]
            waiting += named_courses(all_of(unmet))


def _unreachable_rules(rules: Iterable[Rule], reach: ReachableCourses) -> list[Rule]:
    return [rule for rule in rules if not reach.holds(rule_as_planned(rule))]


def _is_choice(rule: Rule) -> bool:
    return isinstance(rule, AtLeast) and rule.count == 1 and all(len(conjuncts(r)) == 1 for r in rule.rules)


def _rule_from_data(data: Any) -> Rule:
    return RuleReader(set(codes_in(data)), grades=None).requires(as_document(data)) or all_of([])


def _rule_check_text(rule: Rule) -> str:
    text = re.sub(r'(?:check|permission) \("(.*?)"\)', r"\1", rule_to_text(rule))
    return as_check_text(text.replace('"', ""))


def _replace_with_checks(draft: DraftCatalogue, course: Course, faults: Mapping[Rule, str]) -> None:
    """Replaces each faulty condition of the course with a check. `Concurrent` also stands for `together`."""
    if not faults:
        return
    checks = {rule: {"check": _rule_check_text(rule)} for rule in faults}
    rules = [checks.get(rule) or rule_to_data(rule) for rule in conjuncts(course.requires)]
    rules += [check for check in checks.values() if check not in rules]
    together = [code for code in course.together if Concurrent(code) not in checks]
    doubts = [
        ReviewItem(
            course.code,
            None,
            "requires",
            checks[rule]["check"],
            why,
            None,
            _offered_answers(rule, course.code),
        )
        for rule, why in faults.items()
    ]
    draft.put(draft.data[course.code] | {"requires": rules, "together": together}, doubts)


def _offered_answers(rule: Rule, own: str) -> tuple[Any, ...]:
    """Returns the answers to offer for a faulty rule: drop it, or allow its courses in the same term."""
    data = rule_to_data(rule)
    # Courses that need each other are often meant to be taken in the same term.
    beside = map_simple_rules(data, lambda inner: {"concurrent": inner} if isinstance(inner, str) else inner)
    return ([],) if own in named_courses(rule) or beside == data else ([], beside)
