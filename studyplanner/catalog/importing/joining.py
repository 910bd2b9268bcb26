"""Converts files that join courses which are stored already. It needs no database."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from studyplanner.catalog.traversal import texts_in
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.converting import Conversion, convert, mending
from studyplanner.curriculum.converting.conversion import NO_PREREQUISITES
from studyplanner.curriculum.converting.draft import DraftCatalogue
from studyplanner.curriculum.converting.records.grid import printable_text
from studyplanner.curriculum.converting.result import Data, PublishedCourse
from studyplanner.curriculum.converting.sources import read_sources
from studyplanner.curriculum.formats.key_data import keys_to_data
from studyplanner.curriculum.formats.values import folded
from studyplanner.diagnostics import InputError
from studyplanner.translation import gettext as _

TABLES = (".csv", ".tsv", ".txt", ".xlsx")
JSON_LINES = (".jsonl", ".ndjson")
_STORED = "courses on the site.json"


@dataclass(frozen=True)
class Stored:
    courses: Sequence[curriculum.Course] = ()
    undescribed: Collection[str] = ()
    """The folded codes of those that no file has described."""


class PublishedFiles:
    """After a first look, which tells the catalogue that they belong to. Raises `InputError`."""

    def __init__(
        self, files: Mapping[str, bytes], columns: Mapping[str, str], on_progress: Callable[[float], None]
    ) -> None:
        self._files, self._columns = list(files.items()), columns
        self._strays: list[tuple[str, bytes]] = []
        try:
            sources = read_sources(self._files, columns, on_progress)
        except InputError:
            self._strays = [file for file in self._files if not may_be_table(file[0]) and _faults(file)]
            if len(self._strays) in (0, len(files)):
                raise
            self._files = [file for file in self._files if file not in self._strays]
            sources = read_sources(self._files, columns, on_progress)
        self.left_out = dict(self._strays).keys()
        self.names = {versions[0].code: versions[0].name for versions in sources.courses.values()}
        self.only_requirements = not sources.has_catalogue
        self.slugs = [page.slug for page in sources.pages]
        self.tables = sources.columns
        self._described = set(map(folded, sources.described))
        self._listed = sources.courses.keys() - self._described

    def joined_to(self, stored: Stored, on_progress: Callable[[float], None]) -> Data:
        """The conversion as JSON, with the folded codes that the files speak for or only list."""
        spoken_for = self._described | self._listed.intersection(stored.undescribed)
        staying = [course for course in stored.courses if folded(course.code) not in spoken_for]
        # The converter takes each course of a table for real, so what it once made up is not handed back.
        real = [
            each for each in staying if each.offered != () and folded(each.code) not in stored.undescribed
        ]
        beside = [(_STORED, json.dumps([_in_brief(course) for course in real]).encode())] if real else []
        from_rows = [
            PublishedCourse(*_in_brief(each).values())
            for each in staying
            if each.offered != () and folded(each.code) in stored.undescribed
        ]
        result = convert(
            self._files + beside, columns=self._columns, on_progress=on_progress, undescribed=from_rows
        )
        found: Data = {
            "catalogue": result.catalogue,
            "programmes": list(result.programmes.items()),
            "review": [asdict(item) for item in result.review],
        }
        found = _respelled(found, stored.courses)
        if staying:
            _open_dead_ends(found, staying)
        return found | {
            # As text, since PostgreSQL sorts keys, and the order of `grade_points` ranks the grades.
            "programmes": [(file, json.dumps(data)) for file, data in found["programmes"]],
            "described": sorted(self._described),
            "spoken_for": sorted(spoken_for),
            "listed": sorted(self._listed),
            "only_requirements": self.only_requirements,
            # Both may hold a heading as it came, and PostgreSQL does not take every character.
            "warnings": [printable_text(text) for text in self._warnings(result)],
            "columns": [
                (name, [(key, printable_text(heading)) for key, heading in headings.items()])
                for name, headings in self.tables
            ],
        }

    def _warnings(self, result: Conversion) -> Iterator[str]:
        for file in self._strays:
            yield _("The file %(file)s is left out: %(cause)s") % {"file": file[0], "cause": _faults(file)}
        for each in result.diagnostics:
            if each.kind == NO_PREREQUISITES:
                if self.tables:
                    yield _("No prerequisites were found. If a column has them, name it under Columns.")
            elif not each.place.startswith(_STORED):
                yield str(each)


def may_be_table(name: str) -> bool:
    """Naming its columns may then make it readable."""
    return name.lower().endswith((*TABLES, *JSON_LINES, ".json", ".zip"))


def _faults(file: tuple[str, bytes]) -> str:
    try:
        read_sources([file], {}, lambda _share: None)
    except InputError as error:
        return "; ".join(map(str, error.problems))
    return ""


def is_stand_in(course: curriculum.Course) -> bool:
    """For a course that a rule names, and no file had."""
    return course.offered == () and course.name == course.code


def _in_brief(course: curriculum.Course) -> Data:
    credits = "-".join(f"{end:f}" for end in (course.credits, course.credits_up_to) if end is not None)
    return {"Code": course.code, "Name": course.name, "Credits": credits}


def _respelled(found: Data, stored: Sequence[curriculum.Course]) -> Any:
    """Records refer to the site's codes, so its spelling stands."""
    codes = {entry["code"] for entry in found["catalogue"]["courses"]}
    known = {folded(course.code): course.code for course in stored if course.code not in codes}
    spellings = {code: known[folded(code)] for code in codes if folded(code) in known}

    def respell(data: Any) -> Any:
        if isinstance(data, dict):
            return {key: respell(value) for key, value in data.items()}
        if isinstance(data, list | tuple):
            return [respell(value) for value in data]
        return spellings.get(data, data) if isinstance(data, str) else data

    return respell(found)


def _open_dead_ends(found: Data, staying: Sequence[curriculum.Course]) -> None:
    """The converter has not seen the stored rules. One that would bar a degree becomes a check in it."""
    whole = DraftCatalogue({})
    for entry in found["catalogue"]["courses"] if found["programmes"] else ():
        whole.put(entry)
    for file, data in found["programmes"]:
        draft = DraftCatalogue({})
        draft.courses = whole.courses | {course.code: course for course in staying}
        draft.data = whole.data | {course.code: keys_to_data(course) for course in staying}
        mending.check_dead_ends(draft, texts_in(data.get("requirements")))
        own = {entry["code"]: entry for entry in data.get("courses", ())}
        for item in draft.review.values():
            entry = draft.data[item.course or ""]
            changes = {key: entry.get(key) for key in ("code", "requires", "together")}
            own[item.course] = own.get(item.course, {}) | changes
            found["review"].append(asdict(replace(item, programme=file)))
        data["courses"] = list(own.values())
