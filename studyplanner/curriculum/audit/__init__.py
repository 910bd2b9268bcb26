"""Judges a schedule by the regulations. It shares no logic with the encoding: each checks the other."""

from studyplanner.curriculum.audit.auditor import Auditor, audit
from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.audit.report import Advice, Audit, Mean, Progress, Violation, Week

Catalogue = CourseIndex
"""`Catalogue` is the released name of `CourseIndex`."""

__all__ = [
    "Advice",
    "Audit",
    "Auditor",
    "Catalogue",
    "CourseIndex",
    "Mean",
    "Progress",
    "Violation",
    "Week",
    "audit",
]
