from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext, ngettext

from studyplanner import translation


class StudyPlannerConfig(AppConfig):
    """Holds the commands and the static files that belong to no single app."""

    name = "studyplanner"

    def ready(self) -> None:
        translation.use(gettext, ngettext)
        import_module("studyplanner.hosting.production")  # Registers its check.
