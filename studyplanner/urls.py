from django.urls import include, path
from django.views.i18n import set_language

from studyplanner.hosting import failures
from studyplanner.questions import ask

urlpatterns = [
    path("", include("studyplanner.api.urls")),
    path("", include("studyplanner.plans.urls")),
    path("", include("studyplanner.advising.urls")),
    path("", include("studyplanner.records.urls")),
    path("", include("studyplanner.catalog.urls")),
    path("", include("studyplanner.timetables.urls")),
    path("", include("studyplanner.demo.urls")),
    path("", include("studyplanner.history.urls")),
    path("", include("studyplanner.jobs.urls")),
    path("", include("studyplanner.accounts.urls")),
    path("", include("studyplanner.hosting.urls")),
    path("ask/", ask, name="ask"),
    path("language/", set_language, name="language"),
]
handler400, handler404, handler500 = failures.bad_request, failures.not_found, failures.server_error
