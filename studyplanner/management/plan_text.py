"""Formats plans, reasons and audits as text for a terminal."""

import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from mining.outlook import TermsLeft
from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.audit.report import Audit, Mean, Progress
from studyplanner.curriculum.describe import credits_text, join_words, number
from studyplanner.curriculum.explain import Alternative, Reason
from studyplanner.curriculum.explain.area_names import area_names, assumption_text, explaining_areas
from studyplanner.curriculum.explain.needed_seasons import needed_seasons
from studyplanner.curriculum.explain.unlisted import unlisted_text
from studyplanner.curriculum.explain.what_else.slot_names import slot_names
from studyplanner.curriculum.plan import Criterion, Plan, Request, Term
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.management.week_text import WeekText
from studyplanner.plans.asking.dates import Dates, season_name

WIDTH = 100
_NOT_ENOUGH = "This plan obeys the other rules, but does not earn the degree: the average is out of reach."
CRITERIA: Mapping[Criterion, str] = {
    "terms": "fewest terms",
    "credits": "fewest credits",
    "shortfall": "least shortfall",
    "peak": "lowest peak",
    "pace": "usual pace",
    "oddness": "least oddness",
    "drift": "least drift",
}


def plan_text(request: Request, plan: Plan, *, is_near: bool = False) -> str:
    return "\n".join(
        [
            _programme_title(request.programme),
            "",
            *_out_of_reach_lines(plan),
            *_outcome_lines(request, plan, is_near),
        ]
    )


def outlook_text(left: TermsLeft) -> str:
    low, high = left.interval
    return f"Terms that students with a like record still needed: {left.terms} ({low} to {high} for 8 in 10)."


def _programme_title(programme: Programme) -> str:
    return " + ".join(member.name for member in programme.members)


def reasons_text(programme: Programme, reasons: Iterable[Reason]) -> str:
    lines = ["Reasons"]
    for reason in reasons:
        lines += ["", f"{programme.by_code[reason.course].title} (term {reason.term})"]
        lines += [_bullet_item(sentence) for sentence in _reason_sentences(programme, reason)]
    return "\n".join(lines)


def alternatives_text(request: Request, alternatives: Sequence[Alternative]) -> str:
    lines = []
    for place, alternative in enumerate(alternatives, 1):
        lines += [f"Alternative {place}: {alternative.title}", *map(_bullet_item, alternative.trades), ""]
        lines += _term_table_lines(request, alternative.plan, _planned_retakes(request, alternative.plan))
    return "\n".join(lines).rstrip() or "No plan that really differs was found."


def audit_text(request: Request, audit: Audit) -> str:
    programme = request.programme
    plan, short = audit.as_plan(), {mean.area: mean.needed for mean in audit.means if mean.short}
    lines = [
        _programme_title(programme),
        "",
        *_out_of_reach_lines(plan),
        *_term_table_lines(request, plan, audit.retakes),
        "Requirements",
    ]
    for progress in audit.progress:
        lines += _area_progress_lines(programme, progress, short, depth=1)
    if audit.means:
        lines += ["", "Average grades", *map(_average_line, audit.means)]
    lines += ["", *_remark_lines(programme, plan)][:-1]
    if audit.valid:
        verdict = "The plan obeys every rule" + (", if its assumptions hold." if audit.assumptions else ".")
        return "\n".join([*lines, "", _NOT_ENOUGH if _out_of_reach_lines(plan) else verdict])
    broken = [_bullet_item(violation.text) for violation in audit.violations]
    return "\n".join([*lines, "", "The plan is not valid:", *broken])


