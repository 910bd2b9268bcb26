from django.urls import URLPattern, path

from studyplanner.catalog.forms.area import GroupForm, ListingForm, RemoveAreaForm
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.forms.course import CourseForm, RemoveCourseForm
from studyplanner.catalog.forms.settings import SettingsForm
from studyplanner.catalog.views import browse, edit, manage, upload

PUBLIC = "programmes/<int:programme_id>/"
MANAGED = "manage/<int:programme_id>/"


def _form(route: str, form_class: type[EditForm], name: str) -> URLPattern:
    return path(MANAGED + route, edit.edit, {"form_class": form_class}, name=name)


app_name = "catalog"
# Codes and names come last in a route, because they may hold slashes.
urlpatterns = [
    path("programmes/", browse.programmes, name="programmes"),
    path(PUBLIC, browse.programme, name="programme"),
    path(PUBLIC + "courses/", browse.courses, name="courses"),
    path(PUBLIC + "courses/<path:code>", browse.course, name="course"),
    path(PUBLIC + "graph/", browse.graph, name="graph"),
    path(PUBLIC + "download.<slug:kind>", browse.download, name="download"),
    path("manage/", manage.home, name="manage_home"),
    path("manage/upload/", upload.upload, name="upload"),
    path("manage/upload/<uuid:upload_id>/", upload.preview, name="preview"),
    path(MANAGED, manage.manage, name="manage"),
    path(MANAGED + "upload/", upload.upload, name="reupload"),
    path(MANAGED + "current/", manage.make_current, name="make_current"),
    path(MANAGED + "restore/<int:revision>/", manage.restore, name="restore"),
    path(MANAGED + "admins/", manage.admins, name="admins"),
    path(MANAGED + "delete/", manage.delete, name="delete"),
    _form("settings/", SettingsForm, "settings"),
    _form("courses/add/", CourseForm, "add_course"),
    _form("courses/edit/<path:key>", CourseForm, "edit_course"),
    _form("courses/remove/<path:key>", RemoveCourseForm, "remove_course"),
    _form("requirements/add/", ListingForm, "add_requirement"),
    _form("requirements/edit/<path:key>", ListingForm, "edit_requirement"),
    _form("requirements/remove/<path:key>", RemoveAreaForm, "remove_requirement"),
    _form("groups/add/", GroupForm, "add_group"),
    _form("groups/edit/<path:key>", GroupForm, "edit_group"),
]
