"""Arranges the open doubts as the cards of the review page, each with the answers to choose from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from studyplanner.catalog.browsing.wording import course_credits_text
from studyplanner.catalog.drafting import editing
from studyplanner.catalog.drafting.conversions import StoredDoubt
from studyplanner.catalog.drafting.editors import CatalogueEditor, DraftEditor
from studyplanner.catalog.reviewing.diff_text import value_text
from studyplanner.catalog.reviewing.doubts import course_with, rules_with
from studyplanner.catalog.reviewing.ordering import courses_in_new_cycle, enforced_prerequisites
from studyplanner.catalog.search import matches
from studyplanner.curriculum.converting.answers import required_parts
from studyplanner.curriculum.describe import describe_area, describe_rule
from studyplanner.curriculum.formats.area_data import area_to_data
from studyplanner.curriculum.formats.key_data import file_keys
from studyplanner.curriculum.formats.rule_text import all_of
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.keys import Key
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.requisites import conjuncts, named_courses, reached_from
from studyplanner.curriculum.rules import Rule
from studyplanner.diagnostics import InputError
from studyplanner.searching import searchable

REQUIREMENT, COMPULSORY, LISTED, OTHER = range(4)
KEEP, DROP = "keep", "drop"
Holder = Course | Area | Programme
"""What a doubt is about."""


@dataclass(frozen=True)
class AnswerChoice:
    value: str
    """The value that the form sends: the number of a reading, `DROP` or `KEEP`."""
    text: str
    """The rule in words, as it would be after this answer."""
    label: str
    is_followed: bool = False
    """Whether plans already follow this answer."""
    is_circle: bool = False
    """Whether the answer would make the course its own prerequisite, and so cannot be chosen."""


def answer_to(doubt: StoredDoubt, value: str) -> Data | None:
    """Returns the answer to store for a button's value, or None if the doubt does not offer it."""
    offered = {str(at): {"reading": reading} for at, reading in enumerate(doubt.readings)} | {KEEP: {}}
    if doubt.course and doubt.is_check and not doubt.readings and _is_separate_condition(doubt):
        offered[DROP] = {"reading": []}
    elif not doubt.course and doubt.is_check:
        offered[DROP] = {"reading": {"check": None}}
    return offered.get(value)


def _is_separate_condition(doubt: StoredDoubt) -> bool:
    """Tells whether a course's check is a condition by itself, and not one of several alternatives."""
    return {"check": doubt.text} in required_parts(doubt.converted)


