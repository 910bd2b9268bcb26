"""Puts the columns of a page that is printed like a newspaper one after the other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from studyplanner.curriculum.formats.transcript.course_finder import CourseFinder
from studyplanner.curriculum.formats.transcript.headers import header_of
from studyplanner.curriculum.formats.transcript.terms import heading_term, with_terms
from studyplanner.curriculum.formats.transcript.tokens import tokens_of
from studyplanner.files import DocumentLine

_SHORTEST_HEADER = 3


def in_reading_order(lines: Sequence[DocumentLine], finder: CourseFinder) -> Iterator[DocumentLine]:
    for _page, group in groupby(lines, lambda line: line.page):
        page = list(group)
        for _column in range(3):
            edge = _repeated_header_start(page) or _right_column_start(page, finder)
            if edge is None:
                break
            starts = [span.start for line in page for span in line.spans]
            shift = min((start for start in starts if start >= edge), default=edge) - min(starts)
            yield from filter(None, (_left_or_right_part(line, edge) for line in page))
            page = list(filter(None, (_left_or_right_part(line, edge, shift) for line in page)))
        yield from page


def _left_or_right_part(line: DocumentLine, edge: float, shift: float | None = None) -> DocumentLine | None:
    """Returns a line's left part, or with a `shift` its right part, moved left to stand under the header."""
    spans = [span for span in line.spans if (span.start >= edge) == (shift is not None)]
    moved = (replace(span, start=span.start - (shift or 0), end=span.end - (shift or 0)) for span in spans)
    part = replace(line, spans=tuple(moved))
    return part if part.text else None


def _repeated_header_start(page: Sequence[DocumentLine]) -> float | None:
    for line in page:
        texts = [span.text for span in line.spans]
        for at in range(_SHORTEST_HEADER, min(len(texts) - 1, 20)):
            if texts[0] and texts[at : at + 2] == texts[:2] and header_of(line, tokens_of(line)):
                return (
                    line.spans[at].start if line.in_table else _right_column_edge(page, line.spans[at].start)
                )
    return None


def _right_column_start(page: Sequence[DocumentLine], finder: CourseFinder) -> float | None:
    """Returns where a right column with its own courses and term heading starts, if the page has one.

    A table of equivalent courses has codes in both halves too, but no term heading in the right one.
    """
    spans = [span for line in page for span in line.spans]
    if not spans or any(line.in_table for line in page):
        return None
    left, right = min(span.start for span in spans), max(span.end for span in spans)
    middle = (left + 0.4 * (right - left), left + 0.62 * (right - left))
    starts, has_term = [], False
    for line in page:
        tokens = tokens_of(line)
        starts += [tokens[mention.start].start for mention in finder.codes(line, tokens)[:2]]
        half = with_terms([token for token in tokens if token.start >= middle[0]])
        has_term |= bool(heading_term([t for t in half if t.start >= middle[1]]) or heading_term(half))
    second = [start for start in starts if middle[0] <= start <= middle[1]]
    first = [start for start in starts if start < left + 0.15 * (right - left)]
    return _right_column_edge(page, min(second)) if has_term and len(second) > 1 and len(first) > 1 else None


def _right_column_edge(page: Sequence[DocumentLine], start: float) -> float:
    """Returns the left edge of the right column, whose headings may start a little before its rows."""
    spans = [span for line in page for span in line.spans]
    near = [span.start for span in spans if 0.96 * start <= span.start <= start and span.end > start]
    return min(near, default=start) - 0.5
