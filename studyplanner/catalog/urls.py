from django.urls import URLPattern, path, register_converter
from django.urls.converters import StringConverter

from studyplanner.catalog.forms.area import GroupForm, ListingForm, RemoveAreaForm
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.forms.course import CourseForm, RemoveCourseForm
from studyplanner.catalog.forms.inferred import InferredForm
from studyplanner.catalog.forms.settings import IdentityForm, SettingsForm
from studyplanner.catalog.views import browse, drafting, edit, manage, readings, upload


class ManagePathConverter(StringConverter):
    """Matches the URL part that names a programme, a catalogue, a new draft, or a bundled programme."""

    regex = "(?:catalogue/|new/)?[0-9]{1,18}(?:/with/[0-9]{1,10})?"


register_converter(ManagePathConverter, "editor")

PUBLIC = "programmes/<int:programme_id>/"
CATALOGUE = "catalogues/<int:catalogue_id>/"
MANAGED = "manage/<editor:manage_path>/"


def _edit_form_route(route: str, form_class: type[EditForm], name: str) -> URLPattern:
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
    path(CATALOGUE, browse.catalogue, name="catalogue"),
    path(CATALOGUE + "courses/<path:code>", browse.catalogue_course, name="catalogue_course"),
    path(CATALOGUE + "download.<slug:kind>", browse.catalogue_download, name="catalogue_download"),
    path("manage/", manage.home, name="manage_home"),
    path("manage/new/", drafting.new_programme, name="new_programme"),
    path("manage/upload/", upload.upload, name="upload"),
    path("manage/upload/<uuid:upload_id>/", upload.preview, name="preview"),
    path("manage/<int:programme_id>/current/", manage.make_current, name="make_current"),
    path("manage/<int:programme_id>/next-version/", drafting.next_version, name="next_version"),
    path(MANAGED, manage.manage, name="manage"),
    path(MANAGED + "upload/", upload.upload, name="reupload"),
    path(MANAGED + "readings/", readings.readings, name="readings"),
    path(MANAGED + "draft/", drafting.draft, name="draft"),
    path(MANAGED + "draft/download/", drafting.download, name="download_draft"),
    path(MANAGED + "revisions/<int:revision>/", manage.revision, name="revision"),
    path(MANAGED + "restore/<int:revision>/", drafting.restore, name="restore"),
    path(MANAGED + "admins/", manage.admins, name="admins"),
    path(MANAGED + "delete/", manage.delete, name="delete"),
    path(MANAGED + "courses/", manage.courses, name="manage_courses"),
    _edit_form_route("settings/", SettingsForm, "settings"),
    _edit_form_route("identity/", IdentityForm, "identity"),
    _edit_form_route("inferred/", InferredForm, "inferred"),
    _edit_form_route("inferred/<slug:key>/", InferredForm, "inferred_page"),
    _edit_form_route("courses/add/", CourseForm, "add_course"),
    _edit_form_route("courses/edit/<path:key>", CourseForm, "edit_course"),
    _edit_form_route("courses/remove/<path:key>", RemoveCourseForm, "remove_course"),
    _edit_form_route("requirements/add/", ListingForm, "add_requirement"),
    _edit_form_route("requirements/edit/<path:key>", ListingForm, "edit_requirement"),
    _edit_form_route("requirements/remove/<path:key>", RemoveAreaForm, "remove_requirement"),
    _edit_form_route("groups/add/", GroupForm, "add_group"),
    _edit_form_route("groups/edit/<path:key>", GroupForm, "edit_group"),
]
