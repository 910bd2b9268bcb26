"""Turns a part of the prerequisite graph into the boxes and lines that the SVG template draws."""

import textwrap
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from django.utils.text import Truncator

from studyplanner.catalog.browsing.graph import selection
from studyplanner.catalog.browsing.graph.layout import BOX_HEIGHT, BOX_WIDTH, lay_out
from studyplanner.catalog.browsing.outline import ListedRequirement, PrerequisiteLink, ProgrammeOutline
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import conjuncts
from studyplanner.curriculum.rules import CreditsPassed

LINE_LENGTH = 23


@dataclass(frozen=True)
class CourseBox:
    course: Course
    x: int
    y: int
    home: ListedRequirement | None
    label: str
    lines: list[str]

    @property
    def hue(self) -> int:
        return self.home.hue if self.home else 0

    @property
    def threshold(self) -> Decimal:
        """The credits needed before the course. No line shows them, so a thesis would look unrestricted."""
        needs = conjuncts(self.course.requires)
        return max((rule.credits for rule in needs if isinstance(rule, CreditsPassed)), default=Decimal(0))


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    boxes: list[CourseBox]
    lines: list[tuple[PrerequisiteLink, str]]
    legend: list[ListedRequirement]
    left_out: int
    box_width: int = BOX_WIDTH
    box_height: int = BOX_HEIGHT


@lru_cache(maxsize=32)
def drawing_of(outline: ProgrammeOutline, area: str | None) -> Drawing | None:
    shown = selection.requirement_subgraph(outline, outline.by_name[area]) if area else None
    return draw(outline, shown or selection.whole_programme(outline))


@lru_cache(maxsize=32)
def drawing_around(outline: ProgrammeOutline, code: str) -> Drawing | None:
    return draw(outline, selection.around_course(outline, code))


def draw(outline: ProgrammeOutline, shown: selection.Subgraph) -> Drawing | None:
    """Lays the selected courses out, or returns None if there is no link to draw."""
    if not shown.links:
        return None
    layout = lay_out(shown.codes, ((link.source, link.target) for link in shown.links))
    # The boxes are sorted column by column, which is the order in which the Tab key visits them.
    placed = sorted(layout.corners.items(), key=lambda item: item[1])
    boxes = [_course_box(outline, code, x, y) for code, (x, y) in placed]
    homes = {home.area.name for code in shown.codes if (home := outline.home(code))}
    return Drawing(
        width=layout.width,
        height=layout.height,
        boxes=boxes,
        lines=[(link, layout.paths[link.source, link.target]) for link in shown.links],
        legend=[top for top in outline.requirements if any(each.area.name in homes for each in top.walk())],
        left_out=shown.left_out,
    )


def _course_box(outline: ProgrammeOutline, code: str, x: int, y: int) -> CourseBox:
    course, home = outline.rules.by_code[code], outline.home(code)
    label = Truncator(course.short_name).chars(LINE_LENGTH, "…")
    lines = textwrap.wrap(course.name, LINE_LENGTH, max_lines=2, placeholder="…")
    return CourseBox(course, x, y, home, label, lines)
