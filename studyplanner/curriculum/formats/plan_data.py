"""Reads and writes a plan as JSON data, and writes its audit."""

from decimal import Decimal
from typing import get_args

from studyplanner.curriculum.audit.report import Advice, Audit
from studyplanner.curriculum.formats.default_data import default_to_data
from studyplanner.curriculum.formats.student_data import student_from_document, student_to_data
from studyplanner.curriculum.formats.timetables.names import read_section, section_to_data
from studyplanner.curriculum.formats.values import (
    FORMAT,
    Data,
    changed_fields,
    check_format,
    main_list,
    read_known,
    read_name,
    to_json,
)
from studyplanner.curriculum.limits import MAX_AMOUNT, MAX_COURSES, MAX_DESCRIPTION_LENGTH, MAX_TERMS, YEARS
from studyplanner.curriculum.plan import (
    Assumption,
    ConflictLine,
    Criterion,
    Fix,
    Goal,
    Plan,
    Schedule,
    Score,
    Status,
    Term,
)
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.sizes import with_sizes
from studyplanner.curriculum.timetable import SectionName
from studyplanner.files import Field, as_document, quoted
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

_TERM_EXTRAS = ("hours", "continuing", "year", "open", "sizes")
TERM_KEYS = ("season", "courses", "credits", *_TERM_EXTRAS, "sections")
_SCORE_KEYS = ("terms", "credits", "shortfall", "peak")
PLAN_KEYS = (
    *("status", "terms", "areas", "score", "seconds", "conflict"),
    *("format", "proved", "timed_out", "waits_for", "fixes"),
    *("assumptions", "counted_twice", "open_choices", "goal", "fewest_terms"),
    # The `plan` command adds the following keys on request. They are accepted in a file, but never read.
    *("reasons", "alternatives", "warnings", "outlook", "slots"),
)
_EXTRAS = ("proved", "timed_out", "waits_for", "counted_twice", "open_choices", "goal")
_BLANK_TERM = Term("", (), Decimal(0))
_MAX_SUM = 10**15


def plan_to_data(plan: Plan) -> Data:
    data = {"format": FORMAT, **_fields_to_data(plan, "status", "terms", "areas", "score")}
    data |= {"seconds": round(plan.seconds, 3), **changed_fields(plan, Plan(plan.status), _EXTRAS)}
    if plan.assumptions:
        data |= _fields_to_data(plan, "assumptions")
    if plan.goal == "typical" or plan.fewest_terms is not None:
        data["fewest_terms"] = plan.fewest_terms
    return data | _fields_to_data(plan, "conflict", "fixes") if plan.status == "impossible" else data


def spelled_out(data: Data) -> Data:
    """Adds empty `assumptions` and `open` lists to a plan's data, so that scripts need not test for them."""
    terms = [term | {"open": term.get("open", [])} for term in data["terms"]]
    return {"assumptions": [], **data, "terms": terms}


def audit_to_data(audit: Audit) -> Data:
    data = _fields_to_data(
        audit, "valid", "violations", "terms", "areas", "progress", "total_credits", "advice"
    )
    data |= _fields_to_data(audit, "score", "assumptions", "counted_twice")
    return data | _fields_to_data(audit, "means") if audit.means else data


def _fields_to_data(holder: object, *keys: str) -> Data:
    return {key: _to_data(getattr(holder, key)) for key in keys}


def _to_data(value: object) -> object:
    match value:
        case tuple():
            return list(map(_to_data, value))
        case Term(sections=sections):
            data = _fields_to_data(value, "season", "courses", "credits")
            data |= changed_fields(value, _BLANK_TERM, _TERM_EXTRAS)
            return data if sections is None else data | {"sections": list(map(section_to_data, sections))}
        case Assumption():
            flags = changed_fields(value, Assumption(""), ["about_grades", "out_of_reach"])
            return _fields_to_data(value, "text", "courses") | flags
        case Advice(default):
            return default_to_data(default) | _fields_to_data(value, "term", "value", "shortfall", "met")
        case Fix(text, student, terms):
            return {"text": text, "student": student_to_data(student), "terms": terms}
    return to_json(value)


def plan_from_data(data: object, programme: Programme, name: str = "") -> Plan:
    """Reads the plan as it was written. Only the audit can say whether the plan is valid."""
    document = as_document(data, name)
    check_format(document)
    document.mapping(PLAN_KEYS, required=("status",))
    plan = Plan(
        status=document["status"].choice(get_args(Status)) or "unknown",
        terms=tuple(_read_term(field, programme) for field in term_fields(document["terms"])),
        areas=_codes_by_name(document["areas"], programme),
        score=_read_score(document["score"]),
        seconds=float(document["seconds"].decimal(0, MAX_AMOUNT, places=9) or 0),
        proved=tuple(filter(None, (item.choice(get_args(Criterion)) for item in document["proved"].items()))),
        timed_out=document["timed_out"].flag(),
        waits_for=_codes_by_name(document["waits_for"], programme),
        conflict=tuple(_conflict_line(field, programme) for field in document["conflict"].items()),
        fixes=tuple(_read_fix(field, programme) for field in document["fixes"].items()),
        assumptions=tuple(_read_assumption(field, programme) for field in document["assumptions"].items()),
        counted_twice=_codes_by_name(document["counted_twice"], programme),
        open_choices=tuple(
            item.text(MAX_DESCRIPTION_LENGTH) or "" for item in document["open_choices"].items()
        ),
        goal=document["goal"].choice(get_args(Goal)),
        fewest_terms=document["fewest_terms"].integer(0, MAX_TERMS),
    )
    document.finish()
    return plan


