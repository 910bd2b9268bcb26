"""Turns the requirements that were read from a page into a programme's areas."""

import re
from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.draft import AS_READ, AreaDraft
from studyplanner.curriculum.converting.pages.implied_choices import options_of, with_implied_choice
from studyplanner.curriculum.converting.pages.list_areas import accepts_other_courses, list_area
from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.pages.naming import (
    join_lead_and_rest,
    name_of,
    requirement_wording,
    source_of,
    title_of,
)
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.curriculum.converting.pages.words import Instruction
from studyplanner.curriculum.converting.result import Data
from studyplanner.translation import gettext as _

_MAX_BUNDLED_OPTIONS = 40
"""The longest list whose options of several courses each become an area. Longer ones are flattened."""


class AreaMaker:
    def __init__(self, lookup: CourseLookup, estimated: frozenset[str]) -> None:
        self._lookup, self._estimated = lookup, estimated
        self.free: list[tuple[AreaDraft, Decimal]] = []
        """The checks that stand for free electives, with their credits."""

    def parts(self, parts: list[PageRequirement], within: str = "") -> list[AreaDraft]:
        """Returns the areas for parts that must all be met. Their compulsory rows make one area together."""
        rows = [part for part in parts if part.courses and not part.is_optional]
        areas = [
            None if part.courses and not part.is_optional else self._area(part, within) for part in parts
        ]
        if rows:
            name = f"{within}: compulsory" if within else "Compulsory courses"
            codes = self._codes(PageRequirement(parts=rows))
            areas[parts.index(rows[0])] = AreaDraft(name, "; ".join(map(source_of, rows)), codes, all=True)
        return [each for area in areas if area for each in _unwrapped(area)]

    def _area(self, part: PageRequirement, within: str = "") -> AreaDraft | None:
        """Returns the area for a requirement, or None if it asks for nothing and lists nothing."""
        if part.is_optional:
            return self._optional(part)
        part = with_implied_choice(part, self._lookup, self._estimated)
        if part.is_words and not (part.ranges and (part.choice or part.hours)):
            return self._words(part, within) if part.text else None
        if part.is_words:
            area: AreaDraft | None = list_area(part, [part], self._lookup)
        elif part.courses:
            area = AreaDraft(name_of(part), source_of(part), self._codes(part), all=True)
        else:
            area = self._choice(part, part.choice) if part.choice else self._group(part, within)
        if area and part.min_grade:
            area.keys["min_grade"] = part.min_grade
        if area and part.doubt:
            text = requirement_wording(part, [] if area.choose else part.parts)
            area.add_check(text, part.doubt, AS_READ, *_all_compulsory_answer(area))
        further = dict.fromkeys([*part.notes, *_extra_conditions(part)])
        if area and (notes := " ".join(text for text in further if text not in area.check)):
            area.add_check(notes, _("These further conditions were not turned into rules."))
        return area

    def _codes(self, part: PageRequirement) -> list[str]:
        return self._lookup.codes(part.codes())

    def _group(self, part: PageRequirement, within: str = "") -> AreaDraft | None:
        """Returns an area that groups the requirement's parts. A single part takes the title as its name."""
        title = title_of(part)
        areas = self.parts(part.parts, title or within)
        if part.is_term:
            areas = self._with_one_check(areas, f"{title}: further courses")
        if not areas:
            return None
        is_track = words.TRACK.search(areas[0].name) and not areas[0].only_checks
        if areas[1:] or (title and is_track and not words.TRACK.search(title)):
            name = title or within or "Requirements"
            return AreaDraft(name, source_of(part), parts=areas, is_untitled=not title)
        [only] = areas
        only.name = title or only.name
        only.source = " ".join([join_lead_and_rest(part.text, only.source), *part.footnotes])
        return only

    def _with_one_check(self, areas: list[AreaDraft], name: str) -> list[AreaDraft]:
        """Merges a term's checks that list no course into one. Free electives stay apart, to be filled."""
        free = [area for area, _credits in self.free]
        unlisted = [area for area in areas if area.only_checks and not area.parts and area not in free]
        if not unlisted:
            return areas
        text = "; ".join(area.check for area in unlisted)
        merged = AreaDraft(name, text).add_check(text, unlisted[0].why)
        return [*(area for area in areas if area not in unlisted), merged]

    def _optional(self, part: PageRequirement) -> AreaDraft | None:
        """Makes an optional track a choice. Other optional courses get an area that asks for nothing."""
        if not (codes := self._codes(part)):
            return None
        is_choice = part.instruction and part.sets == 1
        if not is_choice and not words.TRACK.search(part.name):
            return AreaDraft(title_of(part) or f"{name_of(part)} (optional)", source_of(part), codes)
        title = re.sub(r"(?i) ?\(optional\)|^optional ", "", part.name)
        if not (area := self._area(replace(part, name=title, is_optional=False))):
            return None
        tracks = [AreaDraft("No concentration", part.text), *(area.parts if area.choose == 1 else [area])]
        return AreaDraft("Optional concentration", part.text, parts=tracks, choose=1, keys={"shared": True})

    def _words(self, part: PageRequirement, within: str) -> AreaDraft:
        notes = " ".join(dict.fromkeys([*part.notes, *part.footnotes]))
        area = AreaDraft(name_of(part), join_lead_and_rest(requirement_wording(part), notes))
        if part.hours and (words.FREE.search(part.text) or words.FREE.search(within)):
            self.free.append((area, part.hours.least))
        if part.hours or part.choice:
            return area.add_check(area.source, _("The page asks for this without listing courses."))
        text = notes if part.name and notes else area.source
        return area.add_check(text, _("These words were not turned into a rule."))

    def _choice(self, part: PageRequirement, choice: Instruction) -> AreaDraft | None:
        has_lists = any(option.is_list for option in part.parts)
        if has_lists and (choice.each or (choice.sets and not part.is_alternatives)):
            return self._among_lists(part, choice)
        options, count = options_of(part), choice.count or choice.sets
        inner = [option for option in options if option.is_list]
        if inner and not 0 < count <= len(inner):
            return self._with_inner_choices(part, options, inner)
        listed = [option for option in options if not option.is_words]
        rows = [each for option in listed for each in option.walk()]
        is_plain = (
            not inner and count <= len(listed) and all(len(row.courses) == 1 or row.parts for row in rows)
        )
        if (
            count
            and not is_plain
            and not accepts_other_courses(part, options)
            and len(listed) <= _MAX_BUNDLED_OPTIONS
        ):
            return self._choose(part, listed, count)
        return list_area(part, options, self._lookup)

    def _among_lists(self, part: PageRequirement, choice: Instruction) -> AreaDraft | None:
        """Makes the area for a choice among titled lists. A stated amount applies within each list."""
        amount = (
            replace(choice, sets=0, each=False, has_more=False) if choice.count or choice.credits else None
        )
        options = [replace(each, choice=each.choice or amount) if each.parts else each for each in part.parts]
        if choice.each:
            return self._group(replace(part, parts=options))
        titled = [option for option in options if option.is_list]
        common = [option for option in options[: options.index(titled[0])] if titled[1:] and option.codes()]
        listed = [each for each in options[len(common) :] if not each.is_words]
        chosen = self._choose(part, listed, choice.sets)
        if not common:
            return chosen
        return AreaDraft(name_of(part), source_of(part), parts=[*self.parts(common, title_of(part)), chosen])

    def _with_inner_choices(
        self, part: PageRequirement, options: list[PageRequirement], inner: list[PageRequirement]
    ) -> AreaDraft:
        """Makes the area for a choice with choices in it: twelve credits, with one course from each list."""
        whole = list_area(part, [each for each in part.walk() if not each.parts], self._lookup)
        if not (parts := self.parts(inner)):
            return whole
        if codes := self._codes(PageRequirement(parts=[option for option in options if option not in inner])):
            parts.append(AreaDraft("Other courses", part.text, codes))
        if whole.min_credits or whole.min_courses or (part.hours and whole.check):
            parts.append(replace(whole, name=f"{whole.name}: in all", keys={"shared": True}))
        return AreaDraft(whole.name, requirement_wording(part), parts=parts)

    def _choose(self, part: PageRequirement, options: list[PageRequirement], count: int) -> AreaDraft:
        singles = []
        if count == 1:
            options = [each for one in options for each in (one.parts if one.is_alternatives else [one])]
            singles = [option for option in options if len(option.courses) == 1]
        areas = [area for option in options if option not in singles and (area := self._area(option))]
        if singles:
            one = PageRequirement(parts=singles, choice=Instruction(1), is_alternatives=part.is_alternatives)
            areas.append(list_area(one, singles, self._lookup))
        for area in areas if title_of(part) and not any(option.name for option in options) else ():
            area.name = f"{title_of(part)}: {area.name}"
        if sum(not area.only_checks for area in areas) >= count:
            return AreaDraft(name_of(part), source_of(part), parts=areas, choose=count)
        area = AreaDraft(name_of(part), source_of(part), self._codes(part))
        return area.add_check(requirement_wording(part), _("The page lists too few courses for this."))


