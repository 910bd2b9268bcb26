"""Writes drafts, and publishes them. Each function locks what the draft belongs to."""

from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog import hooks, store
from studyplanner.catalog.access import check_may_import, check_may_import_catalogue
from studyplanner.catalog.catalogues import save_catalogue
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.drafting import conversions
from studyplanner.catalog.drafting.conversions import OWN_PART, ConversionPart, parts_of, store_conversion
from studyplanner.catalog.drafting.editors import BundledEditor, CatalogueEditor, DraftEditor, editor_for
from studyplanner.catalog.drafting.edits import cache_catalogue_edit, code_and_version, origin_key, sources_of
from studyplanner.catalog.models import Catalogue, Draft, Edit, Programme, Review
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats import programme_to_data
from studyplanner.curriculum.formats.course_table import slug
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.files import quoted, refusal
from studyplanner.jobs import queueing
from studyplanner.jobs.models import Job

EDITS_KEPT = 30
"""The number of edits that can be undone. It is small, since each edit of a catalogue holds all courses."""
CHECK = "catalog.check_draft"


@transaction.atomic
def start(
    rules: Regulations,
    user: User,
    summary: str,
    predecessor: Programme | None = None,
    review: Review | None = None,
) -> DraftEditor:
    """Starts the draft of a new programme, or of a new version of `predecessor`."""
    check_may_import(user, rules.code)
    _check_is_new(rules, predecessor)
    draft = Draft.objects.create(predecessor=predecessor, owner=None if predecessor else user)
    review = review or (predecessor.review if predecessor else None)
    return _add_edit(editor_for(draft), rules, user, summary, (), review)


@transaction.atomic
def start_catalogue(
    rules: Regulations, user: User, summary: str, bundled: Sequence[Regulations], review: Review
) -> DraftEditor:
    """Starts the draft of a new catalogue, with the programmes that were uploaded with it."""
    check_may_import_catalogue(user, rules.name)
    draft = Draft.objects.create(owner=user, name=rules.name, is_new_catalogue=True)
    return _add_edit(editor_for(draft), rules, user, summary, bundled, review)


@transaction.atomic
def save(
    editor: DraftEditor,
    rules: Regulations,
    user: User,
    summary: str,
    bundled: Sequence[Regulations] | None = None,
    review: Review | None = None,
    *,
    starts_over: bool = False,
) -> DraftEditor:
    """Saves the rules as an edit. Raises `StaleRevisionError` if the draft changed since it was loaded.

    `bundled` are programmes to publish with a catalogue. Without it or `review`, the draft keeps its own.
    With `starts_over`, the rules take the place of the draft's and are not an edit of them.
    """
    if isinstance(editor, BundledEditor):
        catalogue = editor.catalogue
        return save(catalogue, catalogue.rules, user, summary, editor.bundled_with(rules), review)
    now = _lock_editor(editor)
    if now.stamp != editor.stamp:
        raise store.StaleRevisionError
    if not now.is_catalogue and code_and_version(rules) != code_and_version(now.rules):
        _check_is_new(rules, now.predecessor)
    if now.draft is None:
        owner = "catalogue" if now.is_catalogue else "programme"
        now.draft = Draft.objects.create(**{owner: now.owner})
    return _add_edit(now, rules, user, summary, bundled, review or now.review, starts_over)


def check_identity(rules: Regulations, predecessor: Programme | None) -> None:
    """Refuses a new programme's code if it is in use. Only a next version may share a code, and must."""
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


def draft_of_version(rules: Regulations) -> DraftEditor | None:
    """Finds the draft of a next version that has the code and version of these rules."""
    editors = map(editor_for, Draft.objects.filter(predecessor__code=rules.code))
    return next(
        (editor for editor in editors if code_and_version(editor.rules) == code_and_version(rules)), None
    )


def _check_is_new(rules: Regulations, predecessor: Programme | None) -> None:
    check_identity(rules, predecessor)
    if predecessor and (other := draft_of_version(rules)):
        text = _("%(name)s has a draft already. Open it under Manage, or choose another name.")
        raise refusal("", text % {"name": other})


