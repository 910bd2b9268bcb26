"""Words the notes that tell the admin what a log could not show."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from mining import privacy
from mining.careers import Careers
from mining.findings import Data, Note
from mining.logs.text import quoted_list
from mining.outcomes import OutcomeFindings
from mining.outcomes.study import MIN_ATTEMPTS
from mining.records import Records
from mining.translation import figure, gettext_noop
from mining.translation import gettext as _

_TEXTS = {
    "too_few_students": gettext_noop(
        "The log has fewer than %(floor)s students: too few for any rule or figure."
    ),
    "no_habits": gettext_noop(
        "No habit was found: students keep to no order beyond the rules and each course's usual term."
    ),
    "cut_short": gettext_noop(
        "Even the fullest records are far from the degree. If the log holds only the first terms of "
        "each student, the numbers of those who finished or left mean nothing."
    ),
    "no_calibration": gettext_noop("There are too few students to check the pass chances on held-out ones."),
    "unknown_courses": gettext_noop(
        "The programme lacks %(unlisted)s of the log's %(courses)s courses, which get no rules."
    ),
    "no_outcomes": gettext_noop("The log has no outcomes, so it gives habits only."),
    "no_credits": gettext_noop(
        "Neither the log nor a programme gives credits, so no rule is on term load or credits earned."
    ),
    "no_calendar": gettext_noop(
        "The terms are semester numbers, not dates. So changes over the years cannot be allowed for, "
        "rules are checked on random students, not later cohorts, and nobody counts as having left."
    ),
    "joined_midway": gettext_noop(
        "About %(students)s students seem to have begun before the log does. "
        "They are left out wherever their earlier terms would matter."
    ),
    "credited_blocks": gettext_noop(
        "%(students)s have more passes in one term than anybody studies, which is how credit from earlier "
        "studies is booked. These passes%(entries)s count toward the degree, but are no evidence on pass "
        "rates or order. The students are left out of rules, habits and the time to degree."
    ),
    "exemptions": gettext_noop(
        "%(students)s have exemptions%(entries)s. "
        "These count toward the degree, but are no evidence on pass rates or order."
    ),
    "too_little_data": gettext_noop(
        "There is too little data for outcome rules on %(thin)s of %(courses)s courses. "
        "A course needs %(attempts)s first attempts, among them %(floor)s passes and %(floor)s fails."
    ),
    "not_confirmed": gettext_noop(
        "Rules dropped because they pointed the other way on held-out students: %(dropped)s."
    ),
    "no_outcome_rules": gettext_noop(
        "No outcome rule was found. Among comparable students, no difference in pass rates was clearly "
        "more than chance. Small effects need more data to show."
    ),
}


def note(code: str, **values: int) -> Note:
    return _make_note(code, lambda: _(_TEXTS[code]) % {"floor": privacy.MIN_STUDENTS, **values})


def _make_note(code: str, reword: Callable[[], str]) -> Note:
    return Note(code, reword(), reword)


def notes_on_log(records: Records, careers: Careers, known: int) -> Iterator[Note]:
    if unlisted := len(records.codes) - known:
        yield note("unknown_courses", unlisted=unlisted, courses=len(records.codes))
    if not records.has_outcomes:
        yield note("no_outcomes")
    if not records.has_credits:
        yield note("no_credits")
    if not records.calendar:
        yield note("no_calendar")
    if careers.cut_short:
        yield note("cut_short")
    if students := privacy.count(careers.joined_midway.sum()):
        yield note("joined_midway", students=students)


def notes_on_set_aside(figures: Data, term_labels: Sequence[str]) -> Iterator[Note]:
    """Yields the notes on transfer blocks, exemptions and short terms, from `insight.count_set_aside`."""
    for code, kind in (("credited_blocks", "blocks"), ("exemptions", "exemptions")):
        if figures[kind]:
            yield _make_note(code, partial(_set_aside_text, code, **figures[kind]))
    if short := figures["short_terms"]:
        yield _make_note("short_terms", partial(_short_terms_text, short["terms"], term_labels))


def _set_aside_text(code: str, students: int | None, entries: int | None) -> str:
    many = _("About %s students") if students else _("Fewer than %s students")
    return _(_TEXTS[code]) % {
        "students": many % figure(students or privacy.MIN_STUDENTS),
        "entries": " " + _("(about %s)") % figure(entries) if entries else "",
    }


def _short_terms_text(terms: Sequence[int], labels: Sequence[str]) -> str:
    names = [labels[term] if labels else _("term %s") % term for term in terms]
    return _(
        "Taken for short terms, since little is studied in them: %s. "
        "Their attempts count in pass rates, but not in rules, and they are no terms of study."
    ) % quoted_list(names, most=8)


def notes_on_outcomes(outcomes: OutcomeFindings) -> Iterator[Note]:
    if thin := outcomes.too_thin:
        yield note("too_little_data", thin=thin, courses=thin + outcomes.studied, attempts=MIN_ATTEMPTS)
    if outcomes.reversed:
        yield note("not_confirmed", dropped=outcomes.reversed)
    if outcomes.studied and not outcomes.defaults:
        yield note("no_outcome_rules")


def notes_on_forecasts(forecasts: Data) -> Iterator[Note]:
    for name, test in forecasts["backtests"].items():
        if forecasts[name] is None:
            yield _make_note(f"no_{name}", partial(_no_forecast_text, name, test))


def _no_forecast_text(name: str, test: Data | None) -> str:
    lacking = {
        "seats": _("There is no forecast of seats"),
        "outlook": _("There is no forecast of the time to degree"),
    }
    if not test or (test["beats_plain"] and test["covers"]):
        cause = _("on this log's own past, it cannot be tested yet")
    elif test["beats_plain"]:
        cause = _("on this log's own past, it missed too often")
    else:
        cause = _("on this log's own past, it did no better than the plain method")
        if name == "seats":
            return f"{lacking[name]}: {cause}. " + _("Last year's figures are given in its place.")
    return f"{lacking[name]}: {cause}."
