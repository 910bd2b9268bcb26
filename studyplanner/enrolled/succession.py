"""Gives a new version of a programme a copy of the previous version's history and advice."""

from typing import TypeVar

from django.db.models import Model

from studyplanner.catalog.models import Programme
from studyplanner.history.locking import locked_history
from studyplanner.history.models import Default, Log, MiningRun
from studyplanner.history.services import fits_rules
from studyplanner.history.signals import log_copied

Row = TypeVar("Row", bound=Model)


def copy_history(old: Programme, new: Programme) -> None:
    """Copies logs, defaults and the pseudonym key, so that a later log matches the same students."""
    with locked_history(old) as source, locked_history(new) as history:
        history.key, history.choices = source.key, source.choices
        history.save()
        logs = {log.pk: _copied_log(log, new) for log in old.logs.all()}
        Default.objects.bulk_create(_copy_row_to_programme(default, new) for default in old.defaults.all())
        if run := MiningRun.objects.filter(programme=old).first():
            # No programme has revision 0, so the pages offer to mine such a run again.
            run.revision = new.revision if fits_rules(run, new) else 0
            run.programme, mined = new, run.created
            run.logs = [logs[pk] for pk in run.logs if pk in logs]
            run.save(force_insert=True)
            MiningRun.objects.filter(programme=new).update(created=mined)
        if publication := old.publications.first():
            publication.number, publication.restores = 1, None
            _copy_row_to_programme(publication, new).save()


def _copy_row_to_programme(row: Row, programme: Programme) -> Row:
    values = {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}
    return type(row)(**values | {"id": None, "programme_id": programme.pk})


def _copied_log(log: Log, programme: Programme) -> int:
    copy = _copy_row_to_programme(log, programme)
    copy.save()
    log_copied.send(Log, log=log, copy=copy)
    return int(copy.pk)
