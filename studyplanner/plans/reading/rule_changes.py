"""How a saved plan fares under today's rules, where they are not those that it was made with."""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from uuid import UUID

from django.utils.translation import gettext as _

from studyplanner.catalog.grading import without_graded_ceilings
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.audit import Audit, audit
from studyplanner.curriculum.explain.schedules import Run
from studyplanner.curriculum.fitting import fitted
from studyplanner.curriculum.formats import programme_to_data, student_from_data, student_to_data
from studyplanner.curriculum.keys import keys_of
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import added_programmes, combined, misfit_text, rules_of, snapshot_ids
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.term_names import violation_text

_HINTS = {
    key.in_files for each in (Regulations, Course) for key in keys_of(each).values() if key.role == "hint"
}
NO_RULES = frozenset({"format", *_HINTS} - {"code", "standard_terms"})
"""The keys of a programme and of a course that no verdict depends on. Stored digests have those two."""


@dataclass(frozen=True)
class RuleChange:
    broken: list[str]
    """What the plan breaks today, and did not break then."""


def rule_change(
    programme: Programme,
    variant: Variant,
    student: Student,
    then: Audit | None,
    slots: Mapping[Run, str],
    *,
    gradeless: bool,
) -> RuleChange | None:
    """None while the rules say the same, in whatever words."""
    own = variant.snapshot_id, tuple(variant.added)
    today = programme.snapshot_id, tuple(snapshot_ids(added_programmes(variant)))
    try:
        if today == own or _whole_digest(*today) == _whole_digest(*own):
            return None
        rules = without_graded_ceilings(combined(*today)) if gradeless else combined(*today)
        broken = _broken(rules_of(variant), rules, student, then, slots) if then else ()
        return RuleChange(list(broken))
    except InputError as error:
        return RuleChange([misfit_text(problem, rules_of(variant)) for problem in error.problems])


def rules_digest(rules: Regulations, codes: Collection[str] | None = None) -> str:
    """Changes with any rule, or with any rule of the programmes themselves and of these courses."""
    courses = sorted((c for c in rules.courses if codes is None or c.code in codes), key=lambda c: c.code)
    members = (replace(rules, courses=tuple(courses)), *rules.added)
    files = [programme_to_data(replace(member, catalogue=None)) for member in members]
    bare = [_rules_in(file) | {"courses": list(map(_rules_in, file["courses"]))} for file in files]
    return hashlib.sha256(json.dumps(bare, sort_keys=True).encode()).hexdigest()


@lru_cache(maxsize=256)
def _whole_digest(first: UUID, added: tuple[str, ...]) -> str:
    return rules_digest(combined(first, added))


def _rules_in(data: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in data.items() if key not in NO_RULES}


def _broken(
    old: Regulations, rules: Regulations, student: Student, then: Audit, slots: Mapping[Run, str]
) -> Iterator[str]:
    schedule = then.schedule
    stand_ins = {code: slot for (code, _term), slot in slots.items()}

    def told(text: str, code: str | None) -> str:
        note = _("%(fault)s It only stood in for your choice in %(slot)s.")
        return note % {"fault": text, "slot": stand_ins[code]} if code in stand_ins else text

    passed = (attempt.course for attempt in student.passes)
    for code in dict.fromkeys((*passed, *(code for codes in schedule for code in codes))):
        if code not in rules.by_code:
            gone = _("%(course)s is no longer in the programme.") % {"course": old.by_code[code].title}
            yield told(gone, code)
    student = student_from_data(student_to_data(fitted(student, rules), rules), rules)
    left = tuple(tuple(filter(rules.by_code.__contains__, codes)) for codes in schedule)
    for violation in audit(Request(rules, student), left).violations:
        if violation not in then.violations:
            yield told(violation_text(violation, Dates.of(rules, student), student), violation.course)
