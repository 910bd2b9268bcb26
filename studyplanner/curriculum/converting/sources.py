"""Reads all files of a conversion, and gathers what they say of each course."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from operator import attrgetter

from studyplanner.curriculum.converting.limits import MAX_FILE_BYTES, MAX_FILES, MAX_TOTAL_BYTES
from studyplanner.curriculum.converting.offered import seasons_in
from studyplanner.curriculum.converting.pages import Page, is_page, read_page
from studyplanner.curriculum.converting.records import KEYS, read_records
from studyplanner.curriculum.converting.records.codes import is_writable
from studyplanner.curriculum.converting.result import PublishedCourse
from studyplanner.curriculum.formats.values import normalise_code
from studyplanner.curriculum.limits import MAX_COURSES
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import check_size, quoted, refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

_MAX_VERSIONS = 4
_TEXTS = [each.name for each in fields(PublishedCourse)]
_compared_texts = attrgetter("credits", "description", "prerequisites", "corequisites")


@dataclass
class Sources:
    courses: dict[str, list[PublishedCourse]] = field(default_factory=dict)
    """Each course's versions by folded code. The first merges all rows; the others contradict it."""
    pages: list[Page] = field(default_factory=list)
    """The pages that have requirements."""
    has_catalogue: bool = False
    """Whether some file describes courses and nothing else."""
    columns: list[tuple[str, Mapping[str, str]]] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    described: list[str] = field(default_factory=list)
    """The codes of the courses that a file describes, unlike those that a page only lists."""

    def add(self, courses: Iterable[PublishedCourse], *, only_fills: bool = False) -> None:
        for course in courses:
            if not is_writable(course.code):
                cause = _("is left out: %s is not a whole course code") % quoted(course.code)
                self.diagnostics.append(Diagnostic(course.place, cause, "warning"))
            elif (versions := self.courses.setdefault(normalise_code(course.code), [course]))[
                0
            ] is not course:
                versions[0] = _fill_from_other_row(versions[0], course)
                version = replace(_fill_from_other_row(course, versions[0]), code=versions[0].code)
                is_new = _compared_texts(version) not in map(_compared_texts, versions)
                if is_new and not only_fills and len(versions) < _MAX_VERSIONS:
                    versions.append(version)
        check_count(len(self.courses))


def check_count(courses: int) -> None:
    if courses > MAX_COURSES:
        raise refusal("", _("there are more than the limit of %s courses") % figure(MAX_COURSES))


def read_sources(
    files: Sequence[tuple[str, bytes]],
    columns: Mapping[str, str],
    on_progress: Callable[[float], None],
    stored: Sequence[PublishedCourse] = (),
) -> Sources:
    """Reads the files. The `stored` courses count as one more catalogue among them."""
    _check_files_and_columns(files, columns)
    sources, problems, named = Sources(), list[Diagnostic](), set[str]()
    for at, (name, content) in enumerate(files):
        on_progress(at / len(files))
        try:
            check_size(content, name, MAX_FILE_BYTES)
            if is_page(name, content):
                page = read_page(name, content)
                sources.add(page.courses)
                sources.diagnostics += page.diagnostics
                sources.pages += [page] if page.slug else []
            else:
                records = read_records(name, content, columns)
                sources.add(records.courses)
                sources.diagnostics += records.diagnostics
                sources.columns += [(name, found) for found in records.columns]
                named |= records.named
        except InputError as error:
            if len(files) == 1:
                raise
            for each in error.problems:
                problems.append(replace(each, place=f"{name}, {each.place}" if each.place else name))
    for key in (key for key in columns if key not in named and not problems):
        values = {"heading": quoted(columns[key]), "key": key}
        problems.append(Diagnostic("", _("no file has the column %(heading)s, named for %(key)s") % values))
    if problems:
        raise InputError("", problems)
    sources.add(stored)
    sources.has_catalogue = bool(stored) or len(sources.pages) < len(files)
    sources.described = [versions[0].code for versions in sources.courses.values()]
    for page in sources.pages:
        sources.add(page.listed, only_fills=True)
    if not sources.courses:
        raise refusal(files[0][0], _("a catalogue needs at least one course"))
    return sources


def _check_files_and_columns(files: Sequence[tuple[str, bytes]], columns: Mapping[str, str]) -> None:
    if not 0 < len(files) <= MAX_FILES or sum(len(content) for _name, content in files) > MAX_TOTAL_BYTES:
        limits = {"files": MAX_FILES, "size": MAX_TOTAL_BYTES // 2**20}
        raise refusal("", _("a conversion takes from 1 to %(files)s files, of %(size)s MB together") % limits)
    for key in columns.keys() - set(KEYS):
        values = {"key": quoted(key), "keys": ", ".join(KEYS)}
        raise refusal("", _("no column can be named for %(key)s; the keys are %(keys)s") % values)


def _fill_from_other_row(course: PublishedCourse, other: PublishedCourse) -> PublishedCourse:
    """Fills the course's empty texts from another row of it, and adds that row's seasons."""
    changes = {name: getattr(other, name) for name in _TEXTS if not getattr(course, name)}
    if course.offered and not set(seasons_in(other.offered)) <= set(seasons_in(course.offered)):
        changes["offered"] = f"{course.offered}, {other.offered}"
    return replace(course, **changes)
