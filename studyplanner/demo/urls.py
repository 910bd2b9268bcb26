from django.urls import path

from studyplanner.demo import views

app_name = "demo"
urlpatterns = [path("samples/<str:name>", views.sample, name="sample")]
