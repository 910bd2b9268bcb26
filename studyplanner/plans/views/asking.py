"""The form that asks for a plan, or changes its details."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from studyplanner.accounts import limits
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import addable_to
from studyplanner.curriculum.formats import Transcript
from studyplanner.curriculum.student import Attempt
from studyplanner.diagnostics import InputError
from studyplanner.plans.access import plan_once
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.lookup import course_matches
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.asking.searches import plan_step
from studyplanner.plans.asking.variants import fresh_variant
from studyplanner.plans.changing.details import is_unchanged, near_the_board
from studyplanner.plans.changing.guard import ChangedMeanwhileError, lock_if_unchanged
from studyplanner.plans.forms.answers import Answers, answers_of_step, dates_of, moved_with_start, student_of
from studyplanner.plans.forms.labels import with_form_labels
from studyplanner.plans.forms.merging import merge_answers, merged_list
from studyplanner.plans.forms.programmes import ProgrammesForm
from studyplanner.plans.forms.questionnaire import Questionnaire
from studyplanner.plans.forms.seasons import with_needed_seasons
from studyplanner.plans.forms.student import SEARCHES, USUAL_GOAL, NewerTranscriptForm, StudentForm
from studyplanner.plans.forms.transcripts import with_read_transcript, with_transcript
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.views.changing import to_outdated_details
from studyplanner.plans.views.decorators import plan_form


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def start(request: HttpRequest, programme_id: int) -> HttpResponse:
    return FormPage(request, get_object_or_404(Programme, pk=programme_id, stands_alone=True), None).answer()


@plan_form
def edit(request: HttpRequest, saved: SavedPlan, programme_id: int | None = None) -> HttpResponse:
    """Edits a plan's details. For another version or another major, the answers start a new plan."""
    if programme_id is None and not saved.programme.stands_alone:
        return to_outdated_details(request, saved)
    others = saved.programme.versions() | addable_to(saved.programme)
    programme = get_object_or_404(others, pk=programme_id or saved.programme_id, stands_alone=True)
    return FormPage(request, programme, saved).answer()


