"""Recognises a renamed area. Admins rename areas, and the converter names a choice after its courses."""

from collections.abc import Collection, Mapping

from studyplanner.curriculum.formats.traversal import areas_in, listed_codes
from studyplanner.curriculum.formats.values import Data


def areas_by_name(data: Data) -> dict[str, Data]:
    return {area["name"]: area for area in areas_in(data.get("requirements", ()))}


def renamed_areas(
    old: Mapping[str, Data], new: Mapping[str, Data], taken: Collection[str] = ()
) -> dict[str, Data]:
    """Maps each `old` name that is gone to the `new` area that it became. Names in `taken` are skipped."""
    added = {name: area for name, area in new.items() if name not in old and name not in taken}
    lost = [name for name in old if name not in new]
    pairs = [(_area_similarity(old[name], added[other]), name, other) for name in lost for other in added]
    found: dict[str, Data] = {}
    for likeness, name, other in sorted(pairs, key=lambda pair: -pair[0]):
        if likeness > 0.5 and name not in found and other in added:
            found[name] = added.pop(other)
    return found


def _area_similarity(one: Data, other: Data) -> float:
    """Returns the share of courses that two areas have in common. Areas without any compare their text."""
    if bool(one.get("parts")) != bool(other.get("parts")):
        return 0
    first, second = set(listed_codes([one])), set(listed_codes([other]))
    if first or second:
        return len(first & second) / len(first | second)
    return any(one.get(key) and one.get(key) == other.get(key) for key in ("source", "check"))
