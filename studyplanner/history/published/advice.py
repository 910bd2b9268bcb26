"""Loads the published advice in the form that plans and course pages use."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from mining.chance import PassChance
from mining.outlook import TermsLeftTable
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations_at
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.formats import defaults_from_data, usage_from_data
from studyplanner.curriculum.usage import Usage
from studyplanner.history.models import Publication


@dataclass(frozen=True, eq=False)
class PublishedAdvice:
    """A publication under one snapshot of the rules. It compares by identity, so it can key a cache."""

    stamp: int = 0
    """The number of the publication. It rises on every publishing and rollback."""
    defaults: tuple[Default, ...] = ()
    courses: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Mining's figures on each course with enough students."""
    chance: PassChance | None = None
    simulated: bool = False
    usage: Mapping[str, Usage] = field(default_factory=dict)
    outlook: TermsLeftTable | None = None

    @property
    def pass_rates(self) -> Mapping[str, Mapping[str, Any]]:
        """Returns the pass rates by course. For a course with few students, a rate is only a bound."""
        return {code: facts["pass_rate"] for code, facts in self.courses.items() if facts["pass_rate"]}


NO_ADVICE = PublishedAdvice()


def current_advice(programme: Programme) -> PublishedAdvice:
    return _newest_advice(programme.publications.all(), programme.snapshot_id)


def current_stamp(programme: Programme) -> int:
    return programme.publications.values_list("number", flat=True).first() or 0


def advice_at(programme: Programme, stamp: int, snapshot_id: UUID | None = None) -> PublishedAdvice:
    """Returns publication `stamp`, without defaults on courses that the snapshot (or the latest) lacks."""
    return _newest_advice(programme.publications.filter(number=stamp), snapshot_id or programme.snapshot_id)


def _newest_advice(publications: QuerySet[Publication], snapshot: UUID | None) -> PublishedAdvice:
    found = publications.values_list("pk", "created").first()
    return _load_advice(*found, snapshot) if found else NO_ADVICE


@lru_cache(maxsize=64)
def _load_advice(pk: int, created: datetime, snapshot: UUID) -> PublishedAdvice:
    """Loads a publication. `created` is in the cache's key because a restored database reuses ids."""
    publication = Publication.objects.get(pk=pk, created=created)
    content, rules = publication.content, regulations_at(snapshot)
    defaults, _ = defaults_from_data(content["defaults"], rules)
    usage = usage_from_data({key: content.get(key) for key in ("usage", "courses")}, rules)
    chance = PassChance(content["chance"]) if content["chance"] else None
    return PublishedAdvice(
        publication.number,
        defaults,
        content["courses"],
        chance,
        content["simulated"],
        usage,
        TermsLeftTable.of(content),
    )
