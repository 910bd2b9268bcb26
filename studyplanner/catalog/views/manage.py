"""An admin's overview, and what applies to a programme or a catalogue as a whole."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import ProtectedError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from studyplanner.accounts.forms import AppointForm
from studyplanner.accounts.models import User
from studyplanner.accounts.roles import admin_required, signed_in, site_admin_required
from studyplanner.catalog import access, store
from studyplanner.catalog.browsing.outline import outline_of
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.diff import changes
from studyplanner.catalog.forms.filters import ProgrammeFilter
from studyplanner.catalog.forms.manage import DeleteForm
from studyplanner.catalog.models import Programme, Snapshot, Upload
from studyplanner.catalog.reviewing.diff_text import list_changes
from studyplanner.catalog.reviewing.warnings import cached_warnings
from studyplanner.catalog.views.common import administered_editor, administered_owner, course_list, render_for
from studyplanner.curriculum.describe import join_words

REVISIONS_A_PAGE = 10
PROGRAMMES_A_PAGE = 20


@admin_required
def home(request: HttpRequest) -> HttpResponse:
    form = ProgrammeFilter(access.administered_programmes(request.user), request.GET)
    uploads = Upload.objects.filter(user=signed_in(request), options__isnull=False)
    context = {
        "form": form,
        "page": Paginator(form.programmes(), PROGRAMMES_A_PAGE).get_page(request.GET.get("page")),
        "catalogues": access.administered_catalogues(request.user),
        "uploads": uploads.select_related("job").only("name", "created", "job__state").order_by("-created"),
        "drafts": access.administered_drafts(request.user).select_related("programme", "catalogue"),
    }
    return render(request, "catalog/manage_home.html", context)


@admin_required
def manage(request: HttpRequest, manage_path: str) -> HttpResponse:
    editor = administered_editor(request, manage_path)
    revisions = editor.owner.snapshots.select_related("author") if editor.owner else Snapshot.objects.none()
    page = Paginator(revisions, REVISIONS_A_PAGE).get_page(request.GET.get("page"))
    if editor.is_catalogue:
        return render_for(request, editor, "catalog/manage_catalogue.html", tab="rules", page=page)
    outline, versions = outline_of(editor.rules), editor.programme and editor.programme.versions()
    context = {"outline": outline, "warnings": cached_warnings(outline, get_language()), "versions": versions}
    return render_for(request, editor, "catalog/manage.html", tab="rules", page=page, **context)


@admin_required
def courses(request: HttpRequest, manage_path: str) -> HttpResponse:
    editor = administered_editor(request, manage_path)
    context = course_list(request, editor.rules)
    return render_for(request, editor, "catalog/manage_courses.html", tab="courses", owner=editor, **context)


@admin_required
def revision(request: HttpRequest, manage_path: str, revision: int) -> HttpResponse:
    editor, owner = administered_owner(request, manage_path)
    shown = get_object_or_404(owner.snapshots, revision=revision)
    earlier = owner.snapshots.filter(revision__lt=revision).first()
    found = changes(editor.at(earlier.pk), editor.at(shown.pk)) if earlier else []
    return render_for(
        request, editor, "catalog/revision.html", snapshot=shown, earlier=earlier, changes=list_changes(found)
    )


@admin_required
@require_POST
def make_current(request: HttpRequest, programme_id: int) -> HttpResponse:
    store.make_current(access.administered_programme(request, programme_id))
    messages.success(request, _("New students now get this version."))
    return redirect("catalog:manage", programme_id)


@site_admin_required
def admins(request: HttpRequest, manage_path: str) -> HttpResponse:
    editor, owner = administered_owner(request, manage_path)
    if "remove" in request.POST:
        for user in owner.admins.giving(request.POST.get("email", "").replace("\0", "")):
            store.remove_admin(owner, user)
            gone = _("%(user)s no longer manages %(name)s.") % {"user": user, "name": owner}
            messages.success(request, f"{gone} {_remaining_role(user)}")
        return redirect("catalog:admins", manage_path)
    form = AppointForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        user = form.cleaned_data["email"]
        store.add_admin(owner, user)
        messages.success(request, _("%(user)s now manages %(name)s.") % {"user": user, "name": owner})
        return redirect("catalog:admins", manage_path)
    return render_for(request, editor, "catalog/admins.html", form=form, tab="admins")


def _remaining_role(user: User) -> str:
    if user.is_superuser:
        return _("As a site admin, they can still change it.")
    if not user.is_staff:
        return _("They are no longer a programme admin.")
    if managed := [*user.catalogues.all(), *user.programmes.filter(current=True)]:
        return _("They still manage %(names)s.") % {"names": join_words(list(map(str, managed)), limit=3)}
    return _(
        "They keep the role of programme admin, and can add programmes. You can take it away under People."
    )


@admin_required
def delete(request: HttpRequest, manage_path: str) -> HttpResponse:
    editor, owner = administered_owner(request, manage_path)
    form = DeleteForm(owner, request.POST if request.method == "POST" else None)
    if form.is_valid():
        # The admin who deletes it keeps their role, since they may want to begin again.
        others = [admin.pk for admin in owner.admins.all() if admin != request.user]
        try:
            if isinstance(owner, Programme):
                drafts.delete_programme(owner, signed_in(request))
            else:
                owner.delete()
        except store.StaleRevisionError:
            form.add_error(
                None, _("The draft or the rules in force changed while you were looking. Check it again.")
            )
        except ProtectedError:
            form.add_error(
                None, _("It cannot be deleted while a programme, a draft or a kept revision uses it.")
            )
        else:
            store.end_appointed_roles(others)
            messages.success(request, _("%(name)s is deleted.") % {"name": owner})
            return redirect("catalog:manage_home")
    return render_for(request, editor, "catalog/delete.html", form=form)
