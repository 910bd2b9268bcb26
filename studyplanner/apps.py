from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext, ngettext

from mining import translation as mining_translation
from studyplanner import translation


class StudyPlannerConfig(AppConfig):
    """Holds the commands and the static files that belong to no single app."""

    name = "studyplanner"

    def ready(self) -> None:
        translation.use(gettext, ngettext)
        mining_translation.use(gettext, translation.figure)
        import_module("studyplanner.hosting.production")  # Registers the production check.
