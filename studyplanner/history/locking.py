"""One writer at a time for each programme's history."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from studyplanner.catalog.models import Programme
from studyplanner.history.models import History
from studyplanner.history.published.advice import current_stamp


def history_of(programme: Programme) -> History:
    return History.objects.get_or_create(programme=programme)[0]


def state_of(programme: Programme) -> str:
    """Changes whenever the programme, the draft or the publication in force does."""
    return f"{programme.revision}.{history_of(programme).draft}.{current_stamp(programme)}"


@contextmanager
def locked(programme: Programme) -> Iterator[History]:
    """A transaction that no other writer shares. On SQLite, starting the transaction is the lock."""
    with transaction.atomic():
        yield History.objects.select_for_update().get_or_create(programme=programme)[0]


@contextmanager
def changing_draft(programme: Programme) -> Iterator[None]:
    with locked(programme) as history:
        yield
        history.draft += 1
        history.save(update_fields=["draft"])
