"""Merges a new conversion with the answers and edits that admins made to the previous one.

Each key is compared three ways. What the published files have not changed stays as it is on the site.
"""

from collections.abc import Collection, Iterator
from copy import deepcopy
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from studyplanner.catalog.drafting.conversions import (
    Answers,
    ConversionPart,
    StoredDoubt,
    Subject,
    in_every_language,
    valid_answers,
)
from studyplanner.catalog.drafting.renaming import areas_by_name, renamed_areas
from studyplanner.catalog.reviewing.doubts import (
    holders_of,
    is_open,
    put_reading,
    value_in,
    without_empty_areas,
)
from studyplanner.curriculum.formats.traversal import areas_in, texts_in
from studyplanner.curriculum.formats.values import Data

_FROM_SOURCE = ("requires", "together", "excludes", "equivalent")
_NESTED = ("courses", "requirements", "parts")
_EDIT_KEPT = gettext_noop(
    "The published words have changed since this was edited here. The edit still stands."
)
_EDIT_REPLACED = gettext_noop(
    "The published files have changed this since it was edited here. The other reading is that edit."
)
_AREA_RESTORED = gettext_noop("This was removed here. It is back, since the page has changed it.")
_AREA_MOVED = gettext_noop(
    "An admin had placed this, but the page has moved it elsewhere. The page's place stands."
)
_AREA_DROPPED = gettext_noop(
    "“%s” was edited here, and the page no longer has it. Another requirement may need that edit."
)


class ConversionMerge:
    """Merges the `new` conversion into the site's data `now`, which was made from the `old` one."""

    def __init__(self, old: ConversionPart, new: ConversionPart, now: Data) -> None:
        self.old, self.new, self.now = old, new, now
        self.before, self.after = (_with_answers(part, old.answers) for part in (old, new))
        self.as_converted = holders_of(new.data)
        self.replaced: list[StoredDoubt] = []
        self.kept = 0
        """The number of courses, areas and settings that keep an admin's answer or edit."""

    def run(self, untouched: Collection[str]) -> tuple[Data, ConversionPart, int]:
        """Returns the merged data, the conversion to store, and `kept`. The `untouched` courses stay."""
        data = self._keys((None, None), self.before, self.after, self.now)
        data["courses"] = list(self._courses(untouched))
        if "requirements" in self.after:
            data["requirements"] = self._requirements()
        stays = [entry for entry in self.old.data.get("courses", ()) if entry["code"] in untouched]
        doubts = [*self.new.doubts, *self._earlier_doubts(untouched, data), *self.replaced]
        doubts = list({doubt.id: doubt for doubt in doubts}.values())
        anew = {doubt.id for doubt in self.replaced}
        answers = valid_answers(self.old.doubts, self.old.answers, [d for d in doubts if d.id not in anew])
        converted = self.new.data | {"courses": [*self.new.data["courses"], *stays]}
        return data, ConversionPart(converted, tuple(doubts), answers, self.new.undescribed), self.kept

    def _earlier_doubts(self, untouched: Collection[str], result: Data) -> Iterator[StoredDoubt]:
        """Yields the old doubts that remain, such as an unanswered one about an edit that was replaced."""
        holders, results = holders_of(self.now), holders_of(result)
        for doubt in self.old.doubts:
            holder = holders.get(doubt.subject)
            if doubt.is_edit and is_open(doubt, holder, self.old.answers):
                yield replace(doubt, converted=value_in(results.get(doubt.subject, {}), doubt))
            elif holder and doubt.course in untouched:
                is_moot = holder.get("offered") == [] and doubt.key != "offered"
                if doubt.id in self.old.answers or not is_moot:
                    yield doubt

    def _courses(self, untouched: Collection[str]) -> Iterator[Data]:
        before, after, now = (
            {entry["code"]: entry for entry in data.get("courses", ())}
            for data in (self.before, self.after, self.now)
        )
        named = set(_named_course_codes(self.after)) if before.keys() - now.keys() else set()
        for code in now | after:
            if code in untouched or (code not in after and code not in before):
                if code in now:
                    yield now[code]
            elif code in now:
                new = after.get(code, {"code": code})
                old = before.get(code) or _guess_earlier_course(now[code], new)
                yield self._keys((code, None), old, new, now[code])
            elif before.get(code) != after[code] or code in named:
                yield after[code]

    def _requirements(self) -> list[Data]:
        if not self.before.get("requirements"):
            return list(self.after["requirements"])
        own = {"requirements": deepcopy(self.now["requirements"])}
        self._agree_on_names(own)
        before, after = areas_by_name(self.before), areas_by_name(self.after)

        def updated(areas: list[Data]) -> Iterator[Data]:
            for area in areas:
                name, parts = area["name"], list(updated(area.get("parts", [])))
                if name in after:
                    area = self._keys((None, name), before.get(name, {}), after[name], area)
                if name in before and name not in after:
                    if area | {"parts": []} != before[name] | {"parts": []}:
                        self.replaced.append(_doubt_about_lost_area(before[name]))
                    yield from parts
                else:
                    yield area | {"parts": parts}

        top: Data = {"name": "", "parts": list(updated(own["requirements"]))}
        present = {area["name"]: area for area in areas_in(top["parts"])}

        def add_new(areas: list[Data], parent: Data) -> None:
            for at, area in enumerate(areas):
                name = area["name"]
                if name not in present and area != before.get(name):
                    present[name] = area | {"parts": []}
                    parent["parts"].insert(at, present[name])
                    if name in before:
                        self.replaced.append(_doubt_about_area(area, _AREA_RESTORED))
                add_new(area.get("parts", []), present.get(name, parent))

        add_new(self.after["requirements"], top)
        self._follow_moves(top, after)
        return list(without_empty_areas(top["parts"]))

    def _follow_moves(self, top: Data, after: Data) -> None:
        """Moves each area that the page has put into another group, such as a new choice of tracks."""
        present = {area["name"]: area for area in areas_in([top])}
        old, new = (_area_positions(data["requirements"], after) for data in (self.before, self.after))
        own = _area_positions(top["parts"], present)
        for name, (group, at) in new.items():
            was = old[name][0] if name in old else None
            if name not in own or group not in present or group in (was, own[name][0]):
                continue
            area, left = present[name], own[name][0]
            if present[group] in areas_in([area]):
                # An admin has put the group inside this area, so the area cannot go into the group.
                self.replaced.append(_doubt_about_area(area, _EDIT_KEPT))
                continue
            present[left]["parts"].remove(area)
            present[group]["parts"].insert(at, area)
            if left != was:
                self.replaced.append(_doubt_about_area(area, _AREA_MOVED))

    def _agree_on_names(self, own: Data) -> None:
        """Gives an area one name in all three: the admin's, or else the new page's."""
        before, after, now = map(areas_by_name, (self.before, self.after, own))
        by_page, by_hand = renamed_areas(before, after, now), renamed_areas(before, now, after)
        for name in by_page | by_hand:
            old, new = before[name], by_page.get(name, after.get(name))
            if name in by_hand and new is None:
                self.replaced.append(_doubt_about_lost_area(by_hand[name]))
            elif name in by_hand and new and _is_reworded(old, new):
                self.replaced.append(_doubt_about_area(new | {"name": by_hand[name]["name"]}, _EDIT_KEPT))
            agreed = (by_hand.get(name) or by_page[name])["name"]
            for area in filter(None, (old, new, by_hand.get(name, now.get(name)))):
                area["name"] = agreed

    def _keys(self, subject: Subject, before: Data, after: Data, now: Data) -> Data:
        course, area = subject
        reworded = _is_reworded(before, after) if area else before.get("source") != after.get("source")
        result, keeps = {}, False
        for key in now | after | before:
            if key in _NESTED and not (area and key == "courses"):
                continue
            old, new, own = before.get(key), after.get(key), now.get(key)
            edited = bool(before) and own not in (old, new)
            stays = old == new or (edited and not reworded and bool(course) and key in _FROM_SOURCE)
            # An entry without a value clears what the catalogue says.
            if key in (chosen := now if stays else after):
                result[key] = chosen[key]
            if edited and (not stays or (reworded and (area or key in _FROM_SOURCE))):
                self.replaced.append(
                    _doubt_about_edit(subject, key, after, own, result.get(key), stays=stays)
                )
            if key == "code":
                continue
            keeps |= stays and own != self.as_converted.get(subject, {}).get(key) and bool(before)
            keeps |= not edited and new != self.as_converted.get(subject, {}).get(key)
        self.kept += keeps
        return result


