"""Reads programmes from disk, with the catalogues that lie beside them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from studyplanner.curriculum.formats import MAX_BYTES, combine, read_catalogue, read_programme
from studyplanner.curriculum.programme import Catalogue, Programme
from studyplanner.diagnostics import Diagnostic
from studyplanner.management.base import read_file


class ProgrammeFiles:
    """Reads each catalogue once, however many programmes name it."""

    def __init__(self) -> None:
        self.warnings: dict[str, tuple[Diagnostic, ...]] = {}
        """The warnings about each file that was read, keyed by its path."""
        self._catalogues: dict[Path, Catalogue] = {}

    def combined(self, first: str, added: Sequence[str]) -> Programme:
        return combine(self.read(first), [self.read(path, addable=True) for path in added])

    def read(self, path: str, *, addable: bool = False) -> Programme:
        programme, self.warnings[path] = read_programme(
            read_file(path, MAX_BYTES),
            path,
            catalogues=lambda name: self._catalogue(Path(path).parent / name, name),
            addable=addable,
        )
        return programme

    def _catalogue(self, path: Path, name: str) -> Catalogue:
        if (key := path.resolve()) not in self._catalogues:
            content = read_file(str(path), MAX_BYTES)
            self._catalogues[key], self.warnings[str(path)] = read_catalogue(content, str(path))
        if self._catalogues[key].name != name:
            self._catalogues[key] = replace(self._catalogues[key], name=name)
        return self._catalogues[key]
