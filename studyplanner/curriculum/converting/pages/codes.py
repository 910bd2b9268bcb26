"""Reads the courses that a cell of a page names, and the "and" and "or" between them."""

import re
from dataclasses import dataclass, replace

LINK = "\x02%s\x03"
"""The markers around a linked code in a cell's text. A linked code may have any shape."""
SUBJECT = r"(?!(?:OR|AND|TO|ANY|GPA)\b)[A-Z][A-Z&-]{0,9}(?: (?!OR\b|AND\b)[A-Z&]{1,8}(?![a-z0-9])){0,3}"
NUMBER = r"[A-Z]{0,2}\d{1,5}(?:\.\d{1,2})?(?:[A-Z]{1,3}\d?)?(?![\w])"
CODE = rf"(?<![\w-])(?:{SUBJECT} ?/ ?){{0,6}}{SUBJECT} ?{NUMBER}"
_TOKEN = re.compile(
    rf"\x02(?P<link>[^\x03]*)\x03|(?P<code>{CODE})|(?P<number>{NUMBER})"
    r"|(?P<joint>(?i:and/or\b|or\b|and\b|plus\b|with\b)|[&+,;/–-])|(?P<word>[^\s()*†‡#.:]+)"
)
_MAX_CODE = 40


@dataclass(frozen=True)
class ListedCourse:
    code: str
    others: tuple[str, ...] = ()
    """The other codes under which the course is cross-listed."""
    title: str = ""


Bundle = tuple[ListedCourse, ...]


def plain(text: str) -> str:
    return " ".join(text.replace("\x02", "").replace("\x03", "").split())


def split_code(code: str) -> tuple[str, str]:
    """Splits a code into subject and number. The subject is empty where none can be told apart."""
    subject, _space, number = code.rpartition(" ")
    if subject:
        return subject, number
    found = re.fullmatch(r"([A-Za-z&]+)[:-]?(\d.*)|(.+)[.-](\w+)", code)
    return (found[1] or found[3], found[2] or found[4]) if found else ("", code)


def cross_listed(text: str) -> ListedCourse:
    """Reads one course that may have several codes, as in `DEMOG/SOCIOL C126` and `ME C85/CE C30`."""
    names = [name for part in plain(text).split("/") if (name := part.strip()[:_MAX_CODE])]
    codes: list[str] = []
    for at, name in enumerate(names):
        numbered = next((later for later in names[at:] if re.search(r"\d", later)), name)
        if numbered != name:
            name = f"{name} {split_code(numbered)[1]}"
        elif codes and re.fullmatch(NUMBER, name):
            name = _in_same_subject(codes[-1], name)
        codes.append(re.sub(r"[*?]", "", name)[: 2 * _MAX_CODE].strip() or "-")
    first, *others = dict.fromkeys(codes or ["-"])
    return ListedCourse(first, tuple(others))


def read_courses(cell: str) -> tuple[list[Bundle], str]:
    """Returns the alternatives that start a cell, each a bundle of courses, and the words after them."""
    cell = re.sub(r"\((?![ \n]*(?:or |and |\x02[^()]*\x03\)))[^()]*\)|\[[^][]*\]", " ", cell)
    mentions: list[ListedCourse] = []
    joints: list[str] = []
    joint, end = "", 0
    for token in _TOKEN.finditer(cell):
        if token["joint"]:
            joint = token["joint"].lower() if joint in ("", ",", ";") else joint
            continue
        follows = bool(mentions and joint)
        if token["word"] or (token["number"] and not follows) or (mentions and not (joint or token["link"])):
            break
        text = token["link"] or token["code"] or token["number"] or ""
        is_number = follows and re.fullmatch(NUMBER, text)
        mentions.append(cross_listed(_in_same_subject(mentions[-1].code, text) if is_number else text))
        joints.append(joint)
        joint, end = "", token.end()
    return _group_alternatives(mentions, joints), plain(cell[end:]).strip(" ()*†‡#.:")


def _in_same_subject(code: str, number: str) -> str:
    """Returns the code that `number` has in the subject of `code`."""
    return code.removesuffix(split_code(code)[1]) + number


def _group_alternatives(mentions: list[ListedCourse], joints: list[str]) -> list[Bundle]:
    """Groups courses into alternatives. `and` binds tighter than `or`; a comma means the next such word."""
    options: list[list[ListedCourse]] = []
    for at, (mention, joint) in enumerate(zip(mentions, joints, strict=True)):
        if joint in (",", ";"):
            joint = next((later for later in joints[at:] if later not in (",", ";")), "and")
        last = options[-1][-1] if options else None
        if last and joint == "/" and split_code(last.code)[0] != split_code(mention.code)[0]:
            options[-1][-1] = replace(last, others=(*last.others, mention.code, *mention.others))
        elif not last or joint.endswith("or") or (joint == "/" and last.code[:-1] not in mention.code):
            options.append([mention])
        else:
            options[-1].append(mention)
    return [tuple(option) for option in options]
