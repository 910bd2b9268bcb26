"""The hooks through which advising reaches the rosters. Modules named `enrolled` register with them."""

from collections.abc import Callable, Iterable

from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.models import Appointment
from studyplanner.catalog.hooks import Hook
from studyplanner.plans.models import SavedPlan

sole_students: Hook[Callable[[Appointment], int]] = Hook()
"""Counts the students whose official record no other advisor can see."""
exceptions_on_record: Hook[Callable[[SavedPlan], Iterable[RuleException]]] = Hook()
"""Gives the granted exceptions in the official record of a plan's owner, which hold in all their plans."""
