"""Signals that tell other apps of an advisor's decisions. Each is sent in the transaction."""

from django.dispatch import Signal

exception_revoked = Signal()
"""Is sent with the `submission` on which an `advisor` has revoked an `exception`."""
