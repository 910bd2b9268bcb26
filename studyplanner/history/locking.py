"""Lets only one writer at a time change a programme's history."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from studyplanner.catalog.models import Programme
from studyplanner.history.models import History
from studyplanner.history.published.advice import current_stamp


def history_of(programme: Programme) -> History:
    return History.objects.get_or_create(programme=programme)[0]


def state_of(programme: Programme) -> str:
    """Returns a text that changes whenever the programme, its draft advice or its publication does."""
    return f"{programme.revision}.{history_of(programme).draft}.{current_stamp(programme)}"


@contextmanager
def locked_history(programme: Programme) -> Iterator[History]:
    """Opens a transaction that holds the history's lock. On SQLite, starting the transaction is the lock."""
    with transaction.atomic():
        yield History.objects.select_for_update().get_or_create(programme=programme)[0]


@contextmanager
def changing_draft(programme: Programme) -> Iterator[None]:
    with locked_history(programme) as history:
        yield
        history.draft += 1
        history.save(update_fields=["draft"])
