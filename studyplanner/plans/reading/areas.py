"""Gives each requirement a colour and a progress bar, and each course the area that its card shows."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from studyplanner.catalog.browsing.outline import hue_at
from studyplanner.curriculum.audit.report import Progress
from studyplanner.curriculum.describe import courses_text, credits_text, number
from studyplanner.curriculum.explain.area_names import distinct_names, explaining_areas
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import credits_of
from studyplanner.plans.reading.audited import AuditedVariant

MOST_UNFOLDED = 3


@dataclass(frozen=True)
class AreaColour:
    area: str = ""
    hue: int = 0


@dataclass(frozen=True)
class ProgressBar:
    progress: Progress
    hue: int
    is_part: bool
    member: Programme
    """The programme that the area belongs to."""
    name: str
    """The area's name, without the prefix of an added programme."""
    undecided: bool
    running_credits: Decimal
    """The part of the record's credits in this area that is still in progress."""
    not_counted: list[tuple[str, list[str]]]
    """Each condition of the area, with the titles of the passed courses that do not meet it."""
    source: str
    """The published text that the area's rule was made from."""

    @property
    def has_many_not_counted(self) -> bool:
        return len(self.progress.not_counted) > MOST_UNFOLDED

    @property
    def passed_credits(self) -> Decimal:
        return self.progress.passed_credits - self.running_credits

    @property
    def planned_credits(self) -> Decimal:
        return self.progress.credits - self.progress.passed_credits

    @property
    def needs_confirmation(self) -> bool:
        """Whether only an advisor can say that the area is met."""
        return _needs_confirmation(self.progress)

    @property
    def figure(self) -> str:
        progress = self.progress
        if self.needs_confirmation:
            return _("To confirm")
        have: Decimal | int = progress.credits
        need: Decimal | int = progress.needed_credits
        in_words: Callable[[Any], str] = credits_text
        if progress.needed_courses and not need:
            have, need = len(progress.courses), progress.needed_courses
            in_words = courses_text
        elif progress.met and _counts_courses(progress):
            need = 0
        if not (have or need):
            return ""
        if have <= need:
            return _("%(have)s of %(need)s") % {"have": number(have), "need": in_words(need)}
        beyond = _("%(have)s, %(need)s needed") % {"have": in_words(have), "need": number(need)}
        return beyond if need else in_words(have)

    @property
    def planned_percent(self) -> int:
        """How much of the bar the record and the plan fill together."""
        progress = self.progress
        if progress.met:
            return 100
        shares = [float(progress.credits / progress.needed_credits)] if progress.needed_credits else []
        shares += [len(progress.courses) / progress.needed_courses] if progress.needed_courses else []
        return min(95, round(100 * min(shares, default=0)))

    @property
    def passed_percent(self) -> int:
        return self._percent(self.passed_credits)

    @property
    def running_percent(self) -> int:
        """How much of the bar the passed and the running courses fill together."""
        return self._percent(self.progress.passed_credits)

    def _percent(self, part: Decimal) -> int:
        credits = self.progress.credits
        share = min(1.0, float(part / credits)) if credits else 0
        return round(self.planned_percent * share)


def area_colours(audited: AuditedVariant) -> dict[str, AreaColour]:
    """Returns by course the area in which it counts or, for a stand-in, the area that needs its slot."""
    used = {bar.progress.name: bar for bar in progress_bars(audited)}
    counted = {name: bar.progress.courses for name, bar in used.items()}
    homes = explaining_areas(
        audited.programme, counted, (code for codes in audited.schedule for code in codes)
    )
    for code, purpose in audited.purposes.items():
        homes[code] = [purpose.area, *homes.get(code, ())]
    return {
        code: AreaColour(audited.area_names[name], used[name].hue)
        for code, own in homes.items()
        if (name := next((area.name for area in own if area.name in used), ""))
    }


def progress_bars(audited: AuditedVariant, undecided: Container[str] = ()) -> list[ProgressBar]:
    """Returns a bar for each area that the plan uses, parents first, but no part of an `undecided` choice."""
    assert audited.audit is not None
    programme = audited.programme
    passed = {each.course for each in audited.student.record if each.status == "passed"}
    running = {
        each.course: credits_of(programme, each)
        for each in audited.running
        if each.course not in passed or programme.by_code[each.course].repeat > 1
    }

    def running_credits(area: Progress) -> Decimal:
        counted = {code for part in _chosen_areas([area], ()) for code in part.courses}
        return min(area.passed_credits, sum((running[code] for code in running.keys() & counted), Decimal(0)))

    sources = {area.name: area.source for area in programme.areas() if area.source != area.name}
    names = distinct_names(programme)
    members = (member for member in programme.members for _top in member.requirements)
    return [
        ProgressBar(
            progress,
            hue_at(index),
            is_part=progress is not top,
            member=member,
            name=names[progress.name]
            if member is programme
            else names[progress.name].removeprefix(f"{member.name}: ").removeprefix(f"{member.code}: "),
            undecided=progress.name in undecided,
            running_credits=running_credits(progress),
            not_counted=_refused_by_condition(progress, programme),
            source=sources.get(progress.name, ""),
        )
        for index, (member, top) in enumerate(zip(members, audited.audit.progress, strict=True))
        for progress in _chosen_areas([top], undecided)
    ]


def _refused_by_condition(area: Progress, programme: Programme) -> list[tuple[str, list[str]]]:
    titles: dict[str, list[str]] = {}
    for code, condition in area.not_counted:
        titles.setdefault(condition, []).append(programme.by_code[code].title)
    return list(titles.items())


def _needs_confirmation(area: Progress) -> bool:
    if area.parts:
        return all(_needs_confirmation(part) for part in area.parts if part.chosen) and area.met
    return bool(area.check) and not (area.needed_credits or area.needed_courses or area.courses)


def _counts_courses(area: Progress) -> bool:
    """Whether a part of the area asks for a number of courses, which its needed credits leave out."""
    parts = [part for part in area.parts if part.chosen and not part.shared]
    return any((part.needed_courses and not part.needed_credits) or _counts_courses(part) for part in parts)


def _chosen_areas(areas: Sequence[Progress], undecided: Container[str]) -> Iterator[Progress]:
    for area in areas:
        if area.chosen:
            yield area
            yield from _chosen_areas(() if area.name in undecided else area.parts, undecided)
