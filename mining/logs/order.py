"""Orders terms: by their labels, by the retakes where labels say little, and as the user chose."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from mining.logs.labels import MONTHS, ParsedTerm, parse_term

_MONTH_OF_SEASON = {"Spring": 3, "Summer": 6, "Fall": 9, "Late winter": 12}
_LEAST_RETAKES = 5


def sort_terms(labels: Iterable[str], wanted: Sequence[str] = ()) -> list[str]:
    """Sorts term labels by time, except that those in `wanted` follow that order among themselves."""
    parsed = {label: parse_term(label) for label in labels}
    terms = {label: term for label, term in parsed.items() if term}
    months = _rank_year_parts({term.part for term in terms.values()})
    order = sorted(terms, key=lambda t: (terms[t].year, months[terms[t].part], terms[t].session, t))
    listed = [label for label in dict.fromkeys(wanted) if label in parsed]
    for position, label in enumerate(listed):
        if label not in terms:
            order.insert(order.index(listed[position - 1]) + 1 if position else 0, label)
    return rearranged(order, listed) + sorted(set(parsed) - set(order), key=_natural_sort_key)


def rearranged(order: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """Returns `order` with the `wanted` labels, all of which it holds, reordered among their own places."""
    labels = dict.fromkeys(wanted)
    corrected = iter(labels)
    return [next(corrected) if label in labels else label for label in order]


def _natural_sort_key(label: str) -> list[str]:
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", label)]


def _rank_year_parts(parts: set[str]) -> dict[str, int]:
    """Ranks the parts of a year by time. Where a winter or a letter lies depends on the other parts."""
    months = _MONTH_OF_SEASON | {name: month for month, name in enumerate(MONTHS, 1)}
    months["Winter"] = 1 if parts & {"Spring", "Fall"} else 12
    letters = {part for part in parts if len(part) == 1 and part.isalpha()}
    if letters <= set("WSUF"):
        months |= {"W": 1 if "F" in letters else 12, "S": 3, "U": 6, "F": 9}
    else:
        months |= {letter: ord(letter) - ord("A") + 1 for letter in letters}
    return {part: int(part) if part.isdigit() else months.get(part, 0) for part in parts}


def order_by_retakes(order: Sequence[str], rows: pd.DataFrame) -> tuple[list[str], int]:
    """Returns the order of terms that the retakes show, and how many retakes contradict the labels.

    A course is failed before it is passed. That moves only terms whose label leaves room for doubt: extra
    terms that few years have, and a winter that could open or close its year. `rows` has `student`, `course`,
    `term` (a position in `order`) and `passed`.
    """
    terms = [term for label in order if (term := parse_term(label)) and term.dated]
    doubtful = _doubtful_parts(terms)
    if len(terms) < len(order) or not doubtful:
        return list(order), 0
    retakes = _count_retakes(terms, rows)

    def precedes(late: ParsedTerm, early: ParsedTerm) -> bool:
        against, in_favour = retakes[late.part, early.part], retakes[early.part, late.part]
        in_doubt = late.year == early.year and bool({late.part, early.part} & doubtful)
        return in_doubt and against >= max(_LEAST_RETAKES, 10 * in_favour)

    corrected: list[ParsedTerm] = []
    overruled = set()
    for term in terms:
        later = [other for other in corrected if precedes(term, other)]
        cut = corrected.index(later[0]) if later else len(corrected)
        # Extra terms keep their order among themselves: where 2020.6 moves up, 2020.5 goes with it.
        along = [other for other in corrected[cut:] if other.part in doubtful and other not in later]
        corrected[cut:] = [*along, term, *(other for other in corrected[cut:] if other not in along)]
        overruled |= {(term.part, other.part) for other in later}
    return [term.label for term in corrected], sum(retakes[pair] for pair in overruled)


def _doubtful_parts(terms: Sequence[ParsedTerm]) -> set[str]:
    years = Counter(term.part for term in terms)
    rare = {part for part, count in years.items() if 2 * count <= max(years.values()) and part.isdigit()}
    return (rare - {"1", "2"}) | ({"Winter", "W"} & set(years))


def _count_retakes(terms: Sequence[ParsedTerm], rows: pd.DataFrame) -> Mapping[tuple[str, str], int]:
    """Counts how often a course was failed in one part of a year and passed in another part of that year."""
    passes = rows[rows["passed"]].groupby(["student", "course"], as_index=False)["term"].min()
    pairs = rows[~rows["passed"]].drop_duplicates().merge(passes, on=["student", "course"])
    retakes: Counter[tuple[str, str]] = Counter()
    for (failed, passed), count in pairs.value_counts(["term_x", "term_y"]).items():
        if terms[failed].year == terms[passed].year and failed != passed:
            retakes[terms[failed].part, terms[passed].part] += count
    return retakes
