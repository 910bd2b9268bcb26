"""A student under other rules than those that their details were written for."""

from collections.abc import Container, Sequence
from dataclasses import replace

from studyplanner.curriculum.keys import Type, rewritten
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


def renamed_seasons(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """By old name: another spelling or, if as many seasons came as went, those in their order."""
    spellings = {season.casefold(): season for season in new}
    names = {season: spellings[season.casefold()] for season in old if season.casefold() in spellings}
    gone, come = (
        [each for each in old if each not in names],
        [each for each in new if each not in names.values()],
    )
    if len(gone) == len(come):
        names |= zip(gone, come, strict=True)
    return {season: name for season, name in names.items() if season != name}


def in_seasons(student: Student, written_for: Programme, rules: Programme) -> Student:
    """With the seasons as these rules call them. A start in one that is gone moves on to the next."""
    old, new = written_for.seasons, rules.seasons
    if old == new or not (old and new):
        return student
    names = {season: season for season in old if season in new} | renamed_seasons(old, new)
    extra = tuple(names[season] for season in student.extra_seasons if season in names)
    if student.start not in old:
        return replace(student, extra_seasons=extra)
    first = old.index(student.start)
    later = (divmod(at, len(old)) for at in range(first, first + len(old)))
    years, start = next(
        ((y, names[old[at]]) for y, at in later if old[at] in names), (0, new[first % len(new)])
    )
    return replace(student, start=start, year=student.year and student.year + years, extra_seasons=extra)


def fitted(student: Student, rules: Programme) -> Student:
    """The student without all that names a course, an area or an optional season which these rules lack."""
    courses, areas = rules.by_code, {area.name for area in rules.areas()}
    known: dict[Type, Container[str]] = {
        "course": courses,
        "area": areas,
        "leaf": areas,
        "season": rules.optional_seasons,
    }
    return replace(
        rewritten(student, lambda kind, name: name if name in known.get(kind, [name]) else None),
        record=tuple(attempt for attempt in student.record if attempt.course in courses),
        transfer=tuple(
            replace(
                each,
                area=each.area if each.area in areas else None,
                course=each.course if each.course in courses else None,
            )
            for each in student.transfer
        ),
    )