def _outcome_lines(request: Request, plan: Plan, is_near: bool) -> Iterator[str]:
    programme = request.programme
    if plan.status == "impossible":
        yield "No plan exists. These cannot all hold:"
        yield from (_bullet_item(clash.text) for clash in plan.conflict)
        if plan.fixes:
            yield from ("", "Any one of these changes gives a plan:")
            yield from (_bullet_item(f"{fix.text} (terms: {fix.terms})") for fix in plan.fixes)
        if plan.timed_out:
            yield from ("", *_unfinished_search_lines(request, plan))
    elif plan.score is None:
        yield "Time ran out before a plan was found. There may be one: try a longer --time-limit."
    else:
        yield from _term_table_lines(request, plan, _planned_retakes(request, plan))
        yield from () if plan.terms else ["Nothing is left to take.", ""]
        yield from _remark_lines(programme, plan)
        score = plan.score
        yield (
            f"Terms: {score.terms}   Credits: {number(score.credits)}   "
            f"Shortfall: {number(score.shortfall)}   Peak: {number(score.peak)}"
        )
        yield f"{_proof_status_text(plan)} ({plan.seconds:.2f} s)"
        if unlisted := unlisted_text(programme, request.student, plan):
            yield textwrap.fill(unlisted, WIDTH)
        elif plan.fewest_terms is not None and plan.fewest_terms < score.terms:
            how = "--goal recommended, without --near" if is_near else "--goal recommended"
            yield f"With heavier terms, {plan.fewest_terms} would do: {how}."
        if _out_of_reach_lines(plan):
            if request.goal != "typical":
                yield "--goal typical adds courses for the average, where it can."
            yield _NOT_ENOUGH


def _out_of_reach_lines(plan: Plan) -> list[str]:
    heading = "NOT ENOUGH TO GRADUATE. No grades in these courses give the average that is needed:"
    return _bullet_list(heading, (one.text for one in plan.assumptions if one.out_of_reach))


def _bullet_list(heading: str, texts: Iterable[str]) -> list[str]:
    items = list(map(_bullet_item, texts))
    return [heading, *items, ""] if items else []


def _planned_retakes(request: Request, plan: Plan) -> Collection[tuple[str, int]]:
    return Auditor(request).audit(plan.schedule, plan.areas).retakes


def _remark_lines(programme: Programme, plan: Plan) -> Iterator[str]:
    for added in programme.added:
        twice = (programme.by_code[code].title for code in plan.counted_twice.get(added.code, ()))
        yield from _bullet_list(f"Counted twice, also for {added.name}:", twice)
    names = area_names(programme)
    for area in (area for area in programme.areas() if area.name in plan.open_choices):
        yield f"Still to choose, as specialisation in the student file: {names[area.name]}"
        for name in (part.name for part in area.parts):
            yield _bullet_item(name if names[name] == name else f"{name} ({names[name]})")
        yield ""
    texts = (assumption_text(programme, one.text) for one in plan.assumptions if not one.out_of_reach)
    yield from _bullet_list("This plan assumes:", texts)


def _unfinished_search_lines(request: Request, plan: Plan) -> Iterator[str]:
    more = "more" if plan.fixes else "some"
    yield f"Time ran out in the search for fixes. There may be {more}: try a longer --time-limit."
    if not plan.fixes and (needs := needed_seasons(request.programme, request.student)):
        seasons = join_words([need.season for need in needs])
        yield f"Use the {seasons} term to begin with: name it under `extra_seasons` in a --student file."


def _proof_status_text(plan: Plan) -> str:
    proved = join_words([CRITERIA[criterion] for criterion in plan.proved])
    if plan.status == "optimal" and plan.timed_out:
        return f"Proved optimal: {proved}. Time ran out in the choice among equally good plans."
    if plan.status == "optimal":
        return f"Proved optimal: {proved}."
    if not plan.timed_out:
        return f"Valid. Proved: {proved or 'nothing else'}."
    return f"Valid, but time ran out. Proved so far: {proved or 'nothing else'}."


