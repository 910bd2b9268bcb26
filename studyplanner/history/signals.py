"""Tell the apps above this one that a programme's logs have changed. Each is sent inside the transaction."""

from django.dispatch import Signal

log_stored = Signal()
"""Sent with the saved `log`, and its `grades`: one text for each of its rows, or None."""
log_copied = Signal()
"""Sent with a `log`, and the saved `copy` that a new version starts with."""
log_deleted = Signal()
"""Sent with the `programme` that held the log."""
