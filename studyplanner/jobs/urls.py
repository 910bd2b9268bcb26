from django.urls import path

from studyplanner.jobs import views

app_name = "jobs"
urlpatterns = [
    path("jobs/<uuid:job_id>/", views.status, name="status"),
    path("jobs/<uuid:job_id>/cancel/", views.cancel, name="cancel"),
]