def _area_positions(
    areas: list[Data], groups: Collection[str], parent: str = ""
) -> dict[str, tuple[str, int]]:
    """Maps each area's name to the nearest of the `groups` above it ("" is the top), and to its position."""
    places = {}
    for at, area in enumerate(areas):
        places[area["name"]] = parent, at
        places |= _area_positions(
            area.get("parts", []), groups, area["name"] if area["name"] in groups else parent
        )
    return places


def _is_reworded(old: Data, new: Data) -> bool:
    """Tells whether an area's published text or its list of courses has changed."""
    return any(old.get(key) != new.get(key) for key in ("source", "courses"))


def _guess_earlier_course(now: Data, after: Data) -> Data:
    """Guesses the previous conversion of a course that has none. Rules without a source count as edits."""
    if now.get("offered") == [] and now.get("name", now["code"]) == now["code"]:
        return now
    facts = {key: value for key, value in now.items() if key in after and key not in _FROM_SOURCE}
    if "source" not in now:
        return facts
    made = after if after.get("source") == now["source"] else now
    return facts | {key: made[key] for key in (*_FROM_SOURCE, "source") if key in made}


def _doubt_about_edit(
    subject: Subject, key: str, after: Data, own: object, value: object, *, stays: bool
) -> StoredDoubt:
    readings = () if stays else ({key: own} if subject[1] else own,)
    doubt = _edit_doubt(subject, key, after.get("source", ""), _EDIT_KEPT if stays else _EDIT_REPLACED)
    return replace(doubt, readings=readings, converted=value)


def _doubt_about_area(area: Data, why: str) -> StoredDoubt:
    doubt = _edit_doubt((None, area["name"]), "name", area.get("source", ""), why)
    return replace(doubt, converted=area["name"])


def _doubt_about_lost_area(area: Data) -> StoredDoubt:
    words = area.get("source") or area["name"]
    return _edit_doubt((None, None), "requirements", words, _AREA_DROPPED, area["name"])


def _edit_doubt(subject: Subject, key: str, words: str, why: str, *values: str) -> StoredDoubt:
    reasons = in_every_language(lambda: _(why) % values)
    return StoredDoubt(*subject, key, words, why % values, is_edit=True, reasons=reasons)


def _with_answers(part: ConversionPart, answers: Answers) -> Data:
    data = deepcopy(part.data)
    holders = holders_of(data)
    for doubt in part.doubts:
        if (answer := answers.get(doubt.id)) and doubt.subject in holders and not doubt.is_edit:
            put_reading(holders[doubt.subject], doubt, answer["reading"])
    return data


def _named_course_codes(data: Data) -> Iterator[str]:
    """Yields the codes that the courses' rules or the requirements name."""
    for entry in data.get("courses", ()):
        yield from texts_in([entry.get(key) for key in _FROM_SOURCE])
    yield from texts_in(data.get("requirements"))
