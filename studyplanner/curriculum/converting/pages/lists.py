"""Finds which rows of a list belong to which header or instruction."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.ranges import read_range
from studyplanner.curriculum.converting.pages.requirement import PageRequirement, alternatives
from studyplanner.curriculum.converting.pages.rows import HEADER, LABEL, PageRow
from studyplanner.curriculum.converting.pages.tracks import with_tracks
from studyplanner.translation import gettext as _

_MAX_DEPTH = 6
_LABEL_WORDS = 10
_NUMBERED = re.compile(r"(?:[A-Z]|[IVX]{2,4}|\d\d?)[.)] ")


def read_list(rows: Sequence[PageRow], parent: PageRequirement, depth: int = 0) -> PageRequirement:
    """Adds what the rows ask for to `parent`."""
    rows = [row for row in rows if not row.is_sum]
    if runs := _split_into_options(rows, parent):
        parent.parts += [_read_one_option(run, depth) for run in runs]
        return parent
    at = 0
    while at < len(rows):
        row = rows[at]
        end = at + 1 if row.options or depth > _MAX_DEPTH else _end_of_text_row_scope(rows, at, parent)
        if (
            part := _course_row_requirement(row)
            if row.options
            else _text_row_requirement(row, rows[at + 1 : end], parent, depth)
        ):
            _add_requirement(part, row.joint, parent)
        if row.rest and not row.rest.startswith("or "):
            parent.notes.append(row.text)
        at = end
    return with_tracks(parent)


def _split_into_options(rows: Sequence[PageRow], parent: PageRequirement) -> list[Sequence[PageRow]]:
    """Splits a choice of one into its options, where these have several rows and `or` rows part them."""
    starts = [at for at, row in enumerate(rows) if at and row.has_joint_row and row.joint == "or"]
    if not starts or not parent.choice or (parent.choice.count or parent.choice.sets) != 1:
        return []
    runs = [rows[start:end] for start, end in pairwise([0, *starts, len(rows)])]
    is_enumeration = len(runs) == 2 and len(runs[1]) == 1 and not any(row.joint for row in runs[0])
    has_titles = any(_header_level(rows, at) for at in range(len(rows)))
    return [] if is_enumeration or has_titles else runs


def _read_one_option(rows: Sequence[PageRow], depth: int) -> PageRequirement:
    first = replace(rows[0], joint="", has_joint_row=False)
    run = read_list([first, *rows[1:]], PageRequirement(), depth + 1)
    run.text = "; ".join(part.text for part in run.parts)
    run.is_whole = True
    return run.parts[0] if len(run.parts) == 1 and not run.notes else run


def _add_requirement(part: PageRequirement, joint: str, parent: PageRequirement) -> None:
    last = parent.parts[-1] if parent.parts else None
    if last and joint == "or":
        options = [each for one in (last, part) for each in (one.parts if one.is_alternatives else [one])]
        parent.parts[-1] = replace(alternatives(options), hours=last.hours)
        return
    last = last.parts[-1] if last and last.is_alternatives else last
    if last and last.courses and joint == "and" and part.courses and not part.hours:
        last.courses, last.text = last.courses + part.courses, f"{last.text} {part.text}"
    else:
        parent.parts.append(part)


def _course_row_requirement(row: PageRow) -> PageRequirement:
    options = [PageRequirement(courses=bundle) for bundle in row.options]
    if row.rest.startswith("or "):
        options.append(PageRequirement(text=row.rest))
    options[0].hours = row.size or row.hours
    whole = alternatives(options) if len(options) > 1 else options[0]
    return replace(whole, text=row.text, is_optional=row.is_optional, footnotes=row.footnotes)


def _text_row_requirement(
    row: PageRow, below: Sequence[PageRow], parent: PageRequirement, depth: int
) -> PageRequirement | None:
    """Returns the requirement that a row of words starts, or None for a note, which goes to the parent."""
    text = row.text
    part = PageRequirement(
        name=text if _is_title(row) else "",
        text=text,
        choice=row.instruction,
        hours=row.hours or words.stated_hours(text),
        is_optional=bool(words.OPTIONAL.search(text)),
        min_grade=words.minimum_grade(text),
        footnotes=row.footnotes,
    )
    if words.only_says_all(text) and not (row.hours or row.joint or parent.choice):
        read_list(below, parent, depth + 1)
        return None
    if below:
        if not (part.name or part.choice or part.hours or part.is_optional or part.min_grade or row.joint):
            _add_note(text, parent)
            read_list(below, parent, depth + 1)
            return None
        read_list(below, part, depth + 1)
        strays = [each for each in below if each.options and not each.joint and each.indent < below[0].indent]
        if part.choice and not part.sets and below[0].options and strays:
            part.doubt = _("Some rows are not indented like the others. They were taken for choices too.")
        return part
    part.ranges = read_range(text, parent.text if parent.choice else "")
    is_other = re.match(r"(?i)(?:any|other|another)\b", text)
    is_option = parent.choice and (is_other or not _is_sentence(text))
    is_limit = parent.choice and not is_other and not row.hours and words.is_demand(text)
    is_condition = is_limit and not words.starts_with_verb(text)
    if not is_condition and (row.hours or part.ranges or row.instruction or row.joint or is_option):
        return part
    if not (part.min_grade or words.is_demand(text) or words.says_all(text) or _is_sentence(text)):
        return part
    _add_note(text, parent)
    return None


def _add_note(text: str, parent: PageRequirement) -> None:
    if grade := words.minimum_grade(text):
        parent.min_grade = grade
    elif words.is_demand(text) and not words.says_all(text):
        parent.notes.append(text)
    parent.footnotes += (text,)


def _is_title(row: PageRow) -> bool:
    if row.instruction:
        return bool(row.rank)
    if row.rank != HEADER and row.text.endswith(":") and words.is_demand(row.text):
        return False
    return row.rank == HEADER or not (_is_sentence(row.text) or words.minimum_grade(row.text))


def _is_sentence(text: str) -> bool:
    return len(text.split()) > _LABEL_WORDS or (text.endswith(".") and len(text.split()) > 4)


def _header_level(rows: Sequence[PageRow], at: int) -> int:
    """Returns a row's level as a header, or 0. Short plain words above rows count as the lowest level."""
    row = rows[at]
    if row.options or row.rank:
        return row.rank
    if row.instruction or _is_sentence(row.text) or at + 1 == len(rows) or read_range(row.text):
        return 0
    below = rows[at + 1]
    if below.indent > row.indent:
        return LABEL
    is_placeholder = row.hours and (below.hours or not below.options) and not words.TRACK.search(row.text)
    is_title = not (is_placeholder or row.footnotes or words.UNLISTED.match(row.text))
    leads = (below.options or below.instruction) and not below.rank and not below.joint
    return LABEL if is_title and leads and below.indent == row.indent else 0