def _extra_conditions(part: PageRequirement) -> list[str]:
    """Returns what a choice asks beyond its amount, from its own words, its footnotes and its list."""
    if not part.choice:
        return list(filter(words.is_demand, part.footnotes)) if part.ranges else []
    titles = [one for one in part.parts if one.parts and not (one.choice or part.sets or part.choice.each)]
    texts = [*part.footnotes, *(text for each in titles for text in (each.text, *each.notes))]
    unread = [each.text for each in options_of(part) if each.is_words and not each.ranges]
    unread = [text for text in unread if re.search(r"\d{3}|\bcourses?\b", text)]
    return [*[part.text] * part.choice.has_more, *filter(words.is_demand, texts), *unread]


def _unwrapped(area: AreaDraft) -> list[AreaDraft]:
    if not area.is_untitled or area.keys:
        return [area]
    notes = AreaDraft("Further conditions", area.check).add_check(area.check, area.why)
    return [*area.parts, notes] if area.check else area.parts


def _all_compulsory_answer(area: AreaDraft) -> list[Data]:
    """Returns the review's answer that makes all options of a choice compulsory, if it can have one."""
    if area.choose:
        return [AS_READ | {"choose": None}]
    is_list = area.courses and not area.ranged and (area.min_courses or area.min_credits)
    return [AS_READ | {"all": True, "min_courses": None, "min_credits": None}] if is_list else []
