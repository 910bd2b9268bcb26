"""The screen that asks how a term went."""

from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.grading import looks_at_grades
from studyplanner.curriculum.explain.schedules import Run
from studyplanner.curriculum.guidance import survey_of
from studyplanner.curriculum.student import Attempt
from studyplanner.plans.changing.term_done import AwaitedResult, TermsDone
from studyplanner.plans.forms.fields import CourseField
from studyplanner.plans.forms.record import ResultForm
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.slots import choice_for

NOT_TAKEN = "not_taken"
RESULTS = {"passed": _("Passed"), "failed": _("Failed"), "in_progress": _("Still running")}
MOST_OTHERS = 50
_LONGEST_LIST = 200


class PlannedForm(ResultForm):
    """A course or a slot of the board, or an attempt that was running before it."""

    status = forms.ChoiceField(
        label=_("Result"),
        choices=RESULTS | {NOT_TAKEN: _("Not taken")},
        widget=forms.RadioSelect,
        error_messages={"required": _("Say how it went.")},
    )

    def __init__(self, data: QueryDict | None, asked: AwaitedResult, done: TermsDone) -> None:
        audited, attempt = done.audited, asked.attempt
        has_ended = audited.dates.position(max(asked.term, done.last)) < audited.dates.today
        runs_on = attempt.terms_left or (asked.term and not has_ended)
        initial = {"status": "in_progress"} if runs_on else {}
        super().__init__(data, prefix=asked.key, initial=initial, rules=audited.programme)
        self.asked, self.done, self.title = asked, done, audited.title(attempt.course, asked.term)
        self.ends = audited.dates.name(done.over + attempt.terms_left) if attempt.terms_left else ""
        if asked.is_slot:
            codes = _could_fill(audited, (attempt.course, asked.term))
            choices = [("", _("Choose…")), *((code, audited.title(code)) for code in codes)]
            field = CourseField(label=_("The course that you took"), widget=forms.Select(choices=choices))
            self.fields["course"], field.rules = field, audited.programme

    def clean(self) -> None:
        super().clean()
        cleaned = self.cleaned_data
        if cleaned.get("status") in RESULTS and "course" in cleaned and cleaned["course"] is None:
            self.add_error(
                "course", _("Choose the course. If it is not listed, press “Not taken” and add it below.")
            )

    def attempt(self) -> Attempt | None:
        cleaned, attempt = self.cleaned_data, self.asked.attempt
        if cleaned["status"] == NOT_TAKEN:
            return None
        if self.asked.is_slot:
            attempt = self.done.attempt_at(cleaned["course"], self.asked.term)
        return _ended(attempt, cleaned)


class OtherForm(ResultForm):
    """A course that the student took beside the plan."""

    course = CourseField(label=_("Course"), widget=forms.TextInput({"placeholder": _("Code or full name")}))
    status = forms.ChoiceField(
        label=_("Result"), choices={"": ""} | RESULTS, error_messages={"required": _("Say how it went.")}
    )
    term = forms.TypedChoiceField(label=_("When"), coerce=int, required=False, empty_value=None)

    def __init__(self, *args: Any, done: TermsDone, **options: Any) -> None:
        audited = done.audited
        super().__init__(*args, rules=audited.programme, **options)
        self.done = done
        self.fields["course"].rules, self.fields["course"].required = audited.programme, True  # type: ignore[attr-defined]
        terms = [(term, audited.dates.name(term)) for term in range(done.over, 0, -1)]
        self.fields["term"].choices = sorted(terms, key=lambda term: term[0] != done.last)  # type: ignore[attr-defined]
        self.fields["term"].initial = done.last
        self.has_terms = len(terms) > 1

    def has_changed(self) -> bool:
        return bool(set(self.changed_data) - {"term"})

    def attempt(self) -> Attempt:
        cleaned = self.cleaned_data
        return _ended(self.done.attempt_at(cleaned["course"], cleaned["term"] or self.done.last), cleaned)


class DoneForm:
    def __init__(self, done: TermsDone, data: QueryDict | None, others: int) -> None:
        """It has so many rows for courses beside the plan."""
        self.done = done
        self.planned = [PlannedForm(data, each, done) for each in done.awaited]
        self.others = [
            OtherForm(
                data, prefix=f"other-{at}", done=done, empty_permitted=True, use_required_attribute=False
            )
            for at in range(min(others, MOST_OTHERS))
        ]
        self.transfers = forms.Form(data, prefix="transfer")
        for at in done.transfers:
            transfer = done.audited.student.transfer[at]
            self.transfers.fields[str(at)] = forms.ChoiceField(
                label=done.audited.title(transfer.course)
                if transfer.course
                else transfer.name or _("Transfer credit"),
                choices={"earned": _("Earned"), "lost": _("Not earned")},
                widget=forms.RadioSelect,
            )

    @property
    def terms(self) -> list[tuple[str, list[PlannedForm]]]:
        dates, numbers = self.done.audited.dates, dict.fromkeys(each.asked.term for each in self.planned)
        return [
            (dates.name(term) if term else "", [each for each in self.planned if each.asked.term == term])
            for term in numbers
        ]

    @property
    def needs_grades(self) -> bool:
        return looks_at_grades(self.done.audited.programme)

    @property
    def has_others(self) -> bool:
        return len(self.others) > 1 or any(each.is_bound and each.has_changed() for each in self.others)

    def is_valid(self) -> bool:
        checked = [each.is_valid() for each in (*self.planned, *self.others, self.transfers)]
        return all(checked) and self._has_each_course_once()

    def next_step(self) -> Variant:
        """Raises InputError."""
        return self.done.next_step(
            {each.asked.key: each.attempt() for each in self.planned},
            [each.attempt() for each in self.others if each.cleaned_data],
            [int(at) for at, answer in self.transfers.cleaned_data.items() if answer == "lost"],
        )

    def _has_each_course_once(self) -> bool:
        """In a term, unless it is repeatable. Rows that name no course come first: their word stands."""
        rows: list[PlannedForm | OtherForm] = [
            *self.planned,
            *(each for each in self.others if each.cleaned_data),
        ]
        seen, is_sound = set[tuple[str, str | None]](), True
        for row in sorted(rows, key=lambda row: "course" in row.fields):
            if (attempt := row.attempt()) and row.rules.by_code[attempt.course].repeat == 1:
                if (attempt.course, attempt.term) in seen and "course" in row.fields:
                    row.add_error("course", _("This course is already listed in that term."))
                    is_sound = False
                seen.add((attempt.course, attempt.term))
        return is_sound


def _could_fill(audited: AuditedVariant, slot: Run) -> list[str]:
    """The likeliest first. What a student really took need not have fitted the rest of the plan."""
    likely = [course.code for course, _why in choice_for(audited, slot, "").options]
    areas = (area for area in audited.programme.areas() if area.name == audited.slots[slot])
    index, parts = survey_of(audited.programme).index, (part for area in areas for part in area.walk())
    listed = {code for part in parts for code in index.listed(part.courses, part.excepted)}
    others = sorted(listed - audited.student.passed)
    return list(dict.fromkeys((*likely, slot[0], *(others if len(others) <= _LONGEST_LIST else ()))))


def _ended(attempt: Attempt, cleaned: dict[str, Any]) -> Attempt:
    if cleaned["status"] == "in_progress":
        return replace(attempt, status="in_progress")
    return replace(attempt, status=cleaned["status"], grade=cleaned["grade"], terms_left=0)
