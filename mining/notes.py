"""Telling the admin what a log could not show."""

from collections.abc import Iterator, Sequence

from mining import privacy
from mining.careers import Careers
from mining.findings import Data, Note
from mining.logs.text import listed
from mining.outcomes import Outcomes
from mining.outcomes.study import MIN_ATTEMPTS
from mining.records import Records

TOO_FEW_STUDENTS = Note(
    "too_few_students",
    f"The log has fewer than {privacy.MIN_STUDENTS} students: too few for any rule or figure.",
)
NO_HABITS = Note(
    "no_habits",
    "No habit was found: students keep to no order beyond the rules and each course's usual term.",
)
CUT_SHORT = Note(
    "cut_short",
    "Even the fullest records are far from the degree. If the log holds only the first terms of "
    "each student, the numbers of those who finished or left mean nothing.",
)
NO_CALIBRATION = Note(
    "no_calibration", "There are too few students to check the pass chances on held-out ones."
)


def on_log(records: Records, careers: Careers, known: int) -> Iterator[Note]:
    if unlisted := len(records.codes) - known:
        yield Note(
            "unknown_courses",
            f"The programme lacks {unlisted} of the log's {len(records.codes)} courses, which get no rules.",
        )
    if not records.has_outcomes:
        yield Note("no_outcomes", "The log has no outcomes, so it gives habits only.")
    if not records.has_credits:
        yield Note(
            "no_credits",
            "Neither the log nor a programme gives credits, so no rule is on term load or credits earned.",
        )
    if not records.calendar:
        yield Note(
            "no_calendar",
            "The terms are semester numbers, not dates. So changes over the years cannot be allowed for, "
            "rules are checked on random students, not later cohorts, and nobody counts as having left.",
        )
    if careers.cut_short:
        yield CUT_SHORT
    if students := privacy.count(careers.joined_midway.sum()):
        yield Note(
            "joined_midway",
            f"About {students} students seem to have begun before the log does. "
            "They are left out wherever their earlier terms would matter.",
        )


def on_set_aside(figures: Data, term_labels: Sequence[str]) -> Iterator[Note]:
    """From the figures of `insight.set_aside`."""
    no_evidence = "count toward the degree, but are no evidence on pass rates or order"
    if blocks := figures["blocks"]:
        yield Note(
            "credited_blocks",
            f"{_some(blocks)} have more passes in one term than anybody studies, which is how credit from "
            f"earlier studies is booked. These passes{_entries(blocks)} {no_evidence}. "
            "The students are left out of rules, habits and the time to degree.",
        )
    if exemptions := figures["exemptions"]:
        yield Note(
            "exemptions", f"{_some(exemptions)} have exemptions{_entries(exemptions)}. These {no_evidence}."
        )
    if short := figures["short_terms"]:
        names = [term_labels[term] if term_labels else f"term {term}" for term in short["terms"]]
        yield Note(
            "short_terms",
            f"Taken for short terms, since little is studied in them: {listed(names, most=8)}. "
            "Their attempts count in pass rates, but not in rules, and they are no terms of study.",
        )


def _some(figures: Data) -> str:
    students = figures["students"]
    return f"About {students:,} students" if students else f"Fewer than {privacy.MIN_STUDENTS} students"


def _entries(figures: Data) -> str:
    return f" (about {figures['entries']:,})" if figures["entries"] else ""


def on_outcomes(outcomes: Outcomes) -> Iterator[Note]:
    if outcomes.too_thin:
        yield Note(
            "too_little_data",
            f"There is too little data for outcome rules on {outcomes.too_thin} of "
            f"{outcomes.too_thin + outcomes.studied} courses. A course needs {MIN_ATTEMPTS} first attempts, "
            f"among them {privacy.MIN_STUDENTS} passes and {privacy.MIN_STUDENTS} fails.",
        )
    if outcomes.reversed:
        yield Note(
            "not_confirmed",
            f"Rules dropped because they pointed the other way on held-out students: {outcomes.reversed}.",
        )
    if outcomes.studied and not outcomes.defaults:
        yield Note(
            "no_outcome_rules",
            "No outcome rule was found. Among comparable students, no difference in pass rates was clearly "
            "more than chance. Small effects need more data to show.",
        )


def on_forecasts(forecasts: Data) -> Iterator[Note]:
    subjects = {"seats": "seats", "outlook": "the time to degree"}
    for name, test in forecasts["backtests"].items():
        if forecasts[name] is None:
            cause = "cannot be tested yet"
            if test and not (test["beats_plain"] and test["covers"]):
                cause = "missed too often" if test["beats_plain"] else "did no better than the plain method"
            yield Note(
                f"no_{name}", f"There is no forecast of {subjects[name]}: on this log's own past, it {cause}."
            )
