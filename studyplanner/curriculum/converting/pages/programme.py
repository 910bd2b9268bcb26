"""Turns a page's requirements into the data of a programme file."""

from collections.abc import Sequence
from decimal import Decimal

from studyplanner.curriculum.converting.pages.areas import AreaMaker
from studyplanner.curriculum.converting.pages.calendar import calendar
from studyplanner.curriculum.converting.pages.codes import split_code
from studyplanner.curriculum.converting.pages.draft import AreaDraft, AreaWriter, all_areas, shortened
from studyplanner.curriculum.converting.pages.feasibility import FeasibilityCheck, ReservedCredits
from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.pages.page import Page
from studyplanner.curriculum.converting.pages.ranges import CourseRange
from studyplanner.curriculum.converting.pages.statements import WHOLE_DEGREE
from studyplanner.curriculum.converting.result import CATALOGUE_FILE, Data, ReviewItem
from studyplanner.curriculum.formats.values import FORMAT, json_number
from studyplanner.curriculum.limits import MAX_AREAS, MAX_NESTING
from studyplanner.files import heading, refusal
from studyplanner.translation import gettext as _

_POINTS = {"A+": 4, "A": 4, "A-": 3.7, "AB": 3.5, "B+": 3.3, "B": 3, "B-": 2.7, "BC": 2.5, "C+": 2.3, "C": 2}
_POINTS |= {"C-": 1.7, "D+": 1.3, "D": 1, "D-": 0.7, "F": 0}
_TOTAL_TOLERANCE = Decimal("1.15")
"""The factor by which the areas may exceed the total, through estimates and courses that count twice."""


def page_programme(page: Page, file: str, lookup: CourseLookup) -> tuple[Data, list[ReviewItem]]:
    """Returns a page's programme and its doubts. Raises `InputError` for too many areas.

    `file` is the name that it is written under, whose stem is its code. `lookup` has the finished catalogue,
    with the page's `listed` courses in it.
    """
    estimated = frozenset(lookup.codes(page.estimated)) - lookup.described
    maker = AreaMaker(lookup, estimated)
    areas = maker.parts(page.requirement.parts)
    _check_limits(page, areas, spare=len(page.statements.averages) + 3)
    taken = FeasibilityCheck(areas, lookup).taken
    own = dict.fromkeys(code for area in all_areas(areas) for code in area.courses)
    terms, courses, doubts = calendar(page, file, lookup, taken)
    data = {"format": FORMAT, "code": file.removesuffix(".yaml"), "name": page.title}
    data |= {"catalogue": CATALOGUE_FILE} | terms | _grade_scale_data(page, lookup, areas)
    data |= _total_credits_data(page, lookup, areas, maker.free, taken)
    if unknown := [code for code in own if code not in lookup.described]:
        text = shortened(", ".join(unknown), 120)
        why = _("No file describes these courses, so their order is a guess. Add a file of courses.")
        areas.append(AreaDraft("Prerequisites for these courses", "").add_check(text, why))
    writer = AreaWriter(lookup, file)
    data["requirements"] = list(map(writer.write, areas))
    if courses:
        data["courses"] = [{"code": code} | keys for code, keys in courses.items()]
    if guessed := [f"{code} ({lookup.size(code)})" for code in own if code in estimated]:
        why = _("The page gives no credits for these courses alone, so they were estimated.")
        doubts.append(ReviewItem(None, None, "courses", shortened(", ".join(guessed), 2000), why, file))
    return data, [*writer.review, *doubts]


def _grade_scale_data(page: Page, lookup: CourseLookup, areas: list[AreaDraft]) -> Data:
    """Returns letter grades on the four-point scale, with each grade that prerequisites ask for."""
    points = {g: worth for g, worth in _POINTS.items() if not g.isalpha() or not g[1:] or g in lookup.grades}
    data: Data = {"grade_points": points}
    if others := sorted(lookup.grades - points.keys()):
        data["grades"] = [*list(points)[:-1], *others, "F"]
    listed = [code for area in all_areas(areas) for code in (*area.courses, *area.ranged)]
    for mean, text, subjects in page.statements.averages:
        if subjects is None:
            data["min_average"] = mean
        elif codes := lookup.within([CourseRange(tuple(map(heading, subjects)), ())]) if subjects else listed:
            name = f"Average in {', '.join(subjects) or 'these requirements'}"
            areas.append(AreaDraft(name, text, ranged=codes, keys={"shared": True, "min_average": mean}))
    return data


def _total_credits_data(
    page: Page,
    lookup: CourseLookup,
    areas: list[AreaDraft],
    free: list[tuple[AreaDraft, Decimal]],
    taken: ReservedCredits,
) -> Data:
    """Returns the total as a rule if the known courses can reach it, and otherwise adds a check for it."""
    total, reached = page.statements.total, sum(taken.values(), Decimal(0))
    lacking = sum((credits for _area, credits in free), Decimal(0))
    if total and (free or total.value >= WHOLE_DEGREE):
        lacking = max(lacking, total.value - reached)
    if is_filled := 0 < lacking <= _spare_credits(page, lookup, taken):
        _fill_free_electives(areas, free)
    if not total:
        return {}
    if reached < total.value and not is_filled:
        why = _("The listed courses do not reach this total. Add a file of the university's courses.")
        name = "Total credits, with courses that are not planned here"
        areas.append(AreaDraft(name, total.text).add_check(total.text, why))
        return {"full_credits": json_number(total.value)}
    if reached > total.value * _TOTAL_TOLERANCE:
        why = _("The requirements, as they were read, come to %s credits, which is more than this total.")
        areas.append(AreaDraft("Total credits", total.text).add_check(total.text, why % json_number(reached)))
    return {"total_credits": json_number(total.value)}


def _spare_credits(page: Page, lookup: CourseLookup, taken: ReservedCredits) -> Decimal:
    """Returns the credits on offer as free electives. One subject is too few, unless the degree has one."""
    own = set(lookup.codes(course.code for course in (*page.courses, *page.listed)))
    spare = [code for code in lookup.takeable - own if lookup.leader(code) not in taken]
    subjects, own_subjects = ({split_code(code)[0] for code in codes} for codes in (spare, own))
    return lookup.credits(spare) if len(subjects) >= min(2, len(own_subjects)) else Decimal(0)


def _fill_free_electives(areas: list[AreaDraft], free: list[tuple[AreaDraft, Decimal]]) -> None:
    """Lets free electives take any course, including the second course taken of an `A or B`."""
    for area in areas:
        area.limit_lists()
    if not free:
        areas.append(AreaDraft("Free electives", "", ["*"], keys={"free": True}))
    for area, credits in free:
        area.courses, area.min_credits, area.check = ["*"], credits, ""
        area.keys["free"] = True


def _check_limits(page: Page, areas: Sequence[AreaDraft], spare: int) -> None:
    def depth(within: Sequence[AreaDraft]) -> int:
        return max((1 + depth(area.parts) for area in within), default=0)

    count = sum(1 + len(area.only_one) + bool(area.only_one) for area in all_areas(areas))
    if count + spare > MAX_AREAS or depth(areas) > MAX_NESTING:
        cause = _("there may be at most %(areas)s areas, nested at most %(depth)s deep")
        raise refusal(page.name, cause % {"areas": MAX_AREAS, "depth": MAX_NESTING})
