from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import pre_delete


class PlansConfig(AppConfig):
    name = "studyplanner.plans"

    def ready(self) -> None:
        from studyplanner.plans.access import move_plans_to_account
        from studyplanner.plans.changing.withdrawing import withdraw

        user_logged_in.connect(move_plans_to_account)
        pre_delete.connect(withdraw, sender="catalog.Programme")
