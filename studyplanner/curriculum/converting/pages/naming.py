"""Words the name of an area, the text of its check, and its source.

They become part of the regulations, and so are in English.
"""

import re
from collections.abc import Sequence

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.requirement import PageRequirement

_MAX_OPTIONS_IN_NAME = 4
_LEAD = re.compile(r"(.{4,60}?)(?:[,:.(]| [–-]) ?(.*)")
_BRACKET = re.compile(
    rf"(?i) ?\((?:select|choose|[\d –-]+ {words.UNIT})[^()]*\)|[ :—–-]+[\d–-]+ {words.UNIT}\.?$"
)


def title_of(part: PageRequirement) -> str:
    """Returns the page's own title for a requirement, without instruction or credits. It may be empty."""
    lead = _LEAD.match(part.name or part.text) if part.instruction else None
    if lead and words.starts_with_verb(lead[2]):
        title = lead[1].strip()
        if not (words.read_instruction(title) or words.is_demand(title)):
            return title
    is_instruction = part.choice and part.parts and words.starts_with_verb(part.name)
    return "" if is_instruction else _BRACKET.sub("", part.name).strip(" :.")


def name_of(part: PageRequirement) -> str:
    if title := title_of(part):
        return title
    if part.courses:
        return " and ".join(course.code for course in part.courses)
    if not part.codes():
        return words.sentences(part.text)[0].removeprefix("or ").strip(" :.")
    names = [name_of(option) for option in part.parts[:_MAX_OPTIONS_IN_NAME]]
    names += ["…"] if part.parts[_MAX_OPTIONS_IN_NAME:] else []
    choice = part.choice
    if not choice or choice.each or not part.parts[1:]:
        return (" and " if part.is_whole else ", ").join(names)
    if choice.credits or not (choice.count or choice.sets):
        return f"Electives from {', '.join(names)}"
    if max(choice.count, choice.sets) > 1:
        return f"{choice.count or choice.sets} of {', '.join(names)}"
    return (", or " if any(" and " in name for name in names) else " or ").join(names)


def requirement_wording(part: PageRequirement, options: Sequence[PageRequirement] = ()) -> str:
    """Returns a requirement's published words, with its credits and the words of the given options."""
    text = part.text or part.name or ", ".join(part.codes())
    if part.hours and not (part.choice and part.choice.credits) and not words.stated_hours(text):
        least, most = part.hours
        amount = f"{least}" if least == most else f"{least}-{most}"
        text = f"{text.rstrip(':.')} ({amount} credit{'s' * (amount != '1')})"
    return join_lead_and_rest(text, "; ".join(each.text for each in options if each.text not in part.text))


def source_of(part: PageRequirement) -> str:
    if part.courses or part.is_alternatives:
        return join_lead_and_rest(part.text or name_of(part), " ".join(part.footnotes))
    is_list = part.choice and not part.choice.sets
    options = [each for each in part.walk() if is_list and each is not part and not each.is_alternatives]
    return join_lead_and_rest(requirement_wording(part, options), " ".join(part.footnotes))


def join_lead_and_rest(lead: str, rest: str) -> str:
    return f"{lead}{' ' if lead[-1] in ':.' else ': '}{rest}" if lead and rest else lead or rest
