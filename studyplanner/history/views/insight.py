"""Pages that show how students move through the programme, and how its structure holds them up."""

from decimal import Decimal
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.describe import course_title, number
from studyplanner.curriculum.metrics import curricular_metrics
from studyplanner.downloads import CSV, file_response
from studyplanner.files import write_csv
from studyplanner.history.charts.conformance import conformance_chart
from studyplanner.history.charts.insight import insight_charts
from studyplanner.history.charts.marks import ChartBar
from studyplanner.history.charts.process_map import process_map
from studyplanner.history.forms.paths import MapForm
from studyplanner.history.models import MiningRun
from studyplanner.history.views.pages import file_name, latest_run, programme_view, render_history_page

_COURSES_CHARTED, _COURSES_LISTED = 10, 100
_SCOPE_NOTES = ("no_outcomes", "no_calendar", "joined_midway", "credited_blocks", "exemptions", "short_terms")
"""The codes of mining's notes that say which students or attempts the figures count."""


@programme_view("GET", "HEAD")
def insight(request: HttpRequest, programme: Programme) -> HttpResponse:
    rules, run = regulations(programme), latest_run(programme)
    by_course = [(rules.by_code[code].title, metrics) for code, metrics in curricular_metrics(rules).items()]
    by_course.sort(key=lambda pair: -pair[1].complexity)
    context = {
        "charts": insight_charts(run.findings, rules) if run else {},
        "metrics": by_course[:_COURSES_LISTED],
        "complexity": number(sum((metrics.complexity for _, metrics in by_course), Decimal(0))),
        "longest_chain": max(metrics.delay for _, metrics in by_course),
        "most_complex": [
            ChartBar(
                title, float(metrics.complexity / by_course[0][1].complexity), number(metrics.complexity)
            )
            for title, metrics in by_course[:_COURSES_CHARTED]
            if metrics.delay > 1
        ],
    }
    return _render_insight_page(request, programme, run, "progress", context)


@programme_view("GET", "HEAD")
def paths(request: HttpRequest, programme: Programme) -> HttpResponse:
    rules, run = regulations(programme), latest_run(programme)
    context: dict[str, Any] = {}
    if run and run.findings.get("paths"):
        form = context["form"] = MapForm(run.findings["paths"], request.GET)
        if graph := form.graph:
            facts = run.findings["courses"] if form.group == (None, None) else None
            courses, steps = (form.least(name, graph["students"]) for name in ("courses", "steps"))
            board = process_map(graph, facts, rules, courses_from=courses, steps_from=steps)
            context |= {"graph": graph, "map": board}
    elif run:
        context["map"] = process_map(run.findings["insight"]["process_map"], run.findings["courses"], rules)
    return _render_insight_page(request, programme, run, "paths", context)


@programme_view("GET", "HEAD")
def conformance(request: HttpRequest, programme: Programme) -> HttpResponse:
    rules, run = regulations(programme), latest_run(programme)
    context: dict[str, Any] = {"charts": insight_charts(run.findings, rules) if run else {}}
    if run and (found := run.findings.get("paths")) and found["conformance"]:
        context["replay"] = conformance_chart(found, rules)
        context["unseen"] = [course_title(rules, code) for code in found["plan"]["unseen"]]
    return _render_insight_page(request, programme, run, "conformance", context)


def _render_insight_page(
    request: HttpRequest, programme: Programme, run: MiningRun | None, part: str, context: dict[str, Any]
) -> HttpResponse:
    notes = {note["code"]: note for note in run.findings["notes"]} if run else {}
    set_aside = [notes[code] for code in _SCOPE_NOTES if code in notes]
    shared = {"run": run, "part": part, "notes": notes, "set_aside": set_aside}
    return render_history_page(
        request, programme, "insight", f"history/insight_{part}.html", shared | context
    )


@programme_view("GET", "HEAD")
def export_net(request: HttpRequest, programme: Programme) -> HttpResponse:
    run = latest_run(programme)
    replayed = run and (run.findings.get("paths") or {}).get("conformance")
    if not replayed:
        raise Http404
    return file_response(replayed["pnml"], "application/xml", file_name(programme, "plan.pnml"))


@programme_view("GET", "HEAD")
def export_metrics(request: HttpRequest, programme: Programme) -> HttpResponse:
    rules = regulations(programme)
    rows = [
        (code, rules.by_code[code].title, m.complexity, m.blocking, m.delay, m.centrality)
        for code, m in curricular_metrics(rules).items()
    ]
    content = write_csv([("code", "course", "complexity", "blocking", "delay", "centrality"), *rows])
    return file_response(content, CSV, file_name(programme, "metrics.csv"))
