"""Judges a schedule by the regulations. It shares no logic with the encoding: each checks the other."""

from studyplanner.curriculum.audit.auditor import Auditor, audit
from studyplanner.curriculum.audit.catalogue import Catalogue
from studyplanner.curriculum.audit.report import Advice, Audit, Progress, Violation

__all__ = ["Advice", "Audit", "Auditor", "Catalogue", "Progress", "Violation", "audit"]
