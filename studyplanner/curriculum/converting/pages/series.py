"""Guesses an order for courses that no file describes, where their names show a series or a lab."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal

from studyplanner.curriculum.converting.answers import codes_in
from studyplanner.curriculum.converting.draft import DraftCatalogue, codes_named_by
from studyplanner.curriculum.converting.pages.codes import CODE, split_code
from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.pages.page import Page
from studyplanner.curriculum.converting.pages.sizes import accompanies_lecture
from studyplanner.curriculum.converting.result import Data, ReviewItem
from studyplanner.curriculum.guidance.names import series_part
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import reached_from
from studyplanner.translation import gettext as _

_LETTERED = re.compile(r"(.*\d)([A-D])")
_MAX_SERIES_NUMBER = 8
"""The highest number in a title that is taken for a part of a series."""
_Number = tuple[int, str]


def order_series(
    draft: DraftCatalogue, lookup: CourseLookup, pages: Sequence[Page], programmes: Sequence[Data]
) -> None:
    """Adds guessed prerequisites, but only courses that are needed anyway, so none becomes compulsory."""
    implied = _implied_compulsory(programmes, draft, lookup)
    names = _SeriesFinder([lookup.courses[code] for code in sorted(implied.keys() & lookup.courses.keys())])
    bundled = dict(_bundled_lectures(pages, lookup))
    usual_terms = [
        {entry["code"]: entry["usual_term"] for entry in data.get("courses", ()) if "usual_term" in entry}
        for data in programmes
    ]
    room = dict.fromkeys(lookup.courses, min(Decimal(str(data["max_credits"])) for data in programmes))
    for code in sorted(implied.keys() & draft.data.keys() - lookup.described):
        lecture = next(
            (each for each in (*names.lectures(code), bundled.get(code)) if each in implied[code]), None
        )
        other = lecture or next((each for each in names.earlier(code) if each in implied[code]), None)
        if not other or _depends_on(other, code, draft, lookup):
            continue
        gaps = [terms[code] - terms[other] for terms in usual_terms if {code, other} <= terms.keys()]
        if lecture and not any(gaps) and lookup.credits([code, other]) <= room[other]:
            room[other] -= lookup.size(code)
            _add_guessed_rule(draft, code, "together", other)
        elif not lecture and all(gap > 0 for gap in gaps):
            _add_guessed_rule(draft, code, "requires", other)


def _add_guessed_rule(draft: DraftCatalogue, code: str, key: str, other: str) -> None:
    text = f"{draft.courses[other].title}; {draft.courses[code].title}"
    why = _("No file gives its prerequisites. This one was guessed from the courses' names.")
    item = ReviewItem(code, None, key, text, why, None, ([other], []), f"guessed {key}", (other,))
    draft.put(draft.data[code] | {key: [other]}, [item])


def _implied_compulsory(
    programmes: Sequence[Data], draft: DraftCatalogue, lookup: CourseLookup
) -> dict[str, set[str]]:
    """Returns, for each listed course, the courses that are compulsory wherever it is asked for."""
    implied: dict[str, set[str]] = {}

    def note(codes: Iterable[str], compulsory: set[str]) -> None:
        for code in codes:
            if implied.setdefault(code, compulsory) is not compulsory:
                implied[code] = implied[code] & compulsory

    def visit(areas: Sequence[Data], outer: set[str]) -> set[str]:
        together = list(_required_areas(areas))
        compulsory = outer | {code for area in together if area.get("all") for code in area["courses"]}
        for area in together:
            for entry in () if area.get("free") else area.get("courses", ()):
                note(lookup.starting(entry[:-1]) if entry.endswith("*") else [entry], compulsory)
            for option in area["parts"] if area.get("choose") else ():
                visit([option], compulsory)
        return compulsory

    in_all = [visit(data["requirements"], set()) for data in programmes]
    needed = codes_in([[data.get("requires"), data.get("together")] for data in draft.data.values()])
    note(implied.keys() & needed, set.intersection(*in_all))
    return implied


def _required_areas(areas: Sequence[Data]) -> Iterator[Data]:
    """Yields the areas and their parts, apart from the options of a choice."""
    for area in areas:
        yield area
        yield from () if area.get("choose") else _required_areas(area.get("parts", ()))


def _bundled_lectures(pages: Sequence[Page], lookup: CourseLookup) -> Iterator[tuple[str, str]]:
    """Yields each laboratory that a row lists, with the course before it in that row."""
    for row in (each for page in pages for each in page.requirement.walk()):
        lecture = None
        for course in row.courses:
            code = lookup.find(course.code)
            if not accompanies_lecture(course.code, course.title):
                lecture = code
            elif code and lecture:
                yield code, lecture


class _SeriesFinder:
    """Finds the lectures of labs and the earlier parts of series, from courses' codes and titles."""

    def __init__(self, courses: Sequence[Course]) -> None:
        self._names = {course.code: course.name for course in courses}
        self._by_name: dict[str, list[str]] = defaultdict(list)
        self._series: dict[Hashable, list[tuple[_Number, str]]] = defaultdict(list)
        for course in courses:
            self._by_name[course.name].append(course.code)
            for series, number in _series_positions(course.code, course.name):
                self._series[series].append((number, course.code))

    def lectures(self, code: str) -> list[str]:
        """Returns the lectures that "BIO 10L", "Lab for BIO 10" or "Cells Laboratory" may belong to."""
        if not accompanies_lecture(code, name := self._names[code]):
            return []
        named = (found[0] for found in re.finditer(CODE, name))
        stem = name.rpartition(" ")[0]
        alike = self._by_name.get(stem, ()) if stem else ()
        return [each for each in (code.removesuffix("L"), *named, *alike) if each != code]

    def earlier(self, code: str) -> Iterator[str]:
        """Yields the earlier courses of a course's series, the nearest first."""
        for series, own in _series_positions(code, self._names[code]):
            yield from (other for number, other in sorted(self._series[series], reverse=True) if number < own)


def _series_positions(code: str, name: str) -> Iterator[tuple[Hashable, _Number]]:
    """Yields a course's series and its position there: by its title's number, and by its code's letter."""
    if (titled := series_part(name)) and titled.number[0] <= _MAX_SERIES_NUMBER:
        yield (split_code(code)[0], titled.series), titled.number
    if lettered := _LETTERED.fullmatch(code):
        yield lettered[1], (0, lettered[2])


def _depends_on(code: str, other: str, draft: DraftCatalogue, lookup: CourseLookup) -> bool:
    """Whether the course's rules name the other course or an equivalent, directly or through others."""
    named = reached_from([code], lambda each: codes_named_by(draft.data[each]) if each in draft.data else ())
    return lookup.leader(other) in (lookup.leader(each) for each in named if each in draft.data)
