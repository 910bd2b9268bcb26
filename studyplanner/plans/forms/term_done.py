"""The form that asks for the results of a term."""

from collections.abc import Container
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.grading import looks_at_grades
from studyplanner.curriculum.describe import credits_text, number, plain_number
from studyplanner.curriculum.explain.schedules import Run
from studyplanner.curriculum.guidance import facts_of
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Attempt
from studyplanner.plans.changing.term_done import AwaitedResult, TermsDone
from studyplanner.plans.forms.fields import CourseField, CreditsField
from studyplanner.plans.forms.record import ResultForm
from studyplanner.plans.models import Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.slots import slot_panel, with_credits_raised

NOT_TAKEN = "not_taken"
RESULTS = {"passed": _("Passed"), "failed": _("Failed"), "in_progress": _("Still in progress")}
MOST_OTHERS = 50
_LONGEST_LIST = 200


class SizedResultForm(ResultForm):
    """A result that also asks for the credits, if its course has variable credits."""

    credits = CreditsField(label=_("Credits"))

    def check_size(self, code: str | None, known: Decimal | None = None) -> None:
        """Checks the credits against the course's range. The record's `known` credits are always valid."""
        course, size = self.rules.by_code.get(code or ""), self.cleaned_data.get("credits")
        if not (course and course.credits_up_to) or self.cleaned_data.get("status") not in RESULTS:
            self.cleaned_data["credits"] = None
        elif size not in (None, known) and not course.credits <= size <= course.credits_up_to:
            values = {"low": number(course.credits), "high": credits_text(course.credits_up_to)}
            self.add_error("credits", _("This course has from %(low)s to %(high)s.") % values)


class CourseSelect(forms.Select):
    """A list of courses that marks those with variable credits, so that the page can ask for credits."""

    variable: Container[str] = ()

    def create_option(self, name: str, value: Any, *args: Any, **options: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **options)
        option["attrs"]["data-variable"] = value in self.variable
        return option


class PlannedResultForm(SizedResultForm):
    """The result of a planned course or slot, or of an attempt that was running before the plan."""

    status = forms.ChoiceField(
        label=_("Result"),
        choices=RESULTS | {NOT_TAKEN: _("Not taken")},
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose a result.")},
    )

    def __init__(self, data: QueryDict | None, asked: AwaitedResult, done: TermsDone) -> None:
        audited, attempt = done.audited, asked.attempt
        has_ended = audited.dates.position(max(asked.term, done.last)) < audited.dates.today
        runs_on = attempt.terms_left or (asked.term and not has_ended)
        initial = {"status": "in_progress"} if runs_on else {}
        super().__init__(data, prefix=asked.key, initial=initial, rules=audited.programme)
        self.asked, self.done, self.title = asked, done, audited.title(attempt.course, asked.term)
        self.ends = audited.dates.name(done.over + attempt.terms_left) if attempt.terms_left else ""
        courses = audited.programme.by_code
        codes = (
            _courses_for_slot(audited, (attempt.course, asked.term)) if asked.is_slot else [attempt.course]
        )
        self.variable = {code for code in codes if courses[code].credits_up_to}
        self.fields["credits"].initial = plain_number(credits_of(audited.programme, attempt))
        if asked.is_slot:
            choices = [("", _("Choose…")), *((code, audited.title(code)) for code in codes)]
            select = CourseSelect(choices=choices)
            select.variable = self.variable
            field = CourseField(label=_("The course that you took"), widget=select)
            self.fields["course"], field.rules = field, audited.programme

    def clean(self) -> None:
        super().clean()
        cleaned, attempt = self.cleaned_data, self.asked.attempt
        self.check_size(cleaned.get("course", attempt.course), None if self.asked.term else attempt.credits)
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
            if larger := with_credits_raised(
                self.done.audited, (self.asked.attempt.course, self.asked.term), attempt.course
            ):
                attempt = replace(attempt, credits=larger.credits)
        return _attempt_with_result(attempt, cleaned)


class UnplannedCourseForm(SizedResultForm):
    """The result of a course that the student took although it was not planned."""

    course = CourseField(label=_("Course"), widget=forms.TextInput({"placeholder": _("Code or full name")}))
    status = forms.ChoiceField(
        label=_("Result"), choices={"": ""} | RESULTS, error_messages={"required": _("Choose a result.")}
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
        self.fields["credits"].widget.attrs["placeholder"] = _("If variable")

    def clean(self) -> None:
        super().clean()
        self.check_size(self.cleaned_data.get("course"))

    def has_changed(self) -> bool:
        return bool(set(self.changed_data) - {"term"})

    def attempt(self) -> Attempt:
        cleaned = self.cleaned_data
        return _attempt_with_result(
            self.done.attempt_at(cleaned["course"], cleaned["term"] or self.done.last), cleaned
        )


class TermResultsForm:
    def __init__(self, done: TermsDone, data: QueryDict | None, others: int) -> None:
        """`others` is the number of rows for courses that were not planned."""
        self.done = done
        self.planned = [PlannedResultForm(data, each, done) for each in done.awaited]
        self.others = [
            UnplannedCourseForm(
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
    def terms(self) -> list[tuple[str, list[PlannedResultForm]]]:
        dates, terms = self.done.audited.dates, groupby(self.planned, lambda row: row.asked.term)
        return [(dates.name(term) if term else "", list(rows)) for term, rows in terms]

    @property
    def needs_grades(self) -> bool:
        return looks_at_grades(self.done.audited.programme)

    @cached_property
    def has_variable_courses(self) -> bool:
        return any(course.credits_up_to for course in self.done.audited.programme.courses)

    @property
    def has_others(self) -> bool:
        return len(self.others) > 1 or any(each.is_bound and each.has_changed() for each in self.others)

    def is_valid(self) -> bool:
        checked = [each.is_valid() for each in (*self.planned, *self.others, self.transfers)]
        return all(checked) and self._has_each_course_once()

    def next_step(self) -> Variant:
        """Returns the plan's next step, with the entered results. Raises InputError."""
        return self.done.next_step(
            {each.asked.key: each.attempt() for each in self.planned},
            [each.attempt() for each in self.others if each.cleaned_data],
            [int(at) for at, answer in self.transfers.cleaned_data.items() if answer == "lost"],
        )

    def _has_each_course_once(self) -> bool:
        """Refuses a non-repeatable course listed twice in a term, at a row where the course was picked."""
        rows: list[PlannedResultForm | UnplannedCourseForm] = [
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


def _courses_for_slot(audited: AuditedVariant, slot: Run) -> list[str]:
    """Lists a slot's possible courses, likeliest first, including those that would not fit the plan."""
    choice = slot_panel(audited, slot, "")
    likely = [each[0].code for each in choice.options] + [each[0].code for each in choice.left_out]
    purpose = audited.purposes[slot[0]]
    index, parts = facts_of(audited.programme).index, (purpose.choice or purpose.area).walk()
    listed = {code for part in parts for code in index.listed(part.courses, part.excepted)}
    others = sorted(listed - audited.student.passed)
    return list(dict.fromkeys((*likely, slot[0], *(others if len(others) <= _LONGEST_LIST else ()))))


def _attempt_with_result(attempt: Attempt, cleaned: dict[str, Any]) -> Attempt:
    if cleaned["credits"] is not None:
        attempt = replace(attempt, credits=cleaned["credits"])
    if cleaned["status"] == "in_progress":
        return replace(attempt, status="in_progress")
    return replace(attempt, status=cleaned["status"], grade=cleaned["grade"], terms_left=0)
