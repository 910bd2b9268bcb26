"""Creates the demo's roster from simulated students of the log, of whom a few have an approved plan."""

from dataclasses import replace
from decimal import Decimal

from django.db import transaction

from studyplanner.accounts.models import User
from studyplanner.advising import steps
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.demo.advising import ADVISOR, STUDENT, send_plan, stored_status
from studyplanner.demo.log_students import LogStudent, demo_student, recent_students
from studyplanner.files import write_csv
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.models import SavedPlan
from studyplanner.records import importing
from studyplanner.records.models import Roster
from studyplanner.records.students import student_from

STUDENTS = 60
APPROVED_PLANS = 4


@transaction.atomic
def add_roster(programme: Programme) -> None:
    """Adds the roster, unless the degree has one or the demo's log or accounts are gone."""
    advisor = User.objects.filter(email=ADVISOR, is_demo=True).first()
    plan = SavedPlan.objects.filter(owner__email=STUDENT, owner__is_demo=True).first()
    has_log = programme.logs.filter(simulated=True).exists()
    if not (advisor and plan and has_log) or Roster.objects.filter(code=programme.code).exists():
        return
    recent, last_term = recent_students(programme)
    own = demo_student(recent, last_term)
    others = [each for each in recent if each != own]
    others = others[:: len(others) // STUDENTS][: STUDENTS - 1]
    planners = [each for each in others if each.results[0].term != last_term == each.results[-1].term]
    for student in planners[:APPROVED_PLANS]:
        _add_approved_plan(programme, student, last_term, advisor)
    rows = [
        ("Student", "Email", "Name", "Advisor"),
        (own.student_id, STUDENT, "Demo student", ADVISOR),
        *(
            (each.student_id, each.email, each.name, ADVISOR if at % 6 < 5 else "")
            for at, each in enumerate(others)
        ),
    ]
    importing.store_roster(
        importing.parse_roster_upload(programme, write_csv(rows), "simulated-roster.csv"), simulated=True
    )


def _add_approved_plan(programme: Programme, student: LogStudent, last_term: str, advisor: User) -> None:
    """Approves a plan that starts in the log's last term, so the log tells whether it was followed."""
    rules = regulations(programme)
    first = Dates.upcoming(rules).position_of(last_term)
    if first is None or User.objects.giving(student.email).exists():
        return
    owner = User.objects.create_user(student.email, name=student.name, is_demo=True, email_confirmed=True)
    earlier = [each for each in student.results if each.term != last_term]
    then = student_from(earlier, rules, Dates(rules.seasons, first))
    taken = student.results[len(earlier) :]
    if all(each.outcome == "pass" for each in taken):  # Pinning makes the results match the plan.
        load = sum(rules.by_code[each.course].credits for each in taken)
        then = replace(then, pinned={each.course: 1 for each in taken}, term_credits={1: Decimal(load)})
    if sent := send_plan(programme, then, owner, ""):
        steps.approve(stored_status(sent), advisor, "")
