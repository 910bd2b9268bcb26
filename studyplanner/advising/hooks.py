"""The hook through which advising reaches the rosters. Modules named `enrolled` register with it."""

from collections.abc import Callable

from studyplanner.advising.models import Appointment
from studyplanner.catalog.hooks import Hook

sole_students: Hook[Callable[[Appointment], int]] = Hook()
"""Counts the students whose official record no other advisor can see."""
