from django.urls import path

from studyplanner.records.views import own, roster, staff

app_name = "records"
urlpatterns = [
    path("my-record/", own.record, name="own"),
    path("my-record/<uuid:entry_id>/", own.record, name="own_degree"),
    path("my-record/<uuid:entry_id>/plan/", own.plan, name="plan"),
    path("my-record/<uuid:entry_id>/looks/", own.record_views, name="looks"),
    path("plans/<uuid:plan_id>/official-results/", own.update_plan, name="update_plan"),
    path("advising/students/", staff.caseload, name="caseload"),
    path("advising/students/<uuid:entry_id>/", staff.student, name="student"),
    path("advising/students/<uuid:entry_id>/revoke/", staff.revoke_exception, name="revoke"),
    path("manage/<int:pk>/roster/", roster.overview, name="roster"),
    path("manage/<int:pk>/roster/uploads/<uuid:upload_id>/", roster.preview, name="preview"),
    path("manage/<int:pk>/roster/delete/", roster.delete, name="delete"),
    path("manage/<int:pk>/roster/audit/", staff.roster_audit, name="audit"),
    path("manage/<int:pk>/roster/audit.csv", staff.export_audit, name="export_audit"),
]
