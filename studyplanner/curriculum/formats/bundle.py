"""Files that belong together: programmes, and at most one catalogue for them."""

import posixpath
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from studyplanner.curriculum.formats import archive
from studyplanner.curriculum.formats.course_table import file_title, slug
from studyplanner.curriculum.formats.files import CourseFile
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.programme import Catalogue, Programme
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import quoted, refusal
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

CatalogueFinder = Callable[[str, str], Catalogue]
"""A function that finds a catalogue outside the files, given its name and the code of the programme."""

_CATALOGUE_NAMES = ("catalogue", "catalog", "katalog", "catalogo")
_MAX_ERRORS = 200


@dataclass
class Bundle:
    catalogue: Catalogue | None = None
    catalogue_file: str = ""
    programmes: dict[str, Programme] = field(default_factory=dict)
    """The programmes, by the path of their file."""
    warnings: dict[str, tuple[Diagnostic, ...]] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)
    """The paths of the files that hold neither a programme nor a catalogue."""
    tables: dict[str, CourseFile] = field(default_factory=dict)


@dataclass(frozen=True)
class BundleOptions:
    settings: Data = field(default_factory=dict)
    """Top-level keys of the programme file, which override those of each programme."""
    catalogue_name: str = ""
    """The name for the files' catalogue. If empty, it is taken from the name of its file, folder or ZIP."""
    is_catalogue: bool = False
    """Whether a table that is uploaded alone is a catalogue rather than a programme."""
    warn: bool = True


def files_of(content: bytes, name: str) -> dict[str, bytes]:
    return archive.unpack(content, name) if archive.is_archive(content, name) else {name: content}


def read_bundle(
    files: Mapping[str, bytes],
    name: str,
    elsewhere: CatalogueFinder,
    reading: BundleOptions,
    file_class: type[CourseFile] = CourseFile,
) -> Bundle:
    """Reads all files, and raises one `InputError` for them. `name` names the ZIP, folder or single file."""
    return _BundleReader(name, elsewhere, reading, alone=list(files) == [name]).read(files, file_class)


def prefix_place_with_path(path: str, diagnostic: Diagnostic) -> Diagnostic:
    return replace(diagnostic, place=f"{path}, {diagnostic.place}" if diagnostic.place else path)


class _BundleReader:
    def __init__(self, name: str, elsewhere: CatalogueFinder, reading: BundleOptions, *, alone: bool) -> None:
        self.name, self.elsewhere, self.reading, self.alone = name, elsewhere, reading, alone
        self.bundle = Bundle()
        self.files: dict[str, CourseFile] = {}
        self.errors: dict[str, tuple[Diagnostic, ...]] = {}

    def read(self, contents: Mapping[str, bytes], file_class: type[CourseFile]) -> Bundle:
        for path, content in contents.items():
            with self._reporting(path):
                self.files[path] = file_class(content, path)
        self._finish()
        for path in filter(self._is_catalogue, self.files):
            with self._reporting(path):
                self._catalogue(path)
        self._finish()
        # YAML and JSON go first, so that a table which they name as catalogue is not read as a programme.
        for path in sorted(self.files, key=lambda path: self.files[path].is_table):
            if not (self.alone or self.files[path].has_courses):
                self.bundle.skipped.append(path)
            elif path != self.bundle.catalogue_file:
                with self._reporting(path):
                    self._programme(path)
        self.bundle.programmes.pop(self.bundle.catalogue_file, None)
        if self.bundle.catalogue:
            self.errors.pop(self.bundle.catalogue_file, None)
        self._finish()
        if not (self.bundle.catalogue or self.bundle.programmes):
            raise refusal(self.name, _("holds no programme and no catalogue in YAML, JSON, CSV or XLSX"))
        self.bundle.tables = {path: file for path, file in self.files.items() if file.is_table}
        return self.bundle

    def _is_catalogue(self, path: str) -> bool:
        file = self.files[path]
        if file.is_table:
            return self.reading.is_catalogue if self.alone else slug(file_title(path)) in _CATALOGUE_NAMES
        return "courses" in file.keys and file.keys.keys() <= {"format", "courses"}

    def _catalogue(self, path: str) -> Catalogue:
        bundle = self.bundle
        if bundle.catalogue_file not in ("", path):
            both = {"one": quoted(bundle.catalogue_file), "other": quoted(path)}
            raise refusal(path, _("%(one)s and %(other)s are both catalogues; load one at a time") % both)
        if bundle.catalogue is None:
            bundle.catalogue_file = path
            bundle.catalogue, bundle.warnings[path] = self.files[path].catalogue(self._catalogue_name(path))
        return bundle.catalogue

    def _catalogue_name(self, path: str) -> str:
        names = [slug(file_title(path)), *(slug(each) for each in reversed(path.split("/")[:-1]))]
        telling = (name for name in (*names, slug(file_title(self.name))) if name not in _CATALOGUE_NAMES)
        return self.reading.catalogue_name or next(telling, names[0])

    def _programme(self, path: str) -> None:
        file, settings = self.files[path], self.reading.settings

        def find(name: str) -> Catalogue:
            if found := self._file_named(path, name):
                return self._catalogue(found)
            if self.bundle.catalogue and self.bundle.catalogue.name == name:
                return self.bundle.catalogue
            return self.elsewhere(name, str(settings.get("code") or file.keys.get("code", "")))

        rules, warnings = file.programme(settings, find, addable=None, warn=self.reading.warn)
        for other, known in self.bundle.programmes.items():
            if (known.code, known.version) == (rules.code, rules.version):
                raise refusal(path, _("%s has the same code and version") % quoted(other), "code")
        self.bundle.programmes[path] = rules
        if path != self.bundle.catalogue_file:
            self.bundle.warnings[path] = warnings

    def _file_named(self, path: str, name: str) -> str | None:
        """Finds the file that `path` refers to as `name`, in any letter case, as Windows and macOS do."""
        wanted = archive.tidy_path(posixpath.join(posixpath.dirname(path), name))
        alike = (other for other in self.files if other.casefold() == wanted.casefold())
        found = wanted if wanted in self.files else next(alike, None)
        return None if found == path else found

    @contextmanager
    def _reporting(self, path: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.errors[error.source if error.source in self.files else path] = error.problems

    def _finish(self) -> None:
        errors = [
            each if self.alone else prefix_place_with_path(path, each)
            for path, own in self.errors.items()
            for each in own
        ]
        if len(errors) > _MAX_ERRORS + 1:
            errors[_MAX_ERRORS:] = [Diagnostic("", _("and %s more") % figure(len(errors) - _MAX_ERRORS))]
        if errors:
            raise InputError(self.name, errors)
