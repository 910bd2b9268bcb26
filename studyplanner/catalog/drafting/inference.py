"""Describes to admins what the planner infers about a programme where its rules say nothing."""

from functools import cached_property

from django.utils.translation import gettext as _

from studyplanner.catalog import hooks
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.describe import join_words, terms_text
from studyplanner.curriculum.explain.why.sources import usual_term_source
from studyplanner.curriculum.guidance import Guide, facts_of
from studyplanner.curriculum.guidance.names import Cue
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Student

_TERMS_IF_UNKNOWN = 6


def relevant_courses(rules: Regulations) -> list[Course]:
    """Returns the offered courses that the requirements single out, or all if there is no catalogue."""
    named = facts_of(rules).named
    return [c for c in rules.courses if c.offered != () and (c.code in named or not rules.catalogue)]


class Inference:
    def __init__(self, rules: Regulations, programme: Programme | None) -> None:
        self.rules, self.programme, self.facts = rules, programme, facts_of(rules)

    @property
    def numbering(self) -> str:
        return {
            None: _("The codes do not tell a course's year, so names and prerequisites are used."),
            "leading digit": _("The first digit of a course's number is its year of study."),
            "division": _("Numbers below 100 are for years 1 and 2, and those below 200 for years 3 and 4."),
        }.get(self.facts.numbering.scheme, _("The numbers tell how advanced a course is."))

    @property
    def subjects(self) -> str:
        if self.rules.subjects:
            return _("As stated: %s.") % join_words(self.rules.subjects)
        if self.facts.own_subjects:
            return _("Inferred from the requirements: %s.") % join_words(self.facts.own_subjects)
        return _("The codes show no subjects, so every course counts as the degree's own.")

    @property
    def length(self) -> str:
        if self.facts.length is None:
            return _("The usual length is unknown, so plans are as short as the rules allow.")
        if self.rules.standard_terms:
            return _("As stated: %s.") % terms_text(self.facts.length)
        return _("Inferred from its credits or official plan: %s.") % terms_text(self.facts.length)

    def of(self, course: Course) -> dict[str, object]:
        """Returns the course's row in the table of inferred values."""
        level, cues = self.facts.level(course.code), self.facts.cues(course.code)
        kinds = {
            Cue.FOUNDATION: _("Foundation"),
            Cue.ADVANCED: _("Advanced"),
            Cue.FINAL_YEAR: _("Final year"),
            Cue.CAPSTONE: _("Thesis or capstone"),
            Cue.PREPARATORY: _("Prepares a capstone"),
            Cue.HONOURS: _("Honours"),
            Cue.PLACEMENT: _("Placement"),
            Cue.ARRANGED: _("By arrangement"),
            Cue.ELECTIVE: _("Stands for an elective"),
            Cue.GENERAL: _("General education"),
        }
        terms = self.facts.length or _TERMS_IF_UNKNOWN
        return {
            "course": course,
            "level": "–".join(map(str, dict.fromkeys((level.first, level.last)))) if level else "",
            "level_source": _("stated") if course.level else _("from its number") if level else "",
            "kinds": [name for cue, name in kinds.items() if cue & cues],
            "is_own": self.facts.is_own(course.code),
            "placed": usual_term_source(self._guide, course.code, terms)[1] if self.rules.seasons else "",
        }

    @cached_property
    def _guide(self) -> Guide:
        return Guide(
            hooks.with_published_advice(self.programme, Request(self.rules, Student(), goal="typical"))
        )
