"""What an admin works on: a programme, a catalogue or one that is to be, each with its draft.

A catalogue is edited as regulations that have only courses, so one set of forms and one draft serve all.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from hashlib import sha256
from typing import Any
from uuid import UUID
from zlib import crc32

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from studyplanner.catalog import store
from studyplanner.catalog.browsing.outline import seasons_of
from studyplanner.catalog.documents import on_catalogue, regulations_from
from studyplanner.catalog.drafting import edits
from studyplanner.catalog.drafting.conversions import OWN
from studyplanner.catalog.drafting.diff import Change, changes, overruling
from studyplanner.catalog.drafting.edits import identity
from studyplanner.catalog.drafting.requirements import with_names_of
from studyplanner.catalog.models import Catalogue, Draft, Edit, Programme, Review
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.formats import catalogue_from_data, catalogue_to_data, programme_to_data
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import InputError
from studyplanner.files import refusal


@dataclass(frozen=True)
class Affected:
    """A programme that publishing would change."""

    programme: Programme | None
    """Whose students, history and advice count. None for one that is new."""
    before: Regulations | None
    after: Regulations | InputError


class Desk:
    """Works on a programme and its draft. The subclasses adapt it to a catalogue and to its programmes."""

    course_route = "catalog:edit_course"
    is_catalogue = False
    part = OWN
    """The key under which the review holds the doubts and answers about these rules."""
    _origin_key = edits.origin_key()

    def __init__(self, owner: Programme | Catalogue | None, draft: Draft | None) -> None:
        self.owner, self.draft = owner, draft
        self.programme = owner if isinstance(owner, Programme) else None
        self.predecessor = draft.predecessor if draft else None
        """The version that a new one follows."""
        self.source = owner or self.predecessor
        """What the draft is compared with, and whose later revisions it takes up."""

    def __str__(self) -> str:
        return str(self.subject)

    @property
    def subject(self) -> Programme | Catalogue | Draft:
        subject = self.owner or self.draft
        assert subject
        return subject

    def get_absolute_url(self) -> str:
        return reverse("catalog:manage", args=[self.pk])

    @property
    def pk(self) -> str:
        """Its part of an address."""
        return self.subject.desk_id

    @property
    def displaced(self) -> Programme | None:
        """The version that new students get now, if a new one follows another."""
        followed = self.predecessor
        return followed and followed.versions().filter(current=True).exclude(pk=followed.pk).first()

    @property
    def carried_desks(self) -> Sequence["CarriedDesk"]:
        """Of the programmes that are published with the draft."""
        return ()

    @cached_property
    def edit(self) -> Edit | None:
        """The draft's latest."""
        return self.draft.edits.first() if self.draft else None

    @property
    def holder(self) -> "Desk":
        """The desk whose draft is written and published for this one."""
        return self

    @property
    def review(self) -> Review | None:
        return (self.edit.review if self.edit else None) or (self.owner.review if self.owner else None)

    @property
    def stamp(self) -> str:
        """Names the rules that a form was filled in from."""
        return f"{store.stamp(self.source)}.{self.edit.pk if self.edit else ''}"

    @cached_property
    def state(self) -> str:
        """Changes with everything that publishing would rest on."""
        rests_on = [self.stamp, *map(str, self._rests_on())]
        return sha256(" ".join(rests_on).encode()).hexdigest()

    @cached_property
    def published(self) -> Regulations | None:
        return self.at(self.source.snapshot_id) if self.source else None

    @cached_property
    def rules(self) -> Regulations:
        """The draft's, or else those in force."""
        return self._rules(self.source.snapshot_id if self.source else None, self.edit)

    @cached_property
    def changes(self) -> list[Change]:
        return changes(self.published, self.rules) if self.edit and self.published else []

    @cached_property
    def overruled(self) -> list[Change]:
        """Those of its changes that alter what was published after the draft began."""
        origin = self.edit.origins.get(self._origin_key) if self.edit else None
        if origin in (None, store.stamp(self.source)) or self.published is None:
            return []
        if not origin:
            return [] if self.predecessor else self.changes
        if self.source and not self.source.snapshots.model.objects.filter(pk=origin).exists():
            return []  # The version that it began from is deleted.
        with suppress(*edits.NO_MERGE):
            then, now = comparable(self.at(UUID(origin)), self.published.catalogue), self.published
            return list(overruling(with_names_of(then, now), now, with_names_of(self.rules, now)))
        return []

    @cached_property
    def standing_edits(self) -> list[Edit]:
        """Oldest first, without those that an upload or a restored revision has replaced."""
        kept = list(self.draft.edits.defer("programmes").order_by("number")) if self.draft else []
        return kept[max((at for at, edit in enumerate(kept) if edit.starts_over), default=0) :]

    def rules_seen(self, stamp: str) -> Regulations:
        """Raises `ValueError` for what is no stamp. Where that state is gone, the nearest that is left."""
        snapshot, seen = self._read_stamp(stamp)
        known = self.source and snapshot and self.source.snapshots.filter(pk=snapshot).exists()
        if not (seen or (known and self.owner)):
            return self.rules
        return self._rules(snapshot if known else None, seen)

    def at(self, snapshot_id: UUID) -> Regulations:
        return store.regulations_at(snapshot_id)

    def to_data(self, rules: Regulations) -> dict[str, Any]:
        return programme_to_data(rules)

    def checked(self, rules: Regulations) -> Regulations:
        """As an import would read them. Raises `InputError`."""
        return edits.unfinished(programme_to_data(rules), rules.catalogue)

    def affected(self) -> Iterator[Affected]:
        yield Affected(self.programme or self.predecessor, self.published, self.rules)

    @property
    def concerned(self) -> QuerySet[Programme]:
        """The published programmes that publishing would change, or that a new version would follow."""
        return Programme.objects.filter(pk__in=[self.source.pk] if self.source else [])

    def _rests_on(self) -> Sequence[object]:
        used = self.rules.catalogue and Catalogue.objects.filter(name=self.rules.catalogue.name).first()
        return [store.stamp(used), store.stamp(self.displaced)]

    def _edited(self, edit: Edit) -> Regulations:
        return up_to_date(edits.programme_in(edit.pk))

    def _read_stamp(self, stamp: str) -> tuple[UUID | None, Edit | None]:
        snapshot, edit = (UUID(part) if part else None for part in stamp.split("."))
        return snapshot, self.draft.edits.filter(pk=edit).first() if self.draft and edit else None

    def _rules(self, snapshot_id: UUID | None, edit: Edit | None) -> Regulations:
        if edit is None:
            assert snapshot_id, "a programme to be has an edit from the start"
            return self.at(snapshot_id)
        mine = self._edited(edit)
        if snapshot_id and edit.base and edit.base != snapshot_id:
            with suppress(*edits.NO_MERGE):
                return self.checked(edits.merged(up_to_date(self.at(edit.base)), mine, self.at(snapshot_id)))
        return mine


