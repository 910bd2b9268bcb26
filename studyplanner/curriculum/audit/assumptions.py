"""Lists what a schedule takes on trust because no record can show it, such as a permission."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from studyplanner.curriculum.audit.grade_notes import grade_assumptions
from studyplanner.curriculum.audit.grades import mean_text
from studyplanner.curriculum.audit.requirements import ProgrammeCount
from studyplanner.curriculum.audit.timeline import Timeline
from studyplanner.curriculum.describe import course_title, credits_text, join_words, with_full_stop
from studyplanner.curriculum.plan import Assumption
from studyplanner.curriculum.requisites import conjuncts
from studyplanner.curriculum.rules import Average, Check, Permission
from studyplanner.translation import gettext as _


def assumptions(timeline: Timeline, counts: Sequence[ProgrammeCount]) -> Iterator[Assumption]:
    yield from _course_assumptions(timeline)
    yield from grade_assumptions(timeline, counts)
    yield from _transfer_assumptions(timeline)
    yield from _exclusion_assumptions(timeline)
    for node in (node for count in counts for node in count.tally.nodes if node.area.check):
        text = _("An advisor confirms %(area)s: %(check)s")
        yield Assumption(text % {"area": node.area.name, "check": with_full_stop(node.area.check)})


def _course_assumptions(timeline: Timeline) -> Iterator[Assumption]:
    """Yields the assumed permissions and averages. Courses that need the same one share an entry."""
    resting: dict[Average | Permission, dict[str, None]] = defaultdict(dict)
    for run in (run for run in timeline.runs if run.course.code not in timeline.student.waived):
        for rule in conjuncts(run.course.requires):
            if isinstance(rule, Average | Permission) and _is_assumed(timeline, rule, run.start):
                resting[rule][run.course.code] = None
    for rule, codes in resting.items():
        values = {"courses": join_words([course_title(timeline.programme, code) for code in codes])}
        if isinstance(rule, Check):
            text = _("You meet what the catalogue asks for %(courses)s: “%(words)s”")
            values["words"] = rule.text
        elif isinstance(rule, Permission):
            text = _("You are admitted to %(courses)s: %(condition)s")
            values["condition"] = with_full_stop(rule.text)
        elif (mean := timeline.means.overall) is None:
            text = _("Your average is %(needed)s or better in time for %(courses)s.")
            values["needed"] = rule.grade
        else:
            text = _("Your average, now %(now)s, reaches %(needed)s in time for %(courses)s.")
            values |= {"needed": rule.grade, "now": mean_text(timeline.programme, mean)}
        yield Assumption(text % values, tuple(codes), about_grades=isinstance(rule, Average))


def _is_assumed(timeline: Timeline, rule: Average | Permission, term: int) -> bool:
    return timeline.holds(rule, term, assuming=True) and not timeline.holds(rule, term)


def _exclusion_assumptions(timeline: Timeline) -> Iterator[Assumption]:
    record, index = timeline.record, timeline.course_index
    pairs = {
        tuple(sorted((code, taken)))
        for code in record.attempts
        for member in index.equivalents(code)
        for other in index.excluded(member)
        if (member == code or other not in index.equivalents(code))
        and (taken := record.standing_for(other, code))
    }
    for pair in sorted(pairs):
        text = _("%s exclude each other, but your record has both. The plan takes it that both may stand.")
        yield Assumption(text % join_words([course_title(timeline.programme, code) for code in pair]), pair)


def _transfer_assumptions(timeline: Timeline) -> Iterator[Assumption]:
    for transfer in (transfer for transfer in timeline.record.transfers if transfer.term):
        code = transfer.course
        what = course_title(timeline.programme, code) if code else credits_text(transfer.credits)
        text = _("What you earn elsewhere in term %(term)s is recognised as %(what)s.")
        yield Assumption(text % {"term": transfer.term, "what": what}, (code,) if code else ())
