"""For admins: the seats that each course will need, by the history and by students' saved plans."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse

from mining.privacy import MIN_STUDENTS
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.programme import Course
from studyplanner.downloads import CSV, file_response
from studyplanner.files import write_csv
from studyplanner.history.published.seats import SeatDemand, next_seats
from studyplanner.history.views.pages import file_name, latest_run, programme_view, render_history_page
from studyplanner.plans.seat_demand import PlannedSeats, planned_by_season


@dataclass(frozen=True)
class CourseSeats:
    course: Course
    demand: SeatDemand
    earlier: list[int | None]
    planned: int | None

    @property
    def sizes(self) -> list[int]:
        figures = self.demand.expected, self.demand.high, *reversed(self.earlier), self.planned
        return [figure or 0 for figure in figures]


@programme_view("GET", "HEAD")
def seats(request: HttpRequest, programme: Programme) -> HttpResponse:
    return render_history_page(
        request, programme, "seats", "history/seats.html", _seats_context(request, programme)
    )


@programme_view("GET", "HEAD")
def export_seats(request: HttpRequest, programme: Programme) -> HttpResponse:
    figures = _seats_context(request, programme)
    found = figures["seats"]
    forecast = ("expected", "low", "high") if found and found.forecast is not None else ()
    plain = ("expected_as_last_year",) if found and found.as_last_year else ()
    table = [("code", "course", *forecast, *(found.earlier_terms if found else ()), "saved_plans", *plain)]
    for row in figures["rows"]:
        last_year = row.earlier[-1:] if plain else ()
        counts = (*(getattr(row.demand, name) for name in forecast), *row.earlier, row.planned, *last_year)
        table.append((row.course.code, row.course.name, *(n or f"<{MIN_STUDENTS}" for n in counts)))
    return file_response(write_csv(table), CSV, file_name(programme, "seats.csv"))


def _seats_context(request: HttpRequest, programme: Programme) -> dict[str, Any]:
    rules, run = regulations(programme), latest_run(programme)
    found = next_seats(run.findings) if run else None
    guesses = request.GET.get("season"), found and found.likely_season(rules), *rules.seasons
    season = next((guess for guess in guesses if isinstance(guess, str) and guess in rules.seasons), "")
    planned = planned_by_season(programme).get(season, PlannedSeats(None, {}))
    forecast, earlier = (found.forecast or {}, found.earlier) if found else ({}, {})
    unknown = [None] * len(found.earlier_terms) if found else []
    rows = []
    for course in rules.courses:
        demand, before = forecast.get(course.code, SeatDemand()), list(earlier.get(course.code, unknown))
        rows.append(CourseSeats(course, demand, before, planned.courses.get(course.code)))
    rows = sorted((row for row in rows if any(row.sizes)), key=lambda row: row.sizes, reverse=True)
    return {
        "run": run,
        "seats": found,
        "rows": rows,
        "doubtful": any(row.demand.doubtful for row in rows),
        "others": len(rules.courses) - len(rows),
        "seasons": rules.seasons,
        "season": season,
        "planners": planned.students,
    }
