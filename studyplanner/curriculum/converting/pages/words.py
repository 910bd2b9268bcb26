"""Reads the English of requirement pages: how much a row asks for, and what a heading names."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

_SMALL = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
_NUMBERS = {word: at for at, word in enumerate([*_SMALL.split(), "seventeen", "eighteen", "nineteen"], 1)}
_TENS = {"twenty": 20, "thirty": 30, "forty": 40, "fifty": 50, "sixty": 60}
_SPELLED = rf"(?:{'|'.join(_TENS)})(?:-(?:{'|'.join(list(_NUMBERS)[:9])}))?|{'|'.join(_NUMBERS)}"
FIGURE = r"(?:\d{1,3}(?:\.\d{1,3})?|\.\d{1,3})"
UNIT = (
    r"(?:(?:semester|quarter|credit|course)[ -])?(?:credit[ -])?"
    r"(?:credits?|units?|hours?|hrs?|points?|pts|crs?|s\.?h|c\.?u)\b"
)
_GROUP = (
    r"(?:concentration|track|option|emphas[ie]|speciali[sz]ation|specialt(?:y|ie)|path(?:way)?|stream"
    r"|focus(?: area)?|sub-?plan|cognate|thread)s?"
)
_SET = (
    rf"(?:{_GROUP}|(?:sequence|serie|pair|set|group|area|field|domain|categor(?:y|ie)|cluster|theme|block)s?)"
)


def _compile_ignoring_case(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


TRACK = _compile_ignoring_case(rf"\b{_GROUP}\b|\b(?:plan|sequence|series) (?:[a-d1-4]|i{{1,3}})\b")
TRACKS = _compile_ignoring_case(rf"\b(?:{_GROUP}(?<=s)(?<!focus)(?<!emphasis)|areas of {_GROUP})\b")
DEGREE = _compile_ignoring_case(
    r"\b(?:bachelor|master) of\b|^(?:\w+ for )?(?:the |a )?major in\b|(?-i:\b[BM]\.?[AS]\b)"
)
BACHELOR = re.compile(r"(?i:\bbachelor)|\bB\.?[AS](?![a-z])|\bA\.?B\b")
OPTIONAL = _compile_ignoring_case(
    r"(?:^|\()(?:optional|recommended|suggested|strongly recommended)\b|\boptional\)?$|\bnot required\)"
    r"|\b(?:recommended|suggested)(?: courses| electives)?(?:,? but not required)?[:.]?$"
    r"|^(?!.*\b(?:must|required)\b).*\b(?:is|are) (?:\w+ly )?(?:recommended|suggested|encouraged)\b.*:$"
)
OPTIONAL_COURSE = _compile_ignoring_case(
    r"\((?:[^()]*, )?(?:optional\b|not required\)|(?:\w+ly )?recommended(?:\)|,? but not))"
)
MAY_CHOOSE = _compile_ignoring_case(
    r"\boptional\b|\bnot required\b|\b(?:may|can) (?:also )?(?:choose|elect|opt|add|declare|pursue)"
    r" (?:to|an?)\b|\bhave the option\b"
)
ANOTHER_AWARD = _compile_ignoring_case(
    r"\b(?:honou?rs|distinction|minors?|certificate|accelerated|plusone|4\+1|licensure|sample|roadmap)\b"
)
ENTRY = _compile_ignoring_case(r"\b(?:admissions?|declar\w+|continuation|transfer)\b")
MINOR = _compile_ignoring_case(r"\b(?:minor|certificate)\b")
_ELECTIVE = _compile_ignoring_case(r"\belectives?\b|\bapproved\b|\b(?:course )?list\b|\bchoices?\b")
COMPULSORY = _compile_ignoring_case(r"\b(?:required|core|prescribed|compulsory|prerequisites?)\b")
FREE = _compile_ignoring_case(
    r"\b(?:free|general|open|unrestricted|university)(?: or \w+)? electives?\b|^electives?$"
)
APPROVAL = _compile_ignoring_case(r"\b(?:approv|consent|permission|petition|advis[eo]r|equivalent|substitut)")
UNLISTED = _compile_ignoring_case(
    r"\b(?:any|other|level|electives?|curriculum|general education|(?:upper|lower)[ -]division)\b"
    r"|\bor (?:higher|above)\b|\b(?:core|course)$|\dxx"
)
_DEMAND = _compile_ignoring_case(
    r"\b(?:must|required to|at least|at most|no more than|not? fewer than|minimum of|maximum of|only one"
    r"|may not|cannot|not both)\b|^(?:complete|select|choose|take)\b"
)
_LIMIT = _compile_ignoring_case(r"\b(?:at most|no more than|maximum of|only one)\b")
_POINTER = _compile_ignoring_case(
    r"^complete all\b|\bthe following\b[^.]*:$|\b(?:listed|outlined|shown) below\b"
)
_SUBSTITUTION = _compile_ignoring_case(r"\b(?:may|can) (?:also )?(?:be )?substitut")
SUM = _compile_ignoring_case(
    rf"^(?:sub)?total\b|^{UNIT}(?: (?:sub)?total| in (?:the )?major)?:?$|\bsubtotal\b"
)

_VERB = _compile_ignoring_case(r"\b(?:select|choose|chose|pick|complet|take|taking|earn)\w*|\belect\b")
_INCLUDES = _compile_ignoring_case(
    r"\b(?:must include|to include|including)(?: the following)?(?: courses)?:$"
)
_ALL_ROWS = _compile_ignoring_case(
    rf"(?!(?:the )?required|(?:\w+ )?(?:{_SPELLED})\b)"
    r"(?:(?:students )?(?:are required to|must) )?(?:(?:and|plus|also|then|complete|take|all|both|each|of|the"
    rf"|these|following|required|courses?|{_SPELLED}(?= courses:))\b[ :.]*)+"
)
_CHOOSES = _compile_ignoring_case(r"\b(?:select|choos|chosen|pick)")
_REFERS_TO_LIST = _compile_ignoring_case(
    r"\b(?:following|below|these|listed|among)\b|\b(?:from|of)(?: th\w+ list)?$|:$"
)
_NUMBER = rf"(?:{_SPELLED}|{FIGURE})"
_AMOUNT = _compile_ignoring_case(
    rf"(?<![\w./-])(?P<number>{_NUMBER})(?: ?(?:-|–|to|or) ?(?:{_NUMBER}|more))?"
    r"(?![\w.]\w|\w|\.\d|[ -]level|%)"
    rf"(?:(?P<unit>(?: (?!of |from |or |and |courses? |\w+-credit)[a-z/-]+){{0,3}}? {UNIT}(?! courses?\b))"
    rf"|(?P<things>(?: \S+){{0,5}}? (?:(?:course|elective|subject|seminar|lab)s?|class(?:es)?|{_SET})\b)"
    r"|(?P<bare> (?:of|from|additional|more)\b|[:.)]?$|[:)]))"
)
_ARTICLE = _compile_ignoring_case(
    rf"\b(?:select|choose|complete) an? (?:\S+ ){{0,2}}(?:course|{_SET})\b|^either\b"
)
_UPPER_LIMIT = _compile_ignoring_case(r"(?:more than|up to|maximum(?: of)?|at most|exceed|only)\s*$")
_EVERY = _compile_ignoring_case(r"\b(?:all(?: of)?(?: the)?|the following|these|both)\s*$")
_ALL_OF = _compile_ignoring_case(r"\b(?:all|both|each)\b|\bthe following\b")
_OPENING = _compile_ignoring_case(
    r"(?:^|[(:,–-] ?)(?:(?:and|plus|then|any|at least|an? minimum of|minimum(?: of)?|an additional) )*$"
)
_AMONG_SETS = _compile_ignoring_case(
    rf"^(?: (?:of|from|in|among|the|one|these|\w+ing|course|(?!courses? )\w+(?= {_SET})))* {_SET}\b"
)
_FROM_ONE_SET = _compile_ignoring_case(
    rf"\b(?:from|in|within) (?:one|a single|the same)\b.{{0,30}}\b{_SET}\b"
)
_EACH = _compile_ignoring_case(r"\b(?:from|in) each\b")
_IN_EACH = _compile_ignoring_case(
    rf"\b(?P<number>{_SPELLED}|\d) (?:courses? )?(?:each from|from each(?: of)?) "
    rf"(?:(?P<sets>{_SPELLED}|\d) of )?(?:the )?(?:following )?{_SET}\b(?: below)?[:.)]*$"
)
_SPREAD = _compile_ignoring_case(rf"\b(?:two|three|four|different|[2-4])\b.{{0,30}}\b{_SET}\b")
_HOURS = re.compile(rf"({FIGURE})(?:\s*(?:-|–|—|to|or|,|/)\s*({FIGURE}))*", re.IGNORECASE)
_STATED = _compile_ignoring_case(rf"(?<![\w.-])({FIGURE}(?: ?[-–] ?{FIGURE})?)(?: total)? {UNIT}")
_GRADE = re.compile(
    r"(?i:grades? of (?:at least )?(?:an? )?)[\"“]?([A-D][+-]?)(?![\w+-])"
    r"|\b([A-D][+-]?)[\"”]? (?:\(\d\.\d+\) )?or (?:better|higher|above)"
)


class CreditRange(NamedTuple):
    least: Decimal
    most: Decimal


@dataclass(frozen=True)
class Instruction:
    """Words that ask for a choice. If they give no amount, the row's credit hours are the amount."""

    count: int = 0
    credits: Decimal = Decimal(0)
    sets: int = 0
    """How many whole sets, such as tracks or sequences, are chosen. An amount then holds within each."""
    each: bool = False
    """Whether the amount applies to each of the lists that follow."""
    refers_to_list: bool = False
    """Whether the words refer to a list that follows."""
    has_more: bool = False
    """Whether the words ask for more than the amount, such as a spread over several areas."""


