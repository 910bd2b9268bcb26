"""Lists the courses of saved plans by term, to count the plans that a timetable's overlap breaks."""

from collections import defaultdict
from collections.abc import Iterator
from uuid import UUID

from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.describe import season_text
from studyplanner.curriculum.explain.schedules import runs
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.enrolled.saved_plans import all_latest_steps, latest_steps
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import added_programmes
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.timetables.hooks import PlannedTerm
from studyplanner.timetables.models import TimetableSnapshot
from studyplanner.timetables.store import timetable_ids_in_force


def planned_terms(programme: Programme) -> Iterator[PlannedTerm]:
    for variant in latest_steps(programme).defer("reasons", "near").iterator(100):
        yield from _terms_of_plan(AuditedVariant(variant.plan, variant))


def plan_count(timetable: UUID) -> int:
    return all_latest_steps().filter(held_timetables=timetable).count()


def orphaned_timetables(programme: Programme, rules: Regulations) -> Iterator[str]:
    """Warns of timetables whose season the new rules lack, since a timetable keeps the old name."""
    kept = {season.casefold() for season in rules.seasons}
    timed = TimetableSnapshot.objects.filter(pk__in=timetable_ids_in_force(programme)).values_list(
        "season", flat=True
    )
    for season in regulations(programme).seasons:
        if season.casefold() not in kept and season.casefold() in map(str.casefold, timed):
            text = _("The timetables for %(season)s no longer apply. Upload them again for its new name.")
            yield text % {"season": season_text(season)}


def _terms_of_plan(plan: AuditedVariant) -> Iterator[PlannedTerm]:
    calendar, running = plan.calendar, defaultdict[int, set[str]](set)
    for code, start in runs(plan.without_slots):
        for term in calendar.span(start, plan.programme.by_code[code].duration):
            running[term].add(str(code))
    for attempt in plan.student.running:
        for term in range(1, attempt.terms_left + 1):
            if not calendar.is_optional(term):
                running[term].add(attempt.course)
    saved, programmes = plan.saved, (plan.saved.programme, *added_programmes(plan.variant))
    allowed = frozenset(map(frozenset, plan.student.allowed_clashes))
    for term, courses in running.items():
        if year := calendar.year(term):
            season = calendar.season(term).casefold()
            yield PlannedTerm(saved.pk, saved.owner_id, programmes, season, year, frozenset(courses), allowed)


def term_name(seasons: tuple[str, ...], position: int) -> str:
    return Dates(seasons, position).name(1)
