"""The students whom a programme's log shows as still enrolled, each with their record."""

from dataclasses import replace
from typing import TYPE_CHECKING

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from studyplanner.catalog.hooks import Cohort, Enrolled
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Request
from studyplanner.history.published.advice import current_advice
from studyplanner.history.results import LoggedResult, attempts_of, results_by_student

if TYPE_CHECKING:
    from mining.logs.log import CleanedLog


def with_published_advice(programme: Programme, request: Request) -> Request:
    advice, known = current_advice(programme), request.programme.by_code
    defaults = tuple(d for d in advice.defaults if d.course in known and (d.other or d.course) in known)
    usage = {code: figures for code, figures in advice.usage.items() if code in known}
    return replace(request, defaults=defaults, usage=usage)


def cohort(programme: Programme) -> Cohort:
    simulated = programme.logs.filter(simulated=True).exists()
    title = _("Simulated students in the log") if simulated else _("Students in the log")
    return Cohort(title, _enrolled_students(programme) if programme.stands_alone else [], confidential=True)


def change_stamp(programmes: QuerySet[Programme]) -> object:
    """Returns a value that changes when one of the programmes gains or loses a log, or publishes advice."""
    return [sorted(programmes.values_list(name, flat=True), key=str) for name in ("logs", "publications")]


def _enrolled_students(programme: Programme) -> list[Enrolled]:
    """Returns the log's current students, but not those who began before it: their passes are unknown."""
    from mining.careers import trace_careers
    from mining.preparing import read_students
    from mining.regulations import Regulations as Settled
    from mining.seasons import coming_season
    from studyplanner.history.importing.storing import whole_history
    from studyplanner.history.mining_runs.findings import mining_catalogue

    if not (logs := list(programme.logs.all())):
        return []
    rules, log = regulations(programme), whole_history(programme, logs)
    catalogue = mining_catalogue(rules)
    records, ids = read_students(log.attempts(), catalogue, log.calendar)
    careers = trace_careers(records, Settled(catalogue, records.codes))
    staying = ~(careers.finished | careers.left | careers.joined_midway)
    seasons = regular_seasons(rules)
    beginners = [student_from_data({"start": season}, rules) for season in seasons]
    coming = coming_season(records, catalogue, list(map(rules.seasons.index, seasons))).position
    results, enrolled = _results_by_pseudonym(log, records.has_outcomes), []
    for student in staying.nonzero()[0]:
        done = int(records.study_term[records.last_rows[student]])
        beginner = beginners[coming if records.calendar else done % len(seasons)]
        record = attempts_of(results[ids.iloc[student]], rules)
        enrolled.append(Enrolled(replace(beginner, term_number=done + 1, record=record)))
    return enrolled


def _results_by_pseudonym(log: "CleanedLog", has_outcomes: bool) -> dict[int, list[LoggedResult]]:
    """Returns results by pseudonym. In a log without outcomes, a course's last attempt counts as a pass."""
    found = dict(results_by_student(log))
    for results in () if has_outcomes else found.values():
        last = {each.course: each for each in results}
        results[:] = (
            each._replace(outcome="pass" if each is last[each.course] else "fail") for each in results
        )
    return found
