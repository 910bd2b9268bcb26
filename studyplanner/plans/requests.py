"""A version as the library's request. Pages that ask the same share one, and all that is worked out on it."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import cast
from uuid import UUID

from django.utils.translation import get_language

from studyplanner.curriculum.audit import Audit, audit
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Goal, Request, Schedule
from studyplanner.history.advice import Advice
from studyplanner.plans.combining import combined
from studyplanner.plans.models import Version

Key = tuple[UUID, tuple[str, ...], Advice, str, str]
Areas = tuple[tuple[str, tuple[str, ...]], ...]


def request_of(version: Version, advice: Advice) -> Request:
    return _request(_key(version, advice))


def audit_of(
    version: Version, advice: Advice, schedule: Schedule, areas: Mapping[str, tuple[str, ...]] | None = None
) -> Audit:
    """Selecting one course after another audits the same board each time."""
    listed = None if areas is None else tuple(areas.items())
    return _audit(_key(version, advice), schedule, listed, get_language())


def _key(version: Version, advice: Advice) -> Key:
    return version.snapshot_id, tuple(version.added), advice, json.dumps(version.student), version.goal


@lru_cache(maxsize=32)
def _request(key: Key) -> Request:
    snapshot, added, advice, data, goal = key
    rules = combined(snapshot, added)
    student = student_from_data(json.loads(data), rules)
    return Request(rules, student, advice.defaults, cast(Goal, goal), advice.usage)


@lru_cache(maxsize=128)
def _audit(key: Key, schedule: Schedule, areas: Areas | None, language: str | None) -> Audit:
    """The language is part of the key because an audit holds sentences."""
    return audit(_request(key), schedule, None if areas is None else dict(areas))
