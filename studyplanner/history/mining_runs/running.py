"""Mining a programme's whole history. Computing and storing are apart, so no lock is held for long."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.history.importing.storing import whole_history
from studyplanner.history.locking import locked
from studyplanner.history.mining_runs.findings import find_with_paths
from studyplanner.history.models import MiningRun
from studyplanner.history.review import draft


@dataclass(frozen=True)
class Mined:
    programme: Programme
    logs: list[int]
    findings: dict[str, Any]
    simulated: bool


def compute(programme: Programme, progress: Callable[[float, str], None] | None = None) -> Mined | None:
    """None where the programme has no log."""
    logs = list(programme.logs.all())
    if not logs:
        return None
    findings = find_with_paths(whole_history(programme, logs), regulations(programme), progress)
    return Mined(programme, [log.pk for log in logs], findings, any(log.simulated for log in logs))


def store(mined: Mined) -> MiningRun | None:
    """Stores nothing if a log came or went meanwhile: that change has queued a run of its own."""
    programme = mined.programme
    with locked(programme):
        if list(programme.logs.values_list("pk", flat=True)) != mined.logs:
            return None
        findings = dict(mined.findings)
        draft.renew(programme, findings.pop("defaults"))
        run = MiningRun(programme=programme, revision=programme.revision, logs=mined.logs)
        run.findings, run.simulated = findings, mined.simulated
        run.save()
        return run
