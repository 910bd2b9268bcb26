"""Courses and requirements in the words of the public pages."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from studyplanner.catalog.browsing.outline import ListedRequirement, ProgrammeOutline
from studyplanner.curriculum.describe import (
    describe_area,
    describe_courses,
    describe_key,
    describe_rule,
    join_words,
    number,
    seasons_text,
)
from studyplanner.curriculum.keys import CODES, NumberType, OneOf, keys_of, stated_keys
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import conjuncts, negated_courses
from studyplanner.curriculum.rules import AtLeast, Concurrent, NotPassed, Passed, Rule

NAMED_AT_MOST = 4


@dataclass(frozen=True)
class PrerequisiteLine:
    """One line of a nested list of prerequisites."""

    text: str
    course: str | None = None
    parts: tuple["PrerequisiteLine", ...] = ()


def prerequisite_lines(rules: Programme, rule: Rule | None) -> list[PrerequisiteLine]:
    return [_prerequisite_line(rules, part) for part in conjuncts(rule)]


def _prerequisite_line(rules: Programme, rule: Rule) -> PrerequisiteLine:
    match rule:
        case AtLeast(1, (only,)):
            return _prerequisite_line(rules, only)
        case AtLeast(count, inner):
            headings = {len(inner): _("All of these:"), 1: _("One of these:")}
            heading = headings.get(count) or _("At least %(count)d of these:") % {"count": count}
            return PrerequisiteLine(heading, parts=tuple(_prerequisite_line(rules, each) for each in inner))
        case Passed() | Concurrent() | NotPassed():
            return PrerequisiteLine(describe_rule(rules, rule), rule.course)
    return PrerequisiteLine(describe_rule(rules, rule))


def course_figures(rules: Programme, course: Course) -> list[tuple[str, str]]:
    """Returns the label and value of each of a course's numeric keys, except its credits."""
    course = replace(course, max_attempts=course.max_attempts or rules.max_attempts)
    numbers = ((key, value) for key, value in stated_keys(course) if isinstance(key.type, NumberType))
    return [(_(key.label), number(value)) for key, value in numbers if not key.name.startswith("credits")]


def related_courses(outline: ProgrammeOutline, code: str) -> Iterator[tuple[str, list[Course]]]:
    rules = outline.rules
    for name, key in keys_of(Course).items():
        codes = set(getattr(rules.by_code[code], name)) if key.type == CODES else set()
        codes.update(other.code for other in rules.courses if key.mutual and code in getattr(other, name))
        codes.update(outline.course_index.equivalents(code) if name == "equivalent" else ())
        if others := sorted(codes - {code}):
            yield _(key.label), [rules.by_code[other] for other in others]
    same = {code, *outline.course_index.equivalents(code)}
    if closed := [other for other in rules.courses if same.intersection(negated_courses(other.requires))]:
        yield _("Passing it can close"), closed


def course_credits_text(course: Course) -> str:
    """Returns a course's credits as text, such as `6` or `2–5`."""
    return "–".join(number(end) for end in (course.credits, course.credits_up_to) if end is not None)


def offering_text(course: Course) -> str:
    if course.offered == ():
        return _("Not offered")
    seasons = _("Every term") if course.offered is None else seasons_text(course.offered)
    if course.years is None:
        return seasons
    if isinstance(course.years, str):
        years = _("odd years") if course.years == "odd" else _("even years")
    else:
        years = join_words([str(year) for year in course.years])
    return _("%(seasons)s, in %(years)s") % {"seasons": seasons, "years": years}


def requirement_text(
    rules: Programme, requirement: ListedRequirement, *, above_its_courses: bool = False
) -> str:
    """Says what a requirement asks for. Its courses are named if they are few and not listed below it."""
    count = len(requirement.counted)
    if above_its_courses:
        several = _("all of these courses") if requirement.area.all else _("these courses")
        courses = _("this course") if count == 1 else several
    elif count > NAMED_AT_MOST:
        courses = _("the %(count)d courses that it lists") % {"count": count}
    elif count < len(requirement.courses):
        courses = describe_courses(rules, [course.code for course in requirement.counted])
    else:
        courses = None
    return describe_area(rules, requirement.area, courses)


def programme_conditions(rules: Programme) -> list[str]:
    """Returns a sentence for each condition that the programme sets beside its requirements."""
    return [describe_key(rules, key, value) for key, value in stated_keys(rules) if key.sentence]


def further_facts(rules: Programme) -> Iterator[tuple[str, str]]:
    """Yields the label and value of the programme's grade settings and of its non-default choices."""
    for key, value in stated_keys(rules):
        if isinstance(key.type, OneOf):
            yield _(key.label), _(key.type.labels[value])
        elif key.item_type == "grade":
            yield _(key.label), "; ".join(f"{grade}:\u00a0{number(value[grade])}" for grade in value)
        elif key.type in ("grade", "mean"):
            yield _(key.label), value
