"""Offers the choices of the log upload page as flags of the commands that read a log."""

import argparse
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from mining.logs.vocabulary import MEANINGS, ROLES, Topic
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import refusal

if TYPE_CHECKING:
    from mining.logs.choices import LogChoices
    from mining.logs.reader import LogReading

HINTS: dict[Topic, str] = {
    "columns": "--student-column, --course-column, --term-column, --outcome-column or --grade-column",
    "outcomes": f"--outcome WORD={'|'.join(MEANINGS)}",
    "pass_mark": "--pass-mark N and --best-grade high|low",
    "day_first": "--date-order day-first|month-first",
    "term_starts": "--term-starts MONTH,MONTH",
    "term_order": "--term-order FIRST,SECOND,…",
    "calendar": "--term-numbers calendar|own",
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how to read the log (guessed where that is safe)").add_argument
    for role in ROLES:
        text = f"the column of the {role}, by name or number"
        if role == "remark":
            text = "the column that marks exemptions and withdrawals beside a grade"
        if role in ("course", "term"):
            text += "; give the flag twice to join two columns"
        elif role != "student":
            text += "; empty for none"
        add(f"--{role}-column", metavar="NAME", action="append", help=text)
    add(
        "--outcome",
        metavar="WORD=MEANING",
        action="append",
        type=_parse_word_meaning,
        help=" | ".join(MEANINGS),
    )
    add("--pass-mark", metavar="N", type=_parse_grade, help="the worst grade that passes")
    add("--best-grade", choices=["high", "low"], help="which end of the scale is the best")
    add("--date-order", choices=["day-first", "month-first"], help="how to read 01/02/2024")
    add("--term-starts", metavar="M,M", type=_parse_months, help="the months in which terms start, for dates")
    add("--term-order", metavar="A,B,…", help="some or all terms, earliest first")
    add("--term-numbers", choices=["calendar", "own"], help="shared periods, or each student's semesters")
    add(
        "--match",
        metavar="CODE=COURSE",
        action="append",
        type=_parse_pair,
        help="the course that a code means",
    )


def choices_from(options: Mapping[str, Any]) -> "LogChoices":
    # Imported here, so that the audit of one plan does not wait for Pydantic.
    from mining.logs.choices import LogChoices

    columns = {role: options[f"{role}_column"] for role in ROLES if options.get(f"{role}_column") is not None}
    return LogChoices(
        columns={role: tuple(filter(None, names))[-2:] for role, names in columns.items()},
        outcomes=dict(options["outcome"] or ()),
        pass_mark=options["pass_mark"],
        best_grade=options["best_grade"],
        day_first=options["date_order"] and options["date_order"] == "day-first",
        term_starts=options["term_starts"] or (),
        term_order=tuple(filter(str.strip, (options["term_order"] or "").split(","))),
        calendar=options["term_numbers"] and options["term_numbers"] == "calendar",
        courses=dict(options["match"] or ()),
    )


def has_log_flags(options: Mapping[str, Any]) -> bool:
    parser = argparse.ArgumentParser()
    add_flags(parser)
    is_typed = any(options.get(name) is not None for name in vars(parser.parse_args([])))
    return is_typed and bool(choices_from(options).model_dump(exclude_defaults=True))


def refuse_problems(reading: "LogReading", name: str, choices: "LogChoices", rules: Programme | None) -> None:
    """Refuses open questions, naming the flags that answer them, and flags that name what is not there."""
    questions = [Diagnostic("", f"{q.text} Answer with {HINTS[q.topic]}.") for q in reading.questions]
    absent = [label for label, rows in reading.terms.items() if not rows]
    unknown = [code for code in choices.courses.values() if rules and code not in rules.by_code]
    mistakes = [
        *(Diagnostic("--term-order", f"the log has no term “{label}”") for label in absent),
        *(Diagnostic("--match", f"the programme has no course “{code}”") for code in unknown),
    ]
    if questions or mistakes:
        raise InputError(name, questions or mistakes)


def refuse_other_courses(codes: Iterable[str], name: str, rules: Programme) -> None:
    """Refuses a log in which no course is the programme's."""
    if not any(code in rules.by_code for code in codes):
        raise refusal(name, "has none of the programme's courses; match them with --match")


def _parse_pair(text: str) -> tuple[str, str]:
    left, _, right = (part.strip() for part in text.rpartition("="))
    if not (left and right):
        raise argparse.ArgumentTypeError(f"must be two values with = between them, not {text}")
    return left, right


def _parse_word_meaning(text: str) -> tuple[str, str]:
    word, meaning = _parse_pair(text)
    if meaning not in MEANINGS:
        raise argparse.ArgumentTypeError(f"the meaning must be one of {', '.join(MEANINGS)}, not {meaning}")
    return word, meaning


def _parse_grade(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(grade := float(text.replace(",", "."))):
            return grade
    raise argparse.ArgumentTypeError(f"must be a number, not {text}")


def _parse_months(text: str) -> tuple[int, ...]:
    months = [part.strip() for part in text.split(",")]
    if not all(month.isdecimal() and 1 <= int(month) <= 12 for month in months):
        raise argparse.ArgumentTypeError(f"must be months from 1 to 12, such as 4,10, not {text}")
    return tuple(map(int, months))
