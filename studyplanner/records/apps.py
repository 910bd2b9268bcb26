from django.apps import AppConfig
from django.db.models.signals import post_delete, pre_delete

from studyplanner.advising.signals import exception_revoked
from studyplanner.history.signals import log_copied, log_deleted, log_stored


class RecordsConfig(AppConfig):
    name = "studyplanner.records"

    def ready(self) -> None:
        from studyplanner.records import grants, importing

        log_stored.connect(importing.after_log_import)
        log_copied.connect(importing.after_log_copy)
        log_deleted.connect(importing.after_log_deletion)
        post_delete.connect(importing.after_programme_deletion, sender="catalog.Programme")
        pre_delete.connect(grants.before_submission_deletion, sender="advising.Submission")
        exception_revoked.connect(grants.after_revocation)
