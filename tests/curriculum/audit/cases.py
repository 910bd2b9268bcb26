from django.test import SimpleTestCase

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.formats import defaults_from_data, student_from_data
from studyplanner.curriculum.plan import Request
from tests.curriculum.samples import ANY_COURSE, programme_of


class AuditCase(SimpleTestCase):
    """Schedules are written as text: `A B | | C` is three terms, the second one empty."""

    def given(self, courses, student=None, defaults=(), requirements=ANY_COURSE, **keys):
        programme = programme_of(courses, requirements=requirements, **keys)
        advice, _ = defaults_from_data(list(defaults), programme)
        self.auditor = Auditor(Request(programme, student_from_data(student, programme), advice))

    def audit(self, text, areas=None):
        schedule = tuple(tuple(term.split()) for term in text.split("|")) if text else ()
        result = self.auditor.audit(schedule, areas)
        if areas is None:
            self.assertEqual(self.auditor.accepts(schedule), result.valid)
        return result

    def assert_valid(self, text, areas=None):
        result = self.audit(text, areas)
        self.assertEqual(result.violations, ())
        return result

    def assert_breaks(self, text, *kinds, areas=None):
        """Gives the texts of the violations."""
        violations = self.audit(text, areas).violations
        self.assertEqual(tuple(violation.kind for violation in violations), kinds)
        return [violation.text for violation in violations]
