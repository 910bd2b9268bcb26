"""`convert`: turn what a university has published into a catalogue and programmes."""

import argparse
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from studyplanner.curriculum.converting import CATALOGUE_FILE, ConversionResult, ReviewItem, convert
from studyplanner.curriculum.converting.limits import MAX_FILE_BYTES, MAX_FILES, MAX_TOTAL_BYTES
from studyplanner.curriculum.converting.records import KEYS
from studyplanner.files import refusal, write_csv, write_yaml
from studyplanner.management.base import FileCommand, read_file, write_file

REVIEW_FILE = "review.csv"
_REVIEW_KEYS = ("course", "area", "key", "text", "why")


class Command(FileCommand):
    help = "Convert published tables, JSON and saved catalogue pages to a catalogue and programme files."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+", metavar="FILE", help="CSV, XLSX, JSON or a saved page")
        parser.add_argument("--output", required=True, metavar="FOLDER", help="where to write the files")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            type=_parse_column_flag,
            metavar="KEY=HEADING",
            help=f"override a guess, as in code=Subject+Number; the keys are {', '.join(KEYS)}",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        folder = Path(options["output"])
        conversion = convert(list(_read_input_files(options["files"])), columns=dict(options["column"]))
        documents = {CATALOGUE_FILE: conversion.catalogue, **conversion.programmes}
        files = {name: write_yaml(data) for name, data in documents.items()}
        rows = [
            [item.programme or "", *(value or "" for value in _review_fields(item).values())]
            for item in conversion.review
        ]
        files[REVIEW_FILE] = write_csv([["programme", *_REVIEW_KEYS], *rows])
        for warning in (*conversion.diagnostics, *_write_output_files(folder, files)):
            self.stderr.write(f"Warning: {warning}")
        data = {
            "courses": len(conversion.catalogue["courses"]),
            "programmes": list(conversion.programmes),
            "review": [_review_fields(item) for item in conversion.review],
        }
        self.print_result(options, data, _summary_lines(conversion, folder))


def _parse_column_flag(text: str) -> tuple[str, str]:
    key, equals, heading = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must be KEY=HEADING, as in code=Subject+Number, not {text}")
    key = key.strip().lower()
    # A column may also be named by the key that a catalogue file uses for it.
    names = {"requires": "prerequisites", "together": "corequisites", "excludes": "exclusions"}
    return (names | {"equivalent": "equivalents"}).get(key, key), heading.strip()


def _read_input_files(paths: list[str]) -> Iterator[tuple[str, bytes]]:
    """Yields the files' contents, and stops just past the limits so that `convert` reports them."""
    size = 0
    for path in paths[: MAX_FILES + 1]:
        yield path, (content := read_file(path, MAX_FILE_BYTES))
        if (size := size + len(content)) > MAX_TOTAL_BYTES:
            return


def _write_output_files(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Writes the files. An existing file that differs may hold edits, so it is kept under another name."""
    notes = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            if (path := folder / name).is_file() and path.read_bytes() != content:
                names = (folder / f"{name}.{number}.bak" for number in count(1))
                kept = path.rename(next(other for other in names if not other.exists()))
                notes.append(f"{path} was there already, and is kept as {kept.name}")
            write_file(str(path), content)
    except OSError as error:
        raise refusal(str(folder), f"cannot be written: {error.strerror}") from error
    return notes


def _review_fields(item: ReviewItem) -> dict[str, str | None]:
    return {key: getattr(item, key) for key in _REVIEW_KEYS}


def _summary_lines(conversion: ConversionResult, folder: Path) -> Iterator[str]:
    for name, columns in conversion.columns:
        yield f"{name}: " + ", ".join(f"{key}={heading!r}" for key, heading in columns.items())
    courses = conversion.catalogue["courses"]
    with_rules = sum("requires" in course for course in courses)
    yield f"{folder / CATALOGUE_FILE}: {len(courses):,} courses, {with_rules:,} with conditions"
    for name, programme in conversion.programmes.items():
        yield f"{folder / name}: {programme.get('name', programme['code'])}"
    kinds = Counter(item.key for item in conversion.review)
    detail = ", ".join(f"{number:,} under {key}" for key, number in kinds.most_common())
    yield f"{folder / REVIEW_FILE}: " + (
        f"{kinds.total():,} to review ({detail})" if kinds else "nothing to review"
    )
