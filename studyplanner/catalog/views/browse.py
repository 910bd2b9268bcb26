"""The pages that anyone can read."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from studyplanner.catalog import store
from studyplanner.catalog.browsing import exporting
from studyplanner.catalog.browsing.graph.drawing import drawing_around, drawing_of
from studyplanner.catalog.browsing.outline import outline_at, outline_of
from studyplanner.catalog.browsing.wording import course_figures, prerequisite_lines, related_courses
from studyplanner.catalog.drafting.editors import CatalogueEditor
from studyplanner.catalog.forms.filters import ProgrammeFilter
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.search import programmes_naming
from studyplanner.catalog.views.common import YAML, ZIP, course_list, programme_download
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.downloads import file_response

PROGRAMMES_A_PAGE = 12


def programmes(request: HttpRequest) -> HttpResponse:
    form = ProgrammeFilter(Programme.objects.filter(current=True), request.GET)
    page = Paginator(form.programmes(), PROGRAMMES_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "catalog/programmes.html", {"form": form, "page": page})


def programme(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    outline = outline_at(shown.snapshot_id)
    return _render_owner_page(
        request, "catalog/programme.html", shown, outline=outline, versions=shown.versions()
    )


def courses(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    return _render_owner_page(
        request, "catalog/courses.html", shown, **course_list(request, store.regulations(shown))
    )


def course(request: HttpRequest, programme_id: int, code: str) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    return _render_owner_page(
        request, "catalog/course.html", shown, **_course_context(store.regulations(shown), code)
    )


def graph(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    outline = outline_at(shown.snapshot_id)
    chosen = outline.by_name.get(request.GET.get("area", ""))
    drawing = drawing_of(outline, chosen and chosen.area.name)
    return _render_owner_page(
        request, "catalog/graph.html", shown, outline=outline, chosen=chosen, drawing=drawing
    )


def download(request: HttpRequest, programme_id: int, kind: str) -> HttpResponse:
    return programme_download(store.regulations(get_object_or_404(Programme, pk=programme_id)), kind)


def catalogue(request: HttpRequest, catalogue_id: int) -> HttpResponse:
    shown = get_object_or_404(Catalogue, pk=catalogue_id)
    context = course_list(request, CatalogueEditor(shown, None).rules)
    count = shown.programmes.filter(current=True).count()
    return _render_owner_page(request, "catalog/catalogue.html", shown, programme_count=count, **context)


def catalogue_course(request: HttpRequest, catalogue_id: int, code: str) -> HttpResponse:
    shown = get_object_or_404(Catalogue, pk=catalogue_id)
    context = _course_context(CatalogueEditor(shown, None).rules, code)
    return _render_owner_page(
        request, "catalog/course.html", shown, naming=programmes_naming(shown, code), **context
    )


def catalogue_download(request: HttpRequest, catalogue_id: int, kind: str) -> HttpResponse:
    shown = get_object_or_404(Catalogue, pk=catalogue_id)
    own = store.catalogue_at(shown.snapshot_id)
    if kind == "yaml":
        return file_response(exporting.catalogue_file(own), YAML, f"{shown.name}.yaml")
    if kind == "zip":
        content = exporting.bundle_zip(own, map(store.regulations, shown.programmes.all()))
        return file_response(content, ZIP, f"{shown.name}.zip")
    raise Http404


def _render_owner_page(
    request: HttpRequest, template: str, owner: Programme | Catalogue, **context: Any
) -> HttpResponse:
    programme = owner if isinstance(owner, Programme) else None
    return render(request, template, {"owner": owner, "programme": programme, **context})


def _course_context(rules: Regulations, code: str) -> dict[str, Any]:
    outline, by_code = outline_of(rules), rules.by_code
    if code not in by_code:
        raise Http404
    return {
        "course": by_code[code],
        "conditions": prerequisite_lines(rules, by_code[code].requires),
        "relations": list(related_courses(outline, code)),
        "unlocks": outline.unlocks(code),
        "requirements": outline.counts_toward(code),
        "figures": course_figures(rules, by_code[code]),
        "drawing": drawing_around(outline, code),
    }
