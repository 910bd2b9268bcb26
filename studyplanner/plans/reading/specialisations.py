"""Finds the specialisations that the student's record has not decided yet."""

from collections.abc import Sequence

from studyplanner.curriculum.audit.report import Audit, Progress
from studyplanner.curriculum.guidance import facts_of
from studyplanner.curriculum.programme import Programme


def open_specialisations(names: Sequence[str], programme: Programme, audit: Audit) -> tuple[str, ...]:
    """Drops each choice that the record fills, or has mostly filled with courses that only one part takes."""
    areas, index = {area.name: area for area in programme.areas()}, facts_of(programme).index
    planned = {code for term in audit.terms for code in term.courses}

    def is_settled(choice: Progress) -> bool:
        others = [a for part in choice.parts if not part.chosen for a in areas[part.name].walk()]
        taken = [code for code in choice.courses if code not in planned]
        lost = [code for code in taken if not any(index.lists(a.courses, code, a.excepted) for a in others)]
        is_filled = choice.met and bool(taken) and planned.isdisjoint(choice.courses)
        return is_filled or 2 * len(lost) > max(len(choice.courses), choice.needed_courses)

    progress = {area.name: area for top in audit.progress for area in top.walk()}
    return tuple(name for name in names if not (name in progress and is_settled(progress[name])))
