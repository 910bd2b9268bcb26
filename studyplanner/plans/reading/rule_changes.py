"""Checks a saved plan against today's rules and timetables, if it was made with others."""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from uuid import UUID

from django.utils.translation import gettext as _

from studyplanner.catalog.grading import without_graded_ceilings
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.audit import Audit, audit
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import describe_value
from studyplanner.curriculum.explain.schedules import Run
from studyplanner.curriculum.fitting import TermMap, fit_to_seasons, without_unknown_entries
from studyplanner.curriculum.formats import programme_to_data, student_from_data, student_to_data
from studyplanner.curriculum.keys import keys_of
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import (
    added_programmes,
    combined_rules,
    misfit_text,
    rules_of,
    rules_today,
    snapshot_ids,
)
from studyplanner.plans.asking.sections import ArrangedWeek, TermSection, blamed_courses, is_week_fault
from studyplanner.plans.asking.weeks import arrange_weeks
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.term_names import violation_text
from studyplanner.plans.reading.week_changes import newly_full, same_times, timetable_changes

_HINTS = {
    key.in_files for each in (Regulations, Course) for key in keys_of(each).values() if key.role == "hint"
}
NON_RULE_KEYS = frozenset({"format", *_HINTS} - {"code", "standard_terms"})
"""Keys that no verdict depends on. `code` and `standard_terms` stay because stored digests have them."""


@dataclass(frozen=True)
class RuleChange:
    broken: list[str]
    """The rules that the plan breaks today, and did not break when it was made."""
    of_rules: bool = True
    of_timetables: bool = False
    moved: Sequence[str] = ()
    """Sentences on harmless changes to the plan's weeks, and on the pins that replanning would drop."""
    terms: Collection[int] = ()
    """The terms whose weeks today's timetables change."""
    of_times: bool = False
    """Whether any course's times have changed in a term with a timetable, so other plans may exist."""
    matters: bool = True
    """False if only timetables have changed, and in nothing that the student attends."""


def rule_change(
    programme: Programme,
    variant: Variant,
    student: Student,
    then: Audit | None,
    slots: Mapping[Run, str],
    weeks: Mapping[int, ArrangedWeek],
    *,
    gradeless: bool,
) -> RuleChange | None:
    """Returns what has changed. None if the rules and the plan's timetables differ at most in wording."""
    added, old = added_programmes(variant), rules_of(variant)
    own = variant.snapshot_id, tuple(variant.added)
    today = programme.snapshot_id, tuple(snapshot_ids(added))
    try:
        of_rules = today != own and _whole_digest(*today) != _whole_digest(*own)
        rules = rules_today(programme, added)
        dated = Dates.of(old, student).starting(student) if rules.timetables else student
        dated = fit_to_seasons(dated, old, rules)
        terms = range(1, (len(then.terms) if then else student.max_terms) + 1)
        before, now = Calendar(old, student), Calendar(rules, dated)
        of_timetables = rules is not old and any(before.timetable(at) != now.timetable(at) for at in terms)
        if not (of_rules or of_timetables):
            return None
        of_times = of_timetables and not same_times(before, now, terms)
        matters = of_rules or dated != student
        mapped, name = TermMap(old.seasons, rules.seasons, student.start), Dates.of(old, student).name
        unpinned = [
            _("Replanning drops your pin of %(course)s in %(term)s.")
            % {"course": slots.get((code, term)) or old.by_code[code].title, "term": name(term)}
            for code, term in student.pinned.items()
            if not (mapped.is_same or term in mapped.places)
        ]
        if then is None:
            return RuleChange([], of_rules, of_timetables, unpinned, (), of_times, matters or of_times)
        rules = without_graded_ceilings(rules) if gradeless else rules
        request = Request(
            rules, student_from_data(student_to_data(without_unknown_entries(dated, rules), rules), rules)
        )
        left = tuple(tuple(filter(rules.by_code.__contains__, each)) for each in mapped.relaid(then.schedule))
        broken = [
            _("%(term)s is no longer a term of this programme.") % {"term": name(term)}
            for term, codes in enumerate(then.schedule, 1)
            if codes and term not in mapped.places
        ]
        broken += _newly_broken_rules(old, request, student, then, left, slots)
        moved = (
            list(_timetable_change_texts(request, left, weeks, slots))
            if of_timetables and mapped.is_same
            else []
        )
        texts, changed = [text for _term, text in moved], {term for term, _text in moved}
        matters = matters or bool(broken or moved)
        return RuleChange(broken, of_rules, of_timetables, texts + unpinned, changed, of_times, matters)
    except InputError as error:
        return RuleChange([misfit_text(problem, old) for problem in error.problems])