class CatalogueDesk(Desk):
    is_catalogue = True
    owner: Catalogue | None

    @property
    def name(self) -> str:
        return self.subject.name

    @cached_property
    def carried(self) -> tuple[Regulations, ...]:
        """The programmes that were uploaded with the draft, and are published with it."""
        return edits.carried_in(self.edit, self.name) if self.edit else ()

    @cached_property
    def carried_desks(self) -> Sequence["CarriedDesk"]:
        sources = edits.sources_of(self.carried)
        return [CarriedDesk(self, rules, sources.get(identity(rules))) for rules in self.carried]

    @property
    def programmes(self) -> QuerySet[Programme]:
        return self.owner.programmes.all() if self.owner else Programme.objects.none()

    def at(self, snapshot_id: UUID) -> Regulations:
        return _published_courses(snapshot_id, self._seasons)

    def to_data(self, rules: Regulations) -> dict[str, Any]:
        return catalogue_to_data(self.courses_of(rules))

    def checked(self, rules: Regulations) -> Regulations:
        return replace(rules, courses=catalogue_from_data(self.to_data(rules), self.name)[0].courses)

    def courses_of(self, rules: Regulations) -> curriculum.Catalogue:
        return curriculum.Catalogue(self.name, rules.courses)

    def affected(self) -> Iterator[Affected]:
        courses = self.courses_of(self.rules)
        carried = {identity(desk.rules): desk for desk in self.carried_desks}
        for programme in self.programmes:
            if (programme.code, programme.version) not in carried:
                before = store.regulations(programme)
                yield Affected(programme, before, _tried(before, courses))
        for desk in carried.values():
            source = desk.source
            yield Affected(source, store.regulations(source) if source else None, _tried(desk.rules, courses))

    @property
    def concerned(self) -> QuerySet[Programme]:
        return Programme.objects.filter(
            Q(pk__in=self.programmes) | Q(code__in=[r.code for r in self.carried])
        )

    @cached_property
    def _seasons(self) -> tuple[str, ...]:
        stored = self.programmes.values_list("snapshot__data__seasons", flat=True)
        calendars = [*stored, *(rules.seasons for rules in self.carried)]
        return tuple(dict.fromkeys(season for seasons in calendars for season in seasons or ()))

    def _rests_on(self) -> Sequence[object]:
        return list(self.concerned.order_by("pk").values_list("snapshot", "current"))

    def _edited(self, edit: Edit) -> Regulations:
        return _drafted_courses(edit.pk, self.name, self._seasons)


