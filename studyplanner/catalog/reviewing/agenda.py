"""The open doubts in the order in which to work through them, with the answers to choose from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from studyplanner.catalog.browsing.wording import size
from studyplanner.catalog.drafting import editing
from studyplanner.catalog.drafting.conversions import Data, Doubt
from studyplanner.catalog.drafting.desks import CatalogueDesk, Desk
from studyplanner.catalog.reviewing.diff_text import value_text
from studyplanner.catalog.reviewing.doubts import course_with, rules_with
from studyplanner.catalog.reviewing.ordering import followed, in_new_circle
from studyplanner.catalog.search import matches
from studyplanner.curriculum.converting.settling import entries
from studyplanner.curriculum.describe import describe_area, describe_rule
from studyplanner.curriculum.formats.area_data import area_to_data
from studyplanner.curriculum.formats.key_data import file_keys
from studyplanner.curriculum.formats.rule_text import all_of
from studyplanner.curriculum.keys import Key
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.requisites import conjuncts, named_courses, reached_from
from studyplanner.curriculum.rules import Rule
from studyplanner.diagnostics import InputError
from studyplanner.searching import searchable

REQUIREMENT, COMPULSORY, LISTED, OTHER = range(4)
KEEP, DROP = "keep", "drop"


@dataclass(frozen=True)
class Choice:
    value: str
    """The number of a reading, `DROP` or `KEEP`."""
    text: str
    """What the rule would then say."""
    label: str
    is_followed: bool = False
    """Whether plans go by it already."""
    is_circle: bool = False
    """Whether the course would need itself, so that it cannot be chosen."""


def answer_to(doubt: Doubt, value: str) -> Data | None:
    """None for a choice that this doubt does not offer."""
    offered = {str(at): {"reading": reading} for at, reading in enumerate(doubt.readings)} | {KEEP: {}}
    if doubt.course and doubt.is_check and not doubt.readings and _stands_alone(doubt):
        offered[DROP] = {"reading": []}
    elif not doubt.course and doubt.is_check:
        offered[DROP] = {"reading": {"check": None}}
    return offered.get(value)


def _stands_alone(doubt: Doubt) -> bool:
    """Whether a course's check is outside any choice."""
    return {"check": doubt.text} in entries(doubt.converted)


