"""Runs the steps that turn published files into a catalogue and its programmes."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from studyplanner.curriculum.converting import unmeetable_rules
from studyplanner.curriculum.converting.courses import CourseWriter
from studyplanner.curriculum.converting.draft import DraftCatalogue, clipped
from studyplanner.curriculum.converting.pages import order_series
from studyplanner.curriculum.converting.programmes import ProgrammeWriter
from studyplanner.curriculum.converting.result import ConversionResult, Data, Decisions, PublishedCourse
from studyplanner.curriculum.converting.sources import check_count, read_sources
from studyplanner.curriculum.formats.values import FORMAT, MAX_BYTES, normalise_code
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import as_document, refusal, too_large, write_yaml
from studyplanner.translation import gettext as _

NO_PREREQUISITES = "no prerequisites"
_MAX_WARNINGS = 200
_TEXT_CUTS = (
    ("description", 1000),
    ("description", 400),
    ("description", 150),
    ("source", 300),
    ("description", 0),
)


def convert(
    files: Sequence[tuple[str, bytes]],
    *,
    columns: Mapping[str, str] | None = None,
    decisions: Decisions | None = None,
    on_progress: Callable[[float], None] | None = None,
    stored: Sequence[PublishedCourse] = (),
    undescribed: Collection[str] = (),
) -> ConversionResult:
    """Converts tables, JSON and saved pages, each given as its name and content.

    `columns` overrides guesses, as in `{"code": "Subject+Number"}`. What `decisions` answer is applied and
    left out of the review. `on_progress` gets the share that is done, and may raise to stop the work.
    `stored` are the courses that are known already. `undescribed` has the folded codes of the stored
    courses that pages have listed and no file has described.
    Raises `InputError` for a file that is unreadable, past a limit or without courses.
    """
    report = on_progress or (lambda _share: None)
    described = [course for course in stored if normalise_code(course.code) not in undescribed]
    sources = read_sources(files, columns or {}, lambda share: report(0.2 * share), described)
    sources.add(stored, only_fills=True)
    draft, warnings = DraftCatalogue(decisions or {}), sources.diagnostics[:_MAX_WARNINGS]
    if len(sources.diagnostics) > _MAX_WARNINGS:
        warnings.append(_warning(_("and %s more") % (len(sources.diagnostics) - _MAX_WARNINGS)))

    writer = CourseWriter([versions[0] for versions in sources.courses.values()], draft)
    for at, versions in enumerate(sources.courses.values()):
        if at % 200 == 0:
            report(0.2 + 0.6 * at / len(sources.courses))
        writer.write(versions)
    if not writer.has_credits:
        warnings.append(_warning(_("no credits were found, so each course has %s") % writer.usual_credits))

    if not sources.has_catalogue:
        unmeetable_rules.check_missing_courses(draft)
    unmeetable_rules.add_missing_courses(draft, writer.usual_credits)
    check_count(len(draft.data))
    unmeetable_rules.check_contradictions(draft)
    unmeetable_rules.check_circles(draft)
    if sources.pages:
        keys = (normalise_code(course.code) for page in sources.pages for course in page.listed)
        listed = [sources.courses[key][0].code for key in keys if key in sources.courses]
        unmeetable_rules.check_unreachable_courses(draft, listed)
    unmeetable_rules.add_missing_courses(draft, writer.usual_credits)

    programmes, review = {}, []
    if sources.pages:
        pages = ProgrammeWriter(draft, sources.described)
        for at, page in enumerate(sources.pages):
            report(0.85 + 0.15 * at / len(sources.pages))
            pages.write(page)
        programmes, review = pages.programmes, pages.review
        # The guessed order changes the catalogue that all programmes share, so it comes last.
        order_series(draft, pages.lookup, sources.pages, list(programmes.values()))
    catalogue = {"format": FORMAT, "courses": _copy_without_aliases(list(draft.data.values()))}
    warnings += _shorten_course_texts(catalogue)
    if sources.columns and not any(course.get("requires") for course in draft.data.values()):
        cause = _("no prerequisites were found; if a column has them, name it, as in prerequisites=Notes")
        warnings.append(Diagnostic("", cause, "warning", NO_PREREQUISITES))
    report(1)
    doubts = (*draft.review.values(), *review)
    return ConversionResult(
        catalogue, _copy_without_aliases(programmes), doubts, tuple(warnings), tuple(sources.columns)
    )


def _warning(cause: str) -> Diagnostic:
    return Diagnostic("", cause, "warning")


def _copy_without_aliases(data: Any) -> Any:
    """Returns a copy in which no list is shared, since YAML would write a shared list as an alias."""
    return json.loads(json.dumps(data))


def _shorten_course_texts(catalogue: Data) -> Iterator[Diagnostic]:
    """Cuts the courses' texts until the catalogue is within the size limit, and yields warnings."""
    as_document(catalogue)
    cuts: dict[str, int] = {}
    for key, length in _TEXT_CUTS:
        if _fits_size_limit(catalogue):
            break
        cuts[key] = length
        for course in (course for course in catalogue["courses"] if key in course):
            course[key] = clipped(course[key], length) if length else ""
    if cuts and not _fits_size_limit(catalogue):
        raise refusal(_("The catalogue"), too_large(MAX_BYTES))
    for key, length in cuts.items():
        cause = _("each %(key)s is cut to %(length)s characters, to keep the catalogue within its limit")
        yield _warning(cause % {"key": key, "length": length})


def _fits_size_limit(catalogue: Data) -> bool:
    """Whether the YAML file is within its limit. Writing it is slow, so the JSON's size is tried first."""
    size = len(json.dumps(catalogue, ensure_ascii=False).encode())
    return size < MAX_BYTES / 2 or (size < 1.1 * MAX_BYTES and len(write_yaml(catalogue)) <= MAX_BYTES)