class CarriedDesk(Desk):
    """A programme in the draft of its catalogue."""

    source: Programme | None

    def __init__(self, catalogue: CatalogueDesk, rules: Regulations, source: Programme | None) -> None:
        super().__init__(None, catalogue.draft)
        self.source, self._origin_key = source, edits.origin_key(rules)
        self.predecessor = source if source and source.version != rules.version else None
        self.catalogue, self.edit, self.rules, self.part = catalogue, catalogue.edit, rules, rules.code

    def __str__(self) -> str:
        return self.rules.name

    @property
    def holder(self) -> Desk:
        return self.catalogue

    @property
    def pk(self) -> str:
        """By code and version, so that a page left open cannot reach another programme."""
        return f"{self.catalogue.pk}/with/{crc32(ascii(identity(self.rules)).encode())}"

    def at(self, snapshot_id: UUID) -> Regulations:
        return comparable(store.regulations_at(snapshot_id), self.rules.catalogue)

    def checked(self, rules: Regulations) -> Regulations:
        if not rules.catalogue or rules.catalogue.name != self.catalogue.name:
            raise refusal("", _("It stays on this catalogue until both are published."), "catalogue")
        return regulations_from(programme_to_data(rules), rules.catalogue)

    def carried_with(self, rules: Regulations) -> list[Regulations]:
        return [rules if identity(each) == identity(self.rules) else each for each in self.catalogue.carried]

    def rules_seen(self, stamp: str) -> Regulations:
        snapshot, seen = self._read_stamp(stamp)
        carried = (
            edits.carried_in(seen, self.catalogue.name, {identity(self.rules): snapshot}) if seen else ()
        )
        return next((each for each in carried if identity(each) == identity(self.rules)), self.rules)


def desk_of(thing: Programme | Catalogue | Draft) -> Desk:
    """As it is now, whatever was known when the thing was loaded."""
    if isinstance(thing, Programme):
        return Desk(thing, Draft.objects.filter(programme=thing).first())
    if isinstance(thing, Catalogue):
        return CatalogueDesk(thing, Draft.objects.filter(catalogue=thing).first())
    if thing.catalogue or thing.is_new_catalogue:
        return CatalogueDesk(thing.catalogue, thing)
    return Desk(thing.programme, thing)


def up_to_date(rules: Regulations) -> Regulations:
    """On the latest revision of their catalogue, if they fit it. If not, publishing says why."""
    return comparable(rules, rules.catalogue and store.find_catalogue(rules.catalogue.name))


def comparable(rules: Regulations, courses: curriculum.Catalogue | None) -> Regulations:
    """On the other's catalogue, if they fit it, so that only the programmes' own files differ."""
    moved = _tried(rules, courses) if rules.catalogue and courses else rules
    return moved if isinstance(moved, Regulations) else rules


def as_regulations(courses: curriculum.Catalogue, seasons: Sequence[str] = ()) -> Regulations:
    """`seasons` are those of its programmes. They give the order, and the catalogue the spelling."""
    rules = Regulations(courses.name, courses.name, (), courses.courses, (), Decimal(0))
    named, order = seasons_of(rules), [season.casefold() for season in seasons]
    others = {season.casefold(): season for season in seasons}
    unused = [others[key] for key in others.keys() - {season.casefold() for season in named}]
    places = {season: (*order, season.casefold()).index(season.casefold()) for season in (*named, *unused)}
    return replace(rules, seasons=tuple(sorted(places, key=places.__getitem__)))


def _tried(rules: Regulations, courses: curriculum.Catalogue) -> Regulations | InputError:
    try:
        return on_catalogue(rules, courses)
    except InputError as error:
        return error


@lru_cache(maxsize=4)
def _drafted_courses(edit_id: UUID, name: str, seasons: tuple[str, ...]) -> Regulations:
    return as_regulations(edits.catalogue_in(edit_id, name)[0], seasons)


@lru_cache(maxsize=16)
def _published_courses(snapshot_id: UUID, seasons: tuple[str, ...]) -> Regulations:
    return as_regulations(store.catalogue_at(snapshot_id), seasons)
