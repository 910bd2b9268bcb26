"""Builds a variant's `Request`, and caches it with its audits and weeks for pages that ask the same."""

import json
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, TypeVar, cast
from uuid import UUID

from django.utils.translation import get_language

from studyplanner.curriculum.audit import Audit, audit
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Goal, Request, Schedule
from studyplanner.curriculum.sizes import size_of
from studyplanner.history.published.advice import PublishedAdvice
from studyplanner.plans.asking.rules import combined_rules
from studyplanner.plans.asking.sections import SectionNames
from studyplanner.plans.models import Variant

RequestKey = tuple[UUID, tuple[str, ...], tuple[str, ...], PublishedAdvice, str, str]
Result = TypeVar("Result")


def request_of(variant: Variant, advice: PublishedAdvice) -> Request:
    return _cached_request(_request_cache_key(variant, advice))


def cached(work: Callable[..., Result], variant: Variant, advice: PublishedAdvice, *args: Any) -> Result:
    """Returns `work(request, *args)` for the variant's request, cached separately for each language."""
    return cast(Result, _cached_for_request(work, _request_cache_key(variant, advice), get_language(), *args))


def audit_of(
    variant: Variant,
    advice: PublishedAdvice,
    schedule: Schedule,
    areas: Mapping[str, tuple[str, ...]] | None = None,
    sections: Mapping[int, SectionNames] | None = None,
) -> Audit:
    """Audits a schedule. The result is cached, since selecting a course audits the same board again."""
    listed = None if areas is None else tuple(areas.items())
    sizes = tuple(size_of(code) for codes in schedule for code in codes)
    return cached(_run_audit, variant, advice, schedule, listed, tuple((sections or {}).items()), sizes)


def _request_cache_key(variant: Variant, advice: PublishedAdvice) -> RequestKey:
    rules = variant.snapshot_id, tuple(variant.added), tuple(variant.timetables)
    return *rules, advice, json.dumps(variant.details), variant.goal


@lru_cache(maxsize=32)
def _cached_request(key: RequestKey) -> Request:
    snapshot, added, timetables, advice, data, goal = key
    rules = combined_rules(snapshot, added, timetables)
    student = student_from_data(json.loads(data), rules)
    return Request(rules, student, advice.defaults, cast(Goal, goal), advice.usage)


@lru_cache(maxsize=384)
def _cached_for_request(
    work: Callable[..., object], key: RequestKey, _language: str | None, *args: Any
) -> object:
    return work(_cached_request(key), *args)


def _run_audit(request: Request, schedule: Schedule, areas: Any, sections: Any, _sizes: object) -> Audit:
    """Takes mappings as tuples of items. `_sizes` is only a cache key, as schedules are equal at any size."""
    return audit(request, schedule, None if areas is None else dict(areas), dict(sections))