def _term_table_lines(request: Request, plan: Plan, retakes: Collection[tuple[str, int]]) -> Iterator[str]:
    programme, weeks = request.programme, WeekText(request, plan)
    courses, homes = programme.by_code, _areas_by_course(programme, plan)
    slots = {code: f"[{name}]" for code, name in slot_names(programme, plan).items()}
    titles = {code: slots.get(code, courses[code].title) for term in plan.terms for code in term.courses}
    width = max(map(len, titles.values()), default=0)
    for place, term in enumerate(plan.terms, 1):
        if term.season in programme.optional_seasons and not term.courses:
            continue
        yield f"Term {place}, {_term_name(programme, term)}: {credits_text(term.credits)}"
        for code in term.courses:
            note = f"your choice, such as {courses[code].title}" if code in slots else homes.get(code, "")
            if (code, place) in retakes:
                note = "retake, earns no further credits"
            size = term.sizes.get(code, courses[code].credits)
            yield f"  {titles[code]:<{width}}  {number(size):>4}  {note}".rstrip()
            yield from (f"      {line}" for line in weeks.sections(place, code))
        for code in term.continuing:
            yield f"  {titles.get(code, courses[code].title)} (continued)"
            yield from (f"      {line}" for line in weeks.sections(place, code))
        yield from map(_bullet_item, weeks.guess(place))
        yield ""


def _term_name(programme: Programme, term: Term) -> str:
    if term.year is None:
        return season_name(term.season)
    return Dates.of(programme, Student(start=term.season, year=term.year)).name(1)


def _areas_by_course(programme: Programme, plan: Plan) -> dict[str, str]:
    names, planned = area_names(programme), (code for codes in plan.schedule for code in codes)
    homes = explaining_areas(programme, plan.areas, planned) if len(plan.areas) > 1 else {}
    return {code: "; ".join(dict.fromkeys(names[area.name] for area in own)) for code, own in homes.items()}


def _reason_sentences(programme: Programme, reason: Reason) -> Iterator[str]:
    yield from (note.text for note in (*reason.why, *reason.waits_for))
    yield from filter(None, [reason.placed])
    for advice in reason.advice:
        yield f"Advice {'met' if advice.met else 'missed'}: {advice.text}. {advice.evidence}".rstrip()
    if reason.movable_to:
        yield f"Can move to term {_terms_text(reason.movable_to)}"
    if with_others := [term for term in reason.reachable_terms if term not in reason.movable_to]:
        yield f"Can move to term {_terms_text(with_others)} if other courses move too"
    if reason.critical:
        yield "Cannot slip without delaying graduation"
    if reason.replacements:
        titles = join_words([programme.by_code[code].title for code in reason.replacements], "or", limit=4)
        yield f"{'A free choice: could' if reason.free_choice else 'Could'} be replaced by {titles}"


def _area_progress_lines(
    programme: Programme, progress: Progress, short: Mapping[str, str], depth: int
) -> Iterator[str]:
    """Yields the lines of an area and its parts. `short` has each minimum average that is not yet reached."""
    if progress.chosen:
        conditions = [f"its average reaches {short[progress.name]}"] if progress.name in short else []
        conditions += ["an advisor confirms it"] if progress.check else []
        met = f"met, if {join_words(conditions)}" if conditions else "met"
        indent, state = "  " * depth, met if progress.met else progress.missing
        yield f"{indent}{progress.name}, {credits_text(progress.credits)}: {state}"
        for code, condition in (one for one in progress.not_counted if one[1] not in state):
            yield f"{indent}  Not counted: your result in {programme.by_code[code].title}. {condition}"
        for part in progress.parts:
            yield from _area_progress_lines(programme, part, short, depth + 1)


def _average_line(mean: Mean) -> str:
    verdict = f", {'short of' if mean.short else 'which meets'} the minimum of {mean.needed}"
    return f"  {mean.area or 'Overall'}: {mean.value}{verdict if mean.needed else ''}{' so far' * mean.short}"


def _terms_text(terms: Iterable[int]) -> str:
    return join_words([str(term) for term in terms], "or")


def _bullet_item(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="  - ", subsequent_indent="    ")
