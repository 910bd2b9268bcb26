"""Names the places of problems in a student's details by the form's labels, not by the file's keys."""

import re
from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext as _

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import Diagnostic
from studyplanner.plans.forms.record import AttemptForm, TransferForm
from studyplanner.plans.forms.student import StudentForm
from studyplanner.plans.forms.wishes import KINDS

_PLACE = re.compile(r"(?P<key>\w+)(\[\d+\])?\.?(?P<rest>.*)", re.DOTALL)


def with_form_labels(problems: Iterable[Diagnostic], rules: Programme) -> list[Diagnostic]:
    return [replace(each, place=_place_label(each.place, rules)) for each in problems]


def _place_label(path: str, rules: Programme) -> str:
    found = _PLACE.fullmatch(path)
    if found is None:
        return ""
    key, subject, detail = found["key"], found["rest"], ""
    sections = dict.fromkeys(KINDS, _("Your wishes")) | {
        "record": _("Your record"),
        "passed": _("Your record"),
        "transfer": _("Transfer credit"),
    }
    if row := {"record": AttemptForm.base_fields, "transfer": TransferForm.base_fields}.get(key):
        subject, _dot, name = subject.rpartition(".")
        detail = str(row[name].label or "") if name in row else ""
    field = StudentForm.base_fields.get({"year": "start"}.get(key, key))
    section = sections.get(key) or (str(field.label) if field else "")
    return ", ".join(filter(None, (section, course_title(rules, subject), detail)))
