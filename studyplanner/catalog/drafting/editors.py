"""Gives views and forms one interface to a programme or a catalogue, published or not, and its draft.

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
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.drafting import edits
from studyplanner.catalog.drafting.conversions import OWN_PART
from studyplanner.catalog.drafting.diff import RegulationChange, changes, overwriting_changes
from studyplanner.catalog.drafting.edits import code_and_version
from studyplanner.catalog.drafting.requirements import with_names_of
from studyplanner.catalog.models import Catalogue, Draft, Edit, Programme, Review
from studyplanner.curriculum import programme as curriculum
from studyplanner.curriculum.formats import catalogue_from_data, catalogue_to_data, programme_to_data
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import InputError
from studyplanner.files import refusal


@dataclass(frozen=True)
class AffectedProgramme:
    """A programme that publishing would change."""

    programme: Programme | None
    """The programme whose students, history and advice are used. It is None for a new programme."""
    before: Regulations | None
    after: Regulations | InputError


class DraftEditor:
    """Works on a programme and its draft. The subclasses adapt it to a catalogue and to its programmes."""

    course_route = "catalog:edit_course"
    is_catalogue = False
    part = OWN_PART
    """The key under which the review holds the doubts and answers about these rules."""
    bundled: Sequence[Regulations] = ()
    """The programmes that were uploaded with a catalogue's draft, and are published with it."""
    bundled_editors: Sequence["BundledEditor"] = ()
    _origin_key = edits.origin_key()

    def __init__(self, owner: Programme | Catalogue | None, draft: Draft | None) -> None:
        self.owner, self.draft = owner, draft
        self.programme = owner if isinstance(owner, Programme) else None
        self.predecessor = draft.predecessor if draft else None
        """The published version that the draft of a new version follows."""
        self.source = owner or self.predecessor
        """The published rules that the draft is compared with, and whose later revisions it merges."""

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
        """The part of the URL, after `manage/`, that names this editor."""
        return self.subject.manage_path

    @property
    def displaced(self) -> Programme | None:
        """The version that new students get at present, if the draft follows a different version."""
        followed = self.predecessor
        return followed and followed.versions().filter(current=True).exclude(pk=followed.pk).first()

    @cached_property
    def edit(self) -> Edit | None:
        """The draft's latest edit, which holds its rules."""
        return self.draft.edits.first() if self.draft else None

    @property
    def top_level(self) -> "DraftEditor":
        """The editor that owns the draft: this one or, for a bundled programme, its catalogue's."""
        return self

    @property
    def review(self) -> Review | None:
        return (self.edit.review if self.edit else None) or (self.owner.review if self.owner else None)

    @property
    def stamp(self) -> str:
        """The ids of the snapshot and the edit, by which a form records the rules that it showed."""
        return f"{store.stamp(self.source)}.{self.edit.pk if self.edit else ''}"

    @cached_property
    def state(self) -> str:
        """A hash that changes whenever anything changes that publishing depends on."""
        rests_on = [self.stamp, *map(str, self._dependencies())]
        return sha256(" ".join(rests_on).encode()).hexdigest()

    @cached_property
    def published(self) -> Regulations | None:
        return self.at(self.source.snapshot_id) if self.source else None

    @cached_property
    def rules(self) -> Regulations:
        """The draft's rules or, without a draft, the published rules."""
        return self._rules(self.source.snapshot_id if self.source else None, self.edit)

    @cached_property
    def changes(self) -> list[RegulationChange]:
        return changes(self.published, self.rules) if self.edit and self.published else []

    @cached_property
    def overruled(self) -> list[RegulationChange]:
        """The draft's changes that overwrite something that was published after the draft began."""
        origin = self.edit.origins.get(self._origin_key) if self.edit else None
        if origin in (None, store.stamp(self.source)) or self.published is None:
            return []
        if not origin:
            return [] if self.predecessor else self.changes
        if self.source and not self.source.snapshots.model.objects.filter(pk=origin).exists():
            return []  # The version that the draft began from has been deleted.
        with suppress(*edits.MERGE_ERRORS):
            then, now = moved_if_possible(self.at(UUID(origin)), self.published.catalogue), self.published
            return list(overwriting_changes(with_names_of(then, now), now, with_names_of(self.rules, now)))
        return []

    @cached_property
    def standing_edits(self) -> list[Edit]:
        """The draft's edits, oldest first, without those that an upload or a restore has replaced."""
        kept = list(self.draft.edits.defer("programmes").order_by("number")) if self.draft else []
        return kept[max((at for at, edit in enumerate(kept) if edit.starts_over), default=0) :]

    def rules_seen(self, stamp: str) -> Regulations:
        """Returns the rules at a form's stamp, or the nearest still stored. A bad one raises `ValueError`."""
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
        """Returns the rules as an import would read them. Raises `InputError`."""
        return edits.read_draft(programme_to_data(rules), rules.catalogue)

    def affected(self) -> Iterator[AffectedProgramme]:
        yield AffectedProgramme(self.programme or self.predecessor, self.published, self.rules)

    @property
    def concerned(self) -> QuerySet[Programme]:
        """The published programmes that publishing would change, or that a new version would follow."""
        return Programme.objects.filter(pk__in=[self.source.pk] if self.source else [])

    def _dependencies(self) -> Sequence[object]:
        courses = self.rules.catalogue
        used = Catalogue.objects.filter(name=courses.name).first() if courses else None
        return [store.stamp(used), store.stamp(self.displaced)]

    def _edited(self, edit: Edit) -> Regulations:
        return on_latest_catalogue(edits.programme_in(edit.pk))

    def _read_stamp(self, stamp: str) -> tuple[UUID | None, Edit | None]:
        snapshot, edit = (UUID(part) if part else None for part in stamp.split("."))
        return snapshot, self.draft.edits.filter(pk=edit).first() if self.draft and edit else None

    def _rules(self, snapshot_id: UUID | None, edit: Edit | None) -> Regulations:
        if edit is None:
            assert snapshot_id, "a programme to be has an edit from the start"
            return self.at(snapshot_id)
        mine = self._edited(edit)
        if snapshot_id and edit.base and edit.base != snapshot_id:
            with suppress(*edits.MERGE_ERRORS):
                return self.checked(
                    edits.merge_with_published(
                        on_latest_catalogue(self.at(edit.base)), mine, self.at(snapshot_id)
                    )
                )
        return mine


