"""Lays out bars and columns. Lengths are percentages, so charts fit any width and text keeps its size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from studyplanner.curriculum.describe import course_title
from studyplanner.curriculum.programme import Programme
from studyplanner.history.review.wording import Data


def percent(fraction: float) -> str:
    return f"{100 * min(1, max(0, fraction)):.1f}%"


@dataclass(frozen=True)
class ChartBar:
    label: str
    length: float
    """The bar's length as a share of the full length, from 0 to 1."""
    text: str
    muted: bool = False

    @property
    def width(self) -> str:
        return percent(self.length)


def course_bars(rows: Sequence[Data], rules: Programme, text: Callable[[Data], str]) -> list[ChartBar]:
    """Returns a bar for each course's students, scaled to the course with the most."""
    most = max((row["students"] for row in rows), default=1)
    return [ChartBar(course_title(rules, row["course"]), row["students"] / most, text(row)) for row in rows]


@dataclass(frozen=True)
class ChartColumn:
    bar: ChartBar
    x: str
    middle: str
    width: str
    y: int
    height: int


PLOT_TOP, PLOT_HEIGHT = 20, 140


def columns(bars: list[ChartBar]) -> list[ChartColumn]:
    """Lays the bars out upright, side by side."""
    count, heights = len(bars), [round(PLOT_HEIGHT * bar.length) for bar in bars]
    return [
        ChartColumn(
            bar,
            x=percent((n + 0.14) / count),
            middle=percent((n + 0.5) / count),
            width=percent(0.72 / count),
            y=PLOT_TOP + PLOT_HEIGHT - height,
            height=height,
        )
        for n, (bar, height) in enumerate(zip(bars, heights, strict=True))
    ]
