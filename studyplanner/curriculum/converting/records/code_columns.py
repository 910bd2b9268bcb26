"""Finds the columns that hold the course code, although ids, slugs and section numbers look alike."""

import re
from collections.abc import Iterator

from studyplanner.curriculum.converting.records.codes import CODE, NUMBER, code_and_name, subject_of
from studyplanner.curriculum.converting.records.grid import RecordTable
from studyplanner.curriculum.converting.records.headings import heading_fit, is_id
from studyplanner.files import heading

_Titles = tuple[str, ...]
_LEAST_SCORE = 2.6
_MOST_COMPARED, _MOST_CODES, _MOST_TEXT = 6, 1500, 500_000
_SUBJECT = re.compile(r"[A-ZÄÖÜ][A-ZÄÖÜ&/ -]{1,9}")


def code_columns(grid: RecordTable) -> _Titles:
    """Returns the code's column, a subject and a number column, or nothing. Codes cited in texts win."""
    ranked = sorted(_score_code_columns(grid), key=lambda each: -each[0])
    if not (fitting := [titles for score, titles in ranked if score > _LEAST_SCORE][:_MOST_COMPARED]):
        return ()
    filled = 0.9 * grid.filled(*fitting[0])
    codes = {titles: _codes_in_columns(grid, titles) for titles in fitting if grid.filled(*titles) >= filled}
    text = (
        _prose_columns_text(grid, besides=[title for titles in codes for title in titles])
        if len(codes) > 1
        else ""
    )
    best, squeezed = fitting[0], re.sub(r"[\W_]", "", text.casefold())
    keys = {titles: list(map(heading, own)) for titles, own in codes.items()}
    cited = {titles: _count_cited_codes(titles, own, squeezed) for titles, own in keys.items()}
    # Rules may name courses by a database id, which does not make that id their code.
    rival = max((t for t in codes if t[1:] or not is_id(t[0])), key=cited.__getitem__, default=best)
    if cited[rival] > 4 * cited[best] + len(codes[rival]) / 100:
        best = rival
    # Of a code's spellings, take the one that the texts use. If they use none, `CS101` is just a key.
    alike = (
        titles
        for titles, own in keys.items()
        if own == keys[best]
        or (cited[titles] >= 0.8 * cited[best] > 0 and all(map(str.endswith, own, keys[best])))
    )
    return max(alike, key=lambda t: (not _is_slug(grid, t), sum(code in text for code in codes[t]), len(t)))


def _prose_columns_text(grid: RecordTable, besides: list[str]) -> str:
    titles = (
        t for t in grid.headings if max(heading_fit("prerequisites", t), heading_fit("description", t)) > 0
    )
    texts = (cell for title in titles if title not in besides for cell in grid.samples[title])
    return " ".join(texts)[:_MOST_TEXT]


def _codes_in_columns(grid: RecordTable, titles: _Titles) -> list[str]:
    rows = grid.rows[:: len(grid.rows) // _MOST_CODES + 1]
    parts = ([row.get(title, "")[:300] for title in titles] for row in rows)
    whole = (" ".join([*map(subject_of, each[:-1]), *each[-1].split()]) for each in parts if all(each))
    return list(dict.fromkeys(code_and_name(cell)[0] for cell in whole))


def _count_cited_codes(titles: _Titles, codes: list[str], text: str) -> float:
    """Counts the codes that the text cites. Bare numbers count less, since they also occur by chance."""
    of_number = 0 if len(titles) == 1 and is_id(titles[0]) else 0.2
    found = (code for code in codes if len(code) > 3 and code in text)
    return sum(of_number * (len(code) > 4) if code.isdecimal() else 1 for code in found)


def _is_slug(grid: RecordTable, titles: _Titles) -> bool:
    """Whether the column holds slugs, such as `cs-101`, or `CS_101` under a heading for ids."""
    holds = re.compile(r"^[^A-Z]*[a-z][^A-Z]*$" + "|[-_]" * is_id(titles[0])).search
    return len(titles) == 1 and grid.share(titles[0], holds) > 0.8


def _score_code_columns(grid: RecordTable) -> Iterator[tuple[float, _Titles]]:
    """Scores candidates for the code by their look, their heading, and having as many values as names."""
    titles = [title for title in grid.headings if grid.samples[title]]
    names = [grid.distinct(title) for title in titles if heading_fit("name", title) == 2]
    expected = min(max(names, default=len(grid.rows) / 4), len(grid.rows))

    def scored(look: float, *parts: str) -> tuple[float, _Titles]:
        variety = min(1, grid.distinct(*parts) / expected)
        own = 1 if parts[-1] not in grid.inherited else 0.9
        look -= 0.4 * (_is_slug(grid, parts) + (len(parts) == 1 and is_id(parts[0])))
        return look * (0.3 + 0.7 * variety) * min(1, 0.3 + grid.filled(*parts)) * own, parts

    for title in (title for title in titles if heading_fit("code", title) >= 0):
        shaped = grid.share(title, CODE.fullmatch)
        headed = grid.share(title, lambda cell: code_and_name(cell)[1] and not cell.endswith(")"))
        named = grid.share(title, lambda cell: code_and_name(cell)[1])
        short = grid.share(title, lambda cell: len(cell) <= 20 and cell.count(" ") < 2)
        look = max(5 * shaped, 4 * headed, 3.3 * named, 1.5 * short)
        yield scored(look + 1.2 * short * heading_fit("code", title), title)
    subjects = [(t, heading_fit("subject", t)) for t in titles if _is_subject_column(grid, t)]
    numbers = [(t, heading_fit("number", t)) for t in titles if _is_number_column(grid, t)]
    for subject, one in sorted(subjects, key=lambda each: -each[1])[:4]:
        capitals = grid.share(subject, str.isupper)
        for number, other in sorted(numbers, key=lambda each: -each[1])[:4]:
            if subject != number and min(one, other) >= 0 and grid.length(number) > 1.5:
                yield scored(3.4 + 0.1 * capitals + 0.9 * (one + other), subject, number)


def _is_number_column(grid: RecordTable, title: str) -> bool:
    return grid.share(title, NUMBER.fullmatch) > (0.6 if heading_fit("number", title) == 2 else 0.8)


def _is_subject_column(grid: RecordTable, title: str) -> bool:
    if heading_fit("subject", title) == 2:
        return grid.share(title, lambda cell: len(subject_of(cell)) <= 12) > 0.6
    return grid.share(title, lambda cell: _SUBJECT.fullmatch(subject_of(cell))) > 0.8
