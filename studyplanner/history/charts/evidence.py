"""Builds the small chart of evidence beside a default."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from studyplanner.history.charts.marks import ChartBar, percent
from studyplanner.history.review.wording import share_text
from studyplanner.translation import percentage

# Every default's interval has the same scale, so that they can be compared down the page.
_LOWEST_GAIN, _HIGHEST_GAIN = -0.1, 0.5


@dataclass(frozen=True)
class Interval:
    zero: str
    low: str
    gain: str
    high: str
    text: str


@dataclass(frozen=True)
class EvidenceChart:
    bars: list[ChartBar]
    interval: Interval | None = None
    comparable: Sequence[ChartBar] = ()
    """The pass rates with and without following the advice, among comparable students."""


def evidence_chart(evidence: Mapping[str, Any]) -> EvidenceChart | None:
    if kept := evidence.get("kept"):
        return EvidenceChart([ChartBar(_("Did so"), kept["rate"], share_text(kept))])
    if "met" not in evidence:
        return None
    met, missed, gain = evidence["met"], evidence["missed"], evidence["gain"]
    bars = [
        ChartBar(_("Passed, following it"), met["rate"], share_text(met)),
        ChartBar(_("Passed, not following it"), missed["rate"], share_text(missed), muted=True),
    ]
    low, high = evidence["interval"]
    adjusted = {side: percentage(evidence[f"adjusted_{side}"]) for side in ("met", "missed")}
    text = _("%(met)s against %(missed)s") % adjusted
    comparable = [
        ChartBar(_("Pass when they do so"), evidence["adjusted_met"], adjusted["met"]),
        ChartBar(_("Pass otherwise"), evidence["adjusted_missed"], adjusted["missed"], muted=True),
    ]
    return EvidenceChart(bars, Interval(_place(0), _place(low), _place(gain), _place(high), text), comparable)


def _place(gain: float) -> str:
    return percent((gain - _LOWEST_GAIN) / (_HIGHEST_GAIN - _LOWEST_GAIN))
