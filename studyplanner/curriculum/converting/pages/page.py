"""Reads one saved page into its courses, requirements and plan of study."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from studyplanner.curriculum.converting.pages import words
from studyplanner.curriculum.converting.pages.blocks import course_blocks, read_block
from studyplanner.curriculum.converting.pages.codes import plain
from studyplanner.curriculum.converting.pages.grid import PlanGrid, read_grids
from studyplanner.curriculum.converting.pages.markup import PageBlock, read_blocks, text_of
from studyplanner.curriculum.converting.pages.outline import PageOutline
from studyplanner.curriculum.converting.pages.requirement import PageRequirement
from studyplanner.curriculum.converting.pages.sizes import listed_courses
from studyplanner.curriculum.converting.pages.statements import StatedAmount, Statements, read_statements
from studyplanner.curriculum.converting.result import PublishedCourse
from studyplanner.curriculum.formats.course_table import slug
from studyplanner.diagnostics import Diagnostic, in_line
from studyplanner.files import check_size, quoted, refusal
from studyplanner.files.pages.reading import web_page_text
from studyplanner.files.pages.web_page import parse_web_page
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_PAGE_BYTES = 20 * 2**20
MAX_ROWS = 3000
MAX_CHARACTERS = 500_000
"""The most characters of text outside a page's course blocks."""
MAX_BLOCKS = 5000
"""The most course blocks on a page, and also the most headings, paragraphs and tables."""


@dataclass(frozen=True)
class Page:
    name: str
    courses: Sequence[PublishedCourse] = ()
    """The courses that the page describes in course blocks."""
    listed: Sequence[PublishedCourse] = ()
    """The courses that the page's rows name. A description of the same code in any file takes priority."""
    slug: str = ""
    """The stem of the programme's file name, such as `physics-bs`. Empty without requirements."""
    diagnostics: Sequence[Diagnostic] = ()
    title: str = ""
    requirement: PageRequirement = field(default_factory=PageRequirement)
    statements: Statements = field(default_factory=Statements)
    grid: PlanGrid = field(default_factory=PlanGrid)
    estimated: frozenset[str] = frozenset()
    """The codes in `listed` whose credits the page does not state."""


def is_page(name: str, content: bytes) -> bool:
    return web_page_text(content, name) is not None


def read_page(name: str, content: bytes) -> Page:
    """Raises `InputError` for a page that is past a limit, or has neither courses nor requirements."""
    check_size(content, name, MAX_PAGE_BYTES)
    root = parse_web_page(web_page_text(content, name) or "", name)
    described, blocks = course_blocks(root), read_blocks(root)
    _check_limits(name, described, blocks)
    courses, diagnostics = _read_described_courses(described, name)
    title, grids = _page_title(root, blocks, name), read_grids(blocks)
    outline = PageOutline(blocks, grids, title)
    if not outline.root.codes():
        if not courses:
            cause = _("has no course blocks, course lists or plan of study as CourseLeaf publishes them")
            raise refusal(name, cause)
        return Page(name, courses, diagnostics=diagnostics)
    if outline.is_minor and not words.MINOR.search(title):
        title = f"{title} Minor"
    for tab in outline.left_out:
        cause = _("the tab %s seems to be about something else, and was left out") % quoted(tab)
        diagnostics.append(Diagnostic(name, cause, "warning"))
    sums = outline.totals()
    if grids and (total := grids[0].total):
        sums.append(StatedAmount(total.least, f"Total credits {total.least}"))
    grid = min(grids, key=lambda each: len(each.terms) - len(each.regular()), default=PlanGrid())
    listed, estimated = listed_courses([outline.root, grid.requirement()], name)
    statements = read_statements(blocks, outline.tabs, sums, outline.is_minor)
    stem = slug(title.replace(".", ""))
    return Page(name, courses, listed, stem, diagnostics, title, outline.root, statements, grid, estimated)


def _check_limits(name: str, described: Sequence[Any], blocks: Sequence[PageBlock]) -> None:
    if max(len(described), len(blocks)) > MAX_BLOCKS:
        raise refusal(name, _("has more than the limit of %s courses or paragraphs") % figure(MAX_BLOCKS))
    if sum(len(block.table.findall(".//tr")) for block in blocks if block.table is not None) > MAX_ROWS:
        raise refusal(name, _("has more than the limit of %s rows") % figure(MAX_ROWS))
    texts = (b.text if b.table is None else "".join(b.table.text_content().split()) for b in blocks)
    if sum(map(len, texts)) > MAX_CHARACTERS:
        raise refusal(name, _("has more than the limit of %s characters") % figure(MAX_CHARACTERS))


def _read_described_courses(
    blocks: Sequence[Any], name: str
) -> tuple[list[PublishedCourse], list[Diagnostic]]:
    courses, diagnostics = [], []
    for block in blocks:
        place = f"{name}, {in_line(block.sourceline or 1)}"
        if course := read_block(block, place):
            courses.append(course)
        else:
            cause = _("this course block starts with no code, and was left out")
            diagnostics.append(Diagnostic(place, cause, "warning"))
    return courses, diagnostics


def _page_title(root: Any, blocks: Sequence[PageBlock], name: str) -> str:
    """Returns the page's title. The first top heading is tried late, since it may be the site's name."""
    tops = list(root.iter("h1"))
    marked = [h for h in tops if re.search(r"page-?(?:title|header)", f"{h.get('class')} {h.get('id')}")]
    in_head = [each for each in root.findall("head/title") if " < " in (each.text or "")]
    headings = [block.text for block in blocks[:3] if block.level]
    titles = [
        *(plain(text_of(each)) for each in marked),
        *(plain(text_of(each)).partition(" < ")[0] for each in in_head),
        *(plain(text_of(each)) for each in reversed(tops)),
        *(text for text in headings if words.DEGREE.search(text) or words.MINOR.search(text)),
        plain(PurePath(name).stem),
    ]
    title = next(filter(None, titles), "Programme")[:200]
    return re.sub(rf"(?i)[ (–—-]+[\d–-]+ {words.UNIT}\)?$", "", title) or title
