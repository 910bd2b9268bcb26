"""Connects rows that ask for a list of courses with that list, where it stands elsewhere on the page."""

import re

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.requirement import PageRequirement

_MAX_LINKED = 5000
_SEE_LIST = re.compile(r"(?i)\b(?:see|list(?:ed)?|below)\b")


def link_lists(root: PageRequirement) -> None:
    """Gives a row such as `Technical electives, 9` the list that stands elsewhere under that name."""
    lists: dict[frozenset[str], tuple[PageRequirement, PageRequirement]] = {}
    for parent, part in ((each, part) for each in root.walk() for part in each.parts):
        is_list = part.parts and part.codes() and not any(map(_has_amount, part.walk()))
        if is_list and not part.is_term and (name := _list_name(part.name)):
            lists.setdefault(name, (parent, part))
    asking: dict[frozenset[str], list[PageRequirement]] = {}
    for part in (part for part in root.walk() if part.is_words and part.hours):
        own = _list_name(part.text)
        is_chosen = bool(part.choice or _SEE_LIST.search(part.text) or words.is_elective(part.text))
        names = [name for name in lists if name == own or (is_chosen and len(name) > 1 and name < own)]
        if names and (is_chosen or not words.COMPULSORY.search(lists[names[0]][1].name)):
            asking.setdefault(max(names, key=len), []).append(part)
    for name, parts in asking.items():
        parent, found = lists[name]
        if len(parts) * len(list(found.walk())) > _MAX_LINKED:
            continue
        parent.remove(found)
        for part in parts:
            part.parts, part.choice = found.parts, part.choice or words.Instruction()
            part.name = part.name or found.name


def drop_summaries(root: PageRequirement) -> None:
    """Removes the rows of a summary table, which only give the credits of the headings that follow."""
    headings = [part for part in root.walk() if part.name and part.codes() and not part.is_optional]
    names = {_list_name(part.name) for part in headings} - {frozenset()}
    for parent in (root, *root.parts):
        rows = [part for part in parent.parts if part.is_words and part.hours and not part.choice]
        for row in rows if parent is root or rows == parent.parts else ():
            if _list_name(row.text) in names:
                parent.remove(row)


def _has_amount(part: PageRequirement) -> bool:
    choice = part.instruction or words.Instruction()
    return bool((part.is_words and part.hours) or choice.count or choice.credits or choice.sets)


def _list_name(text: str) -> frozenset[str]:
    """Returns the words of a list's title that tell it from other lists."""
    general = r"select|choose|approved|list|of|the|from|below|(?:course|option|credit|hour)s?|\d+|I+"
    return frozenset(re.findall(r"\w+", re.sub(rf"(?i)\(.*\)|\b(?:{general})\b|s\b", "", text).lower()))
