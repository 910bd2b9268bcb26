"""Reads a page's course blocks, which have either a title line or a span for each detail."""

import re
from collections.abc import Iterator
from typing import Any

from studyplanner.curriculum.converting.limits import MAX_CELL_LENGTH
from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.codes import CODE, SUBJECT, cross_listed, plain
from studyplanner.curriculum.converting.pages.markup import css_classes, text_of
from studyplanner.curriculum.converting.result import PublishedCourse

_TITLE = re.compile(
    r"courseblock(?:title|code|hours|credits)$|cb_(?:code|title)|course-(?:title|hours)$"
    r"|detail-(?:\w*code|title|hours|credits|units)"
)
_CODE = re.compile(
    rf"(?:{CODE}(?: ?/ ?{CODE})*|[A-Z]{{0,3}}\.?\d\w*[.-][\w.]*\w"
    rf"|{SUBJECT}[ :]\d+[A-Za-z]{{0,2}}\b)(?:\[J\])?"
)
_FIGURES = rf"{words.FIGURE}(?: ?(?:-|–|to|or|,) ?{words.FIGURE}){{0,6}}"
_CREDITS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:\bcredit: )?(?<![\w.-])\(?(?P<credits>{_FIGURES}) ?{words.UNIT}(?!\w)",
        rf"\(?\b(?:cr\.|{words.UNIT}(?:\(s\))?:?) ?(?P<credits>{_FIGURES})",
        rf"[(\[](?P<credits>{_FIGURES})(?:;[^()]*)?[)\]]\.?$",
    )
]
_LABELS = {
    "prerequisites": r"(?:enforced |course |required |enrollment )?"
    r"(?:pre-?req|(?:pre-?)?requisite|requirement)",
    "corequisites": r"co-?req(?:uisite)?",
    "exclusions": r"exclusion|anti-?requisite|mutually exclusive|credit restriction",
    "equivalents": r"cross-?list(?:ed|ing)(?: as| with)?|also (?:listed|offered) as|same as"
    r"|equivalent(?: to| course)?",
    "offered": r"(?:terms? |semesters? |when )?(?:typically |usually )?offered|session cycle",
}
_ANY_LABEL = "|".join(f"(?P<{key}>{label})" for key, label in _LABELS.items())
_LABELLED = re.compile(
    rf"(?:{_ANY_LABEL})(?:(?:s|\(s\))? ?: ?|(?<=typically offered) (?=.{{,40}}$))", re.IGNORECASE
)
_MAY_BE_RULE = re.compile(rf"{CODE}|(?i:requisite|consent|permission|standing|restrict)")
_BROKEN_RULE = re.compile(r"\n(?=(?:or|and|OR|AND)\b)|(?:(?<= or)|(?<= OR)|(?<= and)|(?<= AND))\n")
_EDGES = " .,:—–-+*^"
_SHORTEST_DESCRIPTION = 40


def course_blocks(root: Any) -> list[Any]:
    return [block for block in root.find_class("courseblock") if len(block.find_class("courseblock")) == 1]


def read_block(block: Any, place: str) -> PublishedCourse | None:
    """Returns a block's course, or None if it starts with no code. The block's elements are changed."""
    head = _take_title(block)
    _spell_out_stars(block)
    _keep_only_text(block)
    lines = _text_lines(block)
    title = " ".join(head) if head else lines.pop(0)
    if not (code := _CODE.match(title)):
        return None
    course = cross_listed(code[0].removesuffix("[J]"))
    name, credits = _name_and_credits(title[code.end() :])
    fields: dict[str, list[str]] = {key: [] for key in (*_LABELS, "description")}
    fields["equivalents"] += course.others
    for key, text in _labelled_lines(lines):
        if key == "description" and not credits and len(text) < 60 and (found := _name_and_credits(text)[1]):
            credits = found
        else:
            fields[key].append(text)
    credits = credits or _name_and_credits(" ".join(fields["description"]))[1]
    fields["description"] = _description_lines(fields["description"], block)
    texts = {key: ("; " if key in _LABELS else " ").join(parts) for key, parts in fields.items()}
    return PublishedCourse(course.code, name, credits, place=place, **texts)


