"""Writes drafts, and publishes them. Each function locks what the draft belongs to."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog import hooks, store
from studyplanner.catalog.access import check_may_import, check_may_import_catalogue
from studyplanner.catalog.catalogues import save_catalogue
from studyplanner.catalog.documents import on_catalogue, regulations_from
from studyplanner.catalog.drafting import conversions
from studyplanner.catalog.drafting.desks import CarriedDesk, CatalogueDesk, Desk, desk_of
from studyplanner.catalog.drafting.edits import identity, origin_key, remember, sources_of
from studyplanner.catalog.models import Catalogue, Draft, Edit, Programme, Review
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.formats.course_table import slug
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.files import quoted, refusal
from studyplanner.jobs import queueing
from studyplanner.jobs.models import Job

EDITS_KEPT = 30
"""So far back can a draft be undone. Each edit of a catalogue holds all its courses."""
CHECK = "catalog.check_draft"


@transaction.atomic
def start(
    rules: Regulations,
    user: User,
    summary: str,
    predecessor: Programme | None = None,
    review: Review | None = None,
) -> Desk:
    """A programme or a version that students do not see yet."""
    check_may_import(user, rules.code)
    _check_is_new(rules, predecessor)
    draft = Draft.objects.create(predecessor=predecessor, owner=None if predecessor else user)
    review = review or (predecessor.review if predecessor else None)
    return _add(desk_of(draft), rules, user, summary, (), review)


@transaction.atomic
def start_catalogue(
    rules: Regulations, user: User, summary: str, carried: Sequence[Regulations], review: Review
) -> Desk:
    """A catalogue that students do not see yet."""
    check_may_import_catalogue(user, rules.name)
    draft = Draft.objects.create(owner=user, name=rules.name, is_new_catalogue=True)
    return _add(desk_of(draft), rules, user, summary, carried, review)


@transaction.atomic
def save(
    desk: Desk,
    rules: Regulations,
    user: User,
    summary: str,
    carried: Sequence[Regulations] | None = None,
    review: Review | None = None,
    *,
    starts_over: bool = False,
) -> Desk:
    """Raises `StaleRevisionError` if the desk has changed since it was loaded.

    `carried` are programmes to publish with a catalogue. Left out, they and the review stay.
    With `starts_over`, the rules take the place of the draft's and are not an edit of them.
    """
    if isinstance(desk, CarriedDesk):
        return save(desk.catalogue, desk.catalogue.rules, user, summary, desk.carried_with(rules), review)
    now = _locked(desk)
    if now.stamp != desk.stamp:
        raise store.StaleRevisionError
    if not now.is_catalogue and identity(rules) != identity(now.rules):
        _check_is_new(rules, now.predecessor)
    origins = dict(now.edit.origins) if now.edit and not (starts_over and carried is not None) else {}
    if starts_over:
        origins.pop(origin_key(), None)
    if carried is None:
        carried = desk.carried if isinstance(desk, CatalogueDesk) else ()
    review = review or now.review
    if now.draft is None:
        owner = "catalogue" if now.is_catalogue else "programme"
        now.draft = Draft.objects.create(**{owner: now.owner})
    return _add(now, rules, user, summary, carried, review, origins, starts_over=starts_over)


def check_identity(rules: Regulations, predecessor: Programme | None) -> None:
    """Of a programme to be. Only a next version may share a code, since it takes over the new students."""
    if predecessor and rules.code != predecessor.code:
        raise refusal("", _("A new version keeps the code “%(code)s”.") % {"code": predecessor.code})
    if not predecessor and (other := Programme.objects.filter(code__iexact=rules.code, current=True).first()):
        text = _(
            "%(name)s has the code “%(code)s”. Choose another code or, to give that programme new rules, "
            "start or upload a new version on its page."
        )
        raise refusal("", text % {"name": other, "code": other.code})
    if Programme.objects.filter(code=rules.code, version=rules.version).exists():
        raise refusal("", _("A programme with this code and version exists. Give the draft another."))


def of_version(rules: Regulations) -> Desk | None:
    """The draft that would become this next version."""
    desks = map(desk_of, Draft.objects.filter(predecessor__code=rules.code))
    return next((desk for desk in desks if identity(desk.rules) == identity(rules)), None)


def _check_is_new(rules: Regulations, predecessor: Programme | None) -> None:
    check_identity(rules, predecessor)
    if predecessor and (other := of_version(rules)):
        text = _("%(name)s has a draft already. Open it under Manage, or choose another name.")
        raise refusal("", text % {"name": other})


def _add(
    desk: Desk,
    rules: Regulations,
    user: User,
    summary: str,
    carried: Sequence[Regulations],
    review: Review | None,
    origins: Mapping[str, str] | None = None,
    *,
    starts_over: bool = False,
) -> Desk:
    draft = desk.draft
    assert draft
    used = store.lock_catalogue(rules.catalogue.name) if rules.catalogue else None
    if used:
        rules = on_catalogue(rules, store.catalogue_at(used.snapshot_id))
    if isinstance(desk, CatalogueDesk):
        carried = [on_catalogue(each, desk.courses_of(rules)) for each in carried]
    sources = sources_of(carried)
    bases = {origin_key(each): store.stamp(sources.get(identity(each))) for each in carried}
    in_force = {origin_key(): store.stamp(desk.source), **bases}
    edit = Edit.objects.create(
        draft=draft,
        number=desk.edit.number + 1 if desk.edit else 1,
        base=desk.source.snapshot_id if desk.source else None,
        catalogue_snapshot_id=used.snapshot_id if used else None,
        data=desk.to_data(rules),
        programmes=[programme_to_data(each) for each in carried],
        programme_bases=list(bases.values()),
        origins={key: (origins or {}).get(key, now) for key, now in in_force.items()},
        starts_over=starts_over,
        review=review,
        summary=summary,
        author=user,
    )
    if isinstance(desk, CatalogueDesk):
        remember(edit.pk, desk.courses_of(rules), carried)
    draft.edits.filter(number__lte=edit.number - EDITS_KEPT).delete()
    draft.name = f"{rules.name} ({rules.version})" if rules.version else rules.name
    _stop_check(draft)
    return desk_of(draft)


def restore(desk: Desk, revision: int, user: User) -> Desk:
    """With the review of that time, so that what was decided since is asked again."""
    assert desk.owner
    snapshot = desk.owner.snapshots.get(revision=revision)
    rules, review = desk.at(snapshot.pk), snapshot.review
    if desk.review and not review:
        # It is from before any conversion, and must not pass for an edit of the last one.
        review = conversions.record({conversions.OWN: conversions.Part()})
    if review and isinstance(desk, CatalogueDesk) and desk.carried:
        review = conversions.record(conversions.parts_of(desk.review) | conversions.parts_of(review))
    summary = _("Restored revision %(revision)d") % {"revision": revision}
    if names := [str(each) for each in desk.carried_desks]:
        values = {"revision": revision, "programmes": join_words(names, limit=3)}
        summary = _("Restored revision %(revision)d, with the uploaded %(programmes)s") % values
    return save(desk, rules, user, summary, review=review, starts_over=True)


def take_out(desk: CatalogueDesk, carried_id: str, user: User, seen: str) -> Desk:
    """A programme that was uploaded with the draft is no longer published with it."""
    leaving = next((each for each in desk.carried_desks if each.pk == carried_id), None)
    if leaving is None or seen != desk.state:
        raise store.StaleRevisionError
    others = [rules for rules in desk.carried if identity(rules) != identity(leaving.rules)]
    return save(desk, desk.rules, user, _("Took %(name)s out of the draft") % {"name": leaving}, others)


def updates_of(programme: Programme) -> list[CarriedDesk]:
    """In the drafts of catalogues."""
    waiting = Draft.objects.filter(Q(catalogue__isnull=False) | Q(is_new_catalogue=True)).order_by("pk")
    carried = (each for draft in waiting for each in desk_of(draft).carried_desks)
    return [each for each in carried if each.source == programme and not each.predecessor]


@transaction.atomic
def delete_programme(programme: Programme, user: User) -> None:
    """With its updates, which would otherwise bring it back."""
    for each in updates_of(programme):
        take_out(each.catalogue, each.pk, user, each.catalogue.state)
    store.delete_programme(programme)


def can_undo(desk: Desk) -> bool:
    edit = desk.edit
    return bool(edit and (edit.draft.edits.count() > 1 or (edit.number == 1 and desk.owner)))


@transaction.atomic
def undo(desk: Desk, seen: str) -> None:
    now = _unchanged(desk, seen)
    if now.draft and now.edit and can_undo(now):
        now.edit.delete()
        _stop_check(now.draft)
        if not now.draft.edits.exists():
            now.draft.delete()


@transaction.atomic
def discard(desk: Desk, seen: str) -> None:
    if draft := _unchanged(desk, seen).draft:
        _stop_check(draft)
        draft.delete()


@transaction.atomic
def request_check(desk: Desk) -> None:
    """Has a job work out what publishing would do, unless one is at it."""
    now = _locked(desk)
    if (draft := now.draft) and not (draft.job and draft.job.active and draft.checked == now.state):
        _stop_check(draft)
        draft.job, draft.checked = queueing.enqueue(CHECK, {"draft": draft.pk}), now.state
        draft.save()


@transaction.atomic
def publish(desk: Desk, user: User, seen: str, name: str = "") -> Programme | Catalogue:
    """`seen` is the state that the admin looked at. It is refused in the ways that an import is.

    A catalogue to be can still get another `name`.
    """
    now = _unchanged(desk, seen)
    if now.draft is None:
        raise store.StaleRevisionError
    summary = join_words(list(dict.fromkeys(edit.summary for edit in now.standing_edits)), limit=4)
    published: Programme | Catalogue
    if isinstance(now, CatalogueDesk):
        published = _publish_catalogue(now, user, summary, name)
    else:
        published = _publish_programme(now, user, summary)
        _keep_review(published, now.review)
        _hand_down(now, published)
    _stop_check(now.draft)
    now.draft.delete()
    return published


def check_is_free(name: str) -> None:
    if Catalogue.objects.filter(name=name).exists():
        raise refusal("", _("There is a catalogue %s already. Give this one another name.") % quoted(name))


def _publish_catalogue(desk: CatalogueDesk, user: User, summary: str, name: str) -> Catalogue:
    courses = desk.courses_of(desk.rules)
    if desk.owner is None:
        courses = replace(courses, name=slug(name.strip() or desk.name))
        check_is_free(courses.name)
    # Of several new versions, the last becomes the current one.
    carried = sorted(desk.carried_desks, key=lambda each: each.rules.version)
    saved = save_catalogue(courses, [on_catalogue(each.rules, courses) for each in carried], user, summary)
    if desk.owner is None and not saved.created:
        raise store.StaleRevisionError
    reviews = conversions.separated(desk.review) if desk.review else {}
    _keep_review(saved.catalogue, reviews.get(conversions.OWN))
    for each, imported in zip(carried, saved.programmes, strict=True):
        if imported.created:
            _hand_down(each, imported.programme)
        if review := reviews.get(imported.programme.code):
            _move_draft_on(imported.programme, review)
            _keep_review(imported.programme, review)
    return saved.catalogue


def _hand_down(desk: Desk, published: Programme) -> None:
    if desk.predecessor:
        for hand_down in hooks.successions:
            hand_down(desk.predecessor, published)
    elif desk.source is None and not isinstance(desk, CarriedDesk) and published.versions().count() > 1:
        # Someone took the code at the same moment, when there was no row to lock.
        raise store.StaleRevisionError


def _move_draft_on(programme: Programme, newer: Review) -> None:
    """Its own draft, unless that has converted files itself, is now about the newer ones."""
    if programme.review:
        own = Edit.objects.filter(draft__programme=programme)
        for edit in own.filter(review__conversion=programme.review.conversion_id):
            assert edit.review
            own.filter(pk=edit.pk).update(review=conversions.moved_on(edit.review, newer))


def _keep_review(owner: Programme | Catalogue, review: Review | None) -> None:
    if review:
        owner.review = review
        owner.save(update_fields=["review"])
        owner.snapshots.filter(pk=owner.snapshot_id).update(review=review)


def _publish_programme(desk: Desk, user: User, summary: str) -> Programme:
    if not (desk.rules.courses and desk.rules.requirements):
        raise refusal("", _("A programme needs at least one course and one requirement."))
    rules = regulations_from(programme_to_data(desk.rules), desk.rules.catalogue)
    if desk.owner is None:
        check_identity(rules, desk.predecessor)
    return store.save_programme(rules, user, summary, based_on=store.stamp(desk.owner)).programme


def _locked(desk: Desk) -> Desk:
    """All writers lock in one order: the catalogue, every version of the programme, the job, the draft."""
    thing = desk.subject
    if not desk.is_catalogue and desk.rules.catalogue:
        store.lock_catalogue(desk.rules.catalogue.name)
    if isinstance(desk.source, Programme):
        store.lock_versions(desk.source.code)
    if isinstance(thing, Draft) and thing.job_id:
        list(Job.objects.select_for_update().filter(pk=thing.job_id))
    if (now := type(thing).objects.select_for_update().filter(pk=thing.pk).first()) is None:
        raise store.StaleRevisionError
    return desk_of(now)


def _unchanged(desk: Desk, seen: str) -> Desk:
    if (now := _locked(desk)).state != seen:
        raise store.StaleRevisionError
    return now


def _stop_check(draft: Draft) -> None:
    if draft.job:
        queueing.cancel(draft.job)
    draft.job, draft.effects, draft.checked = None, None, ""
    draft.save()
