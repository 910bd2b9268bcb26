"""The credits that a record still lacks, as one figure."""

from collections.abc import Sequence
from decimal import Decimal

from studyplanner.curriculum.audit.requirements import ProgrammeCount
from studyplanner.curriculum.audit.tally import Tally
from studyplanner.curriculum.audit.tree import AreaNode, to_credits


def credits_to_go(counts: Sequence[ProgrammeCount]) -> Decimal:
    """Returns the largest need of any programme. Needs are not added, as a course may count in several."""
    tallies = [count.tally for count in counts]
    courses = tallies[0].tree.course_index.programme.by_code
    compulsory = {code for tally in tallies for node in tally.nodes for code in tally.missing_classes(node)}
    together = sum((courses[code].credits for code in compulsory), Decimal(0))
    return max(together, *(_missing_area_credits(tally, tally.nodes[0]) for tally in tallies))


def _missing_area_credits(tally: Tally, node: AreaNode) -> Decimal:
    """Returns an area's missing credits. Its parts add up, except shared ones, which reuse courses."""
    courses = tally.tree.course_index.programme.by_code
    compulsory = tally.missing_classes(node)
    in_courses = sum((courses[code].credits for code in compulsory), Decimal(0))
    if (further := tally.missing_courses(node) - len(compulsory)) > 0:
        in_courses += further * _smallest_open_course(tally, node)
    parts = {part: _missing_area_credits(tally, part) for part in node.parts if part.index in tally.chosen}
    in_parts = sum((credits for part, credits in parts.items() if part.counts_for), Decimal(0))
    return max(to_credits(tally.missing_credits(node)), in_courses, in_parts, *parts.values())


def _smallest_open_course(tally: Tally, node: AreaNode) -> Decimal:
    index, passed = tally.tree.course_index, tally.tree.record.attempts
    listed = (code for area in node.area.walk() for code in index.listed(area.courses, area.excepted))
    courses = (index.programme.by_code[code] for code in listed)
    sizes = (each.credits for each in courses if each.code not in passed or each.repeat > 1)
    return min(sizes, default=Decimal(0))
