"""Turns a course as published into its entry in the catalogue, with its doubts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from studyplanner.curriculum.converting.answers import is_assumed, required_parts, without_duplicates
from studyplanner.curriculum.converting.credits import read_credits
from studyplanner.curriculum.converting.draft import DraftCatalogue, as_check_text, clipped
from studyplanner.curriculum.converting.offered import catalogue_seasons, read_offer
from studyplanner.curriculum.converting.prose import ProseReader, Requisites
from studyplanner.curriculum.converting.records.grid import printable_text
from studyplanner.curriculum.converting.result import Data, PublishedCourse, ReviewItem
from studyplanner.curriculum.formats.values import json_number
from studyplanner.translation import gettext as _

_DEFAULT_CREDITS = 3
_NAME_LENGTH = 300


class CourseWriter:
    def __init__(self, courses: Sequence[PublishedCourse], draft: DraftCatalogue) -> None:
        self._draft = draft
        self._prose = ProseReader(courses)
        self._seasons = catalogue_seasons(course.offered for course in courses)
        sizes = Counter(size.low for course in courses if (size := read_credits(course.credits)))
        self.has_credits = bool(sizes)
        usual = (json_number(low) for low, _count in sizes.most_common() if low)
        self.usual_credits = next(usual, _DEFAULT_CREDITS)

    def write(self, versions: Sequence[PublishedCourse]) -> None:
        """Adds a course from its first row. Rows with other rules or credits lead to a review item."""
        course = versions[0]
        data: Data = {"code": course.code, "name": clipped(printable_text(course.name), _NAME_LENGTH)}
        doubts = [*self._credits(versions, data), *_read_offered_seasons(course, data, self._seasons)]
        read = self._read(course)
        rules, rule_doubts = self._requires(versions, read)
        texts = {"description": course.description, "source": read.source}
        texts = {key: clipped(printable_text(text)) for key, text in texts.items()}
        lists = {"together": read.together, "excludes": read.excludes, "equivalent": read.equivalent}
        whole = data | {"requires": rules} | {key: list(codes) for key, codes in lists.items()} | texts
        if not self._draft.put(whole, [*doubts, *rule_doubts]):
            unread = _unread_requisites(course, read.source or course.prerequisites)
            self._draft.put(data | {"requires": list(unread.requires)} | texts, [*doubts, *unread.doubts])

    def _read(self, course: PublishedCourse) -> Requisites:
        try:
            return self._prose.read(course)
        except (ArithmeticError, LookupError, RecursionError, ValueError):
            # Prose has endless forms. A text that the reader fails on must not stop the other courses.
            return _unread_requisites(course, f"{course.prerequisites} {course.corequisites}".strip())

    def _credits(self, versions: Sequence[PublishedCourse], data: Data) -> Iterator[ReviewItem]:
        code, text = data["code"], clipped(printable_text(versions[0].credits))
        size = read_credits(versions[0].credits)
        data["credits"] = size.data if size else self.usual_credits
        others = [other.data for each in versions[1:] if (other := read_credits(each.credits))]
        readings = tuple(dict.fromkeys([data["credits"], *others]))
        if len(readings) > 1:
            text = " / ".join(dict.fromkeys(clipped(printable_text(each.credits), 300) for each in versions))
            why = _("Its rows give different credits. The first is taken.")
        elif size and not size.sure:
            why = _("Several figures could be its credits. The first is taken.")
        elif not size and self.has_credits:
            why = _("No credits were found, so it has the most usual size.")
        else:
            return
        yield ReviewItem(code, None, "credits", text, why, readings=readings, phrasing=f"credits {text}")

    def _requires(
        self, versions: Sequence[PublishedCourse], read: Requisites
    ) -> tuple[list[Any], list[ReviewItem]]:
        code = versions[0].code
        rules = list(read.requires)
        others = [
            other
            for other in map(self._read, versions[1:])
            if _course_prerequisites(other) != _course_prerequisites(read)
        ]
        if not others:
            return rules, list(read.doubts)
        words = as_check_text(" / ".join(each.source or "–" for each in (read, *others)))
        readings = without_duplicates(list(each.requires) for each in (read, *others))
        why = _("Its rows give different prerequisites. The first is taken.")
        item = ReviewItem(
            code, None, "requires", words, why, None, readings, words, tuple(required_parts(rules))
        )
        return [*rules, {"check": words}], [item]


def _unread_requisites(course: PublishedCourse, text: str) -> Requisites:
    words = as_check_text(text or course.description)
    why = _("These words are too long or too intricate to become a rule.")
    doubt = ReviewItem(course.code, None, "requires", words, why, phrasing=words)
    return Requisites(({"check": words},), source=words, doubts=(doubt,))


def _course_prerequisites(read: Requisites) -> list[Any]:
    """Returns the prerequisites without conditions such as consent, in which sections often differ."""
    plain = (rule for rule in read.requires if not is_assumed(rule))
    return [*plain, *(doubt.text for doubt in read.doubts)]


def _read_offered_seasons(
    course: PublishedCourse, data: Data, seasons: tuple[str, ...]
) -> Iterator[ReviewItem]:
    offer, text = read_offer(course.offered, seasons), clipped(printable_text(course.offered))
    if offer.seasons is not None:
        data["offered"] = list(offer.seasons)
    item = ReviewItem(course.code, None, "offered", text, "", phrasing=f"offered {text}")
    if not offer.understood:
        yield replace(item, why=_("No season was understood, so it is offered in all."), readings=(None, []))
    elif offer.some_years:
        why = _("It is not offered every year. Academic years go by the year in which they begin.")
        data["years"] = offer.years
        yield replace(
            item, key="years", why=why, readings=without_duplicates((offer.years, "odd", "even", None))
        )
