from django.urls import path

from studyplanner.hosting import views

app_name = "hosting"
urlpatterns = [path("site/jobs/", views.operations, name="operations")]
