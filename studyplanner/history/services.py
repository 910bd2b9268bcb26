"""Operations on logs for pages, the API and the demo. Only those that read a log import pandas."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from pydantic import ValidationError

from mining.logs.choices import LogChoices
from mining.logs.limits import MAX_BYTES
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations, regulations_at
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import check_size
from studyplanner.history.locking import locked_history
from studyplanner.history.models import NAME_LENGTH, Comparison, History, Log, MiningRun, Upload
from studyplanner.history.review import draft
from studyplanner.history.signals import log_deleted
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import cancel, enqueue


def add_log(
    programme: Programme,
    content: bytes,
    name: str,
    *,
    choices: LogChoices | None = None,
    simulated: bool = False,
) -> Log:
    """Imports a file without a job. A question about how to read it raises `InputError`."""
    from studyplanner.history.importing import storing

    candidate = storing.read_candidate(programme, content, name, choices)
    log = storing.build_log_row(candidate, simulated=simulated)
    storing.store(candidate, log)
    return log


def mine_history(
    programme: Programme,
    progress: Callable[[float, str], None] = lambda done, text: None,
    storing: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> MiningRun | None:
    """Mines all logs without a lock, then stores the run and renews the draft inside `storing`."""
    from studyplanner.history.importing.storing import whole_history
    from studyplanner.history.mining_runs.findings import find_with_paths

    if not (logs := list(programme.logs.all())):
        return None
    findings = find_with_paths(whole_history(programme, logs), regulations(programme), progress)
    run = MiningRun(programme=programme, revision=programme.revision, logs=[log.pk for log in logs])
    with storing(), locked_history(programme):
        # If a log came or went meanwhile, that change has queued a run of its own.
        if list(programme.logs.values_list("pk", flat=True)) != run.logs:
            return None
        draft.replace_mined_defaults(programme, findings.pop("defaults"))
        run.findings, run.simulated = findings, any(log.simulated for log in logs)
        run.save()
    return run


@transaction.atomic
def receive_upload(programme: Programme, content: bytes, name: str) -> Upload:
    """Keeps an uploaded file, and queues its preview."""
    upload = _save_upload(programme, content, name)
    queue_reading(upload, LogChoices(), confirmed=False)
    return upload


def submit_log(
    programme: Programme, content: bytes, name: str, *, choices: Mapping[str, Any] | None = None
) -> Job:
    """Queues the import and the mining without a preview, so an open question fails the job."""
    try:
        given = LogChoices.model_validate(choices or {})
    except ValidationError as error:
        problems = [Diagnostic(".".join(map(str, fault["loc"])), fault["msg"]) for fault in error.errors()]
        raise InputError("choices", problems) from error
    with transaction.atomic():
        return queue_reading(_save_upload(programme, content, name), given, confirmed=True)


def _save_upload(programme: Programme, content: bytes, name: str) -> Upload:
    name = "".join(filter(str.isprintable, name))[-NAME_LENGTH:] or "log"
    check_size(content, name, MAX_BYTES)
    return programme.uploads.create(name=name, content=content)


def queue_reading(upload: Upload, choices: LogChoices, *, confirmed: bool) -> Job:
    """Queues a new preview, or, once the admin has confirmed the choices, the import and the mining."""
    # The job is cancelled before locking, since a worker locks its job's row first and the history second.
    if upload.job:
        cancel(upload.job)
    with locked_history(upload.programme) as history:
        payload = {"programme": upload.programme_id, "upload": str(upload.pk)}
        job = history.job = enqueue("history.import" if confirmed else "history.preview", payload)
        history.save(update_fields=["job"])
        given = choices.model_dump(mode="json")
        Upload.objects.filter(pk=upload.pk).update(job=job, choices=given, touched=timezone.now())
    return job


def discard(upload: Upload) -> None:
    if upload.job:
        cancel(upload.job)
        History.objects.filter(job=upload.job).update(job=None)
    upload.delete()


def queue_mining(programme: Programme) -> Job:
    with locked_history(programme) as history:
        job = history.job = enqueue("history.mine", {"programme": programme.pk})
        history.save(update_fields=["job"])
    return job


def copies_of(log: Log, known: QuerySet[Programme]) -> QuerySet[Log]:
    """Finds the same file in other versions, in programmes made from one, and in the `known` programmes."""
    related = Q(programme__code=log.programme.code) | Q(key_check=log.key_check) | Q(programme__in=known)
    copies = Log.objects.filter(related, digest=log.digest).exclude(programme=log.programme)
    return copies.defer("rows").select_related("programme")


@transaction.atomic
def delete_log(log: Log, *copies: Log) -> None:
    """Removes the rows and all unpublished figures that rest on them, and mines what is left."""
    # Locks are taken in one order, so that two deletions cannot wait for each other.
    for each in sorted((log, *copies), key=lambda each: each.programme_id):
        programme = each.programme
        with locked_history(programme):
            each.delete()
            MiningRun.objects.filter(programme=programme).delete()
            draft.replace_mined_defaults(programme, [])
            if programme.logs.exists():
                queue_mining(programme)
    # The signal's receivers take their locks after those of all histories, as when a log is stored.
    for programme in sorted({each.programme for each in (log, *copies)}, key=lambda each: each.code):
        log_deleted.send(Log, programme=programme)


def queue_comparison(programme: Programme) -> None:
    """Queues planning for a new student, once with the published defaults and once with the draft."""
    with locked_history(programme):
        job = enqueue("history.compare", {"programme": programme.pk})
        Comparison.objects.update_or_create(programme=programme, defaults={"job": job, "result": None})


def fits_rules(run: MiningRun, programme: Programme) -> bool:
    """Tells whether the programme's rules equal those of the run, in everything that mining reads."""
    snapshot = run.programme.snapshots.filter(revision=run.revision).values_list("pk", flat=True).first()
    if snapshot is None or snapshot == programme.snapshot_id:
        return snapshot is not None
    from studyplanner.history.importing.course_names import names_of
    from studyplanner.history.mining_runs.findings import mining_catalogue

    then, now = regulations_at(snapshot), regulations(programme)
    return mining_catalogue(then) == mining_catalogue(now) and names_of(then) == names_of(now)
