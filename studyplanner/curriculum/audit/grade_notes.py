"""Reports the student's grade averages, and what a plan takes on trust about grades."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Decimal

from studyplanner.curriculum.audit.grades import (
    averages_by_position,
    listed_values,
    lower_is_better,
    mean_scale,
    mean_text,
)
from studyplanner.curriculum.audit.means import Graded, MeanTarget
from studyplanner.curriculum.audit.report import Mean
from studyplanner.curriculum.audit.requirements import ProgrammeCount
from studyplanner.curriculum.audit.timeline import Timeline
from studyplanner.curriculum.describe import course_title, credits_text, grade_text, join_words
from studyplanner.curriculum.plan import Assumption
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.requisites import minimum_grades
from studyplanner.curriculum.rules import AtLeast, Passed, Rule
from studyplanner.translation import gettext as _

_NAMED_AT_MOST = 4


def _minimum_averages(counts: Sequence[ProgrammeCount]) -> list[tuple[str, MeanTarget]]:
    """Returns the minimum averages by chosen area. Of those on the whole record, only the strictest."""
    found = [
        (node.area.name, count.tally.tree.targets[node.index])
        for count in counts
        for node in count.tally.nodes
        if node.area.min_average
    ]
    overall = sorted((entry for entry in found if not entry[0]), key=lambda entry: entry[1].needed)
    return [*overall[-1:], *(entry for entry in found if entry[0])]


def means_of(timeline: Timeline, counts: Sequence[ProgrammeCount]) -> Iterator[Mean]:
    targets = _minimum_averages(counts)
    if timeline.means.overall is not None and all(name for name, _target in targets):
        yield Mean("", mean_text(timeline.programme, timeline.means.overall))
    for name, target in targets:
        if target.mean is not None:
            value = mean_text(timeline.programme, target.mean)
            yield Mean(name, value, grade_text(target.minimum), target.is_short, target.weakest)


def grade_assumptions(timeline: Timeline, counts: Sequence[ProgrammeCount]) -> Iterator[Assumption]:
    for name, target in _minimum_averages(counts):
        yield from _needed_mean(timeline, name, target)
    by_minimum: dict[str, dict[str, None]] = defaultdict(dict)
    for minimum, code in (*_ungraded_in_areas(timeline, counts), *_ungraded_in_rules(timeline)):
        by_minimum[minimum][code] = None
    for minimum, codes in by_minimum.items():
        text = _("Your record has no grade for %(courses)s. The plan takes it for %(grade)s or better.")
        values = {"courses": _course_titles_text(timeline, list(codes)), "grade": grade_text(minimum)}
        yield Assumption(text % values, tuple(codes), about_grades=True)
    if fails := timeline.means.undated_fails():
        text = _("Your record does not date all attempts at %s, so the fail is taken for the last.")
        yield Assumption(text % _course_titles_text(timeline, fails), tuple(fails), about_grades=True)


def _course_titles_text(timeline: Timeline, codes: Sequence[str]) -> str:
    return join_words([course_title(timeline.programme, code) for code in codes], limit=_NAMED_AT_MOST)


def _needed_mean(timeline: Timeline, area: str, target: MeanTarget) -> Iterator[Assumption]:
    """Yields the average that the coming courses need, where the record's average falls short."""
    record, leader = timeline.record, timeline.course_index.leader
    coming = [(one.course, record.credits_of(one)) for one in target.under_way]
    coming += [(r.course.code, r.credits) for r in timeline.runs if r.credits and target.lists(r.course.code)]
    if target.mean is None or not target.is_short or not coming:
        return
    codes = list(dict.fromkeys(code for code, _credits in coming))
    retaken = {leader(run.course.code) for run in timeline.runs if run.role == "retake"}
    for code in codes:
        if timeline.programme.by_code[code].repeat == 1 or all(one.pending for one in record.results(code)):
            retaken.add(leader(code))
    kept = [one for one in timeline.means.after(retaken) if target.lists(one.course)]
    lack = sum(((target.needed - one.value) * one.credits for one in kept), Decimal(0))
    now = mean_text(timeline.programme, target.mean)
    values = {"area": area, "now": now, "needed": grade_text(target.minimum)}
    text = _("Your average in %(area)s is %(now)s, and must reach %(needed)s.")
    if not area:
        text = _("Your average is %(now)s, and must reach %(needed)s.")
    weight = sum((credits for _code, credits in coming), Decimal(0))
    outlook, is_beyond = _grades_needed(
        timeline, _course_titles_text(timeline, codes), target.needed, lack, weight, kept
    )
    yield Assumption(f"{text % values} {outlook}", tuple(codes), about_grades=True, out_of_reach=is_beyond)