class CatalogueEditor(DraftEditor):
    is_catalogue = True
    owner: Catalogue | None

    @property
    def name(self) -> str:
        return self.subject.name

    @cached_property
    def bundled(self) -> Sequence[Regulations]:  # type: ignore[override]
        return edits.bundled_in(self.edit, self.name) if self.edit else ()

    @cached_property
    def bundled_editors(self) -> Sequence["BundledEditor"]:  # type: ignore[override]
        sources = edits.sources_of(self.bundled)
        return [BundledEditor(self, rules, sources.get(code_and_version(rules))) for rules in self.bundled]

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

    def affected(self) -> Iterator[AffectedProgramme]:
        courses = self.courses_of(self.rules)
        bundled = {code_and_version(editor.rules): editor for editor in self.bundled_editors}
        for programme in self.programmes:
            if (programme.code, programme.version) not in bundled:
                before = store.regulations(programme)
                yield AffectedProgramme(programme, before, _moved_or_error(before, courses))
        for editor in bundled.values():
            stored = store.regulations(editor.source) if editor.source else None
            yield AffectedProgramme(editor.source, stored, _moved_or_error(editor.rules, courses))

    @property
    def concerned(self) -> QuerySet[Programme]:
        codes = [rules.code for rules in self.bundled]
        return Programme.objects.filter(Q(pk__in=self.programmes) | Q(code__in=codes))

    @cached_property
    def _seasons(self) -> tuple[str, ...]:
        stored = self.programmes.values_list("snapshot__data__seasons", flat=True)
        calendars = [*stored, *(rules.seasons for rules in self.bundled)]
        return tuple(dict.fromkeys(season for seasons in calendars for season in seasons or ()))

    def _dependencies(self) -> Sequence[object]:
        return list(self.concerned.order_by("pk").values_list("snapshot", "current"))

    def _edited(self, edit: Edit) -> Regulations:
        return _drafted_courses(edit.pk, self.name, self._seasons)


