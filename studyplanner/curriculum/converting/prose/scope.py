"""Finds how much of a list words such as "one of", "concurrent enrolment in" and "recommended" apply to.

`at` is the index of the item that has the words. An end is the index of the last item that they apply to.
"""

from studyplanner.curriculum.converting.prose.lists import Ambiguities
from studyplanner.curriculum.converting.prose.syntax import (
    BARE,
    COMMA,
    SEMICOLON,
    SLASH,
    Chain,
    Connector,
    ListItem,
)

_OPENERS = ("COUNT", "EITHER", "CREDITS", "CONCURRENT")


def clause_end(chain: Chain, at: int) -> int:
    links = chain.links
    return next((end for end in range(at, len(links)) if links[end].level >= SEMICOLON), len(links))


def pair_end(chain: Chain, at: int) -> int:
    """Returns the last item that "both" or "all of" applies to: the one after "and", or the list's last."""
    last = clause_end(chain, at)
    for end in range(at, last):
        if chain.items[end + 1].has(*_OPENERS) or _is_new_demand(chain, end):
            return end
        if chain.links[end].operator == "and":
            return end + 1
    return last


def choice_end(chain: Chain, at: int, choices: Ambiguities) -> int:
    """Returns the last item that "one of" or "either" applies to."""
    items, links = chain.items, chain.links
    end = last = clause_end(chain, at)
    if all(link.operator == "and" for link in links[at:last]):
        # The choice may go on over semicolons, as in "one of: A and B; C; or D".
        for link, item in zip(links[last:], items[last + 1 :], strict=True):
            is_other = link.operator == "and" or not item.names_course or item.has(*_OPENERS)
            if link.level >= SEMICOLON and is_other:
                break
            end += 1
        if end > last:
            return end
    end = at
    while end < last and _list_continues(chain, at, end, choices):
        end = pair_end(chain, end + 1) if items[end + 1].has("BOTH") else end + 1
    return end


def without_mistyped_semicolon(chain: Chain, choices: Ambiguities) -> Chain:
    """Reads the semicolon in "any of A, B; C, D, or E" as a mistyped comma."""
    items, links = chain.items, chain.links
    middle = clause_end(chain, 0)
    end = clause_end(chain, middle + 1)
    if not (0 < middle < end - 2 and items[0].has("COUNT", "EITHER") and links[end - 1].operator == "or"):
        return chain
    is_plain = all(item.names_course and not item.has(*_OPENERS) for item in items[1 : end + 1])
    has_operator = any(link.operator for link in links[: end - 1])
    if is_plain and not has_operator and choices.choose("list", likely=True):
        return chain._replace(links=(*links[:middle], Connector(None, COMMA), *links[middle + 1 :]))
    return chain


def _list_continues(chain: Chain, at: int, end: int, choices: Ambiguities) -> bool:
    link, item = chain.links[end], chain.items[end + 1]
    if link.operator == "or":
        return True
    if (item.has(*_OPENERS) and item.names_course) or link.is_including or _is_new_demand(chain, end):
        return False
    earlier = [each for each in chain.links[at:end] if each.level > SLASH]
    later = chain.links[end + 1 : clause_end(chain, end + 1)]
    or_follows = next((each.operator for each in later if each.operator), None) == "or"
    has_or = any(each.operator == "or" for each in earlier)
    if not item.names_course:
        # Words that are not understood may be one more member, if courses follow them.
        if link.operator is not None:
            return False
        is_inside = any(each.names_course for each in chain.items[end + 2 : end + 2 + len(later)])
        is_sure = or_follows and not has_or and not item.has(*_OPENERS)
        return is_sure or (is_inside and choices.choose("list", likely=not has_or))
    if end > at and not earlier and link.operator == "and" and not or_follows:
        # In "one of A / B and C", the slashes have parted the members.
        return choices.choose("list", likely=False)
    if not has_or:
        # The "and" of "one of A, B, and C" only ends the list.
        is_sure = link.operator is None or not earlier or not later or (link.level == BARE and or_follows)
        return is_sure or choices.choose("list", likely=link.level == BARE)
    if link.operator is None:
        return choices.choose("list", likely=earlier[0].operator is None and or_follows)
    # In "either A, or B and C", the comma sets the options apart.
    dividers = {each for each in earlier if each.operator == "or" or each.level == COMMA}
    return link.level == BARE and choices.choose("binding", likely=dividers <= {Connector("or", COMMA)})


