"""Has an upload of published files converted by a job."""

from contextlib import suppress

from django.db import transaction
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.access import administered_drafts, administers
from studyplanner.catalog.drafting.conversions import Data
from studyplanner.catalog.drafting.desks import CatalogueDesk, desk_of
from studyplanner.catalog.forms.upload import PROGRAMME_FILES, PUBLISHED
from studyplanner.catalog.importing.joining import JSON_LINES, TABLES
from studyplanner.catalog.models import Catalogue, Upload
from studyplanner.curriculum.converting.pages import is_page
from studyplanner.curriculum.formats import MAX_BYTES, archive
from studyplanner.curriculum.formats.bundle import Bundle
from studyplanner.curriculum.formats.files import CourseFile
from studyplanner.diagnostics import InputError
from studyplanner.jobs import queueing

CONVERT = "catalog.convert"


def unpacked(upload: Upload, limits: archive.Limits = archive.OWN_FORMATS) -> dict[str, bytes]:
    """What was sent, with each ZIP's files in its place. Raises `InputError`."""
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


def is_published(upload: Upload) -> bool:
    """Whether it cannot be meant as our own formats. What is unreadable gets their messages."""
    with suppress(InputError):
        if any(is_page(name, content) for name, content in upload.sent().items()):
            return True
        files = unpacked(upload, PUBLISHED)
        return bool(files) and not any(_may_be_ours(name, content) for name, content in files.items())
    return False


def may_be_published(upload: Upload, read: Bundle | None) -> bool:
    """Whether to offer a conversion beside what our own formats have `read`, if anything."""
    if read:
        names = [*read.programmes, read.catalogue_file, *read.skipped]
        return not any(name.lower().endswith(PROGRAMME_FILES) for name in names)
    with suppress(InputError):
        return all(_may_be_foreign(name, content) for name, content in unpacked(upload, PUBLISHED).items())
    return False


def _may_be_foreign(name: str, content: bytes) -> bool:
    """JSON that our reader refuses may be JSON Lines."""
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


def destinations(user: User) -> dict[str, str]:
    """The names of the catalogues that files can join, by the id of their desk."""
    names = {each.desk_id: each.name for each in Catalogue.objects.all()}
    waiting = administered_drafts(user).filter(is_new_catalogue=True)
    return names | {draft.desk_id: _("%s (draft)") % draft.name for draft in waiting}


def destination(user: User, desk_id: str) -> CatalogueDesk | None:
    """None for one that is gone. Another admin's comes without its draft."""
    kind, _slash, number = desk_id.partition("/")
    waiting = administered_drafts(user).filter(is_new_catalogue=True)
    thing = (Catalogue.objects if kind == "catalogue" else waiting).filter(pk=number or 0).first()
    if isinstance(thing, Catalogue) and not administers(user, thing):
        return CatalogueDesk(thing, None)
    desk = desk_of(thing) if thing else None
    return desk if isinstance(desk, CatalogueDesk) else None


@transaction.atomic
def request_conversion(upload: Upload, options: Data) -> None:
    """`options` may hold `columns`, and the catalogue to go `into`. Without that, the job looks for one."""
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
