"""The API's response schemas. Request bodies are read like files, so both give the same errors."""

from collections.abc import Iterable
from typing import Any

from ninja import Field, Schema

from studyplanner.diagnostics import Diagnostic
from studyplanner.jobs.models import Job


class ProgrammeSummary(Schema):
    code: str
    name: str
    version: str = Field(description="The version for students who name none.")
    versions: list[str]
    catalogue: str | None = Field(
        None, description="Only where it has one. Programmes on the same can be combined."
    )
    stands_alone: bool = Field(True, description="Given only as false: it can only be added to another.")


class CatalogueSummary(Schema):
    name: str
    revision: int
    courses: int
    programmes: list[str] = Field(description="Their codes.")


class Accepted(Schema):
    url: str = Field(description="Where to GET the state and the result. Whoever has it can read them.")


class JobState(Schema):
    state: Job.State
    error: str | None = Field(description="Why it failed.")


class UploadState(JobState):
    warnings: list[str] = Field(default=[], description="Given only for an imported roster that has some.")


class PlanState(JobState):
    result: dict[str, Any] | None = Field(
        description="The plan, as `plan --json` prints it; while the search runs, the best one so far."
    )


class Remark(Schema):
    place: str
    cause: str


def remarks(diagnostics: Iterable[Diagnostic]) -> list[Remark]:
    return [Remark(place=each.place, cause=each.cause) for each in diagnostics]


class Stored(Schema):
    code: str
    version: str
    revision: int
    warnings: list[Remark]


class StoredCatalogue(Schema):
    name: str
    revision: int
    warnings: list[Remark]


class StoredFiles(Schema):
    catalogue: StoredCatalogue | None
    programmes: list[Stored]
    skipped: list[str] = Field(description="The files that hold no programme.")


class Refusal(Schema):
    detail: str
    problems: list[Remark] = []


def json_body(description: str, example: dict[str, Any]) -> dict[str, Any]:
    content = {"schema": {"type": "object", "description": description}, "example": example}
    return {"requestBody": {"content": {"application/json": content}}}