@dataclass(frozen=True)
class ReviewCard:
    """One card of the review page: a doubt, and the doubts that are worded like it."""

    editor: DraftEditor
    doubts: Sequence[StoredDoubt]
    rank: int
    elsewhere: Sequence[tuple[DraftEditor, StoredDoubt]] = ()
    """The doubts about the same published words in other programmes."""

    @property
    def doubt(self) -> StoredDoubt:
        return self.doubts[0]

    @property
    def alike(self) -> Sequence[StoredDoubt]:
        return self.doubts[1:]

    @cached_property
    def holder(self) -> Holder:
        return _area_or_programme(self.editor.rules, self.doubt)

    @property
    def title(self) -> str:
        return self.holder.title if isinstance(self.holder, Course) else self.holder.name

    @property
    def _key(self) -> Key | None:
        kind: type = type(self.holder)
        return file_keys(kind).get(self.doubt.key)

    @property
    def topic(self) -> str:
        key = self._key
        return _(key.label) if key and key.label and not isinstance(self.holder, Area) else ""

    @property
    def published(self) -> tuple[str, str, str]:
        """The published text before the doubtful words, those words, and the text after them."""
        source = getattr(self.holder, "source", "")
        text = (
            "" if self.doubt.text in (self.doubt.course, self.holder.name) and not source else self.doubt.text
        )
        return source.partition(text) if text and text in source else ("", text, "")

    @property
    def is_quoted(self) -> bool:
        """Whether the doubt quotes published words. Otherwise it says what was guessed or is missing."""
        doubt = self.doubt
        if doubt.course:
            return doubt.text != doubt.course and (doubt.is_check or not doubt.provisional)
        return bool(getattr(self.holder, "source", "")) or doubt.is_edit

    @property
    def edit_url(self) -> str:
        match self.holder:
            case Course(code):
                return reverse("catalog:edit_course", args=[self.editor.pk, code])
            case Area(name, parts=parts):
                route = "catalog:edit_group" if parts else "catalog:edit_requirement"
                return reverse(route, args=[self.editor.pk, name])
        routes = {"courses": "catalog:manage_courses", "requirements": "catalog:manage"}
        return reverse(routes.get(self.doubt.key, "catalog:settings"), args=[self.editor.pk])

    @cached_property
    def choices(self) -> list[AnswerChoice]:
        """The answers on offer. The first leaves plans as they are, and only it can be called Accept."""
        doubt, now = self.doubt, self._text(self.holder)
        readings = list(self._readings())
        others = {each.text: each for each, _holder in reversed(readings) if each.text != now}
        choices = [each for each, _holder in readings if others.get(each.text) is each]
        if not doubt.is_check:
            return [AnswerChoice(KEEP, now, _("Accept"), is_followed=True), *choices]
        keep = AnswerChoice(KEEP, now, _("Keep as a check"), is_followed=True)
        same = next((each for each, holder in readings if self._is_followed(each, holder)), None)
        if same is None:
            return [keep, *choices]
        accept = replace(same, label=_("Accept"), is_followed=True)
        choices = [accept, *(each for each in choices if each.text != same.text)]
        if same.text == now:
            return choices
        text = _("Plans follow the first reading, and ask the student to confirm the words.")
        # Plans assume no reading of a check that is one of several alternatives.
        is_assumed = not doubt.course or _is_separate_condition(doubt)
        return [*choices, AnswerChoice(KEEP, text if is_assumed else now, keep.label)]

    def _is_followed(self, choice: AnswerChoice, holder: Holder) -> bool:
        now = self.holder
        if choice.value == DROP:
            return False
        if isinstance(holder, Course) and isinstance(now, Course):
            return enforced_prerequisites(holder) == enforced_prerequisites(now)
        return isinstance(holder, Area) and isinstance(now, Area) and replace(holder, check=now.check) == now

    def _readings(self) -> Iterator[tuple[AnswerChoice, Holder]]:
        rules = self.editor.rules
        for value in (*map(str, range(len(self.doubt.readings))), DROP):
            if answer := answer_to(self.doubt, value):
                with suppress(InputError):
                    holder = self._holder_with(answer["reading"])
                    label = _("Drop the words") if value == DROP else _("Pick this one")
                    is_circle = isinstance(holder, Course) and bool(courses_in_new_cycle(rules, [holder]))
                    yield AnswerChoice(value, self._text(holder), label, is_circle=is_circle), holder

    def _holder_with(self, reading: Any) -> Holder:
        if isinstance(self.holder, Course):
            return course_with(self.editor.rules, self.holder, self.doubt, reading)
        return _area_or_programme(rules_with(self.editor.rules, [(self.doubt, reading)]), self.doubt)

    def _rule_text(self, course: Course) -> str:
        """Describes only the rules that the doubtful words ask for, with no course titles that they lack."""
        asked = [rule for rule in conjuncts(course.requires) if rule not in self._asked_elsewhere]
        if not asked:
            return _("These words ask for nothing.") if course.requires else _("It has no prerequisites.")
        rules = self.editor.rules
        titled = [rules.by_code[code] for code in named_courses(course.requires) if code not in course.source]
        return describe_rule(replace(rules, courses=tuple(titled)), all_of(asked))

    @cached_property
    def _asked_elsewhere(self) -> list[Rule]:
        if isinstance(self.holder, Course) and self.doubt.is_check:
            with suppress(InputError):
                return conjuncts(course_with(self.editor.rules, self.holder, self.doubt, []).requires)
        return []

    def _text(self, holder: Holder) -> str:
        rules, key = self.editor.rules, self._key
        if isinstance(holder, Area):
            return describe_area(rules, holder)
        if self.doubt.area and not self.doubt.course:
            return _("The degree no longer has this requirement.")
        if isinstance(holder, Course) and self.doubt.key == "requires":
            return self._rule_text(holder)
        if isinstance(holder, Course) and self.doubt.key == "credits":
            return f"{self.topic}: {course_credits_text(holder)}"
        if isinstance(holder, Course) and holder.offered == () and self.doubt.key == "offered":
            return _(
                "This course is not offered, so it cannot be planned. If you have passed it, it still counts."
            )
        if key is None or key.name in ("courses", "requirements"):
            return _("The rules stay as they are.")
        return f"{self.topic}: {value_text(key, getattr(holder, key.name)) or _('not set')}"


