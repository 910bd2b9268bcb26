"""Builds a student's official record under today's rules, with the exceptions that advisors granted."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from mining.logs.courses import Courses
from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.models import Grant
from studyplanner.catalog.models import Programme
from studyplanner.catalog.relevant_record import RecordFilter
from studyplanner.catalog.store import find_programme
from studyplanner.curriculum.formats import student_from_data, student_to_data
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.files import refusal
from studyplanner.history.importing.course_names import course_names
from studyplanner.history.results import LoggedResult
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import rules_today
from studyplanner.records.models import Roster, RosterEntry
from studyplanner.records.students import last_term_taken, next_term, student_from
from studyplanner.timetables.store import timetable_ids_in_force


class Enrolment:
    """A version of a degree with added programmes and a next term, which many students of a roster share."""

    def __init__(self, roster: Roster, version: str, added: Collection[str], last_term: str = "") -> None:
        """Raises InputError where a programme is gone, or the programmes no longer fit together."""
        try:
            self.programme = find_programme(roster.code, version or None)
            self.added = [find_programme(code) for code in added]
        except Programme.DoesNotExist:
            names = ", ".join(filter(None, (version, *added)))
            cause = _("The roster names a version or an added programme that this site no longer has (%s).")
            raise refusal("", cause % names) from None
        self.rules: Regulations = rules_today(self.programme, self.added)
        self.dates: Dates = next_term(self.rules, roster.last_term, last_term)
        self.skips_unlogged_term = self.dates != next_term(self.rules, roster.last_term)
        """Whether a student's early results moved their next term past one that is logged only in part."""

    @cached_property
    def stamp(self) -> str:
        """Returns a text that changes with the rules, the timetables and the next term."""
        snapshots = [str(each.snapshot_id) for each in (self.programme, *self.added)]
        timetables = timetable_ids_in_force(self.programme, self.added)
        return repr((snapshots, timetables, self.dates.first, self.skips_unlogged_term))

    @cached_property
    def record_filter(self) -> RecordFilter:
        return RecordFilter(self.rules)

    @cached_property
    def course_names(self) -> Courses:
        return course_names(self.rules)


class Enrolments:
    """Looks each enrolment of a roster up once."""

    def __init__(self, roster: Roster) -> None:
        self._roster, self._found = roster, dict[tuple[str, ...], Enrolment]()

    def of(self, entry: RosterEntry) -> Enrolment:
        """Returns the student's enrolment. Raises InputError if its programmes are gone or do not fit."""
        last_term = last_logged_term(self._roster, entry)
        if (key := (last_term, entry.version, *entry.added)) not in self._found:
            self._found[key] = Enrolment(self._roster, entry.version, entry.added, last_term)
        return self._found[key]


def last_logged_term(roster: Roster, entry: RosterEntry) -> str:
    """Returns the last term that is logged for everyone, or the student's own if that is later."""
    # Lists load no results, and go by the stored facts.
    is_listed = "results" in entry.get_deferred_fields()
    own: str = entry.facts.get("last_term_taken", "") if is_listed else last_term_taken(entry.logged)
    return own if own and roster.terms and own not in roster.terms else roster.last_term


@dataclass(frozen=True)
class OfficialRecord:
    entry: RosterEntry
    enrolment: Enrolment
    granted_on_plans: Collection[RuleException] = ()

    @classmethod
    def of(cls, entry: RosterEntry, enrolments: Enrolments | None = None) -> "OfficialRecord":
        """Returns the student's record. Raises InputError if their programmes are gone or do not fit."""
        granted = granted_by_address(entry.roster.code, [entry.email])[entry.email]
        return cls(entry, (enrolments or Enrolments(entry.roster)).of(entry), granted)

    @property
    def rules(self) -> Regulations:
        return self.enrolment.rules

    @property
    def granted(self) -> list[RuleException]:
        return list(dict.fromkeys((*self.entry.kept, *self.granted_on_plans)))

    @cached_property
    def results(self) -> list[LoggedResult]:
        return results_under(self.entry, self.rules, self.enrolment)

    @cached_property
    def student(self) -> Student:
        return self.student_from(self.enrolment.dates)

    def student_from(self, dates: Dates) -> Student:
        """Returns the student starting at `dates`, with the granted exceptions that these rules allow."""
        student = student_from(self.results, self.rules, dates)
        for exception in self.granted:
            with suppress(InputError):
                excepted = exception.given_to(student)
                student_from_data(student_to_data(replace(excepted, record=()), self.rules), self.rules)
                student = excepted
        return student


def results_under(
    entry: RosterEntry, rules: Regulations, enrolment: Enrolment | None = None
) -> list[LoggedResult]:
    """Returns the student's results with the course codes of these rules, which may be an older version."""
    if all(each.course in rules.by_code for each in entry.logged):
        return entry.logged
    names = enrolment.course_names if enrolment else course_names(rules)
    return [each._replace(course=names.find(each.course) or each.course) for each in entry.logged]


def granted_by_address(code: str, only: Collection[str] | None = None) -> dict[str, list[RuleException]]:
    """Returns the exceptions granted on students' plans, by the owner's confirmed address, oldest first."""
    grants = Grant.objects.filter(submission__code=code, submission__plan__owner__email_confirmed=True)
    if only is not None:
        grants = grants.filter(submission__plan__owner__email__in=only)
    found = defaultdict[str, list[RuleException]](list)
    for address, *fields in grants.values_list("submission__plan__owner__email", "kind", "course", "other"):
        if address and (exception := RuleException(*fields)) not in found[address]:
            found[address].append(exception)
    return found
