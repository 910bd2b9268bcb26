"""Entering the results of a term, by hand or from the newer transcript."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from studyplanner.accounts import limits
from studyplanner.diagnostics import InputError
from studyplanner.plans.access import own_plan
from studyplanner.plans.asking.searches import plan_step
from studyplanner.plans.changing.guard import ChangedMeanwhileError, as_seen
from studyplanner.plans.changing.term_done import TermsDone
from studyplanner.plans.forms.fields import StepField, TermsField
from studyplanner.plans.forms.labels import labelled
from studyplanner.plans.forms.student import NewerTranscriptForm
from studyplanner.plans.forms.term_done import TermResultsForm
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.due import results_due


class _TermDoneQuery(forms.Form):
    terms = TermsField(min_value=0)
    others = TermsField()
    step = StepField()


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def done(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    """Asks for results. The parameter `terms` says how many terms are over; by default the date does."""
    saved = own_plan(request, plan_id)
    audited = AuditedVariant.current(saved)
    if audited.audit is None:
        return redirect(saved)
    if request.method != "POST":
        return _show(request, _form(request, audited))
    try:
        if request.POST.get("action") != "more":
            limits.spend_plan_request(request)
        with as_seen(saved, request.POST.get("step")) as audited:
            form = _form(request, audited)
            if request.POST.get("action") == "more":
                return _show(request, form)
            if not form.is_valid():
                return _show(request, form, invalid=True)
            plan_step(saved, form.next_step())
    except ChangedMeanwhileError as error:
        seen = saved.steps.filter(pk=_query_values(request).get("step") or 0).first()
        now = AuditedVariant.current(saved)
        if seen and now.audit and _same_results(AuditedVariant(saved, seen), now):
            return _show(request, _form(request, now), refusal=str(error))
        messages.error(request, str(error))
    except InputError as error:
        return _show(request, form, problems=labelled(error.problems, audited.programme))
    return redirect(saved)


def _query_values(request: HttpRequest) -> dict[str, Any]:
    asked = _TermDoneQuery(request.POST or request.GET)
    return asked.cleaned_data if asked.is_valid() else {}


def _same_results(seen: AuditedVariant, now: AuditedVariant) -> bool:
    """Whether results typed for the step `seen` are still about the same terms and attempts."""
    return (seen.dates, seen.student.record, seen.student.transfer) == (
        now.dates,
        now.student.record,
        now.student.transfer,
    )


def _form(request: HttpRequest, audited: AuditedVariant) -> TermResultsForm:
    given = _query_values(request)
    terms = results_due(audited).terms if given.get("terms") is None else given["terms"]
    others = (given.get("others") or 1) + (request.POST.get("action") == "more")
    return TermResultsForm(TermsDone(audited, terms), request.POST or None, others)


def _show(request: HttpRequest, form: TermResultsForm, **context: object) -> HttpResponse:
    audited = form.done.audited
    transcript = NewerTranscriptForm(initial={"start": audited.dates.position(form.done.over + 1)})
    shown = {"saved": audited.saved, "form": form, "done": form.done, "transcript": transcript}
    return render(request, "plans/term_done.html", shown | context)