class BundledEditor(DraftEditor):
    """Works on a programme that waits in its catalogue's draft, and is published with it."""

    source: Programme | None

    def __init__(self, catalogue: CatalogueEditor, rules: Regulations, source: Programme | None) -> None:
        super().__init__(None, catalogue.draft)
        self.source, self._origin_key = source, edits.origin_key(rules)
        self.predecessor = source if source and source.version != rules.version else None
        self.catalogue, self.edit, self.rules, self.part = catalogue, catalogue.edit, rules, rules.code

    def __str__(self) -> str:
        return self.rules.name

    @property
    def top_level(self) -> DraftEditor:
        return self.catalogue

    @property
    def pk(self) -> str:
        """The URL part hashes code and version, so that an open page cannot reach another programme."""
        return f"{self.catalogue.pk}/with/{crc32(ascii(code_and_version(self.rules)).encode())}"

    def at(self, snapshot_id: UUID) -> Regulations:
        return moved_if_possible(store.regulations_at(snapshot_id), self.rules.catalogue)

    def checked(self, rules: Regulations) -> Regulations:
        if not rules.catalogue or rules.catalogue.name != self.catalogue.name:
            raise refusal("", _("It stays on this catalogue until both are published."), "catalogue")
        return super().checked(rules)

    def bundled_with(self, rules: Regulations) -> list[Regulations]:
        return [
            rules if code_and_version(each) == code_and_version(self.rules) else each
            for each in self.catalogue.bundled
        ]

    def rules_seen(self, stamp: str) -> Regulations:
        snapshot, seen = self._read_stamp(stamp)
        own = code_and_version(self.rules)
        bundled = edits.bundled_in(seen, self.catalogue.name, {own: snapshot}) if seen else ()
        return next((each for each in bundled if code_and_version(each) == own), self.rules)


def editor_for(thing: Programme | Catalogue | Draft) -> DraftEditor:
    """Returns the editor of a programme, a catalogue or a draft. An owner's draft is looked up afresh."""
    if isinstance(thing, Programme):
        return DraftEditor(thing, Draft.objects.filter(programme=thing).first())
    if isinstance(thing, Catalogue):
        return CatalogueEditor(thing, Draft.objects.filter(catalogue=thing).first())
    if thing.catalogue or thing.is_new_catalogue:
        return CatalogueEditor(thing.catalogue, thing)
    return DraftEditor(thing.programme, thing)


def on_latest_catalogue(rules: Regulations) -> Regulations:
    """Moves the rules to their catalogue's latest revision, if they fit. If not, publishing says why."""
    return moved_if_possible(rules, rules.catalogue and store.find_catalogue(rules.catalogue.name))


def moved_if_possible(rules: Regulations, courses: curriculum.Catalogue | None) -> Regulations:
    """Moves rules that use a catalogue onto `courses` if they fit, and else returns them unchanged."""
    moved = _moved_or_error(rules, courses) if rules.catalogue and courses else rules
    return moved if isinstance(moved, Regulations) else rules


def as_regulations(courses: curriculum.Catalogue, seasons: Sequence[str] = ()) -> Regulations:
    """Wraps a catalogue as regulations. Its programmes' `seasons` give the order; it keeps its spelling."""
    rules = Regulations(courses.name, courses.name, (), courses.courses, (), Decimal(0))
    named, order = seasons_of(rules), [season.casefold() for season in seasons]
    others = {season.casefold(): season for season in seasons}
    unused = [others[key] for key in others.keys() - {season.casefold() for season in named}]
    places = {season: (*order, season.casefold()).index(season.casefold()) for season in (*named, *unused)}
    return replace(rules, seasons=tuple(sorted(places, key=places.__getitem__)))


def _moved_or_error(rules: Regulations, courses: curriculum.Catalogue) -> Regulations | InputError:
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
