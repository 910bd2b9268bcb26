from django.urls import include, path

from studyplanner.history.views import insight, logs, publishing, review

app_name = "history"
_of_programme = [
    path("logs/", logs.overview, name="overview"),
    path("logs/upload/", logs.upload, name="upload"),
    path("logs/uploads/<uuid:upload_id>/", logs.preview, name="preview"),
    path("logs/uploads/<uuid:upload_id>/discard/", logs.discard, name="discard"),
    path("logs/mine/", logs.mine, name="mine"),
    path("logs/<int:log_id>/delete/", logs.delete_log, name="delete_log"),
    path("logs/log.xes", logs.export_log, name="export_log"),
    path("defaults/", review.defaults, name="defaults"),
    path("defaults/<int:default_id>/", review.decide, name="decide"),
    path("defaults/all/", review.decide_all, name="decide_all"),
    path("defaults/habits/", review.decide_habits, name="decide_habits"),
    path("defaults/add/", review.add_default, name="add_default"),
    path("defaults/import/", review.import_defaults, name="import_defaults"),
    path("defaults/draft.json", publishing.export_defaults, name="export_draft"),
    path("publish/", publishing.publish, name="publish"),
    path("publish/compare/", publishing.compare, name="compare"),
    path("publish/<int:number>/restore/", publishing.roll_back, name="roll_back"),
    path("publish/<int:number>.json", publishing.export_defaults, name="export_defaults"),
    path("insight/", insight.insight, name="insight"),
    path("insight/paths/", insight.paths, name="paths"),
    path("insight/plan/", insight.conformance, name="conformance"),
    path("insight/plan.pnml", insight.export_net, name="export_net"),
    path("insight/metrics.csv", insight.export_metrics, name="export_metrics"),
]
urlpatterns = [path("manage/<int:pk>/", include(_of_programme))]
