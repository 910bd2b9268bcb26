"""Makes the area for one list of courses and ranges, with the amount that is asked of it."""

import re
from collections.abc import Sequence
from decimal import Decimal

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.codes import SUBJECT
from studyplanner.curriculum.converting.pages.draft import AS_READ, AreaDraft
from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.pages.naming import name_of, requirement_wording, source_of
from studyplanner.curriculum.converting.pages.ranges import CourseRange, read_range
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.files import heading
from studyplanner.translation import gettext as _

_OR_OTHERS = re.compile(
    rf"\bor (?:from )?(?:any|other)\b|\b(?:from|in|any) ({SUBJECT})(?: courses?)?,? or\b"
    r"|\bany\b.{1,60} or (?:\w+ )?(?:of|from) the|(?<!or )(?<!and )\babove\b.{0,30}\bor\b|\bsuch as:$"
)


def list_area(part: PageRequirement, options: Sequence[PageRequirement], lookup: CourseLookup) -> AreaDraft:
    """Makes a list's area. An open list gets no minimum, which would force the few courses that it names."""
    choice = part.choice or words.Instruction()
    count = choice.count or choice.sets
    credits = choice.credits or (part.hours.least if part.hours and not count else Decimal(0))
    rows = [each for option in options for each in option.walk()]
    codes = lookup.codes(course.code for row in rows for course in row.courses)
    ranges = [each for row in (part, *rows) for each in row.ranges]
    if others := _OR_OTHERS.search(part.text):
        ranges += [CourseRange((heading(others[1]),), ())] if others[1] else read_range(part.text)
    ranged = [code for code in lookup.within(ranges) if code not in codes]
    area = AreaDraft(name_of(part), source_of(part), codes, ranged, is_alternatives=part.is_alternatives)
    known = [code for code in ranged if code in lookup.takeable]
    if accepts_other_courses(part, options) and not (len(known) > count and lookup.credits(known) > credits):
        why = _("The page allows courses that no file has, so plans leave this choice open.")
        return area.add_check(requirement_wording(part, rows), why)
    if not count and not credits:
        why = _("The page does not say how many of these courses are needed.")
        readings = [AS_READ, AS_READ | {"min_courses": 1}, AS_READ | {"all": True}]
        return area.add_check(requirement_wording(part), why, *readings[: 2 if ranged else 3])
    if len(options) == 1 and options[0].courses and count <= 1:
        area.all = True
        return area
    area.min_courses, area.min_credits = count, credits
    if count > 1:
        groups = (option.parts for option in options if option.is_alternatives)
        area.only_one = [lookup.codes(c.code for each in group for c in each.courses) for group in groups]
    if any(len(row.courses) > 1 for row in rows):
        why = _("Some of these courses go together, but each counts alone here.")
        area.add_check(requirement_wording(part), why, AS_READ)
    return area


def accepts_other_courses(part: PageRequirement, options: Sequence[PageRequirement]) -> bool:
    """Whether a list also accepts courses that it does not name, other than by special approval."""
    others = [each for option in options for each in option.walk() if each.is_words]
    texts = [each.text for each in others if part.is_alternatives or words.UNLISTED.search(each.text)]
    texts += [part.text] if _OR_OTHERS.search(part.text) else []
    if any(each.ranges for each in (part, *others)) or not any(option.codes() for option in options):
        return True
    return not all(map(words.APPROVAL.search, texts))
