from django.apps import AppConfig
from django.db.models.signals import post_delete, pre_delete


class TimetablesConfig(AppConfig):
    name = "studyplanner.timetables"

    def ready(self) -> None:
        from studyplanner.timetables.owners import withdraw_with_owner

        pre_delete.connect(withdraw_with_owner, sender="catalog.Catalogue")
        post_delete.connect(withdraw_with_owner, sender="catalog.Programme")