def _is_new_demand(chain: Chain, end: int) -> bool:
    """Whether the list is followed by such words as "and must have passed"."""
    item = chain.items[end + 1]
    opening = item.phrases[: item.course_place + bool(item.phrases[0].inner)]
    return chain.links[end].operator == "and" and any("required" in each.kinds for each in opening)


def concurrency_end(chain: Chain, at: int, choices: Ambiguities) -> int:
    """Returns the last item that "concurrent" applies to. It stops before an item with its own timing."""
    last = clause_end(chain, at)
    if "colon" in chain.items[at].kinds:
        # A list below the words has a line for each course.
        while last < len(chain.links) and chain.links[last] == Connector(None, SEMICOLON):
            if chain.items[last + 1].course_place:
                break
            last = clause_end(chain, last + 1)
    for end in range(at, last):
        link, item = chain.links[end], chain.items[end + 1]
        has_timing = item.kinds & {"completed", "concurrent", "enrolled", "corequisite", "prerequisite"}
        if has_timing or link.is_including or (not item.names_course and link.operator != "or"):
            return end
        is_graded = link.operator != "or" and item.has("GRADE") and not chain.items[at].has("GRADE")
        is_listed = end > at and chain.links[end - 1] == Connector(None, COMMA)
        is_apart = is_graded or (link == Connector("and", COMMA) and not is_listed)
        if is_apart and not choices.choose("concurrent", likely=False):
            return end
    return last


def without_recommendations(chain: Chain, choices: Ambiguities, *, is_remark: bool) -> Chain:
    """Removes the recommended items. In a later sentence (`is_remark`), they may span semicolons."""
    items, links = list(chain.items), list(chain.links)
    while (at := next((at for at, item in enumerate(items) if item.has("RECOMMENDED")), None)) is not None:
        phrases = items[at].phrases
        place = [phrase.name for phrase in phrases].index("RECOMMENDED")
        before, after = ListItem(phrases[:place]), ListItem(phrases[place + 1 :])
        # An item may mix both, as in "A required but B recommended" and "A with a B recommended".
        is_graded = bool(before.phrases) and before.phrases[-1].name == "GRADE"
        is_mixed = before.names_course and (after.names_course or "required" in before.kinds or is_graded)
        if is_mixed and choices.choose("recommended", likely=True):
            items[at] = ListItem(before.phrases[: before.course_place + 1])
            continue
        current = Chain(tuple(items), tuple(links))
        # The word applies to what follows in "A; recommended, B", but not in "A is helpful, but ...".
        leads = at < clause_end(current, at) and (not at or links[at - 1].operator != "or")
        if not before.names_course and (after.names_course or (leads and not before.has("WORD"))):
            first, last = at, _last_recommended(current, at, choices)
        else:
            first, last = _first_recommended(current, at, choices, is_remark=is_remark), at
        del items[first : last + 1]
        del links[max(0, first - 1) : last + (first == 0)]
    return chain._replace(items=tuple(items), links=tuple(links))


def _last_recommended(chain: Chain, at: int, choices: Ambiguities) -> int:
    """Returns the last item that "ideally B and C" recommends. In "A and ideally B, and C", it may be B."""
    for end in range(at, last := clause_end(chain, at)):
        if "required" in chain.items[end + 1].kinds:
            return end
        is_looser = at and chain.links[at - 1].level < chain.links[end].level
        if is_looser and choices.choose("recommended", likely=chain.links[end].operator == "and"):
            return end
    return last


def _first_recommended(chain: Chain, at: int, choices: Ambiguities, *, is_remark: bool) -> int:
    """Returns the first item that words such as "A, B and C are recommended" apply to."""
    items, links = chain.items, chain.links
    first = at
    while first and "required" not in items[first - 1].kinds:
        is_new_clause = links[first - 1].level >= SEMICOLON
        if is_new_clause and not (is_remark and choices.choose("recommended", likely=True)):
            break
        first -= 1
    commas = [each for each in range(first, at) if links[each].level == COMMA]
    if is_remark or first == at:
        return first
    if at - 1 in commas and links[at - 1].operator is None:
        is_apart = any(links[each].operator or not items[each].names_course for each in range(first, at))
        return at if choices.choose("recommended", likely=is_apart or len(commas) == 1) else first
    if len(commas) == 1 and (operator := links[commas[0]].operator) != "or":
        return commas[0] + 1 if choices.choose("recommended", likely=operator == "and") else first
    is_apart = links[at - 1].operator == "and" and not items[at].names_course
    return at if is_apart and choices.choose("recommended", likely=False) else first
