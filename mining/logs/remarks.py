"""Reads a column beside the grade that marks exemptions and withdrawals, whose grade of 0 is no fail."""

import numpy as np

from mining.logs import names
from mining.logs.contents import row_group_numbers
from mining.logs.layout import ColumnRoles
from mining.logs.sheet import LogColumn
from mining.logs.text import number
from mining.logs.words import is_flag, is_spelled_out, known_meaning, leading_word

_MOST_REMARKS, _MOST_KINDS = 5000, 30
_FEWEST_ALIKE = 5


def overruling_remarks(column: LogColumn, grade: LogColumn | None) -> LogColumn:
    """Keeps only the remarks that overrule a result. Under a header such as `Exempt`, a yes is that word.

    An unknown remark that only ever stands beside a grade of 0 is among them, so that its meaning is asked.
    """
    if _is_exception(column.name):
        return column.renamed(lambda value: column.name if _is_yes(value) else "")
    words = {value: leading_word(value) or value for value in column.counts if _is_exception(value)}
    if grade:
        graded = column.only(grade.where(lambda value: number(value) != 0)).counts
        unknown = (value for value in column.counts if value not in graded and known_meaning(value) is None)
        words |= {value: value for value in unknown if column.counts[value] >= _FEWEST_ALIKE}
    return column.renamed(lambda value: words.get(value, ""))


def marks_exceptions(column: LogColumn, layout: ColumnRoles) -> bool:
    """Tells whether a column marks single courses as exempt or withdrawn, rather than whole students."""
    student, term, grade = layout.get("student"), layout.get("term"), layout.get("grade")
    named = names.rank_header(column.name, "remark") is not None or _is_exception(column.name, alone=True)
    if student is None or term is None or len(column.counts) > (_MOST_REMARKS if named else _MOST_KINDS):
        return False
    if named or _is_exception(column.name):
        marked = overruling_remarks(column, grade).where(is_spelled_out)
    else:
        # The whole cell must mean an exemption, since "Heat Transfer" is the title of a course.
        marked = column.where(
            lambda v: is_spelled_out(v) and known_meaning(v) == "exempt" and not leading_word(v)
        )
    if not marked.any() or np.isin(np.unique(student.codes[marked]), student.codes[~marked]).mean() < 0.5:
        return False
    # A "waived" on all of a term's graded courses is about a fee, and is no exemption.
    terms = row_group_numbers(student, term)
    ungraded = grade is not None and len(np.unique(grade.codes[marked])) == 1
    return named or ungraded or bool(np.isin(terms[marked], terms[~marked]).any())


def _is_yes(text: str) -> bool:
    return text.lower() in ("1", "x") or (is_flag(text) and known_meaning(text) == "pass")


def _is_exception(text: str, *, alone: bool = False) -> bool:
    return known_meaning(text) in ("exempt", "withdrawn") and not (alone and leading_word(text))
