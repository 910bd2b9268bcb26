"""Finds the concentrations or degrees on a page of which a student chooses one."""

import re
from dataclasses import replace
from itertools import takewhile

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.files import heading
from studyplanner.translation import gettext as _

_CONCENTRATION = "Concentration"
_COMMON = re.compile(r"(?i)\b(?:all|common|both|every|general education|core (?:for|of))\b")


def with_tracks(parent: PageRequirement) -> PageRequirement:
    """Nests a requirement's parts under the instruction before them, or its tracks under a new choice."""
    if not parent.sets:
        _nest_under_instruction(parent)
    if parent.choice:
        return parent
    titled = [part for part in parent.parts if part.name and part.parts]
    tracks = [part for part in titled if _is_track(part)]
    is_overview = words.TRACKS.search(parent.name) and not _COMMON.search(parent.name)
    if is_overview and len(tracks) < 2 and not any(words.COMPULSORY.search(part.name) for part in titled):
        tracks = [part for part in titled if not words.FREE.search(part.name)]
    groups = _merge_same_tracks(tracks)
    if len(groups) > 1:
        doubt = _("These were taken for tracks, of which a student chooses one.")
        _replace_with_choice(parent, tracks, groups, _CONCENTRATION, "" if is_overview else doubt)
    elif 1 < len(degrees := list(filter(_is_degree, titled))) == len(set(map(_degree_name, degrees))):
        for track in tracks:
            track.is_optional = track not in degrees
        doubt = _("These were taken for degrees, of which a student chooses one.")
        _replace_with_choice(parent, degrees, degrees, "Degree", doubt)
    return parent


def _is_track(part: PageRequirement) -> bool:
    holds_tracks = any(inner.instruction and inner.sets and inner.name for inner in part.parts)
    is_general = words.TRACKS.search(part.name) or _COMMON.search(part.name)
    is_named = words.TRACK.search(part.name) and _track_name(part)
    return bool(is_named and not (part.sets or holds_tracks or is_general))


def _track_name(part: PageRequirement) -> str:
    """Returns a track's name without general words, so none for `Concentration Core` or its electives."""
    general = r"(?i)\(.*\)|\b(?:required|requirements?|core|electives?|courses?|major|the|for|in|of|area)\b"
    return heading(
        words.TRACK.sub(lambda found: found[0] * (" " in found[0]), re.sub(general, "", part.name))
    )


def _merge_same_tracks(tracks: list[PageRequirement]) -> list[PageRequirement]:
    named: dict[str, list[PageRequirement]] = {}
    for track in tracks:
        named.setdefault(_track_name(track) or track.name, []).append(track)
    return [
        same[0] if len(same) == 1 else PageRequirement(same[0].name, same[0].text, parts=same)
        for same in named.values()
    ]


def _is_degree(part: PageRequirement) -> bool:
    return bool(words.DEGREE.search(part.name)) and not part.is_optional and not _COMMON.search(part.name)


def _degree_name(part: PageRequirement) -> str:
    return heading(re.sub(r"(?i)\b(?:required|requirements?|core|electives?|courses?)\b", "", part.name))


def _replace_with_choice(
    parent: PageRequirement,
    members: list[PageRequirement],
    options: list[PageRequirement],
    name: str,
    doubt: str,
) -> None:
    choice = PageRequirement(
        name,
        "; ".join(option.name for option in options),
        parts=[replace(option, is_optional=False) for option in options],
        choice=words.Instruction(sets=1),
        is_optional=all(member.is_optional for member in members),
        doubt=doubt,
    )
    ids = set(map(id, members))
    parent.parts = [
        choice if p is members[0] else p for p in parent.parts if p is members[0] or id(p) not in ids
    ]


def _nest_under_instruction(parent: PageRequirement) -> None:
    """Moves lists under an instruction such as `Select one of the following tracks` that is beside them."""
    at = 0
    while at < len(parent.parts):
        asking = parent.parts[at]
        while asking.parts and asking.parts[-1].name == "" and not asking.choice and not asking.courses:
            asking = asking.parts[-1]
        is_nested = asking is not parent.parts[at]
        at += 1
        if not (asking.is_words and asking.choice):
            continue
        refers_to_list = asking.choice.refers_to_list or words.is_elective(parent.name)
        titled = list(takewhile(lambda part: part.name and part.parts, parent.parts[at:]))
        tracks = [part for part in parent.parts[at:] if part.parts and _is_track(part)]
        if asking.sets and len(tracks) > 1:
            titled = tracks
        elif not refers_to_list or (asking.sets and len(titled) < 2):
            continue
        elif not asking.sets:
            titled = [] if is_nested else list(takewhile(_is_plain_list, titled))
        asking.parts = _merge_same_tracks(titled) if titled is tracks else titled
        ids = set(map(id, titled))
        parent.parts = [part for part in parent.parts if id(part) not in ids]


def _is_plain_list(part: PageRequirement) -> bool:
    return not any(each.instruction for each in part.walk()) and not words.COMPULSORY.search(part.name)


def link_tracks(root: PageRequirement) -> None:
    """Applies a row such as `Select an option` to the tracks, which may stand far below it."""
    guessed = [part for part in root.walk() if part.doubt and part.name == _CONCENTRATION]
    rows = [(each, part) for each in root.walk() for part in each.parts if part.is_words and part.choice]
    asking = [(parent, part) for parent, part in rows if words.TRACK.search(f"{parent.name} {part.text}")]
    if len(guessed) == len(asking) == 1 and (choice := asking[0][1].choice) and not choice.credits:
        [tracks], [(parent, part)] = guessed, asking
        tracks.text, tracks.doubt = part.text, ""
        tracks.choice = words.Instruction(sets=choice.sets or choice.count or 1)
        tracks.is_optional = tracks.is_optional or part.is_optional or parent.is_optional
        parent.remove(part)
