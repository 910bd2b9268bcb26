"""Encodes, as bounds of the goal, how often each course may be planned and what each term may hold."""

from collections.abc import Iterator
from typing import assert_never

from studyplanner.curriculum.encoding.builder import Sum
from studyplanner.curriculum.encoding.constraints import Bound
from studyplanner.curriculum.encoding.run_table import RunTable


def limit_option_runs(table: RunTable) -> None:
    for number, option in table.instance.options.items():
        least = 1 if number in table.instance.necessary else None
        table.builder.bound(f"planned {option.code}", table.runs([number]), least, option.runs)


def add_rule_bounds(table: RunTable) -> None:
    for bound in filter(table.can_express, table.instance.bounds):
        is_met = (
            bound.ids
            and not bound.lower
            and sum(o.runs for o in table.present(bound.ids)) <= (bound.upper or 0)
        )
        if not is_met:
            for value in _bounded_quantities(table, bound):
                table.builder.bound(bound.rule, value, bound.lower, bound.upper)


def _bounded_quantities(table: RunTable, bound: Bound) -> Iterator[Sum]:
    instance, options = table.instance, table.present(bound.ids)
    runs = [(option, start, take) for option in options for start, take in table.takes[option.id].items()]
    match bound.measure:
        case "starts" | "ends":
            yield Sum.of(take for option, start, take in runs if table.counts(bound, option, start))
        case "courses":
            codes = dict.fromkeys(option.code for option in options)
            yield Sum.total(table.planned([o for o in options if o.code == code]) for code in codes)
        case "running":
            yield from (table.running(bound.ids, term) for term in table.terms)
        case "unfinished":
            for term in table.terms:
                yield Sum.of(take for o, start, take in runs if start <= term <= instance.end(o, start))
        case "load":
            yield Sum.total(table.load(term) for term in table.terms if term in bound.terms)
        case _:
            assert_never(bound.measure)


def differences(table: RunTable) -> None:
    for runs, most in table.instance.unlike:
        kept = Sum.of(take for run, take in table.by_run.items() if run in runs)
        table.builder.bound("shared with another plan", kept, upper=most)


def add_term_limits(table: RunTable) -> None:
    bound = table.builder.bound
    for term, limits in enumerate(table.instance.limits, start=1):
        bound(f"load in term {term}", table.load(term), *table.load_range(term))
        if limits.min_courses or limits.max_courses is not None:
            courses = table.running(table.takes, term)
            bound(f"courses in term {term}", courses, limits.min_courses or None, limits.max_courses)
        if limits.max_hours is not None:
            bound(f"hours in term {term}", table.hours(term), upper=limits.max_hours)