def schedule_from_data(data: object, programme: Programme, name: str = "") -> Schedule:
    """Reads the courses of each term from a plan, or from a list of lists of codes."""
    return schedule_from_document(as_document(data, name), programme)


def schedule_from_document(document: Field, programme: Programme) -> Schedule:
    terms = main_list(document, "terms", PLAN_KEYS)
    schedule = tuple(_read_starting_courses(field, programme) for field in term_fields(terms))
    if sum(map(len, schedule)) > MAX_COURSES:
        terms.error(_("there are more than the limit of %s courses") % figure(MAX_COURSES))
    document.finish()
    return schedule


def _read_starting_courses(field: Field, programme: Programme) -> tuple[str, ...]:
    if not isinstance(field.value, dict):
        return _read_course_codes(field, programme)
    term = _read_term(field, programme)
    return with_sizes(term.courses, term.sizes)


def term_fields(field: Field) -> list[Field]:
    terms = field.items()
    if len(terms) > MAX_TERMS:
        field.error(_("there are more than the limit of %s terms") % MAX_TERMS)
    return terms[:MAX_TERMS]


def _read_term(field: Field, programme: Programme) -> Term:
    field.mapping(TERM_KEYS, required=("courses",))
    return Term(
        season=field["season"].choice(programme.seasons) or "",
        courses=_read_course_codes(field["courses"], programme),
        credits=_read_score_sum(field["credits"]),
        hours=field["hours"].integer(0, _MAX_SUM) or 0,
        continuing=_read_course_codes(field["continuing"], programme),
        year=field["year"].integer(YEARS[0], YEARS[1] + MAX_TERMS),
        open=_read_course_codes(field["open"], programme),
        sizes=read_sizes(field),
        sections=read_sections(field, programme) if field["sections"].given else None,
    )


def read_sections(term: Field, programme: Programme) -> tuple[SectionName, ...]:
    return tuple(filter(None, (read_section(item, programme.by_code) for item in term["sections"].items())))


def read_sizes(term: Field) -> dict[str, Decimal]:
    """Reads the planned credits of a term's variable-size courses. The audit checks that they are allowed."""
    sizes, courses = {}, {read_name(item) for item in term["courses"].items()}
    for name, credits in term["sizes"].entries():
        code, size = read_name(name), credits.decimal(0, MAX_AMOUNT)
        if code and code not in courses:
            name.error(_("%s is not among the courses of this term") % quoted(code))
        elif code and size is not None:
            sizes[code] = size
    return sizes


def _read_course_codes(field: Field, programme: Programme) -> tuple[str, ...]:
    return tuple(read_known(item, programme.by_code) or "" for item in field.items())


def _codes_by_name(field: Field, programme: Programme) -> dict[str, tuple[str, ...]]:
    return {name.text() or "": _read_course_codes(codes, programme) for name, codes in field.entries()}


def _read_score_sum(field: Field) -> Decimal:
    return field.decimal(0, _MAX_SUM) or Decimal(0)


def _read_score(field: Field) -> Score | None:
    if not field.given or not field.mapping(_SCORE_KEYS, required=_SCORE_KEYS):
        return None
    terms = field["terms"].integer(0, MAX_TERMS) or 0
    return Score(
        terms,
        _read_score_sum(field["credits"]),
        _read_score_sum(field["shortfall"]),
        _read_score_sum(field["peak"]),
    )


def _conflict_line(field: Field, programme: Programme) -> ConflictLine:
    field.mapping(("text", "courses"), required=("text",))
    return ConflictLine(
        field["text"].text(MAX_DESCRIPTION_LENGTH) or "", _read_course_codes(field["courses"], programme)
    )


def _read_assumption(field: Field, programme: Programme) -> Assumption:
    field.mapping(("text", "courses", "about_grades", "out_of_reach"), required=("text",))
    text = field["text"].text(2 * MAX_DESCRIPTION_LENGTH) or ""
    courses = _read_course_codes(field["courses"], programme)
    return Assumption(text, courses, field["about_grades"].flag(), field["out_of_reach"].flag())


def _read_fix(field: Field, programme: Programme) -> Fix:
    keys = ("text", "student", "terms")
    field.mapping(keys, required=keys)
    text = field["text"].text(MAX_DESCRIPTION_LENGTH) or ""
    student = student_from_document(field["student"], programme)
    return Fix(text, student, field["terms"].integer(0, MAX_TERMS) or 0)
