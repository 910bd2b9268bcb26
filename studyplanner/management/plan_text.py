"""Plans, reasons and audits as text for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

from studyplanner.curriculum.audit.report import Audit, Progress
from studyplanner.curriculum.describe import credits_text, join_words, number
from studyplanner.curriculum.explain import Alternative, Reason
from studyplanner.curriculum.plan import Criterion, Plan, Term
from studyplanner.curriculum.programme import Programme

WIDTH = 100
CRITERIA: Mapping[Criterion, str] = {
    "terms": "fewest terms",
    "credits": "fewest credits",
    "shortfall": "least shortfall",
    "peak": "lowest peak",
}


def plan_text(programme: Programme, plan: Plan) -> str:
    return "\n".join([programme.name, "", *_outcome(programme, plan)])


def reasons_text(programme: Programme, reasons: Iterable[Reason]) -> str:
    lines = ["Reasons"]
    for reason in reasons:
        lines += ["", f"{programme.by_code[reason.course].title} (term {reason.term})"]
        lines += [_item(sentence) for sentence in _sentences(programme, reason)]
    return "\n".join(lines)


def alternatives_text(programme: Programme, alternatives: Sequence[Alternative]) -> str:
    blocks = [
        "\n".join(
            [
                f"Alternative {place}: {alternative.title}",
                *map(_item, alternative.trades),
                "",
                *_table(programme, alternative.plan.terms, alternative.plan.areas),
            ]
        ).rstrip()
        for place, alternative in enumerate(alternatives, 1)
    ]
    return "\n\n".join(blocks) or "No plan that really differs was found."


def audit_text(programme: Programme, audit: Audit) -> str:
    lines = [programme.name, "", *_table(programme, audit.terms, audit.areas), "Requirements"]
    for progress in audit.progress:
        lines += _progress(progress, depth=1)
    if audit.valid:
        return "\n".join([*lines, "", "The plan obeys every rule."])
    broken = [_item(violation.text) for violation in audit.violations]
    return "\n".join([*lines, "", "The plan is not valid:", *broken])


def _outcome(programme: Programme, plan: Plan) -> Iterator[str]:
    if plan.status == "impossible":
        yield "No plan exists. These cannot all hold:"
        yield from (_item(clash.text) for clash in plan.conflict)
        if plan.fixes:
            yield from ("", "Any one of these changes gives a plan:")
            yield from (_item(f"{fix.text} (terms: {fix.terms})") for fix in plan.fixes)
    elif plan.score is None:
        yield "Time ran out before a plan was found. There may be one: try a longer --time-limit."
    else:
        yield from (
            _table(programme, plan.terms, plan.areas) if plan.terms else ["Nothing is left to take.", ""]
        )
        score = plan.score
        yield (
            f"Terms: {score.terms}   Credits: {number(score.credits)}   "
            f"Shortfall: {number(score.shortfall)}   Peak: {number(score.peak)}"
        )
        yield f"{_proof(plan)} ({plan.seconds:.2f} s)"


def _proof(plan: Plan) -> str:
    proved = join_words([CRITERIA[criterion] for criterion in plan.proved])
    if plan.status == "optimal":
        return f"Proved optimal: {proved}."
    return f"Valid, but time ran out. Proved so far: {proved or 'nothing else'}."


def _table(programme: Programme, terms: Sequence[Term], areas: Mapping[str, Sequence[str]]) -> Iterator[str]:
    counting = [area.name for area in programme.areas() if not area.shared] if len(areas) > 1 else []
    home = {code: name for name in counting for code in areas.get(name, ())}
    courses = programme.by_code
    width = max((len(courses[code].title) for term in terms for code in term.courses), default=0)
    for place, term in enumerate(terms, 1):
        when = " ".join(str(part) for part in (term.season, term.year) if part)
        yield f"Term {place}, {when}: {credits_text(term.credits)}"
        for code in term.courses:
            course = courses[code]
            yield f"  {course.title:<{width}}  {number(course.credits):>4}  {home.get(code, '')}".rstrip()
        yield from (f"  {courses[code].title} (continued)" for code in term.continuing)
        yield ""


def _sentences(programme: Programme, reason: Reason) -> Iterator[str]:
    yield from (note.text for note in (*reason.why, *reason.waits_for))
    for tip in reason.advice:
        yield f"Advice {'met' if tip.met else 'missed'}: {tip.text}. {tip.evidence}".rstrip()
    if reason.movable_to:
        yield f"Can move to term {_either(reason.movable_to)}"
    if with_others := [term for term in reason.reachable_terms if term not in reason.movable_to]:
        yield f"Can move to term {_either(with_others)} if other courses move too"
    if reason.critical:
        yield "Cannot slip without delaying graduation"
    if reason.replacements:
        titles = join_words([programme.by_code[code].title for code in reason.replacements], "or", limit=4)
        yield f"{'A free choice: could' if reason.free_choice else 'Could'} be replaced by {titles}"


def _progress(progress: Progress, depth: int) -> Iterator[str]:
    if progress.chosen:
        state = "met" if progress.met else progress.missing
        yield f"{'  ' * depth}{progress.name}, {credits_text(progress.credits)}: {state}"
        for part in progress.parts:
            yield from _progress(part, depth + 1)


def _either(terms: Iterable[int]) -> str:
    return join_words([str(term) for term in terms], "or")


def _item(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="  - ", subsequent_indent="    ")
