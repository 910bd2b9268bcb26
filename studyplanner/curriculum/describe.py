"""Rules and areas in words that a student understands."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal

from studyplanner.curriculum.describe_times import busy_text, section_text
from studyplanner.curriculum.keys import Key, NumberType, Type, stated_keys
from studyplanner.curriculum.programme import Area, Overlap, Programme
from studyplanner.curriculum.requisites import is_pattern
from studyplanner.curriculum.rules import (
    AtLeast,
    Average,
    Check,
    Concurrent,
    CoursesPassed,
    CreditsPassed,
    FromTerm,
    InProgramme,
    NotPassed,
    Passed,
    Permission,
    Rule,
)
from studyplanner.translation import figure, ngettext, pgettext
from studyplanner.translation import gettext as _

_LISTED_AT_MOST = 6

_ABBREVIATED_SEASONS = ("iap",)


def plain_number(value: Decimal | int) -> str:
    """Writes a number as `30` or `7.5`, never `30.0` or `3E+1`, for text that a program reads again."""
    return f"{Decimal(value).normalize():f}"


def number(value: Decimal | int) -> str:
    """Writes a number for people, without trailing zeros and with the decimal mark of their language."""
    return figure(Decimal(value).normalize(), "f")


def grade_text(grade: str) -> str:
    """Writes a numeric grade with the decimal mark of the reader's language. Other grades stay unchanged."""
    return figure(Decimal(grade), "f") if re.fullmatch(r"[0-9]+\.[0-9]+", grade) else grade


def credits_text(credits: Decimal) -> str:
    return ngettext("%s credit", "%s credits", 1 if credits == 1 else 2) % number(credits)


def courses_text(count: int) -> str:
    return ngettext("%s course", "%s courses", count) % count


def terms_text(count: int) -> str:
    return ngettext("%s term", "%s terms", count) % count


def season_text(season: str) -> str:
    """Translates the usual English names of seasons. Any other name stays as the programme writes it."""
    usual = {
        "winter": pgettext("season", "winter"),
        "spring": pgettext("season", "spring"),
        "summer": pgettext("season", "summer"),
        "autumn": pgettext("season", "autumn"),
        "fall": pgettext("season", "fall"),
        "january": pgettext("season", "january"),
    }
    if season in _ABBREVIATED_SEASONS:
        return season.upper()
    name = usual.get(season.lower(), season.lower())
    return season if name == season.lower() else name


def seasons_text(seasons: Sequence[str], word: Literal["and", "or"] = "and") -> str:
    return join_words([season_text(season) for season in seasons], word)


def join_words(items: Sequence[str], word: Literal["and", "or"] = "and", limit: int | None = None) -> str:
    """Joins items as `A, B and C`, or as `A, B and 7 others` if there are more than `limit`."""
    if limit is not None:
        items = _cut_with_others(items, limit)
    if len(items) < 2:
        return "".join(items)
    pattern = _("%(first)s and %(last)s") if word == "and" else _("%(first)s or %(last)s")
    return pattern % {"first": ", ".join(items[:-1]), "last": items[-1]}


def _cut_with_others(items: Sequence[str], limit: int) -> Sequence[str]:
    return [*items[:limit], _("%s others") % (len(items) - limit)] if len(items) > limit + 1 else items


def course_title(programme: Programme, code: str) -> str:
    course = programme.by_code.get(code)
    return course.title if course else code


def describe_value(programme: Programme, kind: Type, value: Any) -> str:
    match kind:
        case NumberType(unit="credits"):
            return credits_text(value)
        case NumberType(unit="courses"):
            return courses_text(value)
        case NumberType(unit="hours"):
            return _("{count} hours of work").format(count=value)
        case NumberType():
            return number(value)
        case "course":
            return course_title(programme, value)
        case "grade" | "mean":
            return grade_text(value)
        case "busy":
            return busy_text(value)
        case "section":
            values = {"section": section_text(value), "course": course_title(programme, value.course)}
            return _("%(section)s of %(course)s") % values
        case "pair":
            return join_words([course_title(programme, code) for code in dict.fromkeys(value)])
    return str(value)


def key_words(programme: Programme, key: Key, value: Any, item: Any = None) -> dict[str, str]:
    """Returns the words for the placeholders `{item}` and `{value}` in a key's sentences."""
    if item is None:
        return {"value": describe_value(programme, key.type, value)}
    words = (describe_value(programme, *each) for each in key.typed(value, item))
    return dict(zip(("item", "value"), words, strict=False))


def describe_key(programme: Programme, key: Key, value: Any) -> str:
    """Returns the sentence that states a key with a single value, such as a minimum grade."""
    return _(key.sentence).format(**key_words(programme, key, value))


def describe_courses(programme: Programme, patterns: Sequence[str]) -> str:
    """Writes codes and patterns as a short list, with the patterns of one kind joined into one phrase."""
    if "*" in patterns:
        return _("all courses")
    titles: list[str] = []
    folded: dict[str, list[str]] = defaultdict(list)
    for pattern in patterns:
        if not is_pattern(pattern):
            titles.append(course_title(programme, pattern))
        elif pattern.endswith("*") and not is_pattern(pattern[:-1]):
            folded[_("courses starting with %s")].append(pattern[:-1])
        elif pattern.startswith("*") and not is_pattern(pattern[1:]):
            folded[_("courses ending in %s")].append(pattern[1:])
        else:
            folded[_("courses with a code like %s")].append(pattern)
    phrases = [phrase % join_words(parts, "or", _LISTED_AT_MOST) for phrase, parts in folded.items()]
    return join_words([*_cut_with_others(titles, _LISTED_AT_MOST), *phrases]) or _("an empty list")


