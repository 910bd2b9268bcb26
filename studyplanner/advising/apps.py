from django.apps import AppConfig
from django.db.models.signals import post_delete


class AdvisingConfig(AppConfig):
    name = "studyplanner.advising"

    def ready(self) -> None:
        from studyplanner.advising.access import end_appointments

        post_delete.connect(end_appointments, sender="catalog.Programme")
