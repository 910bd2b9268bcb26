from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class PlansConfig(AppConfig):
    name = "studyplanner.plans"

    def ready(self) -> None:
        from studyplanner.plans.access import carry_over

        user_logged_in.connect(carry_over)