class FormPage:
    def __init__(self, request: HttpRequest, programme: Programme, saved: SavedPlan | None) -> None:
        self.request, self.programme, self.saved = request, programme, saved
        self.action = request.POST.get("action")
        self.is_filled_in = request.method == "POST" and not (saved and self.action == "newer")
        self._choose(request.POST if self.is_filled_in else None)

    def answer(self) -> HttpResponse:
        request, saved = self.request, self.saved
        if request.FILES or request.POST.get("transcript", "").strip():
            limits.spend_upload(request)
        if self.is_filled_in:
            return self._filled_in(Questionnaire(self.rules, posted=request))
        if saved is None:
            return self._show({"goal": USUAL_GOAL}, blank=True)
        answers = answers_of_step(AuditedVariant.current(saved), self.rules)
        return self._with_newer_transcript(answers) if request.method == "POST" else self._show(answers)

    def with_results(
        self,
        transcript: Transcript,
        name: str,
        merged: Sequence[Attempt],
        terms_studied: Callable[[Dates], int],
    ) -> HttpResponse:
        """Shows the saved plan's form with the record `merged`, which has the official results in it."""
        assert self.saved is not None
        answers = answers_of_step(AuditedVariant.current(self.saved), self.rules)
        try:
            answers = with_read_transcript(answers, transcript, name, self.rules, merged=merged)
        except InputError as error:
            return self._show(answers, transcript_problems=str(error).splitlines())
        least_term = terms_studied(dates_of(answers, self.rules)) + 1
        return self._show(moved_with_start(answers, self.rules, least_term))

    def _with_newer_transcript(self, answers: Answers) -> HttpResponse:
        """Reads a transcript that was posted alone, from the page that asks for a term's results."""
        form = NewerTranscriptForm(self.request.POST, self.request.FILES)
        if not form.is_valid():
            return self._show(answers, transcript_problems=[e for each in form.errors.values() for e in each])
        try:
            for source in form.sources():
                answers = with_transcript(answers, source, self.rules, form.cleaned_data["start"])
        except InputError as error:
            pasted = {"transcript": form.cleaned_data["transcript"]}
            return self._show(answers | pasted, transcript_problems=str(error).splitlines())
        return self._show(moved_with_start(answers, self.rules))

    def _filled_in(self, posted: Questionnaire) -> HttpResponse:
        if not posted.is_valid():
            return self._render(posted, invalid=True)
        try:
            answers = posted.answers()
        except InputError as error:
            return self._render(posted, transcript_problems=str(error).splitlines())
        # The Enter key asks for the plan too, unless it was pressed to search.
        wants_plan = self.action == "plan" or (self.action == "enter" and not any(map(answers.get, SEARCHES)))
        if not wants_plan or posted.has_read or self.chosen.errors:
            return self._show(answers)
        if answers["reading"] and answers["reading"].questions:
            return self._show(answers, unanswered=True)
        if answers["token"]:  # The form came from a page, on which the student could see the ticks.
            answers = self._with_seasons(answers, announce=True)
        try:
            return self._plan(answers, posted.form)
        except InputError as error:
            return self._show(answers, problems=with_form_labels(error.problems, self.rules))

    def _plan(self, answers: Answers, form: StudentForm) -> HttpResponse:
        saved, variant = self.saved, self._variant(answers, form)
        limits.spend_plan_request(self.request)
        if saved is None or saved.programme != self.programme:
            return redirect(plan_once(self.request, self.programme, variant, answers["token"]))
        opened = saved.steps.filter(pk=answers["step"]).first() if answers["step"] else None
        # If only the board has changed since the form was opened, the new details build on that board.
        step = (
            saved.current.pk
            if opened and _request_fields(opened) == _request_fields(saved.current)
            else answers["step"]
        )
        try:
            with lock_if_unchanged(saved, step) as before:
                if not is_unchanged(before, AuditedVariant(saved, variant)):
                    variant.label = _("Changed your details")
                    plan_step(saved, near_the_board(before, variant))
        except ChangedMeanwhileError:
            return self._merged(saved, opened, answers)
        return redirect(saved)

    def _merged(self, saved: SavedPlan, opened: Variant | None, mine: Answers) -> HttpResponse:
        """Merges the answers with newer changes. If `opened` is None (undone), nothing counts as removed."""
        current, data = AuditedVariant.current(saved), QueryDict(mutable=True)
        sides = (
            added_programmes(opened) if opened else [],
            self.chosen.added,
            added_programmes(current.variant),
        )
        data.setlist("added", merged_list(*([each.code for each in side] for side in sides)))
        self._choose(data)
        then = answers_of_step(AuditedVariant(saved, opened), self.rules) if opened else {}
        answers = merge_answers(then, mine, answers_of_step(current, self.rules)) | {
            "step": current.variant.pk
        }
        form = StudentForm(rules=self.rules)
        both = AuditedVariant(saved, self._variant({name: [] for name in form.choices} | answers, form))
        return redirect(saved) if is_unchanged(current, both) else self._show(answers, merged=True)

    def _variant(self, answers: Answers, form: StudentForm) -> Variant:
        student = student_of(answers, form)
        return fresh_variant(self.programme, student, answers["goal"], added=self.chosen.added)

    def _choose(self, data: QueryDict | None) -> None:
        held = added_programmes(self.saved.current) if self.saved else ()
        self.chosen = ProgrammesForm(self.programme, held, data)
        self.rules = self.chosen.rules

    def _show(self, answers: Answers, **context: Any) -> HttpResponse:
        return self._render(Questionnaire(self.rules, self._with_seasons(answers)), **context)

    def _with_seasons(self, answers: Answers, *, announce: bool = False) -> Answers:
        in_use = self.saved.current.student.get("extra_seasons", ()) if self.saved else ()
        ticked = with_needed_seasons(answers, self.rules, in_use)
        for note in ticked.get("season_notes", ()) if announce else ():
            if note.season in ticked["extra_seasons"] and note.season not in answers["extra_seasons"]:
                messages.info(self.request, _("%(reason)s So your plan uses it.") % {"reason": note.text})
        return ticked

    def _render(self, questionnaire: Questionnaire, **context: Any) -> HttpResponse:
        form = questionnaire.form
        context |= {name: course_matches(self.chosen.members, name, form[name].value()) for name in SEARCHES}
        context |= {"programme": self.programme, "saved": self.saved, "programmes": self.chosen}
        return render(
            self.request, "plans/start.html", context | {"questionnaire": questionnaire, "form": form}
        )


def _request_fields(variant: Variant) -> tuple[object, ...]:
    return variant.student, variant.goal, variant.added
