"""The colour of each requirement, the area that a card shows, and progress as bars."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.catalog.outline import hue_at
from studyplanner.curriculum.audit.report import Audit, Progress
from studyplanner.curriculum.describe import credits_text, number


@dataclass(frozen=True)
class Tint:
    area: str = ""
    hue: int = 0


@dataclass(frozen=True)
class Bar:
    progress: Progress
    hue: int
    is_part: bool

    @property
    def figure(self) -> str:
        progress = self.progress
        have, need = progress.credits, progress.needed_credits
        in_words: Callable[[Decimal], str] = credits_text
        if progress.needed_courses and not need:
            have, need, in_words = (
                Decimal(len(progress.courses)),
                Decimal(progress.needed_courses),
                _courses_text,
            )
        if have <= need:
            return _("%(have)s of %(need)s") % {"have": number(have), "need": in_words(need)}
        beyond = _("%(have)s, %(need)s needed") % {"have": in_words(have), "need": number(need)}
        return beyond if need else in_words(have)

    @property
    def planned_percent(self) -> int:
        """Record and plan together."""
        progress = self.progress
        if progress.met:
            return 100
        shares = [float(progress.credits / progress.needed_credits)] if progress.needed_credits else []
        shares += [len(progress.courses) / progress.needed_courses] if progress.needed_courses else []
        return min(95, round(100 * min(shares, default=0)))

    @property
    def passed_percent(self) -> int:
        credits = self.progress.credits
        return (
            round(self.planned_percent * min(1.0, float(self.progress.passed_credits / credits)))
            if credits
            else 0
        )


def bars(audit: Audit) -> list[Bar]:
    """Every area that the plan uses, parents first."""
    return [
        Bar(progress, hue_at(index), is_part=progress is not top)
        for index, top in enumerate(audit.progress)
        for progress in _chosen([top])
    ]


def tints(audit: Audit) -> dict[str, Tint]:
    """Where a course counts. If all count in one pot, the smallest shared area tells them apart better."""
    leaves = [bar for bar in bars(audit) if not bar.progress.parts]
    one_pot = sum(not bar.progress.shared for bar in leaves) == 1
    leaves.sort(key=lambda bar: (bar.progress.shared == one_pot, -len(bar.progress.courses)))
    return {code: Tint(bar.progress.name, bar.hue) for bar in leaves for code in bar.progress.courses}


def _courses_text(amount: Decimal) -> str:
    return ngettext("%(count)d course", "%(count)d courses", int(amount)) % {"count": amount}


def _chosen(areas: Sequence[Progress]) -> Iterator[Progress]:
    for area in areas:
        if area.chosen:
            yield area
            yield from _chosen(area.parts)
