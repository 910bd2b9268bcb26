"""Creates the demo's advisor, and a student's plan that waits for approval."""

from dataclasses import replace

from django.db import transaction

from studyplanner.accounts.models import User
from studyplanner.advising import steps
from studyplanner.advising.status import AdvisingStatus
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.student import Student
from studyplanner.demo.log_students import FAILED, WAIVED, demo_student, recent_students
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.asking.searches import request_plan
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records.students import next_term, student_from

ADVISOR, STUDENT = "advisor@example.org", "student@example.org"
MESSAGE = "I failed Systems Programming. May I take Operating Systems while I repeat it?"


@transaction.atomic
def add_advising(programme: Programme, password: str) -> bool:
    """Adds both accounts. Returns False if either exists or the programme lacks the demo's courses."""
    rules = regulations(programme)
    if User.objects.filter(email__in=(ADVISOR, STUDENT)).exists() or {FAILED, WAIVED} - rules.by_code.keys():
        return False
    advisor = User.objects.create_user(
        ADVISOR, password, name="Demo advisor", is_demo=True, email_confirmed=True
    )
    advisor.appointments.create(code=programme.code)
    owner = User.objects.create_user(
        STUDENT, password, name="Demo student", is_demo=True, email_confirmed=True
    )
    recent, last_term = recent_students(programme)
    *known, last = demo_student(recent, last_term).results
    # The plan was made before the last result came, so that the official record has something to offer.
    student = student_from([*known, last._replace(outcome="running")], rules, next_term(rules, last_term))
    student = replace(student, waived=(WAIVED,), pinned={WAIVED: 1}, interests=("security",))
    send_plan(programme, student, owner, MESSAGE)
    return True


def send_plan(programme: Programme, student: Student, owner: User, message: str) -> SavedPlan | None:
    """Plans for the student at once and sends the plan to the advisors. Returns None if there is no plan."""
    saved = request_plan(programme, student, goal="typical", owner=owner)
    run_pending()
    if not (status := stored_status(saved)).audited.plan:
        return None
    steps.send(status, message)
    return saved


def stored_status(plan: SavedPlan) -> AdvisingStatus:
    saved = SavedPlan.objects.get(pk=plan.pk)
    return AdvisingStatus(AuditedVariant.current(saved))
