"""Makes sure that the areas can all be met, by reserving courses for each of them.

A pass counts in only one area, but pages may list a course twice, or ask a list for more than it holds.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from studyplanner.curriculum.converting.pages.draft import AS_READ, AreaDraft, all_areas
from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.translation import gettext as _

ReservedCredits = dict[str, Decimal]
"""The credits of each course that is reserved for an area, by the leader of its equivalents."""


class FeasibilityCheck:
    def __init__(self, areas: Sequence[AreaDraft], lookup: CourseLookup) -> None:
        self._lookup = lookup
        listed = (code for area in all_areas(areas) for code in (*area.courses, *area.ranged))
        self._times_listed = Counter(map(lookup.leader, listed))
        self.taken = self._reserve(areas, {}, set())

    def _reserve(
        self, areas: Sequence[AreaDraft], taken: ReservedCredits, compulsory: set[str]
    ) -> ReservedCredits:
        taken, compulsory = dict(taken), set(compulsory)
        needed = list(_required_areas(areas))
        for area in needed:
            if area.keys.get("shared"):
                area.keys["shared"] = False
                self._reserve([area], {}, set())
                area.keys["shared"] = True
            elif area.all:
                self._take_all(area, taken, compulsory)
        needed = [area for area in needed if not area.keys.get("shared") and not area.all]
        for area in sorted(needed, key=lambda area: len(area.courses) + len(area.ranged)):
            if area.choose:
                taken = self._choose(area, taken, compulsory)
            else:
                self._take_some(area, taken, compulsory)
        return taken

    def _take_all(self, area: AreaDraft, taken: ReservedCredits, compulsory: set[str]) -> None:
        """Reserves all of an area's courses. A course that is compulsory twice is taken once."""
        leaders = {self._lookup.leader(code): code for code in area.courses}
        new = {leader: code for leader, code in leaders.items() if leader not in compulsory}
        if not new or new.keys() & taken.keys():
            area.keys["shared"] = True
            return
        area.courses = list(new.values())
        compulsory.update(new)
        taken.update({leader: self._lookup.size(code) for leader, code in new.items()})

    def _choose(self, area: AreaDraft, taken: ReservedCredits, compulsory: set[str]) -> ReservedCredits:
        result, left = taken, area.choose
        for part in area.parts:
            if left and not part.only_checks:
                result, left = self._reserve([part], result, compulsory), left - 1
            else:
                self._reserve([part], taken, compulsory)
        return result

    def _take_some(self, area: AreaDraft, taken: ReservedCredits, compulsory: set[str]) -> None:
        if area.is_alternatives and compulsory.intersection(map(self._lookup.leader, area.courses)):
            area.keys["shared"] = True
        elif (picked := self._pick(area, taken)) is not None:
            taken.update(picked)
        elif self._pick(area, {}) is not None:
            area.keys["shared"] = True
            why = _("Other requirements use up these courses, so they were allowed to count twice.")
            area.add_check(area.source, why, AS_READ)
        else:
            area.min_courses, area.min_credits = 0, Decimal(0)
            area.add_check(area.source, _("The page lists too few courses for this."))

    def _pick(self, area: AreaDraft, taken: ReservedCredits) -> ReservedCredits | None:
        """Picks courses that meet the area, preferring those that few other areas list. None if too few."""
        lookup, picked, credits = self._lookup, ReservedCredits(), Decimal(0)
        codes = [*area.courses, *(code for code in area.ranged if code in lookup.takeable)]
        for code in sorted(codes, key=lambda code: self._times_listed[lookup.leader(code)]):
            if len(picked) >= area.min_courses and credits >= area.min_credits:
                break
            if (leader := lookup.leader(code)) not in taken and leader not in picked:
                lacking = max(area.min_credits - credits, lookup.size(code))
                picked[leader] = min(lookup.largest_size(code), lacking)
                credits += picked[leader]
        return picked if len(picked) >= area.min_courses and credits >= area.min_credits else None


def _required_areas(areas: Sequence[AreaDraft]) -> Iterator[AreaDraft]:
    """Yields the lists and choices that must each be met."""
    for area in areas:
        if area.parts and not area.choose and not area.keys.get("shared"):
            yield from _required_areas(area.parts)
        else:
            yield area
