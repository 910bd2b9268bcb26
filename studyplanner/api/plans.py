"""API routes that ask for a plan, and that audit one."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from ninja import Router, Status

from studyplanner.accounts import limits
from studyplanner.api.programmes import programme_or_404
from studyplanner.api.schemas import Accepted, PlanState, Refusal, json_body
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.formats import audit_to_data, plan_to_data, spelled_out
from studyplanner.curriculum.formats.earlier_plan import near_from_document
from studyplanner.curriculum.formats.plan_data import (
    PLAN_KEYS,
    read_sections,
    schedule_from_document,
    term_fields,
)
from studyplanner.curriculum.formats.student_data import student_from_document, with_year
from studyplanner.curriculum.formats.timetables.names import respell_sections, with_sections_respelled
from studyplanner.curriculum.formats.values import main_list
from studyplanner.curriculum.plan import Goal, Request
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Student
from studyplanner.files import Field, quoted, read_document, refusal
from studyplanner.history.published.advice import current_advice
from studyplanner.jobs.models import Job
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.asking.rules import (
    added_programmes,
    combined_rules,
    read_added,
    rules_today,
    snapshot_ids,
)
from studyplanner.plans.asking.searches import request_plan
from studyplanner.plans.asking.weeks import kept_sections
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.reading.audited import MOST_COURSES, AuditedVariant

router = Router()
REFUSALS = {400: Refusal, 404: Refusal, 413: Refusal, 429: Refusal}


@router.post(
    "/programmes/{path:code}/plans",
    response={202: Accepted, **REFUSALS},
    openapi_extra=json_body(
        "A student file; under `with` the codes of programmes to add, and under `near` an earlier plan "
        "to change as little as may be. Every key is optional.",
        {"passed": [], "max_credits": 30},
    ),
    url_name="plans",
)
def ask_for_a_plan(request: HttpRequest, code: str, goal: Goal = "recommended") -> Status[Accepted]:
    """Starts a search. The student's `version` picks the regulations."""
    limits.spend_plan_request(request)
    body = _read_request_body(request)
    programme, added, student = _read_student_request(code, _without_key(body, "near"))
    rules = rules_today(programme, added)
    if body["near"].given:
        near = near_from_document(body["near"], rules, student)
        student = _with_year(near.student, rules)
        saved = request_plan(
            programme,
            student,
            goal=goal,
            added=added,
            near=near.schedule,
            earlier=near.earlier,
            sections=kept_sections(near.sections, Dates.of(rules, student)),
        )
    else:
        saved = request_plan(programme, _with_year(student, rules), goal=goal, added=added)
    return Status(202, Accepted(url=reverse("api:plan", args=[saved.id])))


@router.get("/plans/{uuid:id}", response={200: PlanState, 404: Refusal}, url_name="plan")
def get_plan(request: HttpRequest, id: UUID) -> PlanState:
    """Returns a search's state and plan. If no plan exists, it is `done` with the status `impossible`."""
    search = get_object_or_404(SavedPlan.objects.ownerless(), pk=id).current
    return PlanState(
        state=Job.State(search.state),
        result=_plan_result_data(search),
        error=(search.job and search.job.error) or None,
    )


@router.post(
    "/programmes/{path:code}/audit",
    response={200: dict[str, Any], **REFUSALS},
    openapi_extra=json_body(
        "`student` is a student file, and may have `with`. "
        "`plan` is a plan, or a list of terms, each a list of course codes. "
        'A term with a course of variable size may be `{"courses": ["A"], "sizes": {"A": 4}}`. '
        "A term's `sections` are verified where a timetable binds it.",
        {"student": {"passed": []}, "plan": [[], []]},
    ),
    url_name="audit",
)
def audit_a_plan(request: HttpRequest, code: str) -> dict[str, Any]:
    """Checks a hand-made plan: the broken rules, the best assignment to areas, and what is missing."""
    limits.spend_plan_request(request)
    body = _read_request_body(request)
    body.mapping(("student", "plan"), required=("plan",))
    programme, added, student = _read_student_request(code, body["student"])
    rules = rules_today(programme, added)
    student = _with_year(student, rules)
    schedule = schedule_from_document(body["plan"], rules)
    if sum(map(len, schedule)) > MOST_COURSES:
        raise refusal("body", f"A plan can hold at most {MOST_COURSES} courses.", "plan")
    sections = {
        term: respell_sections(read_sections(field, rules), Calendar(rules, student).binding(term))
        for term, field in enumerate(term_fields(main_list(body["plan"], "terms", PLAN_KEYS)), 1)
    }
    asked = Request(rules, student, current_advice(programme).defaults)
    return audit_to_data(audit(asked, schedule, sections=sections))


def _read_request_body(request: HttpRequest) -> Field:
    return read_document(request.body.strip() or b"{}", "body")


def _read_student_request(code: str, document: Field) -> tuple[Programme, list[Programme], Student]:
    programme = programme_or_404(code, document["version"].text() or None)
    if not programme.stands_alone:
        document.error(f"{quoted(code)} can only be added to another programme: name it under with")
        document.finish()
    added = read_added(programme, [(field, None) for field in document["with"].items()])
    # The rules here have no timetables, which would fill in the year before an earlier plan can tell it.
    rules = combined_rules(programme.snapshot_id, tuple(snapshot_ids(added)))
    student = student_from_document(_without_key(document, "with"), rules)
    return programme, added, student


def _with_year(student: Student, rules: Regulations) -> Student:
    """Fills in the student's year, and then spells their sections as that year's timetable does."""
    return with_sections_respelled(with_year(student), rules)


def _without_key(document: Field, key: str) -> Field:
    if not isinstance(document.value, dict):
        return document
    return document.holding({other: value for other, value in document.value.items() if other != key})


def _plan_result_data(search: Variant) -> dict[str, Any] | None:
    """Returns the plan as data. Each fix's student names the added programmes, so it can be sent again."""
    if search.result is None:
        return None
    kept = AuditedVariant(search.plan, search).plan if search.sections else None
    result = spelled_out(plan_to_data(kept) if kept else search.result)
    if codes := [each.code for each in added_programmes(search)]:
        for fix in result.get("fixes", ()):
            fix["student"]["with"] = codes
    return result
