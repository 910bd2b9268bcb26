"""Formats the result of `forecast` as text for a terminal."""

from collections.abc import Iterator, Mapping
from typing import Any

from studyplanner.curriculum.programme import Programme

_BACKTEST_TITLES = {
    "seats": "Seats, mean absolute error",
    "terms_left": "Terms left, mean absolute error",
    "finishes": "Who finishes, Brier score",
    "chances": "Pass chances, Brier score",
}
_DOUBTFUL_RUN_CHANCE = 0.8


def forecast_lines(data: Mapping[str, Any], rules: Programme) -> Iterator[str]:
    report = data["reading"]
    counts = f"{report['log']['attempts']:,} attempts, {report['skipped_rows']:,} rows skipped"
    yield f"As of {data['as_of']}: {counts}"
    yield from report["assumed"]
    yield "\nSeats in the next regular term, with 80% intervals"
    if data["seats_method"] == "last_year":
        yield "  These are last year's figures of the season: on this log's past, the forecast did no better."
    yield from _seat_lines(data["seats"], rules)
    yield f"\nEnrolled students: {len(data['students']):,}\n  Terms left, if they finish   Finishes   Student"
    for student in data["students"]:
        terms = f"{student['terms_left']:>10} {_interval_text(student['interval'])}"
        yield f"  {terms:<26}   {student['finishes']:>8.0%}   {_printable(student['student'])}"
    if "chances" in data:
        yield "\nChance of passing at the first attempt"
        for entry in data["chances"]:
            yield f"  {entry['chance']:>4.0%}   {_printable(entry['student'])}   {entry['course']}"
    tests = {name: test for name, test in data["backtests"].items() if test}
    if tests:
        yield "\nOn this log's own past"
    for name, test in tests.items():
        inside = "" if test["inside"] is None else f"; {test['inside']:.0%} inside the interval"
        plain = f"against {test['plain_error']:.3g} by the plain method"
        yield f"  {_BACKTEST_TITLES[name]}: {test['error']:.3g}, {plain}{inside}"


def _seat_lines(seats: list[Mapping[str, Any]], rules: Programme) -> Iterator[str]:
    wanted = [course for course in seats if course["expected"] >= 0.5]
    for course in sorted(wanted, key=lambda course: -course["expected"]):
        figures = f"{course['expected']:>5.0f} {_interval_text(course['interval'])}"
        unsure = f" ({course['runs']:.0%} likely to run)" if course["runs"] < _DOUBTFUL_RUN_CHANCE else ""
        yield f"  {figures:<18} {rules.by_code[course['course']].title}{unsure}"
    if len(wanted) < len(seats):
        yield f"  Courses in which no seat is expected: {len(seats) - len(wanted):,}"


def _interval_text(interval: list[int]) -> str:
    return f"({interval[0]} to {interval[1]})"


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))
