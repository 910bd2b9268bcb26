"""Converts published files that are to join an existing catalogue's courses."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.converting import ConversionResult, convert, unmeetable_rules
from studyplanner.curriculum.converting.conversion import NO_PREREQUISITES
from studyplanner.curriculum.converting.draft import DraftCatalogue
from studyplanner.curriculum.converting.records.grid import printable_text
from studyplanner.curriculum.converting.result import Data, PublishedCourse
from studyplanner.curriculum.converting.sources import read_sources
from studyplanner.curriculum.formats.key_data import keys_to_data
from studyplanner.curriculum.formats.traversal import texts_in
from studyplanner.curriculum.formats.values import normalise_code
from studyplanner.diagnostics import InputError
from studyplanner.translation import gettext as _

TABLES = (".csv", ".tsv", ".txt", ".xlsx")
JSON_LINES = (".jsonl", ".ndjson")


@dataclass(frozen=True)
class StoredCourses:
    courses: Sequence[curriculum.Course] = ()
    undescribed: Collection[str] = ()
    """The folded codes of the stored courses that no file has described."""


class PublishedFiles:
    """Published files, read once to tell which catalogue they belong to. Raises `InputError`."""

    def __init__(
        self, files: Mapping[str, bytes], columns: Mapping[str, str], on_progress: Callable[[float], None]
    ) -> None:
        self._files, self._columns = list(files.items()), columns
        self.left_out: dict[str, bytes] = {}
        try:
            sources = read_sources(self._files, columns, on_progress)
        except InputError:
            self.left_out = dict(
                file for file in self._files if not may_be_table(file[0]) and _reading_errors_text(file)
            )
            if len(self.left_out) in (0, len(files)):
                raise
            self._files = [file for file in self._files if file[0] not in self.left_out]
            sources = read_sources(self._files, columns, on_progress)
        self.names = {versions[0].code: versions[0].name for versions in sources.courses.values()}
        self.only_requirements = not sources.has_catalogue
        self.slugs = [page.slug for page in sources.pages]
        self.tables = sources.columns
        self._described = set(map(normalise_code, sources.described))
        self._listed = sources.courses.keys() - self._described

    def joined_to(self, stored: StoredCourses, on_progress: Callable[[float], None]) -> Data:
        """Returns the conversion as JSON, with the folded codes that the files describe or only list."""
        spoken_for = self._described | self._listed.intersection(stored.undescribed)
        staying = [course for course in stored.courses if normalise_code(course.code) not in spoken_for]
        # The converter takes every stored course for a real one, so placeholders are not passed in.
        real = [_to_published_course(course) for course in staying if course.offered != ()]
        result = convert(
            self._files,
            columns=self._columns,
            on_progress=on_progress,
            stored=real,
            undescribed=stored.undescribed,
        )
        found: Data = {
            "catalogue": result.catalogue,
            "programmes": list(result.programmes.items()),
            "review": [asdict(item) for item in result.review],
        }
        found = _with_stored_spellings(found, stored.courses)
        if staying:
            _replace_unmeetable_rules(found, staying)
        return found | {
            # Programmes are stored as text: PostgreSQL sorts keys, and `grade_points` is ordered.
            "programmes": [(file, json.dumps(data)) for file, data in found["programmes"]],
            "described": sorted(self._described),
            "spoken_for": sorted(spoken_for),
            "listed": sorted(self._listed),
            "only_requirements": self.only_requirements,
            # Warnings and columns may quote a raw heading, and PostgreSQL refuses some characters.
            "warnings": [printable_text(text) for text in self._warnings(result)],
            "columns": [
                (name, [(key, printable_text(heading)) for key, heading in headings.items()])
                for name, headings in self.tables
            ],
        }

    def _warnings(self, result: ConversionResult) -> Iterator[str]:
        for file in self.left_out.items():
            yield _("The file %(file)s is left out: %(cause)s") % {
                "file": file[0],
                "cause": _reading_errors_text(file),
            }
        for each in result.diagnostics:
            if each.kind != NO_PREREQUISITES:
                yield str(each)
            elif self.tables:
                yield _("No prerequisites were found. If a column has them, name it under Columns.")


def may_be_table(name: str) -> bool:
    """Tells whether the file may be a table, which naming its columns could make readable."""
    return name.lower().endswith((*TABLES, *JSON_LINES, ".json", ".zip"))


def _reading_errors_text(file: tuple[str, bytes]) -> str:
    try:
        read_sources([file], {}, lambda _share: None)
    except InputError as error:
        return "; ".join(map(str, error.problems))
    return ""


def is_stand_in(course: curriculum.Course) -> bool:
    """Tells whether the course is a placeholder for one that a rule names and no file described."""
    return course.offered == () and course.name == course.code


def _to_published_course(course: curriculum.Course) -> PublishedCourse:
    credits = "-".join(f"{end:f}" for end in (course.credits, course.credits_up_to) if end is not None)
    return PublishedCourse(course.code, course.name, credits)


def _with_stored_spellings(found: Data, stored: Sequence[curriculum.Course]) -> Any:
    """Spells course codes as the stored catalogue does, since students' records refer to those."""
    codes = {entry["code"] for entry in found["catalogue"]["courses"]}
    known = {normalise_code(course.code): course.code for course in stored if course.code not in codes}
    spellings = {code: known[normalise_code(code)] for code in codes if normalise_code(code) in known}

    def respell(data: Any) -> Any:
        if isinstance(data, dict):
            return {key: respell(value) for key, value in data.items()}
        if isinstance(data, list | tuple):
            return [respell(value) for value in data]
        return spellings.get(data, data) if isinstance(data, str) else data

    return respell(found)


def _replace_unmeetable_rules(found: Data, staying: Sequence[curriculum.Course]) -> None:
    """Turns a stored rule that would make a degree impossible, unseen by the converter, into a check."""
    whole = DraftCatalogue({})
    for entry in found["catalogue"]["courses"] if found["programmes"] else ():
        whole.put(entry)
    for file, data in found["programmes"]:
        draft = DraftCatalogue({})
        draft.courses = whole.courses | {course.code: course for course in staying}
        draft.data = whole.data | {course.code: keys_to_data(course) for course in staying}
        unmeetable_rules.check_unreachable_courses(draft, texts_in(data.get("requirements")))
        own = {entry["code"]: entry for entry in data.get("courses", ())}
        for item in draft.review.values():
            entry = draft.data[item.course or ""]
            changes = {key: entry.get(key) for key in ("code", "requires", "together")}
            own[item.course] = own.get(item.course, {}) | changes
            found["review"].append(asdict(replace(item, programme=file)))
        data["courses"] = list(own.values())
