"""Lays out courses as boxes, in a column for each term, joined by ribbons."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme

BOX_HEIGHT = 64
_SHARED_WIDTH = 1060
"""The width that the columns share, as far as their own limits allow."""
_NARROWEST_COLUMN, _WIDEST_COLUMN, _WIDEST_BOX = 128, 200, 132
_GAP, _ROW, _TOP, _MARGIN = 24, 74, 34, 10
_SORTING_PASSES = 4


@dataclass(frozen=True)
class MapCard:
    """The text and style of one course's box."""

    code: str
    term: int
    note: str
    mark: str = ""
    style: str = ""


@dataclass(frozen=True)
class MapLink:
    source: str
    target: str
    text: str
    thickness: float
    style: str = ""


@dataclass(frozen=True)
class MapBox:
    card: MapCard
    name: str
    title: str
    x: int
    y: int
    width: int
    height: int = BOX_HEIGHT


@dataclass(frozen=True)
class Ribbon:
    link: MapLink
    source: MapBox
    target: MapBox

    @property
    def path(self) -> str:
        x1, y1 = self.source.x + self.source.width, self.source.y + BOX_HEIGHT // 2
        x2, y2 = self.target.x, self.target.y + BOX_HEIGHT // 2
        bend = max(_GAP, (x2 - x1) // 2)
        return f"M{x1} {y1}C{x1 + bend} {y1} {x2 - bend} {y2} {x2} {y2}"


@dataclass(frozen=True)
class CourseMap:
    width: int
    height: int
    terms: list[tuple[int, int]]
    """Each column's term of study and the x of its left edge."""
    boxes: list[MapBox]
    ribbons: list[Ribbon]


def lay_out(cards: Sequence[MapCard], links: Sequence[MapLink], rules: Programme) -> CourseMap | None:
    """Places the cards, earlier ones higher up at first. A link to a course without a card is left out."""
    if not cards:
        return None
    codes = {card.code for card in cards}
    links = [link for link in links if link.source in codes and link.target in codes]
    columns = _cards_by_column(cards, links)
    pitch = min(_WIDEST_COLUMN, max(_NARROWEST_COLUMN, _SHARED_WIDTH // len(columns)))
    width = min(pitch - _GAP, _WIDEST_BOX)
    boxes = {
        card.code: MapBox(
            card,
            name=rules.by_code[card.code].name if card.code in rules.by_code else card.code,
            title=course_title(rules, card.code),
            x=_MARGIN + position * pitch,
            y=_TOP + row * _ROW,
            width=width,
        )
        for position, column in enumerate(columns.values())
        for row, card in enumerate(column)
    }
    return CourseMap(
        width=(len(columns) - 1) * pitch + width + 2 * _MARGIN,
        height=_TOP + max(map(len, columns.values())) * _ROW,
        terms=[(term, _MARGIN + position * pitch) for position, term in enumerate(columns)],
        boxes=list(boxes.values()),
        ribbons=[Ribbon(link, boxes[link.source], boxes[link.target]) for link in links],
    )


def _cards_by_column(cards: Sequence[MapCard], links: Sequence[MapLink]) -> dict[int, list[MapCard]]:
    """Sorts the cards into columns by term, each near its linked cards so that fewer ribbons cross."""
    columns: dict[int, list[MapCard]] = defaultdict(list)
    for card in sorted(cards, key=lambda card: card.term):
        columns[card.term].append(card)
    rows = {card.code: row for column in columns.values() for row, card in enumerate(column)}
    neighbours = defaultdict(list)
    for link in links:
        neighbours[link.source].append(link.target)
        neighbours[link.target].append(link.source)
    for column in list(columns.values()) * _SORTING_PASSES:
        column.sort(key=lambda card: fmean(rows[other] for other in neighbours[card.code] or [card.code]))
        rows.update({card.code: row for row, card in enumerate(column)})
    return columns
