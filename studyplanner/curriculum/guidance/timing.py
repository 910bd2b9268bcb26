"""Estimates the term in which each course is usually taken, from the best source that knows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from threading import RLock
from typing import Literal, NamedTuple

from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.guidance.depths import LONGEST_CHAIN
from studyplanner.curriculum.guidance.facts import ProgrammeFacts
from studyplanner.curriculum.guidance.names import Cue, cues_in_name, words
from studyplanner.curriculum.guidance.numbering import Level
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.requisites import conjuncts, simple_rules
from studyplanner.curriculum.rules import Concurrent, Passed
from studyplanner.curriculum.usage import Usage

Source = Literal["official", "log", "level", "numbering", "name", "prerequisites", "none"]

_CAPSTONE_CUES = Cue.CAPSTONE | Cue.PREPARATORY
_LATE_CUES = _CAPSTONE_CUES | Cue.ADVANCED | Cue.FINAL_YEAR | Cue.PLACEMENT


class Expected(NamedTuple):
    """Says when a course is usually taken, in terms of study, which may be fractions."""

    source: Source
    term: float
    firmness: int
    earliest: float = 1
    """The course is out of place if it is planned more than half a year before this term."""
    latest: float | None = None
    """A foundation course is out of place if it is planned more than half a year after this term."""
    is_capstone: bool = False


class Timing:
    def __init__(
        self, facts: ProgrammeFacts, usage: Mapping[str, Usage], defaults: Sequence[Default], length: int
    ) -> None:
        self._facts, self._usage, self.length = facts, usage, length
        self._courses = facts.programme.by_code
        self._year = min(facts.per_year, length)
        self._advised: dict[str, list[str]] = defaultdict(list)
        for default in defaults:
            if default.register == "passed" and default.delta > 0 and default.rho and default.other:
                self._advised[default.course].append(default.other)
        self._needs = cache(self._links)
        self._known: dict[str, Expected] = {}
        self._depths: dict[str, float] = {}
        self._heights: dict[str, int] = {}
        self._lock = RLock()
        """Threads share a request's guide, and must not see the provisional entries that cut cycles."""

    def of(self, code: str, steps: int = 0) -> Expected:
        """Returns the course's usual term. A guess is moved after its prerequisites and into its series."""
        with self._lock:
            if code not in self._known:
                own = self._known[code] = self._own_estimate(code)
                if own.source not in ("official", "log") and not own.is_capstone and steps < LONGEST_CHAIN:
                    self._known[code] = self._after_prerequisites(code, own, steps + 1)
            return self._known[code]

    def _after_prerequisites(self, code: str, own: Expected, steps: int) -> Expected:
        series = self._facts.series
        term, firmness = own.term, own.firmness
        if siblings := series.siblings.get(code):
            term, firmness = min(self._own_estimate(other).term for other in siblings), WEIGHTS.official
        elif (earlier := series.earlier.get(code)) and not self._facts.level(code):
            term = self.of(earlier, steps).term + self._courses[earlier].duration
            firmness = max(firmness, WEIGHTS.log)
        ready = (min(self.of(other, steps).term + gap for other, gap in ways) for ways in self._needs(code))
        due = self._due.get(self._facts.index.leader(code), term)
        term = max(min(term, due), *ready, self._after_gateways(code))
        # A course that runs only in optional terms is placed a year early, to leave a second chance.
        offered, optional = self._courses[code].offered, self._facts.programme.optional_seasons
        spare = self._year if offered and all(season in optional for season in offered) else 0
        term = min(term, self._last_start(code) - max(self.height(code), spare))
        return own._replace(term=term, firmness=firmness)

    def _own_estimate(self, code: str) -> Expected:
        course, usage = self._courses[code], self._usage.get(code)
        if course.usual_term:
            return self._as_known(code, "official", course.usual_term)
        last = self._last_start(code)
        if usage and usage.term:
            return self._as_known(code, "log", min(usage.term, max(last, 0)))
        facts = self._facts
        cue, level = facts.cues(code), facts.level(code)
        # A capstone's name is ignored if its stated level is before the last year, or its number is low.
        is_early = level is not None and level.last < (
            self._levels - 0.5 if course.level else self._levels / 2
        )
        if cue & _CAPSTONE_CUES and not is_early:
            term: float = last - max(self.height(code), Cue.PREPARATORY in cue)
            return Expected("name", term, WEIGHTS.log, term, term - self._year / 2, is_capstone=True)
        if code in self._gateways:
            term = max(self._gateways[code] + 1, self._after_gateways(code))
            firmness = 2 * min(WEIGHTS.crowding, facts.dependants[facts.index.leader(code)])
            return Expected("prerequisites", term, firmness, latest=term + self._year / 2)
        if level is None and facts.fills_a_gap(code):
            depth = facts.depth(code)
            term = self._at(WEIGHTS.depth * depth / self.length)
            return Expected("prerequisites", term, WEIGHTS.tiebreak) if depth else Expected("none", term, 0)
        guess = self._guessed(code, level)
        if level is None and (filled := self._gateway_terms):
            return guess._replace(term=filled + max(1, guess.term) * (1 - filled / self.length))
        return guess

    def _last_start(self, code: str) -> int:
        return self.length - self._courses[code].duration + 1

    def _as_known(self, code: str, source: Source, term: int) -> Expected:
        """Uses a known term. A log's is looser for electives, and a capstone may be one term early there."""
        is_core, last = code in self._facts.core, self._last_start(code)
        firmness, earliest = WEIGHTS.log if source == "log" else WEIGHTS.official, term
        if source == "log" and not is_core:
            firmness, earliest = WEIGHTS.log // 4, term - self._year
        is_at_end = term >= (last - 1 if source == "log" else last)
        is_capstone = Cue.CAPSTONE in self._facts.cues(code) and not self.height(code) and is_at_end
        latest = term if is_core else None
        return Expected(source, last if is_capstone else term, firmness, earliest, latest, is_capstone)

    def _guessed(self, code: str, level: Level | None) -> Expected:
        """Guesses a course's term from its level and number, its prerequisites and its name."""
        facts, rank = self._facts, self._facts.rank(code)
        is_stated = self._courses[code].level is not None
        by_links, by_name = self._shift_by_links(code), 0.0 if is_stated else self._shift_by_name(code)
        # In a degree with many electives, the core courses come before the electives.
        by_role = 0 if facts.is_prescribed else WEIGHTS.hint * (-0.5 if code in facts.core else 0.5)
        if level:
            by_level = min(self._levels, (level.first + level.last - 1) / 2) / self._levels
            if rank is None or is_stated:
                rank = by_level + (level.within - 0.5) / self._levels
        elif rank is None:
            source: Source = "name" if by_name else "none" if by_links is None else "prerequisites"
            firmness = 0 if source == "none" and code not in facts.named else WEIGHTS.guessed
            return Expected(source, self._at(by_role + (by_links or 0) + by_name), firmness)
        else:
            by_level = rank if facts.is_prescribed else (rank + 0.5) / 2 + by_role
        by_number = WEIGHTS.level * (by_level - 0.5) + WEIGHTS.rank * (rank - 0.5)
        term = self._at(by_number + WEIGHTS.beside_number * ((by_links or 0) + by_name))
        if level is None:
            return Expected("numbering", term, WEIGHTS.guessed)
        return self._within(code, level, term, is_linked=by_links is not None)

    def _within(self, code: str, level: Level, term: float, *, is_linked: bool) -> Expected:
        """Bounds a guess. A stated level holds it to its years; a number only rules out far too early."""
        facts, span = self._facts, self.length / self._levels
        first = min(level.first - 1, self._levels - 1) * span + 1
        last = max(first, min(level.last * span, self.length))
        source: Source = "numbering" if self._courses[code].level is None else "level"
        if source == "level":
            term = min(max(term, first), last)
        is_core, is_named, is_own = code in facts.core, code in facts.named, facts.is_own(code)
        is_gap = facts.fills_a_gap(code)
        firmness = WEIGHTS.tiebreak if level.first <= 2 and is_gap else WEIGHTS.guessed
        latest = None
        if level.first == 1 and (is_linked or (is_named and not is_gap)):
            # A first-year course that nothing else in the degree depends on may wait a year.
            grace = -0.5 if is_core and (is_own or is_linked) else 0 if is_own or is_linked else 1
            latest = max(term, last + grace * self._year)
        return Expected(source, term, firmness, min(first, term), latest)

    def _shift_by_links(self, code: str) -> float | None:
        """Returns how far prerequisite chains move a course from the middle, or None if it is in none."""
        depth, height = self._depth(code), self.height(code)
        if not (depth or height or self._needs(code) or code in self._after):
            return None
        along = (depth + 0.5) / (depth + height + 1) - 0.5
        share = WEIGHTS.chain * along + WEIGHTS.depth * min(1, depth / self.length)
        return share + WEIGHTS.linked * (code in self._facts.core)

    def _shift_by_name(self, code: str) -> float:
        facts = self._facts
        cue, share = facts.cues(code) or self._area_cues.get(code, Cue.NONE), 0.0
        is_placeholder = code in facts.series.placeholders
        if cue & _LATE_CUES:
            share += WEIGHTS.hint + WEIGHTS.elective * (is_placeholder or Cue.FINAL_YEAR in cue)
        elif cue == Cue.ELECTIVE:
            share += WEIGHTS.elective
        elif cue == Cue.FOUNDATION:
            share -= WEIGHTS.hint
        if code in facts.named and facts.numbering.subject(code) is None:
            # A placeholder such as "ECE elective" comes after the core courses of the subject that it names.
            own = words(self._courses[code].name)
            share += WEIGHTS.hint * any(subject.casefold() in own for subject in facts.own_subjects)
        turn = facts.series.turn.get(code, 0.5) if is_placeholder else 0.5
        return share + WEIGHTS.turn * (turn - 0.5) * (1 - abs(share))

    def _at(self, from_middle: float) -> float:
        return 0.5 + (0.5 + from_middle) * self.length

    @cached_property
    def _due(self) -> dict[str, float]:
        """Maps each elective that a core course requires to the last term in which it is still in time."""
        facts = self._facts
        due: dict[str, float] = {}
        for code in sorted(facts.core & facts.needs.keys()):
            for need in map(facts.index.leader, set(facts.needs[code]) - facts.core):
                due[need] = min(due.get(need, self.length), self._own_estimate(code).term - 1)
        return due

    @cached_property
    def _gateways(self) -> dict[str, float]:
        """Maps gateways (core courses with no level that need little and that many need) to their depth."""
        facts = self._facts
        needed = (c for c in sorted(facts.core) if facts.dependants[facts.index.leader(c)] >= WEIGHTS.few)
        return {c: self._depth(c) for c in needed if facts.level(c) is None and self._depth(c) <= 1}

    @cached_property
    def _gateway_terms(self) -> float:
        """Returns how many terms the gateway courses fill. Other courses are spread over the rest."""
        facts = self._facts
        credits = sum(self._courses[code].credits for code in facts.compulsory & self._gateways.keys())
        credits += facts.unit * sum(
            not self._gateways.keys().isdisjoint(each.codes) for each in facts.variants
        )
        return self.length * min(0.5, float(credits / (facts.size or 1)))

    def _after_gateways(self, code: str) -> float:
        """Returns the earliest term that puts a course after its subject's lower-numbered gateways."""
        numbering = self._facts.numbering
        if self._gateways and not self._depth(code) and (value := numbering.value(code)):
            for other, depth in self._gateways.items():
                is_lower = depth and (numbering.value(other) or value) < value
                if is_lower and numbering.subject(other) == numbering.subject(code):
                    return depth + 2
        return 0.5

    @cached_property
    def _levels(self) -> float:
        """Returns how many levels the degree spans: one a year, unless it is short or has no usual length."""
        years = self.length / self._facts.per_year
        if self._facts.length and years >= 2:
            return years
        levels = (level.last for code in self._facts.core if (level := self._facts.level(code)))
        return max(1, years, *levels)

    @cached_property
    def _area_cues(self) -> dict[str, Cue]:
        """Returns the hint that an area's name, such as "Foundations", gives for each of its courses."""
        by_size = sorted(self._facts.narrow, key=lambda each: -len(each.codes))
        return {
            code: Cue.ADVANCED if cue & _LATE_CUES else Cue.FOUNDATION
            for each in by_size
            if (cue := cues_in_name(each.area.name)) & (_LATE_CUES | Cue.FOUNDATION)
            for code in each.codes
        }

    def _links(self, code: str) -> list[list[tuple[str, int]]]:
        """Returns, for each thing that a course builds on, the courses that will do and their terms."""
        facts, course = self._facts, self._courses[code]
        is_on_core = not facts.core.isdisjoint(facts.needs.get(code, ()))
        rules = (
            [rule for rule in simple_rules(need) if isinstance(rule, Passed | Concurrent)]
            for need in conjuncts(course.requires if is_on_core else None)
        )
        links = [[(r.course, isinstance(r, Passed)) for r in own if r.course in facts.core] for own in rules]
        links += [[(other, False)] for other in course.together]
        earlier = (*self._advised.get(code, ()), facts.series.earlier.get(code))
        links += [[(other, True)] for other in earlier if other]
        return [[(c, self._courses[c].duration * is_after) for c, is_after in ways] for ways in links if ways]

    def _depth(self, code: str, steps: int = 0) -> float:
        """Returns how many terms must precede the course, by its prerequisites, advice and series."""
        if code not in self._depths:
            self._depths[code] = self._facts.depth(code)
            for ways in self._needs(code) if steps < LONGEST_CHAIN else ():
                wait = min(self._depth(other, steps + 1) + gap for other, gap in ways)
                self._depths[code] = max(self._depths[code], min(self.length, wait))
        return self._depths[code]

    @cached_property
    def _after(self) -> dict[str, list[tuple[str, int]]]:
        after = defaultdict(list)
        for code in sorted(self._facts.named | self._advised.keys()):
            for other, gap in (link for ways in self._needs(code) for link in ways):
                after[other].append((code, gap))
        return dict(after)

    def height(self, code: str, steps: int = 0) -> int:
        """Returns how many terms the courses that build on `code` need. Electives add one at most."""
        with self._lock:
            if code not in self._heights:
                self._heights[code] = 0
                core, height = self._facts.core, 0
                for other, gap in self._after.get(code, ()) if steps < LONGEST_CHAIN else ():
                    goes_on = other in core or code not in core
                    height = max(height, gap + (self.height(other, steps + 1) if goes_on else 0))
                self._heights[code] = min(self.length - 1, height)
            return self._heights[code]
