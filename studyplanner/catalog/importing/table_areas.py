"""Updates stored requirements from a table's areas, and keeps the groups and limits that it cannot state."""

from collections.abc import Collection, Iterator, Sequence

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.formats.traversal import areas_in, listed_codes
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.programme import Programme

_KINDS = {"compulsory", "kind"}
_STRUCTURE = ("name", "all", "courses", "parts", "choose")


def updated_areas(
    stored: list[Data], stated: list[Data], columns: Collection[str], rules: Programme
) -> list[Data]:
    """Merges the table's `stated` areas into the `stored` ones. `rules` are read from the table alone."""
    index, has_kinds = CourseIndex(rules), not _KINDS.isdisjoint(columns)

    def says_the_same(one: Sequence[Data], other: Sequence[Data]) -> bool:
        first, second = _compulsory_by_course(one, index), _compulsory_by_course(other, index)
        return first == second if has_kinds else first.keys() == second.keys()

    if "area" not in columns and not has_kinds:
        listed = listed_codes(stated)
        if rules.catalogue and len(stored) == 1 and stored[0].get("all") and listed != ["*"]:
            # A table without areas or kinds lists the compulsory courses.
            return [stored[0] | {"courses": listed}]
        return stored
    if "area" not in columns and says_the_same(stored, stated):
        return stored
    known = {area["name"].casefold(): area for area in areas_in(stored)}
    for area in list(areas_in(stated)):
        if earlier := known.get(area["name"].casefold()):
            if "parts" in earlier and says_the_same([earlier], [area]):
                for key in _STRUCTURE:
                    area.pop(key, None)
                area.update({key: earlier[key] for key in _STRUCTURE if key in earlier})
            _keep_unstated(area, earlier, columns)
    unplaced = {area["name"]: area for area in stated}
    placed = list(_place_in_stored_groups(stored, unplaced, columns))
    return [*placed, *unplaced.values()]


def _compulsory_by_course(areas: Sequence[Data], index: CourseIndex, needed: bool = True) -> dict[str, bool]:
    """Maps each course that the areas list to whether it is compulsory."""
    members: dict[str, bool] = {}
    for area in areas:
        own = _compulsory_by_course(area.get("parts", ()), index, needed and not area.get("choose"))
        for pattern in area.get("courses", ()):
            own |= dict.fromkeys(index.matching(pattern), needed and bool(area.get("all")))
        members |= {code: compulsory or members.get(code, False) for code, compulsory in own.items()}
    return members


def _keep_unstated(area: Data, earlier: Data, columns: Collection[str]) -> None:
    left_out = {*_STRUCTURE, *area, *(["except"] if "parts" in area else [])}
    area.update({k: v for k, v in earlier.items() if k not in left_out and f"area.{k}" not in columns})
    area["name"] = earlier["name"]
    is_choice = "parts" not in earlier or not earlier.keys().isdisjoint({"min_credits", "min_courses"})
    if _KINDS.isdisjoint(columns) and is_choice and not earlier.get("all"):
        area.pop("all", None)


def _place_in_stored_groups(
    stored: Sequence[Data], unplaced: dict[str, Data], columns: Collection[str]
) -> Iterator[Data]:
    """Moves areas from `unplaced` into their stored groups. Areas that no column can state stay too."""
    for earlier in stored:
        kinds = [key for key in ("free", "shared") if earlier.get(key)] if "courses" in earlier else ["check"]
        if earlier["name"] in unplaced:
            yield unplaced.pop(earlier["name"])
        elif "parts" in earlier:
            if parts := list(_place_in_stored_groups(earlier["parts"], unplaced, columns)):
                yield earlier | {"parts": parts}
        elif any(f"area.{key}" not in columns for key in kinds):
            yield earlier
