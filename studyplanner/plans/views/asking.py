"""From the first page to a request for a plan."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from studyplanner.accounts import limits
from studyplanner.catalog.models import Programme
from studyplanner.catalog.search import matching_courses
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.student import Student
from studyplanner.plans.access import new_plan, own_plan, own_plans
from studyplanner.plans.forms.answers import Answers, answers_of, student_of
from studyplanner.plans.forms.questionnaire import Questionnaire
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.planning import plan_step
from studyplanner.plans.standing import Standing
from studyplanner.plans.versions import fresh_version
from studyplanner.problems import InputError

MATCHES_SHOWN = 8
SEARCHES = ("find_record", "find_wishes")


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    context = {"programmes": Programme.objects.filter(current=True), "latest": own_plans(request).first()}
    return render(request, "plans/home.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def start(request: HttpRequest, programme_id: int) -> HttpResponse:
    return _ask(request, get_object_or_404(Programme, pk=programme_id), None)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def edit(request: HttpRequest, plan_id: UUID, programme_id: int | None = None) -> HttpResponse:
    """With another version of the regulations, the answers start a new plan."""
    saved = own_plan(request, plan_id)
    programme = get_object_or_404(saved.programme.versions(), pk=programme_id or saved.programme_id)
    return _ask(request, programme, saved)


@require_safe
def find(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = get_object_or_404(Programme, pk=programme_id)
    search = next((name for name in SEARCHES if name in request.GET), SEARCHES[0])
    return render(
        request, "plans/form/_matches.html", {"found": matches(programme, search, request.GET.get(search))}
    )


def matches(programme: Programme, search: str, text: str | None) -> dict[str, Any]:
    text = (text or "").strip()
    courses = list(matching_courses(programme, text)[: MATCHES_SHOWN + 1]) if text else []
    return {
        "search": search,
        "text": text,
        "courses": courses[:MATCHES_SHOWN],
        "more": len(courses) > MATCHES_SHOWN,
    }


def _ask(request: HttpRequest, programme: Programme, saved: SavedPlan | None) -> HttpResponse:
    rules = regulations(programme)
    context: dict[str, Any] = {"programme": programme, "saved": saved}
    if request.method != "POST":
        asked = Standing(saved, saved.current) if saved else None
        student, goal = (asked.student, asked.request.goal) if asked else (Student(), "recommended")
        context["blank"] = saved is None
        return _show(request, Questionnaire(rules, answers_of(student, goal, rules)), context)

    if request.FILES or request.POST.get("transcript", "").strip():
        limits.spend_upload(request)
    posted = Questionnaire(rules, posted=request)
    if not posted.is_valid():
        return _show(request, posted, context | {"invalid": True})
    try:
        answers = posted.answers()
    except InputError as error:
        return _show(request, posted, context | {"transcript_problems": error.problems})
    if _wants_plan(request, answers) and not posted.unmatched:
        try:
            return _plan(request, programme, saved, student_of(answers, posted.form), answers)
        except InputError as error:
            context["problems"] = error.problems
    context |= {"unmatched": posted.unmatched, "lines_read": posted.lines_read}
    return _show(request, Questionnaire(rules, answers), context)


def _wants_plan(request: HttpRequest, answers: Answers) -> bool:
    """The Enter key asks for the plan too, unless it was pressed to search."""
    action = request.POST.get("action")
    return action == "plan" or (action == "enter" and not any(answers[name] for name in SEARCHES))


def _plan(
    request: HttpRequest, programme: Programme, saved: SavedPlan | None, student: Student, answers: Answers
) -> HttpResponse:
    limits.spend_plan_request(request)
    if saved is None or saved.programme != programme:
        saved, label = new_plan(request, programme, _("My plan")), ""
    else:
        label = _("Changed your details")
    plan_step(saved, fresh_version(programme, student, answers["goal"], label))
    return redirect(saved)


def _show(request: HttpRequest, questionnaire: Questionnaire, context: dict[str, Any]) -> HttpResponse:
    programme, form = context["programme"], questionnaire.form
    found = {name: matches(programme, name, form[name].value()) for name in SEARCHES}
    return render(
        request, "plans/start.html", {**context, **found, "questionnaire": questionnaire, "form": form}
    )
