"""Refuses an advising action if the plan or its notes have changed since the page was shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile

from django.utils.translation import gettext as _

from studyplanner.advising.status import AdvisingStatus
from studyplanner.plans.asking.variants import locked_step
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant


@contextmanager
def lock_if_unchanged(saved: SavedPlan, seen: str | None) -> Iterator[AdvisingStatus]:
    """Locks the plan and yields its status. Raises EditError unless `seen` is None or still current."""
    with locked_step(saved) as current:
        saved.refresh_from_db()
        status = AdvisingStatus(AuditedVariant(saved, current))
        if seen is not None and seen != status.seen:
            raise EditError(_what_changed(status, seen))
        yield status


def _what_changed(status: AdvisingStatus, seen: str) -> str:
    last_note, _colon, digest = seen.partition(":")
    since = takewhile(lambda note: str(note.pk) != last_note, reversed(status.notes)) if digest else ()
    steps = dict.fromkeys(f"{note.signature} · {note.get_kind_display()}" for note in reversed(list(since)))
    texts = [_("Since you opened this page: %(steps)s.") % {"steps": "; ".join(steps)}] if steps else []
    if not status.seen.endswith(f":{digest}"):
        texts.append(_("The plan or its rules have changed since you opened it. This is how it stands now."))
    return " ".join((*texts, _("Nothing was saved. Read what is new, and try again.")))
