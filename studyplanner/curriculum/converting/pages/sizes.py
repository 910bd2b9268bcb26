"""Finds the names and credits of the courses that a page's rows name, and estimates missing credits."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from studyplanner.curriculum.converting.pages.codes import Bundle
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.curriculum.converting.pages.words import CreditRange
from studyplanner.curriculum.converting.result import PublishedCourse

_COMPANION = re.compile(r"(?i)\b(?:lab|laboratory|recitation|seminar|discussion|workshop)\b")
_USUAL_CREDITS = Decimal(3)


def listed_courses(
    roots: Sequence[PageRequirement], place: str
) -> tuple[list[PublishedCourse], frozenset[str]]:
    """Returns each listed course once, and the codes of those whose credits had to be estimated."""
    rows = [each for root in roots for each in root.walk() if each.courses]
    stated: dict[str, CreditRange] = {}
    for row in rows:
        if row.hours and len(row.courses) == 1:
            stated.setdefault(row.courses[0].code, row.hours)
    counts = Counter(hours.least for hours in stated.values() if hours.least)
    usual = max(counts, key=lambda size: counts[size] * size, default=_USUAL_CREDITS)
    sizes = dict(stated)
    shares = [share for root in roots for share in _bundle_credits(root, None, usual)]
    for bundle, credits in sorted(shares, key=lambda share: share[1] is None):
        _divide_bundle_credits(bundle, credits, usual, sizes)
    courses: dict[str, PublishedCourse] = {}
    for course in sorted((each for row in rows for each in row.courses), key=lambda each: not each.title):
        least, most = sizes[course.code]
        size = f"{least:f}" if least == most else f"{least:f}-{most:f}"
        for code in (course.code, *course.others):
            same = ", ".join(other for other in (course.code, *course.others) if other != code)
            courses.setdefault(code, PublishedCourse(code, course.title, size, place=place, equivalents=same))
    return list(courses.values()), frozenset(sizes.keys() - stated.keys())


def accompanies_lecture(code: str, title: str) -> bool:
    """Whether a course accompanies a lecture, as a laboratory or a recitation does."""
    return bool(_COMPANION.search(title)) or code.endswith("L")


def _bundle_credits(
    part: PageRequirement, given: CreditRange | None, usual: Decimal
) -> Iterator[tuple[Bundle, Decimal | None]]:
    """Yields each bundle of courses, with the credits that its row or the choice above it gives it."""
    hours = part.hours or given
    if part.courses:
        yield part.courses, hours and min(max(usual * len(part.courses), hours.least), hours.most)
    count = part.choice and (part.choice.count or part.choice.sets)
    each = CreditRange(hours.least / count, hours.most / count) if hours and count else None
    if part.choice and part.choice.credits and not each and part.choice.credits < usual:
        each = CreditRange(part.choice.credits, part.choice.credits)
    for inner in part.parts:
        yield from _bundle_credits(inner, each, usual)


def _divide_bundle_credits(
    bundle: Bundle, credits: Decimal | None, usual: Decimal, sizes: dict[str, CreditRange]
) -> None:
    """Divides a bundle's credits among its courses: labs get one, and the others share the rest."""
    unknown = [course for course in bundle if course.code not in sizes]
    small = [each for each in unknown if each is not bundle[0] and accompanies_lecture(each.code, each.title)]
    large = [course for course in unknown if course not in small]
    if credits is None:
        least, share = min(usual, Decimal(1)), usual
    else:
        left = max(Decimal(0), credits - sum(sizes[c.code].least for c in bundle if c.code in sizes))
        least = left / len(small) if small and not large else Decimal(left > len(small))
        share = (left - least * len(small)) / max(len(large), 1)
    for course in unknown:
        size = least if course in small else share
        size = (round(size) + Decimal(0) if size > 2 and usual % 1 == 0 else round(size, 2)).normalize()
        sizes.setdefault(course.code, CreditRange(size, size))
