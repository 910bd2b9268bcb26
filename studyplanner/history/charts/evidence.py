"""Builds the small chart of evidence beside a default."""

from django.utils.translation import gettext as _

from studyplanner.history.charts.marks import ChartBar, percent
from studyplanner.history.review.wording import Data, share_text
from studyplanner.translation import percentage

# Every default's interval has the same scale, so that they can be compared down the page.
_LOWEST_GAIN, _HIGHEST_GAIN = -0.1, 0.5


def evidence_chart(evidence: Data) -> Data | None:
    """Returns the plain `bars` and, for advice from results, those of `comparable` students."""
    if kept := evidence.get("kept"):
        return {"bars": [ChartBar(_("Did so"), kept["rate"], share_text(kept))]}
    if "met" not in evidence:
        return None
    met, missed, gain = evidence["met"], evidence["missed"], evidence["gain"]
    bars = [
        ChartBar(_("Passed, following it"), met["rate"], share_text(met)),
        ChartBar(_("Passed, not following it"), missed["rate"], share_text(missed), muted=True),
    ]
    adjusted = {side: percentage(evidence[f"adjusted_{side}"]) for side in ("met", "missed")}
    comparable = [
        ChartBar(_("Pass when they do so"), evidence["adjusted_met"], adjusted["met"]),
        ChartBar(_("Pass otherwise"), evidence["adjusted_missed"], adjusted["missed"], muted=True),
    ]
    low, high = evidence["interval"]
    gains = {"zero": 0, "low": low, "gain": gain, "high": high}
    interval = {key: percent((x - _LOWEST_GAIN) / (_HIGHEST_GAIN - _LOWEST_GAIN)) for key, x in gains.items()}
    interval["text"] = _("%(met)s against %(missed)s") % adjusted
    return {"bars": bars, "interval": interval, "comparable": comparable}
