"""Finds the choices that a page does not spell out, but implies by its titles and credit hours."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.curriculum.converting.pages.words import Instruction
from studyplanner.translation import gettext as _

_MOST_COMPULSORY = 40
"""The most compulsory courses in one list. A longer list is taken for a choice."""


def options_of(part: PageRequirement) -> list[PageRequirement]:
    """Returns a list's options without the titles inside it, which only sort them."""
    options = []
    for inner in part.parts:
        is_title = inner.parts and not (inner.choice or inner.is_whole or part.is_alternatives)
        options += options_of(inner) if is_title else [inner]
    return options


def with_implied_choice(
    part: PageRequirement, lookup: CourseLookup, estimated: Collection[str]
) -> PageRequirement:
    if not part.parts:
        return part
    below = list(part.walk())[1:]
    if part.hours and not any(each.courses or each.ranges or each.hours or each.choice for each in below):
        return replace(part, parts=[], footnotes=(*part.footnotes, *(each.text for each in below)))
    if part.choice:
        return _choosing_whole_lists(part, part.choice, lookup)
    options = options_of(part)
    if part.is_term or any(inner.hours and inner.is_list for inner in part.parts):
        return part
    if any(option.instruction or (option.is_words and option.hours) for option in options):
        return part
    if not part.is_whole and any(each.ranges for each in options) and not any(each.hours for each in options):
        return replace(part, choice=Instruction())
    first = [
        code for option in options if not option.is_optional for code in _first_course_codes(option, lookup)
    ]
    if len(first) < 2:
        return part
    is_elective = words.is_elective(part.name)
    if part.hours:
        sizes = sorted(map(lookup.size, first))
        is_sure = not any(code in estimated for code in first)
        slack = 1 if is_sure or is_elective else Decimal("1.4")
        if sum(sizes[1:]) < part.hours.most * slack or sum(sizes) <= part.hours.most:
            return part
        doubt = _("The rows hold more credits than are asked for, so they were taken for a choice.")
        return replace(part, choice=Instruction(), doubt="" if is_elective else doubt)
    return replace(part, choice=Instruction()) if is_elective or len(options) > _MOST_COMPULSORY else part


def _first_course_codes(option: PageRequirement, lookup: CourseLookup) -> list[str]:
    return lookup.codes(course.code for course in (option.parts[0] if option.parts else option).courses)


def _choosing_whole_lists(
    part: PageRequirement, choice: Instruction, lookup: CourseLookup
) -> PageRequirement:
    """Makes `Select one` above titled lists choose a whole list, if their titles or the hours say so."""
    if any(inner.is_whole for inner in part.parts):
        return replace(part, choice=replace(choice, sets=1, count=0))
    titled = [inner for inner in part.parts if inner.name and inner.parts]
    if choice.sets or choice.each or len(titled) < 2 or len(titled) <= choice.count:
        return part
    if all(words.TRACK.search(inner.name) for inner in titled):
        return replace(part, choice=replace(choice, sets=choice.count or 1, count=0))
    largest = max(map(lookup.size, lookup.codes(part.codes())), default=0)
    if choice.count and part.hours and part.hours.least > choice.count * largest:
        return replace(part, choice=replace(choice, sets=choice.count, count=0))
    return part