def sentences(text: str) -> list[str]:
    return re.split(r"(?<=[a-z0-9)][.!?]) (?=[A-Z])", text)


def read_hours(text: str) -> CreditRange | None:
    """Reads a cell of credit hours, such as `4` or `3-4`."""
    found = _HOURS.match(text.strip())
    return CreditRange(*sorted((Decimal(found[1]), Decimal(found[2] or found[1])))) if found else None


def stated_hours(text: str) -> CreditRange | None:
    """Returns the credits in a heading such as `Electives (9 units)`."""
    found = _STATED.search(text)
    return read_hours(found[1]) if found else None


def minimum_grade(text: str) -> str:
    """Returns the minimum grade that a short note asks in all courses of its list, or nothing."""
    found = _GRADE.search(text)
    if not found or len(text) > 160 or re.search(r"\d{3}|GPA|average|prerequisite", text):
        return ""
    return found[1] or found[2]


def read_instruction(text: str) -> Instruction | None:
    if _INCLUDES.search(text):
        return None
    text = re.sub(rf"(?i)\b({_SPELLED}) \(\d+\)|\(\d+\) ({_SPELLED})\b", r"\1\2", text)
    parts = sentences(text)
    refers_to_list = any(map(_REFERS_TO_LIST.search, [parts[0], *filter(_VERB.search, parts)]))
    if found := _IN_EACH.search(parts[0]):
        sets = int(_number_word_value(found["sets"] or "0"))
        return Instruction(
            int(_number_word_value(found["number"])), sets=sets, each=not sets, refers_to_list=True
        )
    for sentence in parts:
        if instruction := _read_amount(sentence, refers_to_list):
            return instruction
    for sentence in parts:
        if found := _ARTICLE.search(sentence):
            is_set = bool(re.search(rf"(?i){_SET}$", found[0]))
            return Instruction(count=int(not is_set), sets=int(is_set), refers_to_list=refers_to_list)
        is_choice = _CHOOSES.search(sentence) and not re.search(r"(?i)\b(?:may|can|not|all)\b", sentence)
        if is_choice and re.search(r"(?i)\bfrom\b|\bamong\b|:$", sentence):
            return Instruction(refers_to_list=refers_to_list)
    return None