def _text_lines(element: Any) -> list[str]:
    return [plain(line) for line in text_of(element, MAX_CELL_LENGTH).split("\n")]


def _take_title(block: Any) -> list[str]:
    found = dict.fromkeys(
        each for each in block.iterdescendants("*") if any(map(_TITLE.match, css_classes(each)))
    )
    outer = [each for each in found if not any(parent in found for parent in each.iterancestors())]
    for each in (inner for element in outer for inner in element.iterdescendants("span")):
        each.tail = f" {each.tail or ''}"
    texts = [plain(text_of(each)) for each in outer]
    for each in outer:
        each.drop_tree()
    return texts


def _spell_out_stars(block: Any) -> None:
    """Writes "may be taken concurrently" after each starred prerequisite, where the legend says so."""
    stars = [sup for sup in block.iter("sup") if "*" in sup.text_content()]
    if stars and re.match(r"(?i)\s*may be taken concurrently", stars[-1].tail or ""):
        stars[-1].tail = ""
        for star in stars[:-1]:
            star.tail = f" (may be taken concurrently){star.tail or ''}"


def _keep_only_text(block: Any) -> None:
    """Drops buttons and tables of meetings, and gives each detail a line with the label of its class."""
    for each in list(block.iterdescendants("*")):
        kinds = " ".join(css_classes(each))
        if each.tag == "table" or (each.tag == "a" and "btn" in kinds):
            each.drop_tree()
        elif each.tag == "span" and "detail-" in kinds:
            each.tag = "div"
            text = plain(text_of(each))
            if (kind := re.search(r"detail-((?:pre|co)?req)", kinds)) and text and ":" not in text[:40]:
                each.text = f"{kind[1]}uisite: {each.text or ''}"


def _description_lines(lines: list[str], block: Any) -> list[str]:
    """Returns the lines that are marked as the description, and any other that may be a rule."""
    marked = {line for each in block.find_class("courseblockdesc") for line in _text_lines(each)}
    if sum(len(line) for line in lines if line in marked) < _SHORTEST_DESCRIPTION:
        return lines
    return [line for line in lines if line in marked or _MAY_BE_RULE.search(line)]


def _name_and_credits(text: str) -> tuple[str, str]:
    for pattern in _CREDITS:
        if found := list(pattern.finditer(text)):
            last = found[-1]
            name = text[: last.start()].strip(_EDGES) or text[last.end() :].strip(f"){_EDGES}")
            return name, _credits_text(last)
    return text.strip(_EDGES), ""


def _credits_text(found: re.Match[str]) -> str:
    """Returns the credits. `3-2-4` may end in them or add up to them, so both go to the review."""
    if not re.fullmatch(r"\d+-\d+-\d+", found["credits"]):
        return re.sub(r",(?=\d)", " or ", found["credits"])
    figures = list(map(int, found["credits"].split("-")))
    is_sum = figures[2] > figures[0] + figures[1] or "unit" in found[0].lower()
    sizes = [sum(figures), figures[2]][:: 1 if is_sum else -1]
    return f"{sizes[0]} credits, or else {sizes[1]} credits"


def _labelled_lines(lines: list[str]) -> Iterator[tuple[str, str]]:
    """Yields each line's key and text. A label may stand in a line of its own, above its text."""
    waiting = ""
    for line in _BROKEN_RULE.sub(" ", "\n".join(lines)).split("\n"):
        label = _LABELLED.match(line)
        key, text = (
            (label.lastgroup or "", line[label.end() :]) if label else (waiting or "description", line)
        )
        waiting = "" if text else key
        if text:
            yield key, text
