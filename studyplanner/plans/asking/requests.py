"""Builds a variant's `Request`, and caches it with its audits and weeks for pages that ask the same."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import cast
from uuid import UUID

from django.utils.translation import get_language

from studyplanner.curriculum.audit import Audit, Week, audit
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Goal, Request, Schedule
from studyplanner.curriculum.sizes import size_of
from studyplanner.history.published.advice import PublishedAdvice
from studyplanner.plans.asking.rules import combined
from studyplanner.plans.asking.sections import ArrangedWeek, SectionNames, TermSection, attended_from
from studyplanner.plans.asking.weeks import bound_weeks, guessed_weeks
from studyplanner.plans.models import Variant

RequestKey = tuple[UUID, tuple[str, ...], tuple[str, ...], PublishedAdvice, str, str]
AreaCourses = tuple[tuple[str, tuple[str, ...]], ...]
TermSections = tuple[tuple[int, SectionNames], ...]


def request_of(variant: Variant, advice: PublishedAdvice) -> Request:
    return _request(_key(variant, advice))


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
    return _audit(
        _key(variant, advice), schedule, listed, tuple((sections or {}).items()), sizes, get_language()
    )


def weeks_of(variant: Variant, advice: PublishedAdvice, schedule: Schedule) -> dict[int, ArrangedWeek]:
    """Returns the arranged week of each term that has its own timetable, by term."""
    attended, is_by_hand = attended_from(variant.sections), variant.edited is not None
    return _weeks(_key(variant, advice), schedule, attended, is_by_hand, get_language())


def guesses_of(variant: Variant, advice: PublishedAdvice, schedule: Schedule) -> dict[int, Week]:
    return _guesses(_key(variant, advice), schedule, get_language())


def _key(variant: Variant, advice: PublishedAdvice) -> RequestKey:
    rules = variant.snapshot_id, tuple(variant.added), tuple(variant.timetables)
    return *rules, advice, json.dumps(variant.details), variant.goal


@lru_cache(maxsize=32)
def _request(key: RequestKey) -> Request:
    snapshot, added, timetables, advice, data, goal = key
    rules = combined(snapshot, added, timetables)
    student = student_from_data(json.loads(data), rules)
    return Request(rules, student, advice.defaults, cast(Goal, goal), advice.usage)


@lru_cache(maxsize=128)
def _audit(
    key: RequestKey,
    schedule: Schedule,
    areas: AreaCourses | None,
    sections: TermSections,
    sizes: object,
    language: str | None,
) -> Audit:
    """`sizes` and `language` are only cache keys: schedules compare equal at any size; audits hold text."""
    return audit(_request(key), schedule, None if areas is None else dict(areas), dict(sections))


@lru_cache(maxsize=128)
def _weeks(
    key: RequestKey,
    schedule: Schedule,
    attended: tuple[TermSection, ...],
    is_by_hand: bool,
    language: str | None,
) -> dict[int, ArrangedWeek]:
    return bound_weeks(_request(key), schedule, attended, are_choices_firm=is_by_hand)


@lru_cache(maxsize=128)
def _guesses(key: RequestKey, schedule: Schedule, language: str | None) -> dict[int, Week]:
    return guessed_weeks(_request(key), schedule)
