from django import template

from studyplanner.catalog import access

register = template.Library()
register.filter(access.is_admin)
register.filter(access.administers)