@dataclass(frozen=True)
class Card:
    """A doubt, and those that are worded like it."""

    desk: Desk
    doubts: Sequence[Doubt]
    rank: int
    elsewhere: Sequence[tuple[Desk, Doubt]] = ()
    """The same words in other programmes."""

    @property
    def doubt(self) -> Doubt:
        return self.doubts[0]

    @property
    def alike(self) -> Sequence[Doubt]:
        return self.doubts[1:]

    @cached_property
    def holder(self) -> Course | Area | Programme:
        return _holder(self.desk.rules, self.doubt)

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
        """The doubtful words, between the others that the rule was made from."""
        source = getattr(self.holder, "source", "")
        text = (
            "" if self.doubt.text in (self.doubt.course, self.holder.name) and not source else self.doubt.text
        )
        return source.partition(text) if text and text in source else ("", text, "")

    @property
    def is_quoted(self) -> bool:
        """Whether those are published words. Otherwise they say what was guessed, or what is missing."""
        doubt = self.doubt
        if doubt.course:
            return doubt.text != doubt.course and (doubt.is_check or not doubt.provisional)
        return bool(getattr(self.holder, "source", "")) or doubt.is_edit

    @property
    def editor(self) -> str:
        match self.holder:
            case Course(code):
                return reverse("catalog:edit_course", args=[self.desk.pk, code])
            case Area(name, parts=parts):
                return reverse(
                    f"catalog:edit_{'group' if parts else 'requirement'}", args=[self.desk.pk, name]
                )
        routes = {"courses": "catalog:manage_courses", "requirements": "catalog:manage"}
        return reverse(routes.get(self.doubt.key, "catalog:settings"), args=[self.desk.pk])

    @cached_property
    def choices(self) -> list[Choice]:
        """The first leaves plans as they are, and only that one is called Accept."""
        doubt, now = self.doubt, self._text(self.holder)
        readings = list(self._readings())
        others = {each.text: each for each, _holder in reversed(readings) if each.text != now}
        choices = [each for each, _holder in readings if others.get(each.text) is each]
        if not doubt.is_check:
            return [Choice(KEEP, now, _("Accept"), is_followed=True), *choices]
        keep = Choice(KEEP, now, _("Keep as a check"), is_followed=True)
        same = next((each for each, holder in readings if self._is_followed(each, holder)), None)
        if same is None:
            return [keep, *choices]
        accept = replace(same, label=_("Accept"), is_followed=True)
        choices = [accept, *(each for each in choices if each.text != same.text)]
        if same.text == now:
            return choices
        text = _("Plans follow the first reading, and ask the student to confirm the words.")
        return [*choices, Choice(KEEP, text if self._is_assumed else now, keep.label)]

    @property
    def _is_assumed(self) -> bool:
        """Inside a choice nothing is assumed, and so only the rule itself says what plans do."""
        return not self.doubt.course or _stands_alone(self.doubt)

    def _is_followed(self, choice: Choice, holder: Course | Area | Programme) -> bool:
        now = self.holder
        if choice.value == DROP:
            return False
        if isinstance(holder, Course) and isinstance(now, Course):
            return followed(holder) == followed(now)
        return (
            isinstance(holder, Area) and isinstance(now, Area) and holder == replace(now, check=holder.check)
        )

    def _readings(self) -> Iterator[tuple[Choice, Course | Area | Programme]]:
        for value in (*map(str, range(len(self.doubt.readings))), DROP):
            if answer := answer_to(self.doubt, value):
                with suppress(InputError):
                    holder = self._holder_with(answer["reading"])
                    label = _("Drop the words") if value == DROP else _("Pick this one")
                    is_circle = isinstance(holder, Course) and bool(in_new_circle(self.desk.rules, [holder]))
                    yield Choice(value, self._text(holder), label, is_circle=is_circle), holder

    def _holder_with(self, reading: Any) -> Course | Area | Programme:
        if isinstance(self.holder, Course):
            return course_with(self.desk.rules, self.holder, self.doubt, reading)
        return _holder(rules_with(self.desk.rules, [(self.doubt, reading)]), self.doubt)

    def _rule_text(self, course: Course) -> str:
        """Only what the doubtful words ask for, and no titles that they lack, to be compared with them."""
        asked = [rule for rule in conjuncts(course.requires) if rule not in self._asked_elsewhere]
        if not asked:
            return _("These words ask for nothing.") if course.requires else _("It has no prerequisites.")
        rules = self.desk.rules
        titled = [rules.by_code[code] for code in named_courses(course.requires) if code not in course.source]
        return describe_rule(replace(rules, courses=tuple(titled)), all_of(asked))

    @cached_property
    def _asked_elsewhere(self) -> list[Rule]:
        if isinstance(self.holder, Course) and self.doubt.is_check:
            with suppress(InputError):
                return conjuncts(course_with(self.desk.rules, self.holder, self.doubt, []).requires)
        return []

    def _text(self, holder: Course | Area | Programme) -> str:
        rules, key = self.desk.rules, self._key
        if isinstance(holder, Area):
            return describe_area(rules, holder)
        if self.doubt.area and not self.doubt.course:
            return _("The degree no longer has this requirement.")
        if isinstance(holder, Course) and self.doubt.key == "requires":
            return self._rule_text(holder)
        if isinstance(holder, Course) and self.doubt.key == "credits":
            return f"{self.topic}: {size(holder)}"
        if isinstance(holder, Course) and holder.offered == () and self.doubt.key == "offered":
            return _(
                "This course is not offered, so it cannot be planned. If you have passed it, it still counts."
            )
        if key is None or key.name in ("courses", "requirements"):
            return _("The rules stay as they are.")
        return f"{self.topic}: {value_text(key, getattr(holder, key.name)) or _('not set')}"