def _area_or_programme(rules: Programme, doubt: StoredDoubt) -> Holder:
    if doubt.course:
        return rules.by_code[doubt.course]
    return editing.find_area(rules, doubt.area or "") or rules


def cards_of(
    editor: DraftEditor,
    doubts: Sequence[StoredDoubt],
    elsewhere: Sequence[tuple[DraftEditor, StoredDoubt]] = (),
    *,
    grouped: bool = True,
) -> list[ReviewCard]:
    """Makes the cards: those that degrees need first, then the largest. A course's cards stay together."""
    ranks = _course_priorities(editor)

    def rank(doubt: StoredDoubt) -> int:
        return ranks.get(doubt.course, OTHER) if doubt.course else REQUIREMENT

    groups: dict[object, list[StoredDoubt]] = defaultdict(list)
    for doubt in sorted(doubts, key=rank):
        groups[grouping_key(doubt) if grouped else doubt.id].append(doubt)
    twins: dict[object, list[tuple[DraftEditor, StoredDoubt]]] = defaultdict(list)
    for other, doubt in elsewhere:
        twins[doubt.text, grouping_key(doubt)].append((other, doubt))
    by_course: dict[str, list[ReviewCard]] = defaultdict(list)
    for group in sorted(groups.values(), key=lambda group: (rank(group[0]), -len(group))):
        first = group[0]
        card = ReviewCard(editor, group, rank(first), twins[first.text, grouping_key(first)])
        by_course[first.course or first.id].append(card)
    return [card for cards in by_course.values() for card in cards]


def grouping_key(doubt: StoredDoubt) -> object:
    """Returns a key that is equal for doubts that one choice can answer together."""
    is_followed = all(entry in required_parts(doubt.converted) for entry in doubt.provisional)
    offers = (doubt.key, doubt.is_check, is_followed, len(doubt.readings), answer_to(doubt, DROP) is None)
    return (doubt.phrasing, *offers) if doubt.phrasing else doubt.id


def search_doubts(editor: DraftEditor, doubts: Sequence[StoredDoubt], text: str) -> list[StoredDoubt]:
    def words(doubt: StoredDoubt) -> str:
        name = editor.rules.by_code[doubt.course].title if doubt.course else doubt.area or ""
        return searchable(f"{name} {doubt.text}")

    return matches([(words(doubt), doubt) for doubt in doubts], text)


def _course_priorities(editor: DraftEditor) -> dict[str, int]:
    """Ranks the courses that requirements name, and their prerequisites, as `COMPULSORY` or `LISTED`."""
    trees = [[area_to_data(area) for area in rules.requirements] for rules in (editor.rules, *editor.bundled)]
    if isinstance(editor, CatalogueEditor):
        trees += editor.programmes.values_list("snapshot__data__requirements", flat=True)
    named = [pair for tree in trees for pair in _listed_courses(tree or (), needed=True)]
    listed = _with_prerequisites(editor.rules, [code for code, _compulsory in named], choices=True)
    needed = _with_prerequisites(
        editor.rules, [code for code, compulsory in named if compulsory], choices=False
    )
    # A prerequisite that is never offered is not a real option.
    listed -= {code for code in listed if editor.rules.by_code[code].offered == ()}.difference(dict(named))
    return dict.fromkeys(listed, LISTED) | dict.fromkeys(needed, COMPULSORY)


def _with_prerequisites(rules: Programme, codes: list[str], *, choices: bool) -> set[str]:
    """Returns these courses and their prerequisites. Without `choices`, alternatives are left out."""

    def needs(code: str) -> list[str]:
        if (course := rules.by_code.get(code)) is None:
            return []
        groups = [named_courses(rule) for rule in conjuncts(course.requires)]
        return [*(each for group in groups if choices or len(group) == 1 for each in group), *course.together]

    return rules.by_code.keys() & reached_from(codes, needs)


def _listed_courses(areas: Sequence[Data], *, needed: bool) -> Iterator[tuple[str, bool]]:
    """Yields each listed code and whether it is compulsory. Raw data saves reading every programme."""
    for area in areas:
        yield from ((code, needed and bool(area.get("all"))) for code in area.get("courses", ()))
        yield from _listed_courses(area.get("parts", ()), needed=needed and "choose" not in area)
