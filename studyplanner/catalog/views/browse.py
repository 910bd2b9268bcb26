"""The pages that anyone can read."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from studyplanner.catalog import store
from studyplanner.catalog.browsing import exporting
from studyplanner.catalog.browsing.graph.drawing import drawing_around, drawing_of
from studyplanner.catalog.browsing.outline import ProgrammeOutline, outline_at, outline_of
from studyplanner.catalog.browsing.wording import conditions, figures, relations
from studyplanner.catalog.drafting.editors import CatalogueEditor
from studyplanner.catalog.forms.filters import ProgrammeFilter
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.search import programmes_naming
from studyplanner.catalog.views.common import YAML, ZIP, course_list, programme_download
from studyplanner.downloads import file_response

PROGRAMMES_A_PAGE = 12


def programmes(request: HttpRequest) -> HttpResponse:
    form = ProgrammeFilter(Programme.objects.filter(current=True), request.GET)
    page = Paginator(form.programmes(), PROGRAMMES_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "catalog/programmes.html", {"form": form, "page": page})


def programme(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    context = {"outline": outline_at(shown.snapshot_id), "versions": shown.versions()}
    return render(request, "catalog/programme.html", context | {"programme": shown, "owner": shown})


def courses(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    context = course_list(request, store.regulations(shown))
    return render(request, "catalog/courses.html", context | {"programme": shown, "owner": shown})


def course(request: HttpRequest, programme_id: int, code: str) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    context = _course_context(outline_at(shown.snapshot_id), code)
    return render(request, "catalog/course.html", context | {"programme": shown, "owner": shown})


def graph(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    outline = outline_at(shown.snapshot_id)
    chosen = outline.by_name.get(request.GET.get("area", ""))
    context = {
        "outline": outline,
        "chosen": chosen,
        "drawing": drawing_of(outline, chosen and chosen.area.name),
    }
    return render(request, "catalog/graph.html", context | {"programme": shown, "owner": shown})


def download(request: HttpRequest, programme_id: int, kind: str) -> HttpResponse:
    return programme_download(store.regulations(get_object_or_404(Programme, pk=programme_id)), kind)


def catalogue(request: HttpRequest, catalogue_id: int) -> HttpResponse:
    shown = get_object_or_404(Catalogue, pk=catalogue_id)
    context = course_list(request, CatalogueEditor(shown, None).rules)
    count = shown.programmes.filter(current=True).count()
    return render(request, "catalog/catalogue.html", context | {"owner": shown, "programme_count": count})


def catalogue_course(request: HttpRequest, catalogue_id: int, code: str) -> HttpResponse:
    shown = get_object_or_404(Catalogue, pk=catalogue_id)
    context = _course_context(outline_of(CatalogueEditor(shown, None).rules), code)
    return render(
        request, "catalog/course.html", context | {"owner": shown, "naming": programmes_naming(shown, code)}
    )


def catalogue_download(request: HttpRequest, catalogue_id: int, kind: str) -> HttpResponse:
    shown = get_object_or_404(Catalogue, pk=catalogue_id)
    own = store.catalogue_at(shown.snapshot_id)
    if kind == "yaml":
        return file_response(exporting.catalogue_file(own), YAML, f"{shown.name}.yaml")
    if kind == "zip":
        content = exporting.zipped(own, map(store.regulations, shown.programmes.all()))
        return file_response(content, ZIP, f"{shown.name}.zip")
    raise Http404


def _course_context(outline: ProgrammeOutline, code: str) -> dict[str, Any]:
    by_code = outline.rules.by_code
    if code not in by_code:
        raise Http404
    return {
        "course": by_code[code],
        "conditions": conditions(outline.rules, by_code[code].requires),
        "relations": list(relations(outline, code)),
        "unlocks": outline.unlocks(code),
        "requirements": outline.counts_toward(code),
        "figures": figures(outline.rules, by_code[code]),
        "drawing": drawing_around(outline, code),
    }