def _add_edit(
    editor: DraftEditor,
    rules: Regulations,
    user: User,
    summary: str,
    bundled: Sequence[Regulations] | None,
    review: Review | None,
    starts_over: bool = False,
) -> DraftEditor:
    draft = editor.draft
    assert draft
    origins = dict(editor.edit.origins) if editor.edit and not (starts_over and bundled is not None) else {}
    if starts_over:
        origins.pop(origin_key(), None)
    bundled = editor.bundled if bundled is None else bundled
    used = store.lock_catalogue(rules.catalogue.name) if rules.catalogue else None
    if used:
        rules = on_catalogue(rules, store.catalogue_at(used.snapshot_id))
    if isinstance(editor, CatalogueEditor):
        bundled = [on_catalogue(each, editor.courses_of(rules)) for each in bundled]
    sources = sources_of(bundled)
    bases = {origin_key(each): store.stamp(sources.get(code_and_version(each))) for each in bundled}
    in_force = {origin_key(): store.stamp(editor.source), **bases}
    edit = Edit.objects.create(
        draft=draft,
        number=editor.edit.number + 1 if editor.edit else 1,
        base=editor.source.snapshot_id if editor.source else None,
        catalogue_snapshot_id=used.snapshot_id if used else None,
        data=editor.to_data(rules),
        programmes=[programme_to_data(each) for each in bundled],
        programme_bases=list(bases.values()),
        origins={key: origins.get(key, now) for key, now in in_force.items()},
        starts_over=starts_over,
        review=review,
        summary=summary,
        author=user,
    )
    if isinstance(editor, CatalogueEditor):
        cache_catalogue_edit(edit.pk, editor.courses_of(rules), bundled)
    draft.edits.filter(number__lte=edit.number - EDITS_KEPT).delete()
    draft.name = f"{rules.name} ({rules.version})" if rules.version else rules.name
    _stop_check(draft)
    return editor_for(draft)


def restore(editor: DraftEditor, revision: int, user: User) -> DraftEditor:
    """Puts an old revision into the draft, with its review, so that later answers are asked again."""
    assert editor.owner
    snapshot = editor.owner.snapshots.get(revision=revision)
    rules, review = editor.at(snapshot.pk), snapshot.review
    if editor.review and not review:
        # The revision predates all conversions, and must not be taken for an edit of the last one.
        review = store_conversion({OWN_PART: ConversionPart()})
    if review and editor.bundled:
        review = store_conversion(parts_of(editor.review) | parts_of(review))
    summary = _("Restored revision %(revision)d") % {"revision": revision}
    if names := [str(each) for each in editor.bundled_editors]:
        values = {"revision": revision, "programmes": join_words(names, limit=3)}
        summary = _("Restored revision %(revision)d, with the uploaded %(programmes)s") % values
    return save(editor, rules, user, summary, review=review, starts_over=True)


def remove_bundled(editor: CatalogueEditor, bundled_id: str, user: User, seen: str) -> DraftEditor:
    """Removes a bundled programme from a catalogue's draft."""
    leaving = next((each for each in editor.bundled_editors if each.pk == bundled_id), None)
    if leaving is None or seen != editor.state:
        raise store.StaleRevisionError
    others = [rules for rules in editor.bundled if code_and_version(rules) != code_and_version(leaving.rules)]
    return save(editor, editor.rules, user, _("Took %(name)s out of the draft") % {"name": leaving}, others)


def updates_of(programme: Programme) -> list[BundledEditor]:
    """Finds the updates of this programme that wait in the drafts of catalogues."""
    waiting = Draft.objects.filter(Q(catalogue__isnull=False) | Q(is_new_catalogue=True)).order_by("pk")
    bundled = (each for draft in waiting for each in editor_for(draft).bundled_editors)
    return [each for each in bundled if each.source == programme and not each.predecessor]


@transaction.atomic
def delete_programme(programme: Programme, user: User) -> None:
    """Deletes the programme and its updates in catalogues' drafts, which would otherwise bring it back."""
    for each in updates_of(programme):
        remove_bundled(each.catalogue, each.pk, user, each.catalogue.state)
    store.delete_programme(programme)


def can_undo(editor: DraftEditor) -> bool:
    edit = editor.edit
    return bool(edit and (edit.draft.edits.count() > 1 or (edit.number == 1 and editor.owner)))


@transaction.atomic
def undo(editor: DraftEditor, seen: str) -> None:
    now = _locked_if_unchanged(editor, seen)
    if now.draft and now.edit and can_undo(now):
        now.edit.delete()
        _stop_check(now.draft)
        if not now.draft.edits.exists():
            now.draft.delete()


@transaction.atomic
def discard(editor: DraftEditor, seen: str) -> None:
    if draft := _locked_if_unchanged(editor, seen).draft:
        _stop_check(draft)
        draft.delete()


@transaction.atomic
def request_check(editor: DraftEditor) -> None:
    """Queues a job that works out what publishing would do, unless one is queued or running."""
    now = _lock_editor(editor)
    if (draft := now.draft) and not (draft.job and draft.job.active and draft.checked == now.state):
        _stop_check(draft)
        draft.job, draft.checked = queueing.enqueue(CHECK, {"draft": draft.pk}), now.state
        draft.save()


