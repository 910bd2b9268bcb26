from django.urls import path

from studyplanner.plans.views import asking, changing, comparing, files, inquiring, keeping, reading, seats

app_name = "plans"
urlpatterns = [
    path("", asking.home, name="home"),
    path("programmes/<int:programme_id>/plan/", asking.start, name="start"),
    path("programmes/<int:programme_id>/plan/courses/", asking.find, name="find"),
    path("plans/", keeping.plan_list, name="list"),
    path("plans/import/", files.import_plan, name="import"),
    path("plans/<uuid:plan_id>/", reading.detail, name="detail"),
    path("plans/<uuid:plan_id>/print/", reading.print_own, name="print"),
    path("plans/<uuid:plan_id>/details/", asking.edit, name="edit"),
    path("plans/<uuid:plan_id>/details/<int:programme_id>/", asking.edit, name="switch"),
    path("plans/<uuid:plan_id>/change/", changing.change, name="change"),
    path("plans/<uuid:plan_id>/moves/", changing.moves, name="moves"),
    path("plans/<uuid:plan_id>/undo/", changing.undo, name="undo"),
    path("plans/<uuid:plan_id>/replan/", changing.replan, name="replan"),
    path("plans/<uuid:plan_id>/confirm/", changing.confirm, name="confirm"),
    path("plans/<uuid:plan_id>/explain/", inquiring.explain, name="explain"),
    path("plans/<uuid:plan_id>/specialisations/", inquiring.tracks, name="tracks"),
    path("plans/<uuid:plan_id>/what-else/", inquiring.prospects, name="prospects"),
    path("plans/<uuid:plan_id>/what-if/", comparing.ask, name="ask"),
    path("plans/<uuid:plan_id>/what-if/<int:variant_id>/", comparing.answer, name="what_if"),
    path("plans/<uuid:plan_id>/alternatives/", comparing.alternatives, name="alternatives"),
    path("plans/<uuid:plan_id>/adopt/<int:variant_id>/", comparing.adopt, name="adopt"),
    path("plans/<uuid:plan_id>/rename/", keeping.rename, name="rename"),
    path("plans/<uuid:plan_id>/duplicate/", keeping.duplicate, name="duplicate"),
    path("plans/<uuid:plan_id>/delete/", keeping.delete, name="delete"),
    path("plans/<uuid:plan_id>/share/", keeping.share, name="share"),
    path("plans/<uuid:plan_id>/export/<slug:kind>/", files.export, name="export"),
    path("shared/<uuid:token>/", reading.shared, name="shared"),
    path("shared/<uuid:token>/print/", reading.print_shared, name="shared_print"),
    path("manage/<int:pk>/seats/", seats.seats, name="seats"),
    path("manage/<int:pk>/seats.csv", seats.export_seats, name="export_seats"),
    path("my-data/download/", files.download_data, name="download_data"),
    path("my-data/", files.data, name="data"),
]
