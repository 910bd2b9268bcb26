"""Reads in which term each attempt lies."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mining.logs import names
from mining.logs.choices import LogChoices, ReadingRemark
from mining.logs.dates import from_day_count, holds_dates, terms_of_dates
from mining.logs.labels import parse_term, split_winter_years
from mining.logs.limits import MAX_TERMS, LogError
from mining.logs.order import order_by_retakes, rearranged, sort_terms
from mining.logs.sheet import Codes, LogColumn, are_few_enough_to_skip, clean_cell
from mining.logs.text import quoted_list
from mining.translation import gettext as _

_MOST_OWN_TERMS = 60


@dataclass(frozen=True)
class LogTerms:
    column: LogColumn
    """The label of each row's term."""
    order: tuple[str, ...]
    """The labels that name a term, earliest first, with those of `LogChoices.term_order`."""
    calendar: bool = True
    day_first: bool | None = None
    term_starts: tuple[int, ...] = ()
    remarks: tuple[ReadingRemark, ...] = ()

    def positions(self) -> Codes:
        """Returns the position of each row's term in `order`, or -1."""
        places = {label: place for place, label in enumerate(self.order)}
        return np.array([places.get(label, -1) for label in self.column.values], np.intp)[self.column.codes]


def term_label(text: str) -> str:
    term = parse_term(text)
    return term.label if term else clean_cell(text)


def read_terms(
    column: LogColumn, attempts: pd.DataFrame, choices: LogChoices, seasons: int | None
) -> LogTerms:
    """Reads and orders the terms. `attempts` has each row's `student`, `course` and, if known, `passed`."""
    if names.rank_header(column.name, "date") is not None:
        column = column.renamed(from_day_count)
    terms = LogTerms(column, ())
    if holds_dates(column):
        column, day_first, starts, remarks = terms_of_dates(column, choices, seasons)
        terms = LogTerms(column, (), True, day_first, starts, tuple(remarks))
    if len(terms.column.counts) > 20 * MAX_TERMS:
        raise _too_many_terms_error(terms.column)
    wanted = [term_label(label) for label in choices.term_order]
    terms = _order_terms(replace(terms, column=_unify_term_labels(terms.column, wanted)), wanted)
    if len(terms.order) > MAX_TERMS:
        raise _too_many_terms_error(terms.column)
    rows = attempts.assign(term=terms.positions()).query("term >= 0")
    terms = _with_term_kind(terms, rows, choices.calendar)
    order, retakes = order_by_retakes(terms.order, rows.dropna().astype({"passed": bool}))
    order = rearranged(order, wanted)
    if order == list(terms.order):
        return terms
    moved = [label for label, before in zip(order, terms.order, strict=True) if label != before]
    text = f"The order {quoted_list(moved)} departs from the labels, because {retakes} retakes show it."
    return replace(terms, order=tuple(order), remarks=(*terms.remarks, ReadingRemark("term_order", text)))


def _too_many_terms_error(column: LogColumn) -> LogError:
    cause = _("the column “%(name)s” names more than %(limit)s terms: is it the right one?")
    return LogError(cause % {"name": column.name, "limit": MAX_TERMS})


def _unify_term_labels(column: LogColumn, wanted: list[str]) -> LogColumn:
    """Returns the column with one spelling for each term."""
    winters = split_winter_years(column.counts)
    column = column.renamed(lambda text: term_label(winters.get(text, text)))
    spellings = {label.casefold(): label for label in [*column.values[::-1], *wanted]}
    return column.renamed(lambda label: spellings[label.casefold()])


def _order_terms(terms: LogTerms, wanted: list[str]) -> LogTerms:
    counts = terms.column.counts
    parsed = {label: term for label in counts if (term := parse_term(label))}
    # Among `2020.1` and `2020.2`, a `3` has no place, and the other way round.
    dated = sum(counts[label] * (1 if term.dated else -1) for label, term in parsed.items()) >= 0
    placed = {label for label, term in parsed.items() if term.dated == dated} | set(wanted)
    styles = {term.part.isdigit() for label in placed if (term := parse_term(label)) and term.part}
    strays = [label for label in counts if label not in placed]
    # In a column of dates, the user is not asked to order the cells that are no dates.
    if (
        terms.term_starts
        or not strays
        or are_few_enough_to_skip(sum(counts[label] for label in strays), counts.total())
    ):
        if terms.term_starts or len(styles) < 2 or set(wanted) >= placed:
            return replace(terms, order=tuple(sort_terms(placed, wanted)))
        strays = []
    order = sort_terms([*placed, *strays], wanted)
    text = _("In which order are these terms: %s?") % quoted_list(strays or order, most=12)
    question = ReadingRemark("term_order", text, question=True)
    return replace(terms, order=tuple(order), remarks=(*terms.remarks, question))


def _with_term_kind(terms: LogTerms, rows: pd.DataFrame, chosen: bool | None) -> LogTerms:
    """Decides whether small term numbers are students' own semesters, as when most start at the first."""
    parsed = [parse_term(label) for label in terms.order if label in terms.column.counts]
    if rows.empty or not all(term and term.year <= _MOST_OWN_TERMS for term in parsed):
        return terms
    calendar = chosen
    if calendar is None:
        first = rows.groupby("student")["term"].min()
        named_own = names.rank_header(terms.column.name, "own_term") is not None
        calendar = not named_own and bool((first == first.min()).mean() < 0.6)
    kind = "periods that all students share" if calendar else "each student's own semesters"
    remark = ReadingRemark("calendar", f"The numbers in “{terms.column.name}” are taken for {kind}.")
    return replace(terms, calendar=calendar, remarks=(*terms.remarks, remark))