def _end_of_text_row_scope(rows: Sequence[PageRow], at: int, parent: PageRequirement) -> int:
    """Returns the index after the last row that belongs to the row of words at `at`."""
    row, rank = rows[at], _header_level(rows, at)
    following = range(at + 1, len(rows))
    is_indented = following and rows[at + 1].indent > row.indent
    if not (rank or row.instruction or is_indented):
        return at + 1
    if row.instruction and (rank != HEADER or (is_indented and rows[at + 1].options)):
        return _end_of_choice(rows, at)
    if row.rank:
        return next((i for i in following if 0 < rows[i].rank <= rank), len(rows))
    if is_indented:
        return next((i for i in following if _is_outdented(rows[i], row.indent + 1)), len(rows))
    for i in following:
        if _starts_next_list(rows, i, row) or (rows[i].indent < row.indent and not parent.choice):
            return i
    return len(rows)


def _starts_next_list(rows: Sequence[PageRow], at: int, label: PageRow) -> bool:
    row = rows[at]
    is_next = _NUMBERED.match(label.text) and _NUMBERED.match(row.text)
    has_sets = row.instruction and row.instruction.sets and at + 1 < len(rows) and rows[at + 1].rank
    return row.indent <= label.indent and bool(_header_level(rows, at) or is_next or has_sets)


