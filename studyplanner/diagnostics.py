"""Types that say what is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from studyplanner.translation import gettext as _


@dataclass(frozen=True)
class Diagnostic:
    place: str
    """Where the fault is, such as `row 12, Credit Hours`. It is empty for the whole input."""
    cause: str
    severity: Literal["error", "warning"] = "error"
    kind: str = field(default="", compare=False)
    """Names the fault for code that treats it specially, since place and cause are translated."""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """Raised for an input that cannot be used, with every problem found in it."""

    def __init__(self, source: str, problems: Iterable[Diagnostic]) -> None:
        self.source = source
        self.problems = tuple(problems)
        self.errors = [each for each in self.problems if each.severity == "error"]
        self.warnings = [each for each in self.problems if each.severity == "warning"]
        super().__init__(source, self.problems)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(f"{prefix}{problem}" for problem in self.problems)


def in_row(number: int, column: str = "") -> str:
    row = _("row %s") % number
    return f"{row}, {column}" if column else row


def in_line(number: int) -> str:
    return _("line %s") % number