def is_elective(title: str) -> bool:
    rest = re.sub(r"(?i)required (?=(?:\w+ )?elect)", "", title)
    return bool(_ELECTIVE.search(title)) and not COMPULSORY.search(rest)


def is_demand(text: str) -> bool:
    """Whether the text sets a condition, and neither just points to a list nor allows a substitution."""
    is_asked = _DEMAND.search(text) and not (_POINTER.search(text) or only_says_all(text))
    return bool(is_asked or _LIMIT.search(text)) and not _SUBSTITUTION.search(text)


def starts_with_verb(text: str) -> bool:
    return bool(_VERB.match(text) or _AMOUNT.match(text))


def only_says_all(text: str) -> bool:
    """Whether the text is like `Complete the following:`, which neither names nor limits the rows below."""
    return bool(_ALL_ROWS.fullmatch(text))


def says_all(text: str) -> bool:
    return bool(_VERB.search(text) and _ALL_OF.search(text)) or text.lower().startswith(("all of", "both"))


def _read_amount(sentence: str, refers_to_list: bool) -> Instruction | None:
    for found in _AMOUNT.finditer(sentence):
        before, after = sentence[: found.start()], sentence[found.end("number") :]
        is_number = re.search(r"\b[A-Z]{2,} $", before) and not (before.isupper() and _VERB.search(before))
        if is_number or _UPPER_LIMIT.search(before) or _EVERY.search(before):
            continue
        has_verb = bool(_VERB.search(before[-60:])) and not re.search(r"(?i)\b(?:all|may take)\b", before)
        is_listed = refers_to_list and (_OPENING.search(before) or _REFERS_TO_LIST.search(after))
        if not (has_verb or is_listed or _instructs_without_verb(found, before)):
            continue
        if found["unit"] and not _is_choice_of_credits(sentence, after):
            continue
        if re.match(r"(?i) (?:\S+ ){0,3}(?:must|may|can)\b", after) and not re.search(r"(?i)\bfrom\b", after):
            continue
        return _instruction_from_match(found, sentence, refers_to_list or len(sentence.split()) <= 3)
    return None