def _is_outdented(row: PageRow, indent: int) -> bool:
    return row.indent < indent and not (row.joint and row.options)


def _end_of_choice(rows: Sequence[PageRow], at: int) -> int:
    row = rows[at]
    start = next((i for i in range(at + 1, len(rows)) if not _is_note(rows[i])), len(rows))
    if start == len(rows) or rows[start].rank == HEADER or not row.instruction:
        return at + 1
    first = rows[start]
    is_indented, refers_to_list = first.indent > row.indent, row.instruction.refers_to_list
    if _header_level(rows, start) and (refers_to_list or row.instruction.sets or is_indented):
        return _end_of_labelled(rows, at, start, row.instruction.sets)
    if is_indented:
        return _end_of_indented(rows, at, start)
    is_member = first.options or not (first.hours or first.instruction or first.rank)
    if not is_member or first.indent < row.indent or (first.hours and not refers_to_list and not row.rank):
        return at + 1
    for i in range(start + 1, len(rows)):
        other = rows[i]
        has_own_hours = (
            other.hours and not other.joint and (not other.options or (row.hours and not first.hours))
        )
        is_new = other.rank or other.instruction or words.only_says_all(other.text)
        if (
            is_new
            or other.indent < row.indent
            or has_own_hours
            or (_header_level(rows, i) and not other.indent)
        ):
            return i
    return len(rows)


def _is_note(row: PageRow) -> bool:
    is_words = not (row.options or row.hours or row.instruction or row.rank == HEADER)
    return is_words and _is_sentence(row.text) and not read_range(row.text)


def _end_of_indented(rows: Sequence[PageRow], at: int, start: int) -> int:
    """Returns where an indented list ends.

    A course between indented ones was meant to be indented. If the list has such a course, an unindented
    course at its end belongs to it too.
    """
    indent, end, has_strays = rows[at].indent + 1, start, False
    for i in range(start, len(rows)):
        row = rows[i]
        is_new = row.instruction or row.rank or (not row.options and _is_compulsory(row.text))
        if row.rank == HEADER or (is_new and row.indent < indent):
            break
        if row.indent >= indent or (end == i and not _is_outdented(row, indent)):
            has_strays = has_strays or any(other.options for other in rows[end:i])
            end = i + 1
        elif row.options and end < i and not rows[i - 1].options:
            break
        elif row.options and has_strays and not rows[at].hours:
            end = i + 1
        elif row.options:
            if row.hours and rows[at].hours:
                break
        elif row.hours or any(other.options for other in rows[end:i]):
            break
    return end


def _is_compulsory(text: str) -> bool:
    return words.only_says_all(text) or (not _is_sentence(text) and bool(words.COMPULSORY.search(text)))


def _end_of_labelled(rows: Sequence[PageRow], at: int, start: int, sets: int) -> int:
    """Returns where a choice among titled lists ends."""
    row, label = rows[at], rows[start]
    first = next((each for each in rows[start:] if each.options), label)
    has_total = row.hours and not first.hours
    for i in range(start + 1, len(rows)):
        other = rows[i]
        if 0 < other.rank < (label.rank or LABEL) and (other.rank == HEADER or not other.indent):
            return i
        if other.joint or other.indent > row.indent:
            continue
        if _header_level(rows, i):
            below = rows[min(i + 1, len(rows) - 1)]
            is_outside = below.options and below.indent < first.indent
            is_new: object = is_outside or (below.instruction and below.hours and has_total)
        else:
            is_apart = other.instruction or (other.options and other.indent < first.indent)
            is_new = (is_apart and not sets) or (other.hours and has_total)
        if is_new or label.indent > row.indent:
            return i
    return len(rows)
