"""When each course is usually taken, from the best source that knows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from threading import RLock
from typing import Literal

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.guidance.depths import DEEPEST
from studyplanner.curriculum.guidance.kinship import Kinship
from studyplanner.curriculum.guidance.names import Cue, cues
from studyplanner.curriculum.guidance.numbering import Level
from studyplanner.curriculum.guidance.survey import Survey
from studyplanner.curriculum.requisites import simple_rules
from studyplanner.curriculum.rules import Concurrent, Passed
from studyplanner.curriculum.usage import Usage

Source = Literal["official", "log", "level", "numbering", "name", "prerequisites", "none"]

FIRMNESS: Mapping[Source, int] = {
    "official": 64,
    "log": 32,
    "level": 16,
    "numbering": 16,
    "name": 8,
    "prerequisites": 8,
    "none": 1,
}
LOOSE = 2
"""The firmness of a course that fills a gap, such as an introduction to another subject."""
CORE = 12
"""The least firmness of a course that everybody takes: a vague guess is still better than either end.
Half of it where nothing is known, so that such courses give way to a chain of prerequisites."""
GATEWAY = 10
"""A course that so many others build on is a foundation."""
_LATE = Cue.ADVANCED | Cue.PROJECT | Cue.PLACEMENT | Cue.HONOURS


@dataclass(frozen=True)
class Expected:
    """In terms of study, which may be fractions."""

    source: Source
    term: float
    firmness: int
    earliest: float = 1
    """Half a year before this, the course is out of place."""
    latest: float | None = None
    """Half a year after this, a foundation is."""
    is_capstone: bool = False


class Timing:
    def __init__(
        self,
        survey: Survey,
        usage: Mapping[str, Usage],
        defaults: Sequence[Default],
        kinship: Kinship,
        length: int,
    ) -> None:
        self._survey, self._usage, self.length = survey, usage, length
        self._courses, self._year = survey.programme.by_code, min(survey.per_year, length)
        self._advised: dict[str, list[str]] = defaultdict(list)
        for default in defaults:
            if default.register == "passed" and default.delta > 0 and default.rho and default.other:
                self._advised[default.course].append(default.other)
        self._kinship = kinship
        self._known: dict[str, Expected] = {}
        self._heights: dict[str, int] = {}
        self._lock = RLock()
        """Threads share a request's guide, and must not see the provisional entries that cut cycles."""

    def of(self, code: str, steps: int = 0) -> Expected:
        """A guess is moved to lie after what the course builds on, and not long after."""
        with self._lock:
            if code not in self._known:
                own = self._known[code] = self._alone(code)
                if own.source not in ("official", "log") and not own.is_capstone and steps < DEEPEST:
                    ready = [self.of(other, steps + 1).term + gap for other, gap in self._before(code)]
                    self._known[code] = self._fitted(code, own, max(ready, default=None))
            return self._known[code]

    def _fitted(self, code: str, own: Expected, ready: float | None) -> Expected:
        term = own.term
        if ready is not None:
            pull = 0.6 if own.source in ("prerequisites", "none") else 0.25
            term = max(ready, term - pull * (term - ready))
        last = self.length - self.height(code) - self._courses[code].duration + 1
        least = CORE // 2 if own.source == "none" else CORE
        firmness = max(own.firmness, least * (code in self._survey.core))
        return replace(own, term=max(min(term, last), 0.5), firmness=firmness)

    def _alone(self, code: str) -> Expected:
        course, usage, cue = self._courses[code], self._usage.get(code), self._survey.cues(code)
        is_core, level = code in self._survey.core, self._survey.level(code)
        known = course.usual_term or (usage and usage.term)
        last = self.length - course.duration + 1
        if known:
            source: Source = "official" if course.usual_term else "log"
            term = min(known, max(last, course.usual_term or 0))
            firmness = FIRMNESS[source] if is_core or source == "official" else FIRMNESS[source] // 4
            is_last = Cue.CAPSTONE in cue and not self.height(code) and term >= last - (source == "log")
            earliest = term if is_core or source == "official" else term - self._year
            return Expected(
                source, last if is_last else term, firmness, earliest, term if is_core else None, is_last
            )
        is_early = course.level is not None and level is not None and level.last < self._levels - 0.5
        if cue & (Cue.CAPSTONE | Cue.PREPARATORY) and not is_early:
            term = last - max(self.height(code), Cue.PREPARATORY in cue)
            return Expected("name", term, FIRMNESS["log"], term, term - self._year / 2, is_capstone=True)
        return self._by_level(code, level) if level else self._guessed(code)

    def _by_level(self, code: str, level: Level) -> Expected:
        survey, span = self._survey, self.length / self._levels
        source: Source = "numbering" if self._courses[code].level is None else "level"
        first = min(level.first - 1, self._levels - 1) * span + 1
        last = max(first, min(level.last * span, self.length))
        share = (
            0.35 + 0.3 * level.within + 0.3 * (level.first > self._levels) - 0.12 * min(self.height(code), 3)
        )
        term = first - 0.5 + (last - first + 1) * share
        is_linked = self.height(code) or self._before(code)
        if level.first <= 2 and not survey.is_own(code) and not is_linked and not self._is_gateway(code):
            latest = last + self._year if code in survey.core else None
            return Expected(
                source, term + 0.5 * self._year, FIRMNESS["name"] if latest else LOOSE, first, latest
            )
        is_foundation = level.first == 1 and (
            code in survey.core or (code in survey.named and survey.is_own(code))
        )
        return Expected(
            source, term, FIRMNESS[source], first, last - self._year / 2 if is_foundation else None
        )

    def _guessed(self, code: str) -> Expected:
        survey, cue = self._survey, self._survey.cues(code) or self._area_cues.get(code, Cue.NONE)
        depth, height, rank = self._depth(code), self.height(code), survey.rank(code)
        if Cue.FINAL_YEAR in cue:
            first = self.length - self._year + 1
            return Expected("name", self.length - 0.5 - height, FIRMNESS["level"], first - height)
        turn = self._kinship.turn(code)
        if self._kinship.is_placeholder(code):
            low, high = (0.55, 1) if cue & _LATE else (0.35, 1) if Cue.GENERAL not in cue else (0.1, 0.9)
            return Expected("name", self._at(low + (high - low) * (turn or 0.5)), LOOSE * 2)
        is_basic = (Cue.FOUNDATION in cue and not cue & _LATE) or self._is_gateway(code)
        if is_basic and code in survey.core and depth <= 1:
            source: Source = "name" if Cue.FOUNDATION in cue else "prerequisites"
            term = max(depth + 1, 1 + 2 * (rank or 0))
            return Expected(source, term, FIRMNESS["level"], latest=max(self._year, term) - self._year / 2)
        if cue & _LATE:
            return Expected("name", self._at(0.75), FIRMNESS["name"], earliest=self._at(0.55))
        share = (depth + 0.5) / (depth + height + 1.5) if depth or height else 0.55
        if code not in survey.core and not height:
            share = max(share, 0.6)
        if is_basic:
            return Expected(
                "name",
                self._at(min(share, 0.15 + 0.12 * depth)),
                FIRMNESS["name"] if survey.is_own(code) else LOOSE,
            )
        if rank is not None and survey.is_own(code):
            share = (share + 0.15 + 0.8 * rank) / 2
            return Expected(
                "prerequisites" if depth or height else "numbering",
                self._at(share),
                FIRMNESS["name"],
                self._at(share - 0.25),
            )
        if depth or height:
            return Expected("prerequisites", self._at(share), FIRMNESS["prerequisites"])
        return Expected(
            "none", self._at(0.45 if code in survey.core else 0.6), FIRMNESS["none"] * (code in survey.named)
        )

    def _at(self, share: float) -> float:
        return 0.5 + share * self.length

    def _is_gateway(self, code: str) -> bool:
        return self._survey.dependants[self._survey.index.leader(code)] >= GATEWAY

    @cached_property
    def _levels(self) -> float:
        """How many levels the degree spans. One level more than it has years is a late part of the last."""
        levels = (level.last for code in self._survey.core if (level := self._survey.level(code)))
        top, years = max(levels, default=0), self.length / self._survey.per_year
        if self._survey.length is None or years < 2:
            return max(top, years, 1)
        return years if top <= years + 1 else min(top, years + 1)

    @cached_property
    def _area_cues(self) -> dict[str, Cue]:
        """An area called "Foundations" says as much of each course in it."""
        late = Cue.ADVANCED | Cue.PROJECT | Cue.CAPSTONE
        by_size = sorted(self._survey.narrow, key=lambda each: -len(each.codes))
        return {
            code: Cue.ADVANCED if cue & late else Cue.FOUNDATION
            for each in by_size
            if (cue := cues(each.area.name)) & (late | Cue.FOUNDATION)
            for code in each.codes
        }

    def _before(self, code: str) -> list[tuple[str, int]]:
        """The degree's courses that it builds on, each with the terms that must lie between their starts."""
        survey, course = self._survey, self._courses[code]
        rules = [rule for rule in simple_rules(course.requires) if isinstance(rule, Passed | Concurrent)]
        links = [(rule.course, isinstance(rule, Passed)) for rule in rules if rule.course in survey.core]
        links += [(other, False) for other in course.together]
        links += [(other, True) for other in (*self._advised.get(code, ()), *self._kinship.earlier(code))]
        return [(other, self._courses[other].duration * is_after) for other, is_after in links]

    def _depth(self, code: str) -> float:
        advised = (self._soft_depths.get(other, 0) + gap for other, gap in self._before(code))
        return max(self._survey.depth(code), max(advised, default=0))

    @cached_property
    def _soft_depths(self) -> dict[str, int]:
        depths = dict.fromkeys(self._after, 0)
        for _ in range(self.length):
            for code, later in self._after.items():
                for other, gap in later:
                    depths[other] = min(self.length, max(depths.get(other, 0), depths[code] + gap))
        return depths

    @cached_property
    def _after(self) -> dict[str, list[tuple[str, int]]]:
        after = defaultdict(list)
        for code in sorted(self._survey.named | self._advised.keys()):
            for other, gap in self._before(code):
                after[other].append((code, gap))
        return dict(after)

    def height(self, code: str, steps: int = 0) -> int:
        """How many terms must follow its start for what builds on it. Electives add one at most."""
        with self._lock:
            if code not in self._heights:
                self._heights[code] = 0
                if steps < DEEPEST:
                    self._heights[code] = min(self.length - 1, max(self._chains(code, steps), default=0))
            return self._heights[code]

    def _chains(self, code: str, steps: int) -> Iterator[int]:
        core = self._survey.core
        for other, gap in self._after.get(code, ()):
            goes_on = other in core or code not in core
            yield gap + (self.height(other, steps + 1) if goes_on else 0)
