"""Words defaults as advice that a student can read, with the evidence from earlier students."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from studyplanner.curriculum.audit.report import Advice
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.describe import course_title, credits_text
from studyplanner.curriculum.programme import Programme
from studyplanner.translation import figure, gettext_noop, percentage
from studyplanner.translation import gettext as _

ADVICE = {
    ("passed", 1): gettext_noop("Take it after {course}"),
    ("passed", -1): gettext_noop("Take it no later than {course}"),
    ("alongside", 1): gettext_noop("Take it in the same term as {course}"),
    ("alongside", -1): gettext_noop("Keep it out of the same term as {course}"),
    ("load", 1): gettext_noop("Take it in a term of at least {credits}"),
    ("load", -1): gettext_noop("Take it in a term of at most {credits}"),
    ("credits", 1): gettext_noop("Take it once you have {credits}"),
    ("credits", -1): gettext_noop("Take it while you have at most {credits}"),
}


@dataclass(frozen=True)
class Tip:
    text: str
    evidence: str
    kind: str
    met: bool
    courses: tuple[str, ...] = ()


def tip_for(programme: Programme, advice: Advice) -> Tip:
    default = advice.default
    return Tip(
        advice_text(programme, default),
        evidence_text(programme, default),
        default.kind,
        advice.met,
        () if default.other is None else (default.other,),
    )


def advice_text(programme: Programme, default: Default) -> str:
    course = course_title(programme, default.other or "")
    text = _(ADVICE[default.register, default.delta])
    return text.format(course=course, credits=credits_text(default.target))


def evidence_text(programme: Programme, default: Default) -> str:
    """Words a default's evidence as an observation, never as a cause. Unknown evidence gives ""."""
    try:
        if default.kind == "habit":
            return _habit_evidence_text(default.evidence)
        if default.kind == "outcome":
            return _outcome_evidence_text(programme.by_code[default.course].title, default.evidence)
    except (KeyError, OverflowError, TypeError, ValueError):
        # A defaults file may carry evidence of any shape, and its advice is valid all the same.
        pass
    return ""


def _habit_evidence_text(evidence: Mapping[str, Any]) -> str:
    kept = evidence["kept"]
    text = _("Of about {students} earlier students who got through, {share} did so.")
    text = text.format(students=figure(kept["students"]), share=_share_text(kept))
    if "usual_term" not in evidence:
        return text
    timing = _("That may only mean that it is usually taken in term {term}.")
    return f"{text} {timing.format(term=int(evidence['usual_term']))}"


def _outcome_evidence_text(course: str, evidence: Mapping[str, Any]) -> str:
    met, missed = evidence["met"], evidence["missed"]
    low, high = evidence["interval"]
    observed = _(
        "Of about {met} students who did so, {met_share} passed {course} at the first try; "
        "of about {missed} who did not, {missed_share}."
    ).format(
        course=course,
        met=figure(met["students"]),
        met_share=_share_text(met),
        missed=figure(missed["students"]),
        missed_share=_share_text(missed),
    )
    adjusted = _(
        "Among comparable students the gap was {gain} percentage points (95% interval {low} to {high})."
    )
    later = {
        "held": _("Later students confirmed it."),
        "unclear": _("Among later students it was less clear."),
        "untested": _("There were too few later students to check it."),
    }
    gap = adjusted.format(gain=round(100 * evidence["gain"]), low=round(100 * low), high=round(100 * high))
    return " ".join((observed, gap, later[evidence["later"]["verdict"]]))


def _share_text(share: Mapping[str, Any]) -> str:
    bounds = {None: "{rate}", "at_least": _("at least {rate}"), "at_most": _("at most {rate}")}
    return bounds[share.get("bound")].format(rate=percentage(share["rate"]))
