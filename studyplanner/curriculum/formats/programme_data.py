"""Reads and writes the programme file. Spreadsheets become the same data, and so get the same checks."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import takewhile

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.checks import check_programme
from studyplanner.curriculum.formats.area_data import AreaReader, area_to_data
from studyplanner.curriculum.formats.catalogue_data import Catalogues, CourseAdapter
from studyplanner.curriculum.formats.course_data import (
    course_fields,
    overrides_to_data,
    read_codes,
    read_course,
)
from studyplanner.curriculum.formats.key_data import KeyReader, file_keys, keys_to_data
from studyplanner.curriculum.formats.marks import grade_outcome
from studyplanner.curriculum.formats.rule_data import RuleReader
from studyplanner.curriculum.formats.values import (
    FORMAT,
    Data,
    Points,
    Scale,
    check_format,
    json_number,
    read_name,
)
from studyplanner.curriculum.keys import CREDITS, keys_of
from studyplanner.curriculum.limits import (
    MAX_CODE_LENGTH,
    MAX_COURSES,
    MAX_SEASONS,
)
from studyplanner.curriculum.programme import Catalogue, Course, Overlap, Programme
from studyplanner.curriculum.ungraded import UNGRADED
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import Field, as_document, parse_number, quoted
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_GRADES = 200
_DIRECTIONS = ("higher_is_better", "lower_is_better")
_CALENDAR_KEYS = ("seasons", "max_credits")
_WITHOUT_POINTS = {*UNGRADED, *("W", "WP", "I", "IP", "AU", "NC", "NP", "NR", "U", "PASS", "EX")}
"""Grades that universities leave out of a mean."""
_KEYS = ("format", "catalogue", *file_keys(Programme))


def programme_from_data(
    data: object,
    name: str = "",
    *,
    catalogues: Catalogues | None = None,
    addable: bool = False,
    warn: bool = True,
) -> tuple[Programme, tuple[Diagnostic, ...]]:
    """Returns the programme and its warnings. An `addable` programme may leave out seasons and credit cap.

    Without `warn`, the slow search for courses and areas that are out of reach is left out.
    """
    return programme_from_document(as_document(data, name), catalogues, addable=addable, warn=warn)


def programme_from_document(
    document: Field, catalogues: Catalogues | None, *, addable: bool | None = None, warn: bool = True
) -> tuple[Programme, tuple[Diagnostic, ...]]:
    """With `addable` None, the programme is addable if it has a catalogue and no seasons."""
    if addable is None:
        addable = document["catalogue"].given and not document["seasons"].given
    check_format(document)
    required = ["code", *(() if addable else _CALENDAR_KEYS)]
    if not document.mapping(_KEYS, required if document["catalogue"].given else [*required, "courses"]):
        document.finish()
    catalogue = _resolve_catalogue(document["catalogue"], catalogues)
    entries = course_fields(document["courses"])
    own = read_codes(entries)
    seasons = _distinct_names(document["seasons"], MAX_SEASONS)
    grades, points = _read_grade_scale(document["grades"], document["grade_points"])
    scale = grades if document["grades"].given or points or not addable else None
    rules = RuleReader({**catalogue.by_code, **own} if catalogue else own, scale, points)
    adapter = CourseAdapter(seasons, scale, document["catalogue"].error, points)
    inherited = {course.code: adapter.course(course) for course in (catalogue.courses if catalogue else ())}
    if names := ", ".join(map(quoted, sorted(adapter.strange_seasons)[:MAX_SEASONS])):
        cause = _("has seasons that this programme does not, and in which nothing is planned: %s")
        document["catalogue"].warn(cause % names)
    reader = KeyReader(rules, seasons)
    areas = AreaReader(reader, on_catalogue=catalogue is not None)
    code = read_name(document["code"], MAX_CODE_LENGTH) or ""
    programme = reader.read(
        Programme,
        document,
        code=code,
        name=read_name(document["name"]) or code,
        seasons=seasons,
        max_credits=reader.value(CREDITS, document["max_credits"]) or Decimal(0),
        grades=grades,
        grade_points=points,
        courses=_read_programme_courses(document["courses"], entries, inherited, reader),
        requirements=areas.requirements(document["requirements"]),
        overlap=_read_overlap_limit(document["overlap"], reader),
        catalogue=catalogue,
    )
    if seasons and programme.optional_seasons.keys() >= set(seasons):
        document["optional_seasons"].error(_("at least one season must be a regular one"))
    if warn and document.sound:
        if weighed := ", ".join(map(quoted, _ungraded_passes_in_averages(programme))):
            cause = _(
                "lists %s, which an average then takes for a grade, and at the end for the worst; "
                "leave it out to have it pass without a grade"
            )
            document["grades" if document["grades"].given else "grade_points"].warn(cause % weighed)
        index = CourseIndex(programme)
        for finding in check_programme(programme, index, own):
            place = own.get(finding.course or "") or areas.fields.get(finding.area or "") or document
            place.warn(finding.text)
        for pattern, field in rules.wildcards.items():
            if not index.matching(pattern):
                field.warn(_("no course matches %s") % quoted(pattern))
    return programme, document.finish()


def _resolve_catalogue(field: Field, catalogues: Catalogues | None) -> Catalogue | None:
    if (name := read_name(field)) and catalogues:
        return catalogues(name)
    if name:
        field.error(_("the catalogue %s is not at hand") % quoted(name))
    if field.given:
        field.finish()
    return None


def _read_programme_courses(
    field: Field, entries: list[Field], inherited: Mapping[str, Course], reader: KeyReader
) -> tuple[Course, ...]:
    """Returns the catalogue's courses with the programme's overrides, followed by the programme's own."""
    courses = dict(inherited)
    for entry in entries:
        base = inherited.get(read_name(entry["code"], MAX_CODE_LENGTH) or "")
        if base and isinstance(entry.value, dict):
            known = keys_to_data(base)
            if "credits" in entry.value:
                known.pop("credits_up_to", None)
            entry = entry.holding(known | entry.value)
        course = read_course(entry, reader)
        courses[course.code] = course
    if field.given and field.sound and not courses:
        field.error(_("a programme needs at least one course"))
    if len(courses) > MAX_COURSES:
        cause = _("with the catalogue's, there are more than the limit of %s courses")
        field.error(cause % figure(MAX_COURSES))
    return tuple(courses.values())


