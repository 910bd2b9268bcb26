"""Entering the results of a term, by hand or from the newer transcript."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from studyplanner.accounts import limits
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.searches import plan_step
from studyplanner.plans.changing.guard import ChangedMeanwhileError, lock_if_unchanged
from studyplanner.plans.changing.term_done import TermsDone
from studyplanner.plans.forms.fields import StepField, TermsField, valid_values
from studyplanner.plans.forms.labels import with_form_labels
from studyplanner.plans.forms.student import NewerTranscriptForm
from studyplanner.plans.forms.term_done import TermResultsForm
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.due import results_due
from studyplanner.plans.views.decorators import plan_form


class _TermDoneQuery(forms.Form):
    terms = TermsField(min_value=0)
    others = TermsField()
    step = StepField()


@plan_form
def enter_term_results(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    """Asks for results. The parameter `terms` says how many terms are over; by default the date does."""
    audited = AuditedVariant.current(saved)
    if audited.audit is None:
        return redirect(saved)
    if request.method != "POST":
        return _render_results_form(request, _results_form(request, audited))
    try:
        if request.POST.get("action") != "more":
            limits.spend_plan_request(request)
        with lock_if_unchanged(saved, request.POST.get("step")) as audited:
            form = _results_form(request, audited)
            if request.POST.get("action") == "more":
                return _render_results_form(request, form)
            if not form.is_valid():
                return _render_results_form(request, form, invalid=True)
            plan_step(saved, form.next_step())
    except ChangedMeanwhileError as error:
        seen = saved.steps.filter(pk=valid_values(_TermDoneQuery(request.POST)).get("step") or 0).first()
        now = AuditedVariant.current(saved)
        if (
            seen
            and now.audit
            and _terms_and_attempts(AuditedVariant(saved, seen)) == _terms_and_attempts(now)
        ):
            return _render_results_form(request, _results_form(request, now), refusal=str(error))
        messages.error(request, str(error))
    except InputError as error:
        return _render_results_form(
            request, form, problems=with_form_labels(error.problems, audited.programme)
        )
    return redirect(saved)


def _terms_and_attempts(step: AuditedVariant) -> tuple[object, ...]:
    """Returns the terms and attempts that typed results are about."""
    return step.dates, step.student.record, step.student.transfer


def _results_form(request: HttpRequest, audited: AuditedVariant) -> TermResultsForm:
    given = valid_values(_TermDoneQuery(request.POST or request.GET))
    terms = results_due(audited).terms if given.get("terms") is None else given["terms"]
    others = (given.get("others") or 1) + (request.POST.get("action") == "more")
    return TermResultsForm(TermsDone(audited, terms), request.POST or None, others)


def _render_results_form(request: HttpRequest, form: TermResultsForm, **context: object) -> HttpResponse:
    audited = form.done.audited
    transcript = NewerTranscriptForm(initial={"start": audited.dates.position(form.done.over + 1)})
    shown = {"saved": audited.saved, "form": form, "done": form.done, "transcript": transcript}
    return render(request, "plans/term_done.html", shown | context)