def describe_rule(programme: Programme, rule: Rule | None) -> str:
    """Writes a rule as a phrase that can follow "needs", such as `CS101 Programming and 60 credits`."""
    match rule:
        case Passed(course, None):
            return course_title(programme, course)
        case Passed(course, grade):
            values = {"course": course_title(programme, course), "grade": grade}
            return _("%(course)s with grade %(grade)s or better") % values
        case Concurrent(course):
            return _("%s (earlier or in the same term)") % course_title(programme, course)
        case NotPassed(course):
            return _("no earlier pass of %s") % course_title(programme, course)
        case CreditsPassed(credits):
            return _amount_from_courses(programme, credits_text(credits), rule)
        case CoursesPassed(count):
            return _amount_from_courses(
                programme, ngettext("%s passed course", "%s passed courses", count) % count, rule
            )
        case AtLeast(count, rules) if count > 0:
            return _combination_text(programme, count, rules)
    return _student_condition_text(rule)


def _student_condition_text(rule: Rule | None) -> str:
    match rule:
        case InProgramme(patterns):
            codes = join_words([pattern.replace("*", "…") for pattern in patterns], "or", _LISTED_AT_MOST)
            return _("enrolment in programme %s") % codes
        case FromTerm(term):
            return _("term of study %s or later") % term
        case Average(grade):
            return _("an average grade of %s or better") % grade
        case Check(text):
            return _("what the catalogue asks (“%s”)") % text
        case Permission(text):
            return _("approval (“%s”)") % text
    return _("nothing")


def _amount_from_courses(programme: Programme, amount: str, rule: CreditsPassed | CoursesPassed) -> str:
    if rule.among is None and not rule.excepted:
        return amount
    courses = _course_list_text(programme, ("*",) if rule.among is None else rule.among, rule.excepted)
    return _("%(amount)s from %(courses)s") % {"amount": amount, "courses": courses}


def _combination_text(programme: Programme, count: int, rules: Sequence[Rule]) -> str:
    parts = [describe_rule(programme, rule) for rule in rules]
    if len(rules) > 1:
        parts = [
            f"({part})" if _rule_text_has_list(rule) else part
            for rule, part in zip(rules, parts, strict=True)
        ]
    if count == len(rules):
        return join_words(parts, "and")
    if count == 1 and rules:
        return join_words(parts, "or")
    return _("%(count)s of %(rules)s") % {"count": count, "rules": join_words(parts) or _("an empty list")}


def _rule_text_has_list(rule: Rule) -> bool:
    if isinstance(rule, AtLeast):
        return len(rule.rules) > 1 or any(map(_rule_text_has_list, rule.rules))
    return isinstance(rule, CreditsPassed | CoursesPassed) and (
        len(rule.among or ()) > 1 or bool(rule.excepted)
    )


def describe_area(programme: Programme, area: Area, courses: str | None = None) -> str:
    """Says in whole sentences what the area asks for. The phrase `courses` replaces its list of courses."""
    amounts = [credits_text(area.min_credits)] if area.min_credits else []
    if area.min_courses:
        amounts.append(courses_text(area.min_courses))
    amount = join_words(amounts)
    sentences = []
    if area.parts or not area.only_checks:
        sentences.append(
            _area_demand_text(
                area, courses or _course_list_text(programme, area.courses, area.excepted), amount
            )
        )
        sentences += [_("Pass at least %s in all.") % amount] if amount and (area.parts or area.all) else []
    if area.max_credits is not None:
        limit = _("Take no more than %s.") if area.shared else _("No more than %s count.")
        sentences.append(limit % credits_text(area.max_credits))
    if area.max_courses is not None:
        limit = _("Take no more than %s.") if area.shared else _("No more than %s may count.")
        sentences.append(limit % courses_text(area.max_courses))
    sentences += (describe_key(programme, key, value) for key, value in stated_keys(area) if key.sentence)
    if area.shared and (area.all or amount or area.parts):
        sentences.append(_("These courses may count in another area too."))
    if area.check:
        sentences.append(_("An advisor must confirm: %s") % with_full_stop(area.check))
    return " ".join(sentences)


def with_full_stop(text: str) -> str:
    return text if text.endswith((".", "!", "?", "…")) else f"{text}."


def describe_overlap(added: Programme) -> str:
    """Says how much may count both for an added programme and for another. It must have an `overlap`."""
    overlap = added.overlap or Overlap()
    courses, credits = overlap.max_courses, overlap.max_credits
    if 0 in (courses, credits):
        return _("No course may count both for %s and for another programme.") % added.name
    limits = [] if courses is None else [courses_text(courses)]
    limits += [] if credits is None else [credits_text(credits)]
    text = _("At most %(limit)s may count both for %(name)s and for another programme.")
    return text % {"limit": join_words(limits), "name": added.name}


def _course_list_text(programme: Programme, patterns: Sequence[str], excepted: Sequence[str]) -> str:
    courses = describe_courses(programme, patterns)
    if not excepted:
        return courses
    values = {"courses": courses, "excepted": describe_courses(programme, excepted)}
    return _("%(courses)s, except %(excepted)s") % values


def _area_demand_text(area: Area, courses: str, amount: str) -> str:
    names = [part.name for part in area.parts]
    if names and area.choose is None:
        return _("Complete %s.") % join_words(names)
    if names:
        return _("Choose %(count)s of %(parts)s.") % {"count": area.choose, "parts": join_words(names, "or")}
    if area.all:
        return _("Compulsory: %s.") % courses
    if amount:
        return _("Pass at least %(amount)s from %(courses)s.") % {"amount": amount, "courses": courses}
    if area.shared and (area.max_credits, area.max_courses) != (None, None):
        return _("A limit on %s.") % courses
    return _("Choose freely from %s.") % courses
