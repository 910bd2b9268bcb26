"""Forecasts from a registrar's own file. The result names students, so the site never calls this."""

from typing import Any

import mining
from mining.logs import registrar
from mining.logs.choices import LogChoices
from mining.logs.reader import LogReading
from mining.logs.terms import term_label
from studyplanner.curriculum.programme import Programme
from studyplanner.files import refusal
from studyplanner.history.importing import files
from studyplanner.history.mining_runs.findings import mining_catalogue
from studyplanner.management.logs import flags

_NO_CALENDAR = (
    "has semester numbers, which do not tell who is enrolled now or what the next term is. "
    "Choose a column of calendar terms with --term-column, or say --term-numbers calendar."
)


def forecast_file(
    content: bytes, name: str, rules: Programme, choices: LogChoices, *, as_of: str | None, chances: bool
) -> dict[str, Any]:
    sheet = files.open_sheet(content, name)
    if as_of is not None:
        # The shortened log is read afresh below, so that no guess rests on later terms.
        whole = files.read_sheet(sheet, name, choices, rules)
        if not whole.terms or any(each.topic in ("term_order", "day_first") for each in whole.questions):
            flags.refuse_problems(whole, name, choices, rules)
        with files.naming_errors(name):
            sheet = registrar.sheet_up_to_term(sheet, whole.choices, as_of, len(rules.seasons))
        choices = choices.model_copy(update={"term_order": _term_order_until(whole, choices, as_of)})
    reading = files.read_sheet(sheet, name, choices, rules, grades=True)
    flags.refuse_problems(reading, name, choices, rules)
    log = files.usable_log(reading, name)
    if not log.calendar:
        raise refusal(name, _NO_CALENDAR)
    flags.refuse_other_courses(log.courses, name, rules)
    data = mining.forecast(log.attempts(), mining_catalogue(rules), chances=chances)
    ids = registrar.ids_by_pseudonym(sheet, reading.choices)
    for entries in (data["students"], data.get("chances", [])):
        for entry in entries:
            entry["student"] = ids[entry["student"]]
        entries.sort(key=lambda entry: (len(entry["student"]), entry["student"]))
    return {"as_of": log.used_terms()[-1], **data, "reading": _without_places(reading.report())}


def _term_order_until(whole: LogReading, choices: LogChoices, as_of: str) -> tuple[str, ...]:
    """Returns the terms that the user put in order, without those after `as_of`."""
    order = [label.casefold() for label in whole.terms]
    last = term_label(as_of).casefold()
    later = order[order.index(last) + 1 :] if last in order else []
    return tuple(label for label in choices.term_order if term_label(label).casefold() not in later)


def _without_places(report: dict[str, Any]) -> dict[str, Any]:
    """Drops the skipped rows' numbers, which would differ between `--as-of` and a file cut by hand."""
    return report | {"skipped": [{"reason": s["reason"], "rows": s["rows"]} for s in report["skipped"]]}
