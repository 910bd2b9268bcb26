"""The pages on which advisors and admins see named records. Each of them logs its looks."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from studyplanner.accounts.models import User
from studyplanner.accounts.roles import signed_in
from studyplanner.advising.access import submissions_sent_to
from studyplanner.advising.tasks import queue_note_mail
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.downloads import CSV, file_response
from studyplanner.history.views.pages import file_name, programme_view
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.records import access, grants
from studyplanner.records.forms import StudentFilterForm
from studyplanner.records.models import Look, Roster, RosterEntry
from studyplanner.records.official import Enrolments
from studyplanner.records.report import report_csv, report_row
from studyplanner.records.showing import ListedStudent, RecordPage
from studyplanner.records.standing import can_finish_next_term
from studyplanner.records.students import next_term
from studyplanner.records.updating import queue_update, refresh

STUDENTS_ON_A_PAGE = 20


@login_required
@require_safe
@never_cache
def caseload(request: HttpRequest) -> HttpResponse:
    advisor = signed_in(request)
    if not advisor.appointments.exists():
        raise PermissionDenied(_("You are not an advisor."))
    rosters = list(access.advised_rosters(advisor))
    for roster in rosters:
        refresh(roster)
    form = StudentFilterForm(request.GET, rosters, is_advisor=True)
    entries = form.applied(access.caseload(advisor))
    if form.cleaned_data.get("show") == "off_plan":
        entries = entries.filter(left_plan__in=submissions_sent_to(advisor).values("plan"))
    context = _student_list_context(request, form, entries, rosters)
    _show_plan_adherence(advisor, context["students"])
    return render(request, "records/caseload.html", context | {"rosters": rosters})


@login_required
@require_safe
@never_cache
def student(request: HttpRequest, entry_id: UUID) -> HttpResponse:
    user = signed_in(request)
    entry = get_object_or_404(access.entries_for_staff(user).select_related("roster"), pk=entry_id)
    refresh(entry.roster)
    access.log_record_views(user, [entry], Look.Kind.RECORD)
    page = RecordPage(entry)
    _show_plan_adherence(user, [page.listed] if page.listed else [])
    context = {
        "page": page,
        "is_advisor": access.caseload(user).filter(pk=entry_id).exists(),
        "may_revoke": access.revocable_entries(user).filter(pk=entry_id).exists(),
        "programme": Programme.objects.filter(code=entry.roster.code).order_by("-current").first(),
        "sent": submissions_sent_to(user).filter(
            code=entry.roster.code, plan__owner__email=entry.email, plan__owner__email_confirmed=True
        ),
    }
    return render(request, "records/student.html", context)


@login_required
@require_POST
def revoke_exception(request: HttpRequest, entry_id: UUID) -> HttpResponse:
    advisor = signed_in(request)
    entry = get_object_or_404(access.revocable_entries(advisor), pk=entry_id)
    by_key = {each.key: each for each, _text in RecordPage(entry).exceptions}
    if (exception := by_key.get(request.GET.get("key", ""))) is None:
        messages.warning(request, _("That exception no longer counts. This is the record as it is now."))
        return redirect(entry)
    try:
        for note in grants.revoke(entry, advisor, exception):
            queue_note_mail(request, note)
    except EditError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, _("The exception is revoked."))
    return redirect(entry)


@programme_view("GET", "HEAD", "POST")
@never_cache
def roster_audit(request: HttpRequest, programme: Programme) -> HttpResponse:
    if (roster := Roster.objects.filter(code=programme.code).first()) is None:
        return redirect("records:roster", programme.pk)
    if request.method == "POST":
        queue_update(roster, again=roster.entries.filter(state=RosterEntry.State.UNDECIDED))
        return redirect(request.path)
    refresh(roster)
    form = StudentFilterForm(request.GET, [roster], is_advisor=False)
    # Admins' lists sort by name, since urgency would reveal who has left a plan that only advisors see.
    context = _student_list_context(
        request, form, form.applied(roster.entries.order_by("search_text")), [roster]
    )
    counts = dict(roster.entries.order_by().values_list("state").annotate(Count("pk")))
    always = (RosterEntry.State.FINISHED, RosterEntry.State.NEXT_TERM)
    context["counts"] = [
        (each.label, counts.get(each, 0)) for each in RosterEntry.State if each in (*always, *counts)
    ]
    context["next_term"] = next_term(regulations(programme), roster.last_term).name(1)
    nearly_done = roster.entries.filter(state=RosterEntry.State.NEXT_TERM)
    context["long_absent"] = nearly_done.filter(facts__has_left=True).count()
    context |= {"programme": programme, "tab": "records", "roster": roster}
    return render(request, "records/audit.html", context | {"total": sum(counts.values()), "job": roster.job})


@programme_view("GET", "HEAD")
@never_cache
def export_audit(request: HttpRequest, programme: Programme) -> HttpResponse:
    roster = get_object_or_404(Roster, code=programme.code)
    refresh(roster)
    if roster.is_updating or roster.dated is None or (roster.job and roster.job.state != "done"):
        messages.warning(request, _("The table can be downloaded once the audit has finished."))
        return redirect("records:audit", programme.pk)
    access.log_download(signed_in(request), roster)
    enrolments, entries = Enrolments(roster), roster.entries.defer("results").order_by("search_text")
    rows = [_table_row(ListedStudent(entry, enrolments)) for entry in entries.iterator(500)]
    return file_response(report_csv(rows), CSV, file_name(programme, "audit.csv"))


def _student_list_context(
    request: HttpRequest, form: StudentFilterForm, entries: QuerySet[RosterEntry], rosters: list[Roster]
) -> dict[str, Any]:
    # Sorting ids alone keeps the large columns of the other students unread.
    ids = entries.values_list("pk", flat=True)
    page = Paginator(ids, STUDENTS_ON_A_PAGE).get_page(request.GET.get("page"))
    found = RosterEntry.objects.defer("results").in_bulk(list(page))
    shown = [found[pk] for pk in page if pk in found]
    access.log_record_views(signed_in(request), shown, Look.Kind.LIST)
    enrolments = {roster.pk: Enrolments(roster) for roster in rosters}
    students = [ListedStudent(entry, enrolments[entry.roster_id]) for entry in shown]
    return {"form": form, "page": page, "students": students}


def _show_plan_adherence(viewer: User, students: list[ListedStudent]) -> None:
    """Shows how students kept to their plans, but only for plans that are sent to the viewer right now."""
    plans = {each.facts.following.plan: each for each in students if each.facts.following}
    for plan in submissions_sent_to(viewer).filter(plan__in=plans).values_list("plan", flat=True):
        plans[plan].following = plans[plan].facts.following


def _table_row(student: ListedStudent) -> dict[str, Any]:
    entry, standing = student.entry, student.standing
    row = {
        "student": entry.student_id,
        "name": entry.name,
        "email": entry.email,
        "version": student.enrolment.programme.version if student.enrolment else entry.version,
        "with": entry.added,
        "advisor": entry.advisor,
        "last_term": next((each.term for each in student.facts.last_results), ""),
    }
    if standing is None or student.shortfall is None:
        return row | {"missing": [entry.get_state_display() + "."]}
    audited = report_row(student.shortfall, can_finish_next_term(standing.finish))
    return row | audited | {"earliest_finish": student.finish_term if standing.finish.is_earliest else ""}
