"""What the views of programmes and catalogues share."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from studyplanner.accounts.roles import signed_in
from studyplanner.catalog import access
from studyplanner.catalog.browsing import exporting
from studyplanner.catalog.browsing.outline import outline_of
from studyplanner.catalog.drafting.editors import DraftEditor, editor_for
from studyplanner.catalog.forms.filters import CourseFilter
from studyplanner.catalog.models import Catalogue, Draft, Programme
from studyplanner.curriculum.formats import write_curricular_analytics
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.downloads import CSV, file_response

PAGE_SIZE = 50
YAML, ZIP = "application/yaml", "application/zip"


def administered_editor(request: HttpRequest, manage_path: str) -> DraftEditor:
    if "/with/" in manage_path:
        for editor in administered_editor(request, manage_path.partition("/with/")[0]).bundled_editors:
            if editor.pk == manage_path:
                access.check_may_import(signed_in(request), editor.rules.code)
                return editor
        raise Http404
    kind, _slash, number = manage_path.rpartition("/")
    if not kind:
        return editor_for(access.administered_programme(request, int(number)))
    if kind == "catalogue":
        catalogue = get_object_or_404(Catalogue, pk=number)
        if not access.administers(request.user, catalogue):
            raise PermissionDenied(_("You are not an admin of this catalogue."))
        return editor_for(catalogue)
    draft = get_object_or_404(Draft, pk=number, programme=None, catalogue=None)
    if not access.administered_drafts(request.user).filter(pk=draft.pk).exists():
        raise PermissionDenied(_("This draft is not yours."))
    return editor_for(draft)


def administered_owner(request: HttpRequest, manage_path: str) -> tuple[DraftEditor, Programme | Catalogue]:
    """Like `administered_editor`, for pages that only a published programme or catalogue has."""
    editor = administered_editor(request, manage_path)
    if editor.owner is None:
        raise Http404
    return editor, editor.owner


def render_for(request: HttpRequest, editor: DraftEditor, template: str, **context: Any) -> HttpResponse:
    return render(request, template, {"editor": editor, "programme": editor.programme, **context})


def announce_drafts(request: HttpRequest, editors: Sequence[DraftEditor], route: str) -> HttpResponse:
    """Says that an upload is in these drafts, and leads to the page `route` if there is only one."""
    if len(editors) == 1:
        messages.success(request, _("The upload is in the draft, which students do not see."))
        return redirect(route, editors[0].pk)
    text = _("%(count)d programmes now have a draft, which students do not see until you publish it.")
    messages.success(request, text % {"count": len(editors)})
    return redirect("catalog:manage_home")


def course_list(request: HttpRequest, rules: Regulations) -> dict[str, Any]:
    form = CourseFilter(outline_of(rules), request.GET)
    page = Paginator(form.courses(), PAGE_SIZE).get_page(request.GET.get("page"))
    return {"form": form, "page": page, "rows": [(course, form.outline.home(course.code)) for course in page]}


def programme_download(rules: Regulations, kind: str) -> HttpResponse:
    name = f"{exporting.file_stem(rules)}.{kind}"
    if kind == "yaml":
        return file_response(exporting.programme_file(rules), YAML, name)
    if kind == "csv":
        return file_response(write_curricular_analytics(rules), CSV, name)
    if kind == "zip" and rules.catalogue:
        return file_response(exporting.bundle_zip(rules.catalogue, [rules]), ZIP, name)
    raise Http404
