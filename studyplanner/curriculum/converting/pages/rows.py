"""Reads the rows of a list of requirements, or of one term in a plan of study."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.codes import Bundle, plain, read_courses
from studyplanner.curriculum.converting.pages.markup import css_classes, footnote_marks, text_of

HEADER, SUBHEADER, LABEL = 1, 2, 3
_MAX_INDENT = 4
_SIZE_IN_TITLE = re.compile(
    rf"[\[(]({words.FIGURE}(?: ?[-–] ?{words.FIGURE})?)(?: {words.UNIT})?[\])]", re.IGNORECASE
)
_JOINT = re.compile(r"[-– (]*(or|and|&)\b[-– ):]*", re.IGNORECASE)
_EITHER = re.compile(r"(?i)(?:(?:choose|select|take|complete|either|one|of):? )+(?=\x02)")
_BETWEEN_COURSES = re.compile(r"\s(?:or|and|&) (?=\x02)(?![^()]*\))")
_SENTENCE = re.compile(
    r"(?i)\b(?:is|are|may|must|can|will|should|preferred|recommended|courses?|electives?)\b"
)
_RANGE_GOES_ON = re.compile(r"(?:or (?:higher|above)|and (?:higher|above)|to|through|-?level)\b", re.I)


@dataclass(frozen=True)
class PageRow:
    text: str
    options: tuple[Bundle, ...] = ()
    """The row's alternatives, each a course or a bundle of courses. Empty for a row of words."""
    rest: str = ""
    """The words after the courses that offer or ask for more, such as `or an elective`."""
    hours: words.CreditRange | None = None
    size: words.CreditRange | None = None
    """The credits in the course's title, which give its size and are no required amount."""
    indent: int = 0
    rank: int = 0
    """`HEADER` or `SUBHEADER` if the page marks the row as one, and otherwise 0."""
    joint: str = ""
    """`or` or `and`, if the row continues the row above."""
    has_joint_row: bool = False
    """Whether the `or` or `and` before the row stood in a row of its own."""
    is_sum: bool = False
    is_optional: bool = False
    footnotes: tuple[str, ...] = ()

    @cached_property
    def instruction(self) -> words.Instruction | None:
        return None if self.options else words.read_instruction(self.text)


def list_rows(table: Any, footnotes: Mapping[str, str]) -> list[PageRow]:
    """Returns a table's rows, or nothing if the table is no list of courses."""
    lines = (
        line for line in table.iter("tr") if "hidden" not in css_classes(line) and line.find("td") is not None
    )
    read = (read_row(list(line.iterchildren("td", "th")), css_classes(line), footnotes) for line in lines)
    rows = fold_connector_rows(list(filter(None, read)))
    is_list = "sc_courselist" in css_classes(table) or 2 * sum(bool(row.options) for row in rows) >= len(rows)
    return rows if is_list else []


def read_row(cells: Sequence[Any], kinds: Sequence[str], footnotes: Mapping[str, str]) -> PageRow | None:
    while len(cells) > 2 and "hourscol" in css_classes(cells[-2]) and not text_of(cells[-1]):
        cells = cells[:-1]
    texts = [text_of(cell) for cell in cells]
    hours = None
    if len(cells) > 1 and ("hourscol" in css_classes(cells[-1]) or re.fullmatch(r"[\d.\s–-]+", texts[-1])):
        hours = words.read_hours(texts.pop())
    first, *others = [text for text in texts if text] or [""]
    if not first:
        return None
    kinds = [*kinds, *(kind for span in cells[0].iter("span") for kind in css_classes(span))]
    row = PageRow(
        plain(" ".join([first, *others])),
        hours=hours,
        indent=_cell_indent(cells[0]),
        rank=HEADER if "areaheader" in kinds else SUBHEADER if "areasubheader" in kinds else 0,
        footnotes=tuple(footnotes[m] for cell in cells for m in footnote_marks(cell) if footnotes.get(m)),
    )
    joint = _JOINT.match(first)
    is_comment = bool({"courselistcomment", "comment"} & set(kinds))
    if not (is_comment or others):
        first, others = _without_titles(first)
    lead = joint or (_EITHER.match(first) if " or " in first else None)
    options, rest = read_courses(first[lead.end() if lead else 0 :])
    if joint and (options or joint[1].lower() == "or" or joint.end() == len(first)):
        row = replace(row, joint="or" if joint[1].lower() == "or" else "and")
    if options and _names_courses(first, rest, is_comment, bool(others)):
        return _with_courses(row, options, rest, others[0] if others else "")
    return replace(row, is_sum="listsum" in kinds or bool(hours and words.SUM.search(row.text)))


