from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import path
from ninja import NinjaAPI

from studyplanner.api import logs, plans, programmes, rosters, timetables
from studyplanner.api.docs import LocalDocsPage
from studyplanner.diagnostics import InputError

api = NinjaAPI(
    title="Study Planner API",
    version="1",
    description="Graduation plans and audits, open to all. Uploads need an admin's token.",
    urls_namespace="api",
    docs=LocalDocsPage(),
)
api.add_router("", plans.router, tags=["Plans"])
api.add_router("", logs.router, tags=["Logs"])
api.add_router("", rosters.router, tags=["Rosters"])
api.add_router("", timetables.router, tags=["Timetables"])
# The programmes' routes come last: a code may hold slashes, so they would match the routes above.
api.add_router("", programmes.router, tags=["Programmes"])


@api.exception_handler(InputError)
def bad_input(request: HttpRequest, error: InputError) -> HttpResponse:
    problems = [{"place": problem.place, "cause": problem.cause} for problem in error.problems]
    return api.create_response(request, {"detail": str(error), "problems": problems}, status=400)


@api.exception_handler(PermissionDenied)
def not_allowed(request: HttpRequest, error: PermissionDenied) -> HttpResponse:
    return api.create_response(request, {"detail": str(error) or "This programme is not yours."}, status=403)


urlpatterns = [path("api/v1/", api.urls)]
