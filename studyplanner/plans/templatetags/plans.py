from django import template

from studyplanner.curriculum import describe
from studyplanner.curriculum.programme import Course

register = template.Library()
register.filter(describe.number)
register.filter(describe.credits_text)


@register.filter
def label(course: Course) -> str:
    """The course's short name."""
    return course.label or course.code
