"""From the first page to a request for a plan."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from studyplanner.accounts import limits
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import addable_to
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.plans.access import new_plan, own_plan, own_plans
from studyplanner.plans.asking.lookup import is_sought, matches
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.asking.searches import plan_step
from studyplanner.plans.asking.variants import fresh_variant
from studyplanner.plans.forms.answers import Answers, answers_of, student_of
from studyplanner.plans.forms.programmes import ProgrammesForm
from studyplanner.plans.forms.questionnaire import Questionnaire
from studyplanner.plans.forms.student import USUAL_GOAL
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant

PROGRAMMES_ON_A_PAGE = 24
FEW_PROGRAMMES = 9
"""So many are taken in at a glance, and need no search."""
SEARCHES = ("find_record", "find_wishes")


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    programmes = Programme.objects.filter(current=True, stands_alone=True)
    search, names = request.GET.get("q", "").strip(), list(programmes.values_list("pk", "code", "name"))
    found = [pk for pk, *texts in names if is_sought(search, *texts)]
    page = Paginator(found, PROGRAMMES_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "programmes": programmes.filter(pk__in=page.object_list),
        "page": page,
        "search": search,
        "count": len(names),
        "searchable": len(names) > FEW_PROGRAMMES or search,
        "latest": own_plans(request).first(),
    }
    return render(request, "plans/home.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def start(request: HttpRequest, programme_id: int) -> HttpResponse:
    return _ask(request, get_object_or_404(Programme, pk=programme_id, stands_alone=True), None)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def edit(request: HttpRequest, plan_id: UUID, programme_id: int | None = None) -> HttpResponse:
    """With another version of the regulations, or another major, the answers start a new plan."""
    saved = own_plan(request, plan_id)
    others = saved.programme.versions() | addable_to(saved.programme)
    programme = get_object_or_404(others, pk=programme_id or saved.programme_id, stands_alone=True)
    return _ask(request, programme, saved)


@require_safe
def find(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = get_object_or_404(Programme, pk=programme_id)
    search = next((name for name in SEARCHES if name in request.GET), SEARCHES[0])
    members = ProgrammesForm(programme, (), request.GET).members
    return render(
        request, "plans/form/_matches.html", {"found": matches(members, search, request.GET.get(search))}
    )


def _ask(request: HttpRequest, programme: Programme, saved: SavedPlan | None) -> HttpResponse:
    is_posted = request.method == "POST"
    chosen = ProgrammesForm(
        programme, added_programmes(saved.current) if saved else (), request.POST if is_posted else None
    )
    rules = chosen.rules
    context: dict[str, Any] = {"programme": programme, "saved": saved, "programmes": chosen}
    if not is_posted:
        asked = AuditedVariant(saved, saved.current) if saved else None
        answers = answers_of(asked.student, asked.request.goal, rules) if asked else {"goal": USUAL_GOAL}
        context["blank"] = saved is None
        return _show(request, Questionnaire(rules, answers), context)

    if request.FILES or request.POST.get("transcript", "").strip():
        limits.spend_upload(request)
    posted = Questionnaire(rules, posted=request)
    if not posted.is_valid():
        return _show(request, posted, context | {"invalid": True})
    try:
        answers = posted.answers()
    except InputError as error:
        return _show(request, posted, context | {"transcript_problems": error.problems})
    if _wants_plan(request, answers) and not (posted.unmatched or chosen.errors):
        try:
            return _plan(request, chosen, saved, student_of(answers, posted.form), answers)
        except InputError as error:
            context["problems"] = error.problems
    context |= {"unmatched": posted.unmatched, "lines_read": posted.lines_read}
    return _show(request, Questionnaire(rules, answers), context)


def _wants_plan(request: HttpRequest, answers: Answers) -> bool:
    """The Enter key asks for the plan too, unless it was pressed to search."""
    action = request.POST.get("action")
    return action == "plan" or (action == "enter" and not any(answers[name] for name in SEARCHES))


def _plan(
    request: HttpRequest, chosen: ProgrammesForm, saved: SavedPlan | None, student: Student, answers: Answers
) -> HttpResponse:
    limits.spend_plan_request(request)
    programme, *added = chosen.members
    if saved is None or saved.programme != programme:
        saved, label = new_plan(request, programme, _("My plan")), ""
    else:
        label = _("Changed your details")
    plan_step(saved, fresh_variant(programme, student, answers["goal"], label, added))
    return redirect(saved)


def _show(request: HttpRequest, questionnaire: Questionnaire, context: dict[str, Any]) -> HttpResponse:
    members, form = context["programmes"].members, questionnaire.form
    found = {name: matches(members, name, form[name].value()) for name in SEARCHES}
    return render(
        request, "plans/start.html", {**context, **found, "questionnaire": questionnaire, "form": form}
    )