def rules_digest(rules: Regulations, codes: Collection[str] | None = None) -> str:
    """Returns a digest of all rules or, with `codes`, of the programmes' own and those courses' rules."""
    courses = sorted((c for c in rules.courses if codes is None or c.code in codes), key=lambda c: c.code)
    members = (replace(rules, courses=tuple(courses)), *rules.added)
    files = [programme_to_data(replace(member, catalogue=None)) for member in members]
    bare = [
        _rule_keys_only(file) | {"courses": list(map(_rule_keys_only, file["courses"]))} for file in files
    ]
    return hashlib.sha256(json.dumps(bare, sort_keys=True).encode()).hexdigest()


@lru_cache(maxsize=256)
def _whole_digest(first: UUID, added: tuple[str, ...]) -> str:
    return rules_digest(combined_rules(first, added))


def _rule_keys_only(data: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in data.items() if key not in NON_RULE_KEYS}


def _newly_broken_rules(
    old: Regulations, today: Request, student: Student, then: Audit, left: Schedule, slots: Mapping[Run, str]
) -> Iterator[str]:
    schedule, rules = then.schedule, today.programme
    stand_ins = {code: slot for (code, _term), slot in slots.items()}

    def told(text: str, code: str | None) -> str:
        note = _("%(fault)s It was only the likely course for %(slot)s.")
        return note % {"fault": text, "slot": stand_ins[code]} if code in stand_ins else text

    passed = (attempt.course for attempt in student.passes)
    for code in dict.fromkeys((*passed, *(code for codes in schedule for code in codes))):
        if code not in rules.by_code:
            gone = _("%(course)s is no longer in the programme.") % {"course": old.by_code[code].title}
            yield told(gone, code)
    dates = Dates.of(rules, today.student)
    for violation in audit(today, left).violations:
        if violation in then.violations:
            continue
        text, about = violation_text(violation, dates, today.student), violation.course
        if violation.term and is_week_fault(violation):
            text = f"{dates.name(violation.term)}: {text}"
        if is_week_fault(violation) and (hidden := stand_ins.keys() & blamed_courses(violation)):
            note = _("%(fault)s %(course)s was only the likely course for %(slot)s.")
            yield note % {
                "fault": text,
                "course": old.by_code[min(hidden)].title,
                "slot": stand_ins[min(hidden)],
            }
        else:
            yield told(text, about)


def _timetable_change_texts(
    today: Request, schedule: Schedule, then: Mapping[int, ArrangedWeek], slots: Mapping[Run, str]
) -> Iterator[tuple[int, str]]:
    rules, dates = today.programme, Dates.of(today.programme, today.student)
    attended = [
        TermSection(dates.position(term), name, name in each.chosen)
        for term, each in then.items()
        for name in each.names
        if (name.course, term) not in slots
    ]
    now = arrange_weeks(today, schedule, attended, are_choices_firm=False)
    for term in sorted({*then, *now}):
        before, hidden = then[term].week if term in then else None, {code for code, at in slots if at == term}
        if term not in now:
            yield term, _("%(term)s no longer has a timetable.") % {"term": dates.name(term)}
            continue
        if before is None:
            yield term, _("%(term)s now has a timetable.") % {"term": dates.name(term)}
        texts = list(timetable_changes(rules, before, now[term].week, hidden))
        for name in newly_full(before, now[term].week, hidden) if before else ():
            if not (term == 1 and name in today.student.sections):
                texts += [_("Now full: %(section)s.") % {"section": describe_value(rules, "section", name)}]
        yield from ((term, f"{dates.name(term)}: {text}") for text in texts)
