"""How students move through the programme, and how its structure holds them up."""

from decimal import Decimal

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from studyplanner.accounts.roles import admin_required
from studyplanner.catalog.access import administered_programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.describe import number
from studyplanner.curriculum.metrics import curricular_metrics
from studyplanner.downloads import CSV, file_response
from studyplanner.history.charts.insight import insight_charts
from studyplanner.history.charts.marks import Bar
from studyplanner.history.models import MiningRun
from studyplanner.history.views.pages import file_name, page
from studyplanner.tables import write_csv

_CHARTED, _LISTED = 10, 100


@admin_required
@require_safe
def insight(request: HttpRequest, pk: int) -> HttpResponse:
    programme = administered_programme(request, pk)
    rules, run = regulations(programme), MiningRun.objects.filter(programme=programme).first()
    by_course = [(rules.by_code[code].title, metrics) for code, metrics in curricular_metrics(rules).items()]
    by_course.sort(key=lambda pair: -pair[1].complexity)
    context = {
        "run": run,
        "charts": insight_charts(run.findings, rules) if run else {},
        "metrics": by_course[:_LISTED],
        "complexity": number(sum((metrics.complexity for _, metrics in by_course), Decimal(0))),
        "longest_chain": max(metrics.delay for _, metrics in by_course),
        "most_complex": [
            Bar(title, float(metrics.complexity / by_course[0][1].complexity), number(metrics.complexity))
            for title, metrics in by_course[:_CHARTED]
        ],
    }
    return page(request, programme, "insight", "history/insight.html", context)


@admin_required
@require_safe
def export_metrics(request: HttpRequest, pk: int) -> HttpResponse:
    programme = administered_programme(request, pk)
    rules = regulations(programme)
    rows = [
        (code, rules.by_code[code].title, m.complexity, m.blocking, m.delay, m.centrality)
        for code, m in curricular_metrics(rules).items()
    ]
    content = write_csv([("code", "course", "complexity", "blocking", "delay", "centrality"), *rows])
    return file_response(content, CSV, file_name(programme, "metrics.csv"))