@transaction.atomic
def publish(editor: DraftEditor, user: User, seen: str, name: str = "") -> Programme | Catalogue:
    """Publishes the draft, with the checks of an import. `seen` is the `state` that the admin saw.

    A catalogue that has never been published can still get another `name`.
    """
    now = _locked_if_unchanged(editor, seen)
    if now.draft is None:
        raise store.StaleRevisionError
    summary = join_words(list(dict.fromkeys(edit.summary for edit in now.standing_edits)), limit=4)
    published: Programme | Catalogue
    if isinstance(now, CatalogueEditor):
        published = _publish_catalogue(now, user, summary, name)
    else:
        published = _publish_programme(now, user, summary)
        _keep_review(published, now.review)
        _inherit_from_predecessor(now, published)
    _stop_check(now.draft)
    now.draft.delete()
    return published


def check_name_is_free(name: str) -> None:
    if Catalogue.objects.filter(name=name).exists():
        raise refusal("", _("There is a catalogue %s already. Give this one another name.") % quoted(name))


def _publish_catalogue(editor: CatalogueEditor, user: User, summary: str, name: str) -> Catalogue:
    courses = editor.courses_of(editor.rules)
    if editor.owner is None:
        courses = replace(courses, name=slug(name.strip() or editor.name))
        check_name_is_free(courses.name)
    # Of several new versions, the last becomes the current one.
    bundled = sorted(editor.bundled_editors, key=lambda each: each.rules.version)
    saved = save_catalogue(courses, [on_catalogue(each.rules, courses) for each in bundled], user, summary)
    if editor.owner is None and not saved.created:
        raise store.StaleRevisionError
    reviews = conversions.split_by_part(editor.review) if editor.review else {}
    _keep_review(saved.catalogue, reviews.get(OWN_PART))
    for each, imported in zip(bundled, saved.programmes, strict=True):
        if imported.created:
            _inherit_from_predecessor(each, imported.programme)
        if review := reviews.get(imported.programme.code):
            _update_draft_reviews(imported.programme, review)
            _keep_review(imported.programme, review)
    return saved.catalogue


def _inherit_from_predecessor(editor: DraftEditor, published: Programme) -> None:
    if editor.predecessor:
        for hand_down in hooks.successions:
            hand_down(editor.predecessor, published)
    elif editor.source is None and not isinstance(editor, BundledEditor) and published.versions().count() > 1:
        # Someone took the code at the same moment, when there was no row to lock.
        raise store.StaleRevisionError


def _update_draft_reviews(programme: Programme, newer: Review) -> None:
    """Points the programme's own draft to the newer conversion, unless the draft has one of its own."""
    if programme.review:
        own = Edit.objects.filter(draft__programme=programme)
        for edit in own.filter(review__conversion=programme.review.conversion_id):
            assert edit.review
            own.filter(pk=edit.pk).update(review=conversions.with_earlier_answers(edit.review, newer))


def _keep_review(owner: Programme | Catalogue, review: Review | None) -> None:
    if review:
        owner.review = review
        owner.save(update_fields=["review"])
        owner.snapshots.filter(pk=owner.snapshot_id).update(review=review)


def _publish_programme(editor: DraftEditor, user: User, summary: str) -> Programme:
    if not (editor.rules.courses and editor.rules.requirements):
        raise refusal("", _("A programme needs at least one course and one requirement."))
    rules = editor.checked(editor.rules)
    if editor.owner is None:
        check_identity(rules, editor.predecessor)
    return store.save_programme(rules, user, summary, based_on=store.stamp(editor.owner)).programme


def _lock_editor(editor: DraftEditor) -> DraftEditor:
    """Locks and reloads the editor. All writers lock in one order: catalogue, versions, job, draft."""
    thing = editor.subject
    if not editor.is_catalogue and editor.rules.catalogue:
        store.lock_catalogue(editor.rules.catalogue.name)
    if isinstance(editor.source, Programme):
        store.lock_versions(editor.source.code)
    if isinstance(thing, Draft) and thing.job_id:
        list(Job.objects.select_for_update().filter(pk=thing.job_id))
    if (now := type(thing).objects.select_for_update().filter(pk=thing.pk).first()) is None:
        raise store.StaleRevisionError
    return editor_for(now)


def _locked_if_unchanged(editor: DraftEditor, seen: str) -> DraftEditor:
    if (now := _lock_editor(editor)).state != seen:
        raise store.StaleRevisionError
    return now


def _stop_check(draft: Draft) -> None:
    if draft.job:
        queueing.cancel(draft.job)
    draft.job, draft.effects, draft.checked = None, None, ""
    draft.save()
