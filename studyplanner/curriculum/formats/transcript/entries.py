"""Decides which rows are attempts: drops notes and repeats, joins parts to courses, and fills in blanks."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from mining.logs.labels import month_term
from studyplanner.curriculum.formats.transcript.course_finder import name_words
from studyplanner.curriculum.formats.transcript.outcomes import OutcomeReader, RowOutcome
from studyplanner.curriculum.formats.transcript.rows import ResultRow
from studyplanner.curriculum.formats.transcript.terms import combine_term_labels, is_year, term_sort_key
from studyplanner.curriculum.formats.transcript.tokens import LineToken, has_phrase
from studyplanner.curriculum.term_names import possible_dates, season_of
from studyplanner.curriculum.ungraded import PASS_FAIL, TRANSFERRED

_MOST_COMPARED = 30
RESULTS = ("passed", "failed")
_MONTH_FIRST = re.compile(r"\d\d?[/-](?:1[3-9]|[23]\d)[/-]")


@dataclass(eq=False)
class AttemptEntry:
    row: ResultRow
    outcome: RowOutcome
    term: str | None
    date: datetime.date | None

    @property
    def status(self) -> str:
        return self.outcome.status

    @property
    def position(self) -> tuple[int, int] | None:
        return term_sort_key(self.term)


def entries_of(rows: Sequence[ResultRow], outcomes: OutcomeReader) -> list[AttemptEntry]:
    """Returns an entry for each attempt at a course of the programme, in the file's order."""
    dates = [token.text for row in rows for token in row.values if token.kind == "date"]
    month_first = any(_MONTH_FIRST.match(text) for text in dates)
    entries = [
        _attempt_entry(row, outcomes.outcome(row), month_first) for row in _without_mere_mentions(rows)
    ]
    _fill_terms_down(entries)
    graded = {entry.row.courses for entry in entries if entry.status == "passed" and entry.outcome.grade}
    entries = list(_with_parts_joined(entries))
    _mark_last_term_running(entries)
    entries = _without_repeats(entries)
    for entry in (each for each in entries if each.status == "passed" and each.outcome.is_pass_fail):
        # A course's grade may stand in another row, such as that of its exam.
        if entry.row.courses not in graded or entry.row.courses[0].repeat > 1:
            entry.outcome.grade = PASS_FAIL[0]
    return entries


def _attempt_entry(row: ResultRow, outcome: RowOutcome, month_first: bool) -> AttemptEntry:
    values = [t for t in row.tokens if t.role not in ("other", "course", "title")]
    labels = row.term_labels
    labels += [
        _term_within_year(t) for t in values if t.role == "term" and t.kind not in ("term", "date", "sign")
    ]
    dates = [possible_dates(token.meaning) for token in values if token.kind == "date"]
    date = dates[0][-1 if month_first else 0] if dates else None
    own = combine_term_labels(labels)
    if row.term and (own is None or is_year(own) or is_year(row.term)):
        own = combine_term_labels([*labels, row.term])
    by_date = month_term(date.year, date.month).label if date else None
    return AttemptEntry(row, outcome, own or by_date, date)


def _fill_terms_down(entries: Sequence[AttemptEntry]) -> None:
    """Gives rows the term above them, where a first column names each term only in its first row."""
    for above, entry in pairwise(entries):
        header = entry.row.header
        is_first = header is not None and header.columns[0].role == "term" and not entry.row.before
        if is_first and not entry.term and entry.row.section is above.row.section:
            entry.term = above.term


def _term_within_year(token: LineToken) -> str:
    return token.text if season_of(token.key) or not token.text.isdigit() else f"Term {token.text}"


def _without_mere_mentions(rows: Sequence[ResultRow]) -> Iterator[ResultRow]:
    """Drops mere mentions: in a file of full rows, a code or a name with nothing beside it is no attempt."""
    ours = [row for row in rows if row.courses and "elsewhere" not in (row.label, row.section.kind)]
    full = [row for row in ours if not row.by_name and len(row.values) + bool(row.title) > 1]
    coded = {course for row in full for course in row.courses}
    is_table = 4 * sum(row.line.in_table for row in full) > 3 * len(full)
    times = Counter(row.courses[0].code for row in ours)
    for row in ours:
        is_beside = is_table and not row.line.in_table and not row.has_own_title
        is_prose = any(token.text == "=" for token in row.tokens) or row.is_prose or is_beside
        is_typed = row.header is None and not row.before and times[row.courses[0].code] == 1
        follows_text = row.before or (row.title and row.title[0].offset < row.anchor.offset)
        if len(full) < 2 or row.label or (is_prose and is_typed and row.kind != "needed"):
            yield row
        elif row.by_name:
            if row.code or (any(t.kind != "term" for t in row.values) and not coded.issuperset(row.courses)):
                yield row
        elif not is_prose and (row.values or row.has_own_title or row.kind in ("running", "failed")):
            yield row
        elif not (is_prose or follows_text or coded.issuperset(row.courses) or row.kind == "needed"):
            row.label = "plain"
            yield row


def _part_words(row: ResultRow) -> str | None:
    """Returns `part` or `exam`, if the row has such a word beside the course's name."""
    name = name_words(row.courses[0].name)
    words = [t for t in (*row.title, *row.tokens) if not any(word.startswith(t.key) for word in name)]
    return next((key for key in ("exam", "part") if has_phrase(words, key)), None)


def _is_partial_result(entry: AttemptEntry, whole: AttemptEntry) -> bool:
    row = entry.row
    if row.courses != whole.row.courses or row.section is not whole.row.section:
        return False
    if (row.by_name and row.code and not whole.row.by_name) or (row.suffix and not whole.row.suffix):
        return True
    return bool(_part_words(row)) and not _part_words(whole.row)