def _instructs_without_verb(found: re.Match[str], before: str) -> bool:
    """Whether an amount is an instruction even without a verb, as `Two laboratory courses` is."""
    rest = found.string[found.end() :]
    is_first = not re.search(r"[(:,–-]", before) and bool(_OPENING.search(before))
    return (is_first and not found["bare"]) or bool(found["things"] and before[-1:] == "(" and rest == ")")


def _is_choice_of_credits(sentence: str, after: str) -> bool:
    """Whether credits ask for a choice. `The minor takes 18 credits, as follows:` only gives a sum."""
    is_sum = re.search(r"(?i)\b(?:includ\w+|as follows|total|distributed|consist\w*)\b", sentence)
    return bool(not is_sum or re.search(r"(?i)\bfrom\b", after) or _CHOOSES.search(sentence))


def _instruction_from_match(found: re.Match[str], sentence: str, refers_to_list: bool) -> Instruction:
    number, after = _number_word_value(found["number"]), sentence[found.end("number") :]
    counts_courses = found["unit"] or _EACH.search(after) or _FROM_ONE_SET.search(after)
    if _AMONG_SETS.match(after) and not (counts_courses or re.match(r"(?i) from\b", after)):
        return Instruction(sets=int(number), refers_to_list=refers_to_list)
    is_each = (each := _EACH.search(after)) and not re.search(rf"(?i)\b{_NUMBER}\b", after[: each.start()])
    return Instruction(
        count=0 if found["unit"] else int(number),
        credits=number if found["unit"] else Decimal(0),
        sets=int(bool(_FROM_ONE_SET.search(after))),
        each=bool(is_each),
        refers_to_list=refers_to_list,
        has_more=bool((each and not is_each) or _SPREAD.search(after) or _DEMAND.search(after.strip())),
    )


def _number_word_value(word: str) -> Decimal:
    if not word[-1].isalpha():
        return Decimal(word)
    return Decimal(sum((_NUMBERS | _TENS).get(part, 0) for part in word.casefold().split("-")))
