"""The base of the commands that work on files without a database, with `--json` and exit statuses."""

import argparse
import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from studyplanner.diagnostics import InputError
from studyplanner.files import check_size, refusal
from studyplanner.garbage import collecting_rarely

BAD_INPUT = 2
NO_PLAN = 3


class FileCommand(BaseCommand):
    """A command that works on files alone. An `InputError` ends it with status 2."""

    requires_system_checks: list[str] = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        """Makes a bad flag end with status 2 under `call_command` too, where Django would give 1."""
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        if not parser.called_from_command_line:
            parser.error = _refuse_flag  # type: ignore[method-assign]
        return parser

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")

    def execute(self, *args: Any, **options: Any) -> str | None:
        settings.TIME_ZONE  # noqa: B018 (loading the settings sets the zone, and with it today's date)
        try:
            with collecting_rarely():
                return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from error

    def print_json(self, data: object) -> None:
        self.stdout.write(json.dumps(data))

    def print_result(self, options: dict[str, Any], data: object, lines: Iterable[str]) -> None:
        """Prints the data with `--json`, and otherwise the lines."""
        self.stdout.write(json.dumps(data) if options["json"] else "\n".join(lines))


def _refuse_flag(message: str) -> NoReturn:
    raise CommandError(message, returncode=BAD_INPUT)


def read_file(path: str, max_bytes: int) -> bytes:
    """Returns the file's content, reading no further than the limit."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(max_bytes + 1)
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror}") from error
    check_size(content, path, max_bytes)
    return content


def write_file(path: str, content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise refusal(path, f"cannot be written: {error.strerror}") from error


def parse_time_limit(text: str) -> float:
    """Parses the value of `--time-limit`."""
    value = float(text)
    if not (math.isfinite(value) and value > 0):
        raise argparse.ArgumentTypeError(f"must be a positive number of seconds, not {text}")
    return value