def _with_parts_joined(entries: Sequence[AttemptEntry]) -> Iterator[AttemptEntry]:
    groups: list[list[AttemptEntry]] = []
    for entry in entries:
        if groups and _is_partial_result(entry, groups[-1][0]):
            groups[-1].append(entry)
        else:
            groups.append([entry])
    pieces: dict[object, list[AttemptEntry]] = defaultdict(list)
    for whole, *parts in groups:
        statuses = [part.status for part in parts]
        if whole.status in ("blank", "unclear") and not whole.outcome.grade and parts:
            whole.term = whole.term or parts[-1].term
            is_running = "in_progress" in statuses and "failed" not in statuses
            whole.outcome.status = "in_progress" if is_running else "unclear"
        elif not parts and (_part_words(whole.row) or not (whole.row.suffix or "0")[-1].isdigit()):
            pieces[whole.row.courses, whole.term].append(whole)
        yield whole
    for own in pieces.values():
        # Without a row for the whole course, a passed exercise is no pass, nor is one beside a failed exam.
        kinds = {_part_words(entry.row) for entry in own}
        is_mixed = len(kinds) > 1 and len({entry.status for entry in own}) > 1
        for entry in own:
            is_piece = kinds == {"part"} and not any(entry.row.has_size(t.number) for t in entry.row.values)
            if entry.status == "passed" and (is_piece or (is_mixed and _part_words(entry.row) == "part")):
                entry.outcome.status = "unclear"
            elif len(kinds) > 1 and not is_mixed and _part_words(entry.row) == "part":
                entry.outcome.status = "repeat"


def _mark_last_term_running(entries: Sequence[AttemptEntry]) -> None:
    """Marks the courses of a last term that has no grades at all as in progress."""
    own = [entry for entry in entries if not entry.outcome.is_transfer]
    graded = [entry for entry in own if entry.status in (*RESULTS, "unclear")]
    terms = {entry.term for entry in graded}
    positions = [entry.position for entry in graded if entry.position]
    have_titles = 2 * sum(bool(each.row.title) for each in graded) > len(graded)
    last = max(positions, default=None) if any(entry.status in RESULTS for entry in graded) else None
    is_first_term = len({entry.term for entry in own}) == 1
    for entry in (each for each in entries if each.status == "blank" and each.term not in terms):
        is_later = entry.position and (entry.position >= last if last else is_first_term)
        is_like_others = (entry.row.title or not have_titles) and entry.row.label != "plain"
        if is_later and is_like_others and (graded or entry.row.header):
            entry.outcome.status = "in_progress"


def _without_repeats(entries: Sequence[AttemptEntry]) -> list[AttemptEntry]:
    """Keeps one entry for an attempt that is printed twice, and drops a running one that has its result."""
    by_course: dict[object, list[AttemptEntry]] = defaultdict(list)
    reprinted: set[tuple[AttemptEntry, object]] = set()
    for entry in entries:
        own = by_course[entry.row.courses]
        section, recurs = entry.row.section, entry.row.courses[0].repeat > 1
        earlier = (other for other in own[-_MOST_COMPARED:] if not (recurs and (other, section) in reprinted))
        if same := next((other for other in earlier if _is_same_attempt(entry, other)), None):
            reprinted.add((same, section))
            same.term = same.term or entry.term
        elif entry.status != "repeat":
            own.append(entry)
    kept = {each for own in by_course.values() for each in own if not _is_outdated(each, own)}
    return [entry for entry in entries if entry in kept]


def _is_same_attempt(entry: AttemptEntry, other: AttemptEntry) -> bool:
    grades = {entry.outcome.grade, other.outcome.grade} - {None, TRANSFERRED}
    if entry.status != other.status or len(grades) > 1 or entry.row.by_name != other.row.by_name:
        return False
    if _are_two_runs(entry, other):
        return False
    if entry.status == "in_progress":
        return True
    is_same_term = entry.term == other.term or (entry.position and entry.position == other.position)
    if entry.term and other.term and not is_same_term:
        return False
    if entry.date and other.date and entry.date != other.date and entry.status == "failed":
        return False
    attempts = [[t.text for t in each.row.with_role("attempt")] for each in (entry, other)]
    if all(attempts) and attempts[0] != attempts[1]:
        return False
    may_recur = entry.status == "failed" and not entry.term
    return not (may_recur and entry.row.section is other.row.section and not entry.row.label)


def _are_two_runs(entry: AttemptEntry, other: AttemptEntry) -> bool:
    """Whether two entries are separate runs of a repeatable course in one list, perhaps in one term."""
    is_same_list = entry.row.section is other.row.section and entry.row.label in (None, other.row.label)
    return is_same_list and entry.row.courses[0].repeat > 1


def _is_outdated(entry: AttemptEntry, own: Sequence[AttemptEntry]) -> bool:
    if entry.status not in ("in_progress", "blank", "not_taken"):
        return False
    if entry.status != "in_progress" and not entry.term:
        return any(other.status in ("passed", "in_progress") for other in own[-_MOST_COMPARED:])
    return any(_supersedes(other, entry) for other in own[-_MOST_COMPARED:])


def _supersedes(other: AttemptEntry, entry: AttemptEntry) -> bool:
    """Whether `other` is the result of `entry`, or a result in a later term."""
    if other.status not in RESULTS or not (other.position and entry.position):
        return False
    if other.term == entry.term and other.status == "passed" and not _are_two_runs(entry, other):
        return True
    # The academic year of a numbered term may have started in autumn.
    is_vague = other.date and not any(map(season_of, (entry.term or "").split()))
    return other.position[0] > entry.position[0] + 1 if is_vague else other.position > entry.position
