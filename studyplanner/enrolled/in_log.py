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
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.history.published.advice import current_advice
from studyplanner.history.results import LoggedResult, attempts_of, results_by_student

if TYPE_CHECKING:
    from mining.logs.log import Log
    from mining.records import Records


def advised(programme: Programme, request: Request) -> Request:
    advice, known = current_advice(programme), request.programme.by_code
    defaults = tuple(d for d in advice.defaults if d.course in known and (d.other or d.course) in known)
    usage = {code: figures for code, figures in advice.usage.items() if code in known}
    return replace(request, defaults=defaults, usage=usage)


def cohort(programme: Programme) -> Cohort:
    simulated = programme.logs.filter(simulated=True).exists()
    title = _("Simulated students in the log") if simulated else _("Students in the log")
    return Cohort(title, _enrolled(programme) if programme.stands_alone else [], confidential=True)


def stamp(programmes: QuerySet[Programme]) -> object:
    """Returns a value that changes when one of the programmes gains or loses a log, or publishes advice."""
    return [sorted(programmes.values_list(name, flat=True), key=str) for name in ("logs", "publications")]


def _enrolled(programme: Programme) -> list[Enrolled]:
    """Returns the log's current students, but not those who began before it: their passes are unknown."""
    from mining.careers import trace_careers
    from mining.preparing import read_students
    from mining.regulations import Regulations as Settled
    from studyplanner.history.importing.storing import whole_history
    from studyplanner.history.mining_runs.findings import outline

    if not (logs := list(programme.logs.all())):
        return []
    rules, log = regulations(programme), whole_history(programme, logs)
    records, ids = read_students(log.attempts(), outline(rules), log.calendar)
    careers = trace_careers(records, Settled(outline(rules), records.codes))
    staying = ~(careers.finished | careers.left | careers.joined_midway)
    seasons = regular_seasons(rules)
    beginners = [student_from_data({"start": season}, rules) for season in seasons]
    coming = _coming_season(records, rules, seasons)
    results, enrolled = _results(log, records.has_outcomes), []
    for student in staying.nonzero()[0]:
        done = int(records.study_term[records.last_rows[student]])
        beginner = beginners[coming if records.calendar else done % len(seasons)]
        record = attempts_of(results[ids.iloc[student]], rules)
        enrolled.append(Enrolled(replace(beginner, term_number=done + 1, record=record)))
    return enrolled


def _results(log: "Log", has_outcomes: bool) -> dict[int, list[LoggedResult]]:
    """Returns results by pseudonym. In a log without outcomes, a course's last attempt counts as a pass."""
    found = dict(results_by_student(log))
    for results in () if has_outcomes else found.values():
        last = {each.course: each for each in results}
        results[:] = (
            each._replace(outcome="pass" if each is last[each.course] else "fail") for each in results
        )
    return found


def _coming_season(records: "Records", rules: Regulations, seasons: list[str]) -> int:
    """A log's terms have names of their own, so they are laid on the seasons where they fit best.

    That is where most first attempts of its last year fall in their course's seasons and, on a tie, where
    most students begin in the first season.
    """
    regular = records.first & ~records.in_short_term & (records.period > records.period.max() - len(seasons))
    offered = [course.offered if (course := rules.by_code.get(code)) else None for code in records.codes]

    def fit(shift: int) -> tuple[int, int]:
        season = (records.period + shift) % len(seasons)
        in_season = sum(
            int((regular[rows] & (season[rows] == at)).sum())
            for rows, names in zip(records.by_course, offered, strict=True)
            for at, name in enumerate(seasons)
            if name in (names or ())
        )
        return in_season, int(((season == 0) & (records.study_term == 1)).sum())

    return (int(records.period.max()) + 1 + max(range(len(seasons)), key=fit)) % len(seasons)
