"""Reads a log file outside any transaction, checks it against earlier logs, and stores it within one."""

import hashlib
from dataclasses import dataclass, replace

from django.utils import timezone
from django.utils.translation import gettext as _

from mining.logs import log as cleaned
from mining.logs.choices import LogChoices
from mining.logs.reader import LogReading
from mining.logs.sheet import LogSheet
from mining.logs.students import is_pseudonym
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import regulations
from studyplanner.files import refusal
from studyplanner.history.importing.course_names import course_names
from studyplanner.history.importing.files import open_sheet, read_sheet, usable_log
from studyplanner.history.importing.keys import key_check, key_of
from studyplanner.history.locking import history_of, locked_history
from studyplanner.history.models import NAME_LENGTH, Log
from studyplanner.history.signals import log_stored


@dataclass(frozen=True)
class LogCandidate:
    """A log file that has been read but not stored. The preview and the import both use it, so they agree."""

    programme: Programme
    name: str
    digest: str
    sheet: LogSheet
    choices: LogChoices
    """The choices that were remembered or given, without the guesses of this reading."""
    reading: LogReading
    key_check: str


def read_candidate(
    programme: Programme, content: bytes, name: str, choices: LogChoices | None = None
) -> LogCandidate:
    """Reads with the remembered choices, except where `choices` or the file's grade scale says otherwise."""
    sheet = open_sheet(content, name)
    digest = hashlib.sha256(content).hexdigest()
    given, remembered = choices or LogChoices(), _remembered_choices(programme, sheet)
    rules, key = regulations(programme), key_of(programme)
    choices = remembered.overlaid(given)
    reading = read_sheet(sheet, name, choices, rules, key, grades=True, all_exemptions=True)
    if reading.scale and not reading.scale.suits(remembered.pass_mark, remembered.best_grade):
        choices = choices.model_copy(update={"pass_mark": given.pass_mark, "best_grade": given.best_grade})
        reading = read_sheet(sheet, name, choices, rules, key, grades=True, all_exemptions=True)
    return LogCandidate(programme, name[:NAME_LENGTH], digest, sheet, choices, reading, key_check(key))


def _remembered_choices(programme: Programme, sheet: LogSheet) -> LogChoices:
    choices = LogChoices.model_validate(history_of(programme).choices)
    columns = {role: names for role, names in choices.columns.items() if all(map(sheet.find, names))}
    order = programme.logs.values_list("terms", flat=True).last() or ()
    return choices.model_copy(update={"columns": columns, "term_order": tuple(order)})


def check_fits_other_logs(candidate: LogCandidate) -> cleaned.CleanedLog:
    """Returns the cleaned log. Raises InputError if it cannot join the programme's other logs."""
    log = usable_log(candidate.reading, candidate.name)
    others = candidate.programme.logs.exclude(digest=candidate.digest)
    if others.exclude(calendar=log.calendar).exists():
        cause = _(
            "Calendar terms and the students' own semester numbers cannot be mixed in one history. "
            "Choose another column for the term, or delete the earlier logs."
        )
    elif others.exclude(key_check=candidate.key_check).exists():
        cause = _(
            "STUDYPLANNER_PSEUDONYM_KEY has changed since the earlier logs were imported, so their students "
            "would count twice. Restore the key, or delete the earlier logs."
        )
    elif doubled := _repeated_students(candidate, log, list(others.defer("rows"))):
        cause = _(
            "These records are already there: %(count)d students of this file are in the history under "
            "other ids, as happens with an export from another programme or site. "
            "To use this file, delete the earlier log."
        ) % {"count": doubled}
    else:
        return log
    raise refusal(candidate.name, cause)


def _repeated_students(candidate: LogCandidate, log: cleaned.CleanedLog, others: list[Log]) -> int:
    """Counts the students that an exported log repeats, since its pseudonyms match no stored id."""
    # Between two registrars' own files, equal records under other ids belong to other people.
    compared = [other for other in others if _is_export(candidate) or other.report.get("export")]
    if not compared:
        return 0
    alone = cleaned.merge_logs([log], course_names(regulations(candidate.programme)))
    return cleaned.count_same_records(alone, whole_history(candidate.programme, compared))


def _is_export(candidate: LogCandidate) -> bool:
    column = candidate.sheet.find(candidate.reading.choices.columns["student"][0])
    return column is not None and column.share(is_pseudonym) > 0.5


def build_log_row(candidate: LogCandidate, *, simulated: bool = False) -> Log:
    """Returns the log with its rows packed, not yet saved."""
    log, report = check_fits_other_logs(candidate), candidate.reading.report()
    # The cells of skipped rows are dropped: in a row that has slipped, any cell may be a name or an id.
    skipped = [entry | {"values": []} for entry in report["skipped"]]
    return Log(
        programme=candidate.programme,
        name=candidate.name,
        digest=candidate.digest,
        key_check=candidate.key_check,
        rows=log.to_bytes(),
        terms=log.terms,
        calendar=log.calendar,
        report=report | {"skipped": skipped, "export": _is_export(candidate)},
        simulated=simulated,
    )


def store(candidate: LogCandidate, log: Log) -> None:
    """Saves the log in place of any from the same file, and remembers how it was read."""
    with locked_history(candidate.programme) as history:
        rows = check_fits_other_logs(candidate).rows
        same = candidate.programme.logs.filter(digest=candidate.digest)
        log.simulated |= same.filter(simulated=True).exists()
        copies = Log.objects.filter(programme__code=candidate.programme.code, digest=candidate.digest)
        log.first_imported = min(copies.values_list("first_imported", flat=True), default=timezone.now())
        same.defer("rows").delete()
        log.save()
        # Later dates must be cut into the same terms, and one term's file cannot show what its numbers are.
        guessed = candidate.reading.choices
        kept = {"term_starts": guessed.term_starts, "calendar": guessed.calendar, "term_order": ()}
        history.choices = candidate.choices.model_copy(update=kept).model_dump(mode="json")
        history.save(update_fields=["choices"])
        log_stored.send(Log, log=log, grades=rows["grade"].tolist() if "grade" in rows else None)


def whole_history(programme: Programme, logs: list[Log]) -> cleaned.CleanedLog:
    """Merges the logs into one, with the course codes that the programme has today."""
    courses = course_names(regulations(programme))
    merged = cleaned.merge_logs([cleaned.CleanedLog.from_bytes(bytes(log.rows)) for log in logs], courses)
    return replace(merged, rows=cleaned.rows_of_students_with_attempts(merged.rows).reset_index(drop=True))
