"""Signals that tell other apps that a programme's logs have changed. Each is sent in the transaction."""

from django.dispatch import Signal

log_stored = Signal()
"""Is sent after an import, with the saved `log` and its `grades`: one text for each row, or None."""
log_copied = Signal()
"""Is sent with a `log` and the saved `copy` of it that a new version of the programme starts with."""
log_deleted = Signal()
"""Is sent after a log is deleted, with the `programme` that held it."""
