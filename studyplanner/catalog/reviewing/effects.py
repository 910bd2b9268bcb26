"""What publishing a draft would do to each programme, its new students and those who are enrolled."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from hashlib import sha256

from django.utils.translation import gettext as _

from mining import privacy
from studyplanner.catalog import hooks, store
from studyplanner.catalog.browsing.outline import ProgrammeOutline
from studyplanner.catalog.drafting.diff import changes
from studyplanner.catalog.drafting.editors import AffectedProgramme, DraftEditor
from studyplanner.catalog.models import Programme
from studyplanner.catalog.problems import problem_text
from studyplanner.catalog.reviewing.comparison import RulesComparison, StudentImpact, Verdict, verdict_of
from studyplanner.catalog.reviewing.diff_text import change_summary
from studyplanner.catalog.reviewing.newcomer import (
    SEARCH_SECONDS,
    Cancelled,
    Feasibility,
    MinorCheck,
    outlook_from,
    plan_for_new_student,
)
from studyplanner.catalog.reviewing.warnings import new_warnings, season_notes
from studyplanner.curriculum.explain import slot_title
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.search import propose
from studyplanner.diagnostics import InputError

Progress = Callable[[float, str], None]
_WORST_FIRST = ("unreadable", "never", "later", "stuck", "undecided", "mended", "sooner", "new", "same")
_VERDICTS: tuple[Verdict, ...] = ("unreadable", "never", "later", "sooner", "stuck", "undecided", "same")


def inputs_digest(editor: DraftEditor) -> str:
    """Returns a hash that changes with the students and the advice that the effects depend on."""
    return sha256(ascii([stamp(editor.concerned) for stamp in hooks.stamps]).encode()).hexdigest()


def becomes_impossible(effect: Data) -> bool:
    """Tells whether the draft makes the programme impossible for someone who could finish it before."""
    rows = (row for cohort in effect["cohorts"] for row in cohort["rows"])
    return any(each["verdict"] in ("unreadable", "never") for each in (effect, *rows))


def effects_of(editor: DraftEditor, progress: Progress, cancelled: Cancelled = None) -> Iterator[Data]:
    """Yields all effects found so far whenever there are new ones. The last value is marked `complete`.

    A catalogue's programmes take a while, so those that list a changed course come first.
    """
    progress(0, _("Reading the rules…"))
    changed = {change.key for change in editor.changes}
    affected = list(editor.affected())
    new_students = _NewStudents(editor, affected, cancelled)
    affected.sort(key=lambda each: not _lists_any(each.before, changed))
    found: list[Data] = []
    for done, each in enumerate(affected):

        def part(fraction: float, message: str, done: int = done) -> None:
            whole = _("Programme %(number)d of %(count)d") % {"number": done + 1, "count": len(affected)}
            progress((done + fraction) / len(affected), whole if len(affected) > 1 else message)

        part(0, _("Planning for a new student…"))
        entry = new_students.effect(each)
        if not editor.is_catalogue:
            yield {"programmes": [entry], "complete": False}
        entry["cohorts"] = _effects_on_students(each, part, cancelled)
        moved = any(row["verdict"] not in ("same", "stuck") for c in entry["cohorts"] for row in c["rows"])
        entry["notable"] = bool(entry["verdict"] != "same" or entry["warnings"] or moved)
        found = sorted([*found, entry], key=lambda one: _WORST_FIRST.index(one["verdict"]))
        if entry["notable"] and len(found) < len(affected):
            yield {"programmes": found, "complete": False}
    yield {"programmes": found, "complete": True}


def _lists_any(rules: Regulations | None, codes: set[str]) -> bool:
    return rules is None or any(not codes.isdisjoint(area.courses) for area in rules.areas())


class _NewStudents:
    """Works out what a draft does to the new students of each programme that it affects."""

    def __init__(self, editor: DraftEditor, affected: list[AffectedProgramme], cancelled: Cancelled) -> None:
        self.cancelled, self.with_plans = cancelled, not editor.is_catalogue
        if editor.is_catalogue:
            current = [each for each in affected if each.programme is None or each.programme.current]
            self.minors_before = MinorCheck(_standalone_degrees(each.before for each in current), cancelled)
            self.minors_after = MinorCheck(_standalone_degrees(each.after for each in current), cancelled)
        else:
            name = editor.rules.catalogue.name if editor.rules.catalogue else ""
            degrees = Programme.objects.filter(catalogue__name=name, current=True, stands_alone=True)
            others = map(store.regulations, degrees.exclude(code=editor.rules.code))
            self.minors_before = self.minors_after = MinorCheck(others, cancelled)

    def effect(self, affected: AffectedProgramme) -> Data:
        programme, before, after = affected.programme, affected.before, affected.after
        entry: Data = {"id": programme and programme.pk, "warnings": [], "cohorts": [], "verdict": "same"}
        if isinstance(after, InputError):
            problems = [problem_text(each, before) for each in after.problems]
            entry["name"] = str(programme or after.source)
            return entry | {"verdict": "unreadable", "warnings": problems}
        entry["name"] = f"{after.name} ({after.version})" if after.version else after.name
        differing = changes(before, after) if before else []
        if programme and programme.version == after.version:
            entry["warnings"] = [text for find in hooks.side_effects for text in find(programme, after)]
        if before and not self.with_plans and not any(c.binds or "usual_term" in c.values for c in differing):
            return entry
        changed = frozenset(change.key for change in differing if change.kind == "course")
        concerned = changed.intersection(ProgrammeOutline(after).relevant) if after.catalogue else changed
        warnings = new_warnings(before, after, concerned)
        entry["warnings"] += [*(season_notes(before, after) if before else ()), *warnings]
        if before and before.seasons and not after.seasons:
            text = _("Without seasons, it can no longer be planned as a degree, but only added to another.")
            entry |= {"verdict": "never", "after": {"outlook": asdict(Feasibility("error", text))}}
        elif after.seasons and after.courses and after.requirements:
            closely = self.with_plans or bool(concerned) or any(c.kind != "course" for c in differing)
            earlier = before if before and before.seasons else None
            entry |= self._for_a_degree(programme, earlier, after, closely=closely, why=not warnings)
        elif after.courses and after.requirements:
            entry |= self._for_a_minor(before, after)
        return entry

    def _for_a_minor(self, before: Regulations | None, after: Regulations) -> Data:
        new, old = self.minors_after.outlook(after), self.minors_before.outlook(before) if before else None
        was = old.tone if old else None
        verdict = {
            "info": "undecided",
            "error": "stuck" if was == "error" else "never",
            "success": "new" if was is None else "mended" if was == "error" else "same",
        }[new.tone]
        sides = {"before": old, "after": new}
        found = {name: {"outlook": asdict(side)} for name, side in sides.items() if side}
        return found | {"verdict": verdict}

    def _for_a_degree(
        self, row: Programme | None, before: Regulations | None, after: Regulations, closely: bool, why: bool
    ) -> Data:
        """Compares a new student's plans before and after. Unless `closely`, it only asks if one exists.

        `why` asks for the conflict of an impossible degree, which a warning usually states better.
        """
        new = plan_for_new_student(after, fewest_terms=closely, cancelled=self.cancelled)
        if before and not closely and new[1].score and not new[0].student.extra_seasons:
            return {}
        old = plan_for_new_student(before, fewest_terms=closely, cancelled=self.cancelled) if before else None
        verdict: str = "never" if new[1].status == "impossible" else "new"
        both_finish = bool(old and old[1].score and new[1].score)
        if old and both_finish and old[0].student.extra_seasons != new[0].student.extra_seasons:
            verdict = "later" if new[0].student.extra_seasons else "sooner"
        elif old and old[1].status == "impossible" and new[1].score:
            verdict = "mended"
        elif old:
            verdict = verdict_of(old[1], new[1], old[0].programme.seasons, after.seasons)
            verdict = "same" if both_finish and not closely else verdict
        sides = {"before": old, "after": new}
        found: Data = {
            name: {"outlook": asdict(outlook_from(*side, self.cancelled, why=why and side is new))}
            for name, side in sides.items()
            if side
        }
        if self.with_plans:
            near = None
            for name, side in sides.items():
                if side and side[1].score:
                    # The plan shown must be as short as the shortest, since the page states that length.
                    student = replace(side[0].student, max_terms=len(side[1].terms) or 1)
                    request = hooks.with_published_advice(
                        row, replace(side[0], student=student, goal="typical")
                    )
                    plan = propose(request, time_limit=SEARCH_SECONDS, cancelled=self.cancelled, near=near)
                    plan = plan if plan.score and len(plan.terms) == len(side[1].terms) else side[1]
                    found[name]["terms"] = _plan_terms_data(request, plan)
                    near = tuple(tuple(c for c in codes if c in after.by_code) for codes in plan.schedule)
            _mark_moves(*(found.get(name, {}).get("terms") for name in sides))
        return found | {"verdict": verdict}


def _standalone_degrees(programmes: Iterable[object]) -> list[Regulations]:
    return [rules for rules in programmes if isinstance(rules, Regulations) and rules.seasons]


def _plan_terms_data(request: Request, plan: Plan) -> list[Data]:
    rules = request.programme
    return [
        {
            "season": term.season,
            "credits": float(term.credits),
            "courses": [
                {"title": slot_title(rules, plan, code) if code in term.open else rules.by_code[code].title}
                for code in term.courses
            ],
        }
        for term in plan.terms
        if term.courses or term.continuing or term.season not in rules.optional_seasons
    ]


def _mark_moves(old: list[Data] | None, new: list[Data] | None) -> None:
    for own, other in ((old, new), (new, old)) if old and new else ():
        places = {(at, course["title"]) for at, term in enumerate(other) for course in term["courses"]}
        for at, term in enumerate(own):
            for course in term["courses"]:
                course["moved"] = (at, course["title"]) not in places


def _effects_on_students(affected: AffectedProgramme, progress: Progress, cancelled: Cancelled) -> list[Data]:
    programme, before, after = affected.programme, affected.before, affected.after
    if not (programme and before) or isinstance(after, InputError):
        return []
    if not (cohorts := [cohort for find in hooks.cohorts if (cohort := find(programme)).members]):
        return []
    comparison = RulesComparison(before, after, cancelled)
    total, done, found = sum(len(cohort.members) for cohort in cohorts), 0, []
    for cohort in cohorts:
        outcomes = []
        for enrolled in cohort.members:
            progress(done / total, _("Planning for the enrolled students…"))
            outcomes.append(comparison.outcome(enrolled))
            done += 1
        found.append(_cohort_figures(cohort, outcomes, comparison))
    return found


def _cohort_figures(
    cohort: hooks.Cohort, outcomes: Sequence[StudentImpact], comparison: RulesComparison
) -> Data:
    """Counts a cohort's verdicts. Totals and partial counts are rounded, so subtraction reveals nobody."""

    def figure(count: int, *, exact: bool) -> str:
        if not cohort.confidential or (exact and count >= privacy.MIN_STUDENTS):
            return str(count)
        rounded = privacy.count(count)
        return _("about %d") % rounded if rounded else _("fewer than %d") % privacy.MIN_STUDENTS

    too_few = cohort.confidential and len(outcomes) < privacy.MIN_STUDENTS
    rows = []
    for verdict in () if too_few else _VERDICTS:
        if own := [outcome for outcome in outcomes if outcome.verdict == verdict]:
            explained = own if verdict in ("never", "later", "sooner") else []
            causes = Counter(at for outcome in explained for at in outcome.causes or (None,))
            named = [
                {
                    "text": _("Changes of which none could be singled out")
                    if at is None
                    else change_summary(comparison.changes[at]),
                    "count": figure(count, exact=count == len(own)),
                }
                for at, count in causes.most_common()
            ]
            rows.append(
                {"verdict": verdict, "count": figure(len(own), exact=verdict != "same"), "causes": named}
            )
    unharmed = bool(rows) and all(row["verdict"] in ("sooner", "stuck", "same") for row in rows)
    return {
        "title": cohort.title,
        "unharmed": unharmed,
        "count": figure(len(outcomes), exact=False),
        "rows": rows,
    }
