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
# Where guesses put a course, as shares of the degree's length.
EARLY, UNPLACED_CORE, MIDWAY, ELECTIVE, LATE = 0.15, 0.45, 0.55, 0.6, 0.75
GENERAL_STRETCH, ELECTIVE_STRETCH = (0.1, 0.9), (0.35, 1.0)
PULL, PULL_WITHOUT_LEVEL = 0.25, 0.6
"""How far a guess is drawn back toward the term in which the course is ready to be taken."""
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
        self._courses = survey.programme.by_code
        self._year = min(survey.per_year, length)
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
            pull = PULL_WITHOUT_LEVEL if own.source in ("prerequisites", "none") else PULL
            term = max(ready, term - pull * (term - ready))
        last = self._last_start(code) - self.height(code)
        least = CORE // 2 if own.source == "none" else CORE
        firmness = max(own.firmness, least * (code in self._survey.core))
        return replace(own, term=max(min(term, last), 0.5), firmness=firmness)

    def _alone(self, code: str) -> Expected:
        course, usage = self._courses[code], self._usage.get(code)
        if course.usual_term:
            return self._as_known(code, "official", course.usual_term)
        last = self._last_start(code)
        if usage and usage.term:
            return self._as_known(code, "log", min(usage.term, max(last, 0)))
        cue, level = self._survey.cues(code), self._survey.level(code)
        is_early = course.level is not None and level is not None and level.last < self._levels - 0.5
        if cue & (Cue.CAPSTONE | Cue.PREPARATORY) and not is_early:
            term = last - max(self.height(code), Cue.PREPARATORY in cue)
            return Expected("name", term, FIRMNESS["log"], term, term - self._year / 2, is_capstone=True)
        return self._by_level(code, level) if level else self._guessed(code)

    def _last_start(self, code: str) -> int:
        return self.length - self._courses[code].duration + 1

    def _as_known(self, code: str, source: Source, term: int) -> Expected:
        """The log says less of an elective, and may have a capstone one term before the end."""
        is_core, last = code in self._survey.core, self._last_start(code)
        firmness, earliest = FIRMNESS[source], term
        if source == "log" and not is_core:
            firmness //= 4
            earliest -= self._year
        is_at_end = term >= (last - 1 if source == "log" else last)
        is_capstone = Cue.CAPSTONE in self._survey.cues(code) and not self.height(code) and is_at_end
        latest = term if is_core else None
        return Expected(source, last if is_capstone else term, firmness, earliest, latest, is_capstone)

    def _by_level(self, code: str, level: Level) -> Expected:
        survey = self._survey
        source: Source = "numbering" if self._courses[code].level is None else "level"
        span = self.length / self._levels
        first = min(level.first - 1, self._levels - 1) * span + 1
        last = max(first, min(level.last * span, self.length))
        # Within its level, a high number draws it later, and what builds on it earlier.
        is_beyond = level.first > self._levels
        share = 0.35 + 0.3 * level.within + 0.3 * is_beyond - 0.12 * min(self.height(code), 3)
        term = first - 0.5 + (last - first + 1) * share
        is_core = code in survey.core
        is_linked = self.height(code) or self._before(code) or self._is_gateway(code)
        if level.first <= 2 and not survey.is_own(code) and not is_linked:
            term += 0.5 * self._year
            if is_core:
                return Expected(source, term, FIRMNESS["name"], first, last + self._year)
            return Expected(source, term, LOOSE, first)
        is_foundation = level.first == 1 and (is_core or (code in survey.named and survey.is_own(code)))
        latest = last - self._year / 2 if is_foundation else None
        return Expected(source, term, FIRMNESS[source], first, latest)

    def _guessed(self, code: str) -> Expected:
        """From its name, and failing that from its place among the prerequisites."""
        survey = self._survey
        cue = survey.cues(code) or self._area_cues.get(code, Cue.NONE)
        depth, height = self._depth(code), self.height(code)
        if Cue.FINAL_YEAR in cue:
            first = self.length - self._year + 1
            return Expected("name", self.length - 0.5 - height, FIRMNESS["level"], first - height)
        if self._kinship.is_placeholder(code):
            return self._as_placeholder(code, cue)
        is_basic = (Cue.FOUNDATION in cue and not cue & _LATE) or self._is_gateway(code)
        if is_basic and code in survey.core and depth <= 1:
            source: Source = "name" if Cue.FOUNDATION in cue else "prerequisites"
            term = max(depth + 1, 1 + 2 * (survey.rank(code) or 0))
            return Expected(source, term, FIRMNESS["level"], latest=max(self._year, term) - self._year / 2)
        if cue & _LATE:
            return Expected("name", self._at(LATE), FIRMNESS["name"], earliest=self._at(MIDWAY))
        share = (depth + 0.5) / (depth + height + 1.5) if depth or height else MIDWAY
        if code not in survey.core and not height:
            share = max(share, ELECTIVE)
        if is_basic:
            firmness = FIRMNESS["name"] if survey.is_own(code) else LOOSE
            return Expected("name", self._at(min(share, EARLY + 0.12 * depth)), firmness)
        return self._by_links(code, share, is_linked=bool(depth or height))

    def _as_placeholder(self, code: str, cue: Cue) -> Expected:
        """A series such as "Elective 1" to "Elective 4" is spread over its stretch of the degree."""
        if cue & _LATE:
            low, high = MIDWAY, 1.0
        elif Cue.GENERAL in cue:
            low, high = GENERAL_STRETCH
        else:
            low, high = ELECTIVE_STRETCH
        turn = self._kinship.turn(code) or 0.5
        return Expected("name", self._at(low + (high - low) * turn), LOOSE * 2)

    def _by_links(self, code: str, share: float, *, is_linked: bool) -> Expected:
        """`share` is where its prerequisites put it. The rank of its number counts as much, if that tells."""
        survey = self._survey
        if (rank := survey.rank(code)) is not None and survey.is_own(code):
            share = (share + EARLY + 0.8 * rank) / 2
            source: Source = "prerequisites" if is_linked else "numbering"
            return Expected(source, self._at(share), FIRMNESS["name"], earliest=self._at(share - 0.25))
        if is_linked:
            return Expected("prerequisites", self._at(share), FIRMNESS["prerequisites"])
        firmness = FIRMNESS["none"] if code in survey.named else 0
        return Expected("none", self._at(UNPLACED_CORE if code in survey.core else ELECTIVE), firmness)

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