def _grades_needed(
    timeline: Timeline, courses: str, minimum: Decimal, lack: Decimal, weight: Decimal, kept: list[Graded]
) -> tuple[str, bool]:
    """Says which grades the coming courses need, and returns whether no grade is that good.

    `lack` is how far the attempts that still count lie below the minimum, weighted by their credits.
    """
    programme, needed = timeline.programme, minimum + lack / weight
    scale, passing = listed_values(programme), mean_scale(programme, programme.pass_grade or "")
    worst = min(scale, default=None if lower_is_better(programme) else Decimal(0))
    if any(floor is not None and needed <= floor for floor in (worst, passing)):
        return _("Any pass in %s is enough.") % courses, False
    # The needed grade would be better than the list's best, or a number below zero.
    has_no_name = needed > 0 and (averages_by_position(programme) or lower_is_better(programme))
    if has_no_name:
        text = _("Even the best grade in %s would not be enough.") % courses
    else:
        values = {"courses": courses, "mean": mean_text(programme, needed, ROUND_CEILING)}
        text = _("That takes an average of %(mean)s or better in %(courses)s.") % values
    best = max(scale) if scale else _guess_best_grade(programme, max([minimum, *(one.value for one in kept)]))
    if needed <= best:
        return text, False
    if scale and best > minimum:
        replaceable = [] if programme.retakes == "all" else kept
        credits = weight + _credits_to_make_up(lack - (best - minimum) * weight, best, minimum, replaceable)
        more = _("This plan is too short: with the best grades it would take %s. Ask your advisor.")
        return f"{text} {more % credits_text(credits)}", True
    if scale or has_no_name:
        return text + " " + _("This plan is too short. Ask your advisor."), True
    return text + " " + _("If no grade is that good, this plan is too short. Ask your advisor."), False


def _guess_best_grade(programme: Programme, known: Decimal) -> Decimal:
    """Guesses the best grade of a scale that states no ends. The guess decides only whether to warn."""
    tops = (-1, 0) if lower_is_better(programme) else (4, 5, 10, 20, 100)
    return Decimal(next((top for top in tops if top >= known), known))


def _credits_to_make_up(lack: Decimal, best: Decimal, minimum: Decimal, replaceable: list[Graded]) -> Decimal:
    """Returns the credits of best grades that make up a lack: the weakest retaken, then new courses."""
    credits = Decimal(0)
    for one in sorted(replaceable, key=lambda one: one.value):
        if lack > 0 and one.value < minimum:
            credits, lack = credits + one.credits, lack - (best - one.value) * one.credits
    return credits + (max(lack, Decimal(0)) / (best - minimum)).to_integral_value(ROUND_CEILING)


def _ungraded_in_areas(timeline: Timeline, counts: Sequence[ProgrammeCount]) -> Iterator[tuple[str, str]]:
    for count in counts:
        for leaf, passes in count.passes.items():
            if minimum := next(filter(None, (node.area.min_grade for node in leaf.lineage)), None):
                for earned in passes:
                    if all(map(timeline.record.is_ungraded, count.admission.admitted(leaf, earned))):
                        yield minimum, earned.course


def _ungraded_in_rules(timeline: Timeline) -> Iterator[tuple[str, str]]:
    for run in timeline.runs if timeline.record.earned else ():
        rule = run.course.requires
        if rule and minimum_grades(rule) and run.course.code not in timeline.student.waived:
            yield from _ungraded_passes_needed(timeline, rule, run.start, assuming=True) or ()


def _ungraded_passes_needed(
    timeline: Timeline, rule: Rule, term: int, *, assuming: bool
) -> list[tuple[str, str]] | None:
    """Returns the fewest (minimum grade, course) that rest on ungraded passes, or None if unmet."""
    if not timeline.holds(rule, term, assuming=assuming):
        return None
    if isinstance(rule, AtLeast):
        parts = (
            _ungraded_passes_needed(timeline, inner, term, assuming=assuming and rule.is_all)
            for inner in rule.rules
        )
        held = sorted((part for part in parts if part is not None), key=len)
        return [entry for part in held[: rule.count] for entry in part]
    if not (isinstance(rule, Passed) and rule.min_grade):
        return []
    record, classes = timeline.record, timeline.course_index.meeting(rule.course)
    results = [(code, one) for code in classes for one in record.results(code, rule.min_grade, term)]
    is_planned = any(run.end < term for code in classes for run in timeline.class_runs(code))
    if is_planned or not all(record.is_ungraded(one) for _code, one in results):
        return []
    return [(rule.min_grade, record.earned[results[0][0]][0].course)]