def _read_overlap_limit(field: Field, reader: KeyReader) -> Overlap | None:
    limit = reader.read(Overlap, field) if field.given and field.mapping(file_keys(Overlap)) else None
    return None if limit == Overlap() else limit


def _distinct_names(field: Field, limit: int) -> tuple[str, ...]:
    items = field.items()
    if field.given and not 1 <= len(items) <= limit:
        field.error(_("must list from 1 to %s names") % limit)
        return ()
    names: dict[str, str] = {}
    for item in items:
        if name := read_name(item, MAX_CODE_LENGTH):
            if name.casefold() in names:
                item.error(_("%s is listed twice") % quoted(name))
            names[name.casefold()] = name
    return tuple(names.values())


def _read_grade_scale(listed: Field, worth: Field) -> tuple[Scale, Points]:
    """Reads the grades, and their points in the order of the grades, which a database need not keep."""
    named = [name.value for name, _points in worth.entries()]
    if isinstance(listed.value, list | tuple):
        grades = _distinct_names(listed, MAX_GRADES)
    elif named and not listed.given:
        grades = _distinct_names(worth.holding(named), MAX_GRADES)
    else:
        direction = listed.choice(_DIRECTIONS)
        if named and direction:
            worth.error(_("needs grades to be a list, best first; or leave grades out"))
            worth.finish()
        return direction or "higher_is_better", {}
    read = KeyReader(RuleReader((), grades)).value(keys_of(Programme)["grade_points"].type, worth)
    points = {grade: read[grade] for grade in grades if grade in read}
    values = list(points.values())
    if worth.sound and len(points) < len(named):
        worth.error(_("names a grade twice"))
    elif not listed.given and values != sorted(values, reverse=True):
        cause = _("must go from the most points to the fewest; or list the grades, best first, under grades")
        worth.error(cause)
    elif sorted(values) not in (values, values[::-1]):
        worth.warn(_("does not follow the order of grades, which lists the best first"))
    if points and (rest := [g for g in grades if g not in points and g.upper() not in _WITHOUT_POINTS]):
        worth.warn(_("has no points for %s, which no average then counts") % ", ".join(map(quoted, rest)))
    return grades, points


def _ungraded_passes_in_averages(programme: Programme) -> list[str]:
    """Lists ungraded passes such as P that would count in averages: listed after a fail, or among numbers."""
    grades = programme.grades if isinstance(programme.grades, tuple) else ()
    numbers = [parse_number(grade) for grade in grades if grade.upper() not in UNGRADED]
    ranked = takewhile(lambda grade: grade_outcome(grade, programme) != "failed", grades)
    unranked = grades if numbers and None not in numbers else grades[len(list(ranked)) :]
    return [g for g in unranked if g.upper() in UNGRADED and g in (programme.grade_points or grades)]


def programme_to_data(programme: Programme) -> Data:
    """Returns the programme file's content, without default values and without what its catalogue says."""
    data: Data = {"format": FORMAT, "code": programme.code, "name": programme.name}
    if programme.catalogue:
        data["catalogue"] = programme.catalogue.name
    if programme.seasons:
        data["seasons"] = list(programme.seasons)
    if programme.seasons or programme.max_credits:
        data["max_credits"] = json_number(programme.max_credits)
    data |= keys_to_data(programme, *_CALENDAR_KEYS, "overlap", "requirements", "courses")
    if programme.overlap:
        data["overlap"] = keys_to_data(programme.overlap)
    data["requirements"] = [area_to_data(area) for area in programme.requirements]
    return data | {"courses": _own_course_entries(programme)}


def _own_course_entries(programme: Programme) -> list[Data]:
    known = programme.catalogue.by_code if programme.catalogue else {}
    adapter = CourseAdapter(programme.seasons, programme.grades, lambda _cause: None, programme.grade_points)
    entries = []
    for course in programme.courses:
        if (base := known.get(course.code)) is None:
            entries.append(keys_to_data(course))
        elif course is not base and course != base and course != (fitted := adapter.course(base)):
            entries.append(overrides_to_data(course, fitted))
    return entries
