"""Names areas for sentences, without the serial numbers and fillers that only keep names apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from mining.logs import languages
from mining.logs.text import squeezed
from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.describe import join_words, with_full_stop
from studyplanner.curriculum.guidance import facts_of
from studyplanner.curriculum.programme import Area, Programme

FEW_OPTIONS = 3
_REPEAT = re.compile(r" \(\d{1,2}\)$")
_ENDING = re.compile(r"(.+)(?:[ .]\d{1,2}|[,:] ([^,:]+))")
_NUMBERED = re.compile(r"(\w+) (?:\d{1,2}|[a-z])", re.IGNORECASE)


def area_names(programme: Programme) -> dict[str, str]:
    """Maps areas' names to those shown. "Core 2" goes by its parent, or in a choice by its courses."""
    index = CourseIndex(programme)
    return {
        area.name: prefix_with_programme(programme, member, name)
        for member in programme.members
        for top in member.requirements
        for area, name in _name_area_tree(index, member, top, own_name(member, top), [])
    }


def distinct_names(programme: Programme) -> dict[str, str]:
    """Returns `area_names` for a list of areas, adding their courses where several would read alike."""
    names, index = area_names(programme), CourseIndex(programme)
    uses = Counter(names.values())
    longer = {
        area.name: f"{names[area.name]}: {courses}"
        for area in programme.areas()
        if uses[names[area.name]] > 1 and not area.parts and (courses := _name_by_courses(index, area))
    }
    uses = Counter((names := names | longer).values())
    return {own: name if uses[name] == 1 else own for own, name in names.items()}


def assumption_text(programme: Programme, text: str) -> str:
    """Puts an area's shown name in an assumption. The audit keeps the file's, as stored ticks need it."""
    for area in programme.areas():
        if area.check and area.name in text and with_full_stop(area.check) in text:
            name = area_names(programme)[area.name]
            text = text if area.check in name else text.replace(f"{area.name}:", f"{name}:", 1)
    return text


def explaining_areas(
    programme: Programme, counted: Mapping[str, Sequence[str]], planned: Iterable[str]
) -> dict[str, list[Area]]:
    """Returns, by course, the areas that best explain why it is in the plan, the narrowest first."""
    areas = [area for area in programme.areas() if not area.parts]
    homes: dict[str, list[Area]] = defaultdict(list)
    for area in areas:
        for code in dict.fromkeys(counted.get(area.name, ())):
            homes[code].append(area)
    # A shared area counts only what another area counts, but can still be why a course is planned.
    index = facts_of(programme).index
    for code in (code for code in planned if code not in homes):
        homes[code] = [a for a in areas if a.shared and index.lists(a.courses, code, a.excepted)]
    unshared = [a for top in programme.requirements for a in top.walk() if not (a.parts or a.shared)]

    def rank(area: Area) -> int:
        if area.shared:
            asks = area.min_credits or area.min_courses or area.all
            return 1 if asks and "*" not in area.courses else 3
        # Where all courses count in a single area, the shared areas tell the courses apart better.
        return 2 if area.free or unshared == [area] else 0

    return {
        code: sorted(
            (area for area in own if rank(area) == min(map(rank, own))),
            key=lambda area: len(counted.get(area.name, ())),
        )
        for code, own in homes.items()
        if own
    }


def own_name(member: Programme, area: Area) -> str:
    """Returns an area's name without its programme's code, or a "(2)" that tells repeats apart."""
    return _REPEAT.sub("", area.name.removeprefix(f"{member.code}: "))


def prefix_with_programme(programme: Programme, member: Programme, name: str) -> str:
    return name if member is programme else f"{member.name}: {name}"


def is_uninformative_name(name: str, above: Sequence[str]) -> bool:
    """Whether a name adds nothing to the names above it, like "Core 2" under "Core", or "Option B"."""
    while name.casefold() not in map(str.casefold, above):
        if (numbered := _NUMBERED.fullmatch(name)) and is_word(numbered[1], "serial"):
            break
        ending = _ENDING.fullmatch(name)
        if not ending or (ending[2] and not is_word(ending[2], "filler")):
            return False
        name = ending[1]
    return True


def is_word(text: str, key: str) -> bool:
    return squeezed(text) in languages.words("areas")[key]


def _name_area_tree(
    index: CourseIndex, member: Programme, area: Area, name: str, above: list[str]
) -> Iterator[tuple[Area, str]]:
    yield area, name
    above = [*above, own_name(member, area)]
    names = []
    for part in area.parts:
        own = own_name(member, part)
        if not area.choose:
            own = name if is_uninformative_name(own, above) else own
        elif is_uninformative_name(own, above) and not is_uninformative_name(
            own, ()
        ):  # A name such as "Option B" is kept.
            own = _name_by_courses(index, part) or own
        names.append(own)
    if area.choose and len(set(names)) < len(names):
        names = [part.name.removeprefix(f"{member.code}: ") for part in area.parts]
    for part, own in zip(area.parts, names, strict=True):
        yield from _name_area_tree(index, member, part, own, above)


def _name_by_courses(index: CourseIndex, area: Area) -> str:
    """Names an area by its courses if it (or each part) asks for all or any one. Otherwise empty."""
    if area.parts:
        parts = [_name_by_courses(index, part) or part.check for part in area.parts]
        return "; ".join(parts) if all(parts) and not area.choose else ""
    if not (area.all or (area.min_courses == 1 and not area.min_credits)):
        return ""
    leaders = dict.fromkeys(map(index.leader, index.listed(area.courses, area.excepted)))
    courses = [index.programme.by_code[code] for code in leaders]
    names = [course.short_name if len(courses) > 1 else course.title for course in courses]
    return join_words(names, "and" if area.all else "or", limit=FEW_OPTIONS)