def _without_titles(cell: str) -> tuple[str, list[str]]:
    """Splits a cell such as `A Its title or B Its title` into a cell of codes and a cell of titles."""
    pieces = [re.fullmatch(r"(\x02.*?\x03) ([A-Z].*)", each, re.S) for each in _BETWEEN_COURSES.split(cell)]
    if not pieces[1:] or not all(pieces):
        return cell, []
    joints = ["", *(found[0] for found in _BETWEEN_COURSES.finditer(cell))]
    codes = "".join(joint + piece[1] for joint, piece in zip(joints, pieces, strict=True) if piece)
    return codes, ["\nor ".join(piece[2] for piece in pieces if piece)]


def _names_courses(cell: str, rest: str, is_comment: bool, has_title: bool) -> bool:
    """Whether a cell that starts with a code lists courses, and is no range or sentence about one."""
    if re.search(r"\dXX|\bXXX|^\x02?[A-Z]\d[A-Z]?\b(?!\.\w)", cell.partition("\n")[0][:20]):
        return False
    if has_title and not is_comment:
        return not _RANGE_GOES_ON.match(rest)
    if _RANGE_GOES_ON.match(rest) or re.search(r"\d\x03? ?[-–] ?\x02?[A-Z ]*\d{3}", cell):
        return False
    is_sentence = _SENTENCE.search(re.sub(r"\([^)]*\)?|^[^(]*\)", "", rest)) and not (
        rest[0].isupper() and not is_comment
    )
    return not rest or rest.startswith("or ") or not (is_sentence or (is_comment and "\x02" not in cell))


def _with_courses(row: PageRow, options: list[Bundle], rest: str, title: str) -> PageRow:
    size = _SIZE_IN_TITLE.search(title or row.text)
    titles = re.split(
        r"\n(?:and|or|&) ", _SIZE_IN_TITLE.sub("", title or rest * (not rest.startswith("or ")))
    )
    names = iter(titles if len(titles) == sum(map(len, options)) else titles[:1])
    return replace(
        row,
        options=tuple(
            tuple(replace(course, title=plain(next(names, ""))[:200]) for course in bundle)
            for bundle in options
        ),
        rest=rest if re.match(r"(?:or|and|plus|&) ", rest) else "",
        size=words.read_hours(size[1]) if size else None,
        rank=0,
        is_optional=bool(words.OPTIONAL_COURSE.search(row.text)),
    )


def _cell_indent(cell: Any) -> int:
    """Returns a cell's indent. Only markup before its first words counts, not a bundle's later courses."""
    steps, element = 0, cell
    while True:
        if margin := re.search(r"(?:margin|padding)-left: ?(\d{1,3})", element.get("style") or ""):
            steps += round(int(margin[1]) / 20)
        elif "blockindent" in css_classes(element) or (not steps and "commentindent" in css_classes(element)):
            steps += 1
        if (element.text or "").strip() or not len(element) or not isinstance(element[0].tag, str):
            return min(steps, _MAX_INDENT)
        element = element[0]


def fold_connector_rows(rows: Sequence[PageRow]) -> list[PageRow]:
    """Drops rows that only say `or`, `and` or `and their labs:`, and gives their word to the next row."""
    result, joint = [], ""
    for row in rows:
        if row.joint and _JOINT.fullmatch(row.text):
            joint = row.joint
        elif (
            row.indent
            and not row.instruction
            and re.fullmatch(r"(?i)(?:and|with)(?: [a-z]+){1,3}:", row.text)
        ):
            joint = "and"
        else:
            result.append(replace(row, joint=joint, has_joint_row=True) if joint else row)
            joint = ""
    return result