def _holder(rules: Programme, doubt: Doubt) -> Course | Area | Programme:
    if doubt.course:
        return rules.by_code[doubt.course]
    return editing.find_area(rules, doubt.area or "") or rules


def cards_of(
    desk: Desk, doubts: Sequence[Doubt], elsewhere: Sequence[tuple[Desk, Doubt]] = (), *, grouped: bool = True
) -> list[Card]:
    """What the degrees need comes first, then what settles most at once. A course's cards stay together."""
    ranks = _ranks(desk)

    def rank(doubt: Doubt) -> int:
        return ranks.get(doubt.course, OTHER) if doubt.course else REQUIREMENT

    groups: dict[object, list[Doubt]] = defaultdict(list)
    for doubt in sorted(doubts, key=rank):
        groups[likeness(doubt) if grouped else doubt.id].append(doubt)
    twins: dict[object, list[tuple[Desk, Doubt]]] = defaultdict(list)
    for other, doubt in elsewhere:
        twins[doubt.text, likeness(doubt)].append((other, doubt))
    by_course: dict[str, list[Card]] = defaultdict(list)
    for group in sorted(groups.values(), key=lambda group: (rank(group[0]), -len(group))):
        first = group[0]
        card = Card(desk, group, rank(first), twins[first.text, likeness(first)])
        by_course[first.course or first.id].append(card)
    return [card for cards in by_course.values() for card in cards]


def likeness(doubt: Doubt) -> object:
    """Equal for doubts that one choice can answer."""
    is_followed = all(entry in entries(doubt.converted) for entry in doubt.provisional)
    offers = (doubt.key, doubt.is_check, is_followed, len(doubt.readings), answer_to(doubt, DROP) is None)
    return (doubt.phrasing, *offers) if doubt.phrasing else doubt.id


def found(desk: Desk, doubts: Sequence[Doubt], text: str) -> list[Doubt]:
    def words(doubt: Doubt) -> str:
        name = desk.rules.by_code[doubt.course].title if doubt.course else doubt.area or ""
        return searchable(f"{name} {doubt.text}")

    return matches([(words(doubt), doubt) for doubt in doubts], text)


def _ranks(desk: Desk) -> dict[str, int]:
    """Of the courses that requirements name, and of all that these build on."""
    programmes = desk.carried if isinstance(desk, CatalogueDesk) else [desk.rules]
    trees = [[area_to_data(area) for area in rules.requirements] for rules in programmes]
    if isinstance(desk, CatalogueDesk):
        trees += desk.programmes.values_list("snapshot__data__requirements", flat=True)
    named = [pair for tree in trees for pair in _named(tree or (), needed=True)]
    listed = _built_on(desk.rules, [code for code, _compulsory in named], choices=True)
    needed = _built_on(desk.rules, [code for code, compulsory in named if compulsory], choices=False)
    # A way in that is never offered is no option.
    listed -= {code for code in listed if desk.rules.by_code[code].offered == ()}.difference(dict(named))
    return dict.fromkeys(listed, LISTED) | dict.fromkeys(needed, COMPULSORY)


def _built_on(rules: Programme, codes: list[str], *, choices: bool) -> set[str]:
    """These courses and their prerequisites. Without `choices`, only those that have no alternative."""

    def needs(code: str) -> list[str]:
        if (course := rules.by_code.get(code)) is None:
            return []
        groups = [named_courses(rule) for rule in conjuncts(course.requires)]
        return [*(each for group in groups if choices or len(group) == 1 for each in group), *course.together]

    return rules.by_code.keys() & reached_from(codes, needs)


def _named(areas: Sequence[Data], *, needed: bool) -> Iterator[tuple[str, bool]]:
    """Each code, and whether it is compulsory. Stored data spares reading every programme of a university."""
    for area in areas:
        yield from ((code, needed and bool(area.get("all"))) for code in area.get("courses", ()))
        yield from _named(area.get("parts", ()), needed=needed and "choose" not in area)
