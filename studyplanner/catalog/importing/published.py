"""Recognises uploads of a university's published files, and queues their conversion."""

from contextlib import suppress

from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.access import administered_drafts, administers
from studyplanner.catalog.drafting.editors import CatalogueEditor, editor_for
from studyplanner.catalog.forms.upload import PROGRAMME_FILES, PUBLISHED_LIMITS
from studyplanner.catalog.models import Catalogue, Upload
from studyplanner.curriculum.converting.joining import JSON_LINES, TABLES
from studyplanner.curriculum.converting.pages import is_page
from studyplanner.curriculum.formats import MAX_BYTES, archive
from studyplanner.curriculum.formats.bundle import Bundle
from studyplanner.curriculum.formats.files import CourseFile
from studyplanner.curriculum.formats.values import Data
from studyplanner.diagnostics import InputError
from studyplanner.jobs import queueing

CONVERT = "catalog.convert"


def uploaded_files(upload: Upload, limits: archive.ArchiveLimits = archive.OWN_FORMATS) -> dict[str, bytes]:
    """Returns the uploaded files by name, with each ZIP replaced by its contents. Raises `InputError`."""
    sent, files = upload.sent(), dict[str, bytes]()
    for name, content in sent.items():
        if archive.is_archive(content, name):
            folder = f"{name}/" * (len(sent) > 1)
            files |= {folder + path: data for path, data in archive.unpack(content, name, limits).items()}
        else:
            files[name] = content
        if len(sent) > 1:
            archive.check_totals({path: len(data) for path, data in files.items()}, upload.name, limits)
    return files


def is_foreign_format(upload: Upload) -> bool:
    """Tells whether the upload is clearly not in our own formats. An unreadable one counts as ours."""
    with suppress(InputError):
        if any(is_page(name, content) for name, content in upload.sent().items()):
            return True
        files = uploaded_files(upload, PUBLISHED_LIMITS)
        return bool(files) and not any(_may_be_ours(name, content) for name, content in files.items())
    return False


def may_need_conversion(upload: Upload, read: Bundle | None) -> bool:
    """Tells whether to offer a conversion. `read` is what the readers of our own formats found, if any."""
    if read:
        names = [*read.programmes, read.catalogue_file, *read.skipped]
        return not any(name.lower().endswith(PROGRAMME_FILES) for name in names)
    with suppress(InputError):
        return all(_may_be_foreign(*file) for file in uploaded_files(upload, PUBLISHED_LIMITS).items())
    return False


def _may_be_foreign(name: str, content: bytes) -> bool:
    """Tells whether a file may be a university's own. JSON that our reader refuses may be JSON Lines."""
    if not name.lower().endswith(".json"):
        return name.lower().endswith(TABLES + JSON_LINES)
    with suppress(InputError):
        return CourseFile(content, name).keys.keys().isdisjoint({"format", "seasons", "catalogue"})
    return True


def _may_be_ours(name: str, content: bytes) -> bool:
    if name.lower().endswith((".yaml", ".yml")):
        return True
    if len(content) > MAX_BYTES or name.lower().endswith(JSON_LINES) or is_page(name, content):
        return False
    return CourseFile(content, name).has_courses


def target_catalogues(user: User) -> dict[str, str]:
    """Returns the names of the catalogues that files can be added to, keyed by their `manage_path`."""
    names = {each.manage_path: each.name for each in Catalogue.objects.all()}
    waiting = administered_drafts(user).filter(is_new_catalogue=True)
    return names | {draft.manage_path: _("%s (draft)") % draft.name for draft in waiting}


def destination(user: User, manage_path: str) -> CatalogueEditor | None:
    """Returns a catalogue's editor, or None if it is gone. Another admin's comes without its draft."""
    kind, _slash, number = manage_path.partition("/")
    waiting = administered_drafts(user).filter(is_new_catalogue=True)
    thing = (Catalogue.objects if kind == "catalogue" else waiting).filter(pk=number or 0).first()
    if isinstance(thing, Catalogue) and not administers(user, thing):
        return CatalogueEditor(thing, None)
    editor = editor_for(thing) if thing else None
    return editor if isinstance(editor, CatalogueEditor) else None


@transaction.atomic
def request_conversion(upload: Upload, options: Data) -> None:
    """Queues the conversion. `options` may hold `columns`, and a catalogue `into`; else the job finds one."""
    now = Upload.objects.select_for_update().only("job", "options").filter(pk=upload.pk).first()
    if now is None or (now.job and now.job.active and now.options == options):
        return
    if now.job:
        queueing.cancel(now.job)
    job = queueing.enqueue(CONVERT, {"upload": str(upload.pk)})
    Upload.objects.filter(pk=upload.pk).update(job=job, options=options, converted=None)


@transaction.atomic
def remove(upload: Upload) -> None:
    if upload.job:
        queueing.cancel(upload.job)
    upload.delete()
