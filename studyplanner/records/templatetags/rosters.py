"""Template filters about a student's row of the roster."""

from django import template

from studyplanner.records.access import appointed_addresses
from studyplanner.records.models import RosterEntry

register = template.Library()


@register.filter
def has_appointed_advisor(entry: RosterEntry) -> bool:
    """Tells whether the roster names an advisor who can see the student's record."""
    return entry.advisor in appointed_addresses(entry.roster.code)
