"""The pages that anyone can read."""

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify
from django.utils.translation import gettext as _

from studyplanner.catalog.forms.filters import CourseFilter
from studyplanner.catalog.graph import selection
from studyplanner.catalog.graph.drawing import draw
from studyplanner.catalog.models import Programme
from studyplanner.catalog.outline import outline_at
from studyplanner.catalog.store import regulations
from studyplanner.catalog.wording import conditions
from studyplanner.curriculum.formats import write_curricular_analytics, write_programme
from studyplanner.downloads import CSV, file_response

PAGE_SIZE = 50


def programmes(request: HttpRequest) -> HttpResponse:
    return render(request, "catalog/programmes.html", {"programmes": Programme.objects.filter(current=True)})


def programme(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    context = {"programme": shown, "outline": outline_at(shown.snapshot_id), "versions": shown.versions()}
    return render(request, "catalog/programme.html", context)


def courses(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    form = CourseFilter(shown, request.GET)
    page = Paginator(form.courses(), PAGE_SIZE).get_page(request.GET.get("page"))
    rows = [(course, form.outline.home(course.code)) for course in page]
    return render(
        request, "catalog/courses.html", {"programme": shown, "form": form, "page": page, "rows": rows}
    )


def course(request: HttpRequest, programme_id: int, code: str) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    outline = outline_at(shown.snapshot_id)
    by_code = outline.rules.by_code
    if code not in by_code:
        raise Http404
    relations = [
        (_("Take it together with"), by_code[code].together),
        (_("Cannot be combined with"), sorted(outline.catalogue.excluded(code))),
        (_("Counts the same as"), sorted(set(outline.catalogue.equivalents(code)) - {code})),
    ]
    context = {
        "programme": shown,
        "course": by_code[code],
        "conditions": conditions(outline.rules, by_code[code].requires),
        "relations": [(heading, [by_code[each] for each in codes]) for heading, codes in relations if codes],
        "unlocks": outline.unlocks(code),
        "requirements": outline.counts_toward(code),
        "attempts": by_code[code].max_attempts or outline.rules.max_attempts,
        "drawing": draw(outline, selection.around_course(outline, code)),
    }
    return render(request, "catalog/course.html", context)


def graph(request: HttpRequest, programme_id: int) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    outline = outline_at(shown.snapshot_id)
    chosen = outline.by_name.get(request.GET.get("area", ""))
    part = selection.of_requirement(outline, chosen) if chosen else selection.whole_programme(outline)
    context = {"programme": shown, "outline": outline, "chosen": chosen, "drawing": draw(outline, part)}
    return render(request, "catalog/graph.html", context)


def download(request: HttpRequest, programme_id: int, kind: str) -> HttpResponse:
    shown = get_object_or_404(Programme, pk=programme_id)
    stem = slugify(f"{shown.code} {shown.version}") or "programme"
    if kind == "yaml":
        return file_response(write_programme(regulations(shown)), "application/yaml", f"{stem}.yaml")
    if kind == "csv":
        return file_response(write_curricular_analytics(regulations(shown)), CSV, f"{stem}.csv")
    raise Http404
