"""Reads what only the registrar's own file has: the log as it stood earlier, students' ids and grades."""

import numpy as np
import pandas as pd

from mining.arrays import Floats
from mining.logs.choices import LogChoices
from mining.logs.layout import ColumnRoles
from mining.logs.limits import LogError
from mining.logs.order import sort_terms
from mining.logs.sheet import LogColumn, LogSheet
from mining.logs.students import pseudonyms, student_key
from mining.logs.terms import read_terms, term_label
from mining.logs.text import number, quoted_list

_LETTERS = {"a": 5.0, "b": 4.0, "c": 3.0, "d": 2.0, "e": 1.0, "f": 0.0}
_SIGNS = {"+": 0.3, "-": -0.3, "−": -0.3}


def sheet_up_to_term(sheet: LogSheet, guessed: LogChoices, term: str, seasons: int | None) -> LogSheet:
    """Returns the sheet without the rows of terms after `term`. `guessed` is how the whole sheet was read."""
    column = ColumnRoles(sheet, guessed.columns).get("term")
    assert column is not None, "the sheet was read"
    nobody = pd.DataFrame({"student": 0, "course": 0, "passed": pd.NA}, range(len(column.codes)))
    terms = read_terms(column, nobody, guessed, seasons)
    order = [label.casefold() for label in sort_terms(terms.order, guessed.term_order)]
    wanted = term_label(term).casefold()
    if wanted not in order:
        raise LogError(
            f"the log has no term “{term}”; its last are {quoted_list(terms.order[-6:])}", "--as-of"
        )
    later = set(order[order.index(wanted) + 1 :])
    return sheet.of_rows(~terms.column.where(lambda label: label.casefold() in later))


def ids_by_pseudonym(sheet: LogSheet, guessed: LogChoices) -> dict[int, str]:
    """Maps each pseudonym under the empty key to the student's id, as the file most often spells it."""
    column = ColumnRoles(sheet, guessed.columns).get("student")
    ids = [text for text, _ in reversed(column.counts.most_common())] if column else []
    return dict(zip(pseudonyms(list(map(student_key, ids)), b"").tolist(), ids, strict=True))


def numeric_grades(grade: LogColumn) -> Floats:
    """Returns each row's grade as a number, in whichever direction the scale runs; NaN where it has none."""
    letters = [_LETTERS.get(v.rstrip("+-−").lower(), np.nan) + _SIGNS.get(v[-1:], 0) for v in grade.values]
    by_number, by_letter = np.array([list(map(number, grade.values)), letters], float)[:, grade.codes]
    return np.asarray(by_number if np.isnan(by_number).sum() <= np.isnan(by_letter).sum() else by_letter)
