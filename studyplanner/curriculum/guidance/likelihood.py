"""Estimates how likely a student is to choose each course. The likeliest has the fewest points."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from studyplanner.curriculum.guidance.facts import FIRST_GRADUATE_LEVEL, ProgrammeFacts
from studyplanner.curriculum.guidance.names import Cue, words
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import conjuncts, is_pattern
from studyplanner.curriculum.rules import Average, Permission

Ground = Literal[
    "asked", "retake", "interest", "log", "like record", "popularity", "official", "subject", "entry", "none"
]

_SPECIAL_CUES = Cue.CAPSTONE | Cue.PREPARATORY | Cue.HONOURS | Cue.PLACEMENT | Cue.ARRANGED | Cue.FINAL_YEAR


class Likely(NamedTuple):
    points: float
    ground: Ground
    detail: str = ""
    """The interest that the course matches, or the passed course that often leads to it."""
    share: float | None = None
    """The share of students who take the course, or its popularity relative to the most popular."""

    @property
    def is_from_log(self) -> bool:
        return self.ground in ("log", "like record")


class Likelihood:
    def __init__(self, request: Request, facts: ProgrammeFacts) -> None:
        self._request, self._facts = request, facts
        self._courses = request.programme.by_code
        self._student = student = request.student
        self.passed = student.passed
        done = set(map(facts.index.leader, self.passed))
        failed = (attempt.course for attempt in student.record if attempt.status == "failed")
        self.retakes = {code for code in failed if facts.index.leader(code) not in done}
        self.asked = {*student.wanted, *student.retake, *student.pinned, *student.due, *student.offered}
        self.asked.update(name.course for name in student.sections)
        self.asked.update(student.substitutes.values(), student.counted, student.waived)
        drawing = [default for default in request.defaults if default.delta > 0]
        self._advised = {default.course for default in request.defaults}
        self._advised.update(default.other for default in drawing if default.other)
        self._helpful = {default.other for default in drawing if default.rho and default.course in facts.core}
        self._years = math.ceil(facts.length / facts.per_year) if facts.length else math.inf
        self._has_take_up = any(usage.take_up for usage in request.usage.values())
        self._known: dict[str, Likely] = {}
        self._common = facts.shared(dict[str, Likely], request.usage, request.defaults)
        """Caches, across requests, the judgements that depend on no student's record or wishes."""

    @cached_property
    def matches(self) -> dict[str, set[str]]:
        """Returns the courses that match each of the student's interests."""
        return {interest: set(self._matching(interest)) for interest in self._student.interests}

    def _matching(self, interest: str) -> Iterator[str]:
        if is_pattern(interest):
            yield from self._facts.index.matching(interest) or self._facts.index.matching(interest.upper())
            return
        start = " " + "".join(words(interest)[:1])
        for course, text in zip(self._request.programme.courses, self._facts.searchable, strict=True):
            if course.code == interest or (
                start in text and is_mentioned(interest, course.name, course.description)
            ):
                yield course.code

    @cached_property
    def _in_tracks(self) -> dict[str, str]:
        """Maps the courses of specialisations whose name matches an interest to that interest."""
        tracks = (each for each in self._facts.narrow if not each.binding)
        return {
            code: interest
            for each in tracks
            for interest in self._student.interests
            if not is_pattern(interest) and is_mentioned(interest, each.area.name)
            for code in each.codes
        }

    def of(self, code: str) -> Likely:
        if code not in self._known:
            known = self._known if self._is_personal(code) else self._common
            self._known[code] = known[code] = known.get(code) or self._judge(self._courses[code])
        return self._known[code]

    def _is_personal(self, code: str) -> bool:
        usage = self._request.usage.get(code)
        return code in self._personal or (usage is not None and not self.passed.isdisjoint(usage.after))

    @cached_property
    def _personal(self) -> set[str]:
        return self.asked.union(
            self._student.substitutes, self.retakes, self._in_tracks, *self.matches.values()
        )

    def _judge(self, course: Course) -> Likely:
        code = course.code
        if code in self._student.substitutes:
            return Likely(WEIGHTS.out_of_place, "none")
        if code in self.asked:
            return Likely(0, "asked")
        if code in self.retakes and not self.has_stopped(code):
            return Likely(0, "retake")
        known = self._evidence(course)
        for_subject = self._subject_points(code, known)
        for_restrictions = self._restriction_points(course, known)
        lead = WEIGHTS.slight * ((code in self._advised) / 4 + (code in self._helpful))
        interest = next((interest for interest, codes in self.matches.items() if code in codes), None)
        if interest is None and code not in self._in_tracks:
            return Likely(known.points + for_subject + for_restrictions - lead, *known[1:])
        points = known.points // WEIGHTS.interest_divisor + min(3, for_subject) + for_restrictions / 2
        if not interest:
            interest = self._in_tracks[code]
            points += WEIGHTS.slight
        return Likely(max(0, points - lead), "interest", interest, known.share)

    def _evidence(self, course: Course) -> Likely:
        """Judges a course by the best source: the programme's log, then the catalogue, then a guess."""
        usage, unknown = self._request.usage.get(course.code), WEIGHTS.unknown
        known = unknown - unknown // 4
        if usage and usage.take_up:
            shares = [(share, code) for code, share in usage.after.items() if code in self.passed]
            share, after = max([(usage.take_up, ""), *shares])
            points = known + _rarity_points(share) + round(unknown * (1 - share))
            return Likely(points, "like record" if after else "log", after, share)
        points = known if course.usual_term else unknown
        if self._has_take_up:
            points += 2 * unknown - (WEIGHTS.slight if usage else 0)
        if self._facts.popularities:
            if popularity := self._popularity(course):
                share = popularity / self._facts.popularities[-1]
                return Likely(points + _rarity_points(share), "popularity", share=share)
            points += unknown + 1
        elif not course.usual_term and course.code not in self._advised:
            points += self._obscurity_points(course.code)
        if course.usual_term:
            return Likely(points, "official")
        return Likely(points, "subject" if self._facts.is_own(course.code) else "entry")

    def _popularity(self, course: Course) -> float:
        """Returns the course's popularity, or else that of its most popular equivalent."""
        if course.popularity:
            return float(course.popularity)
        members = self._facts.index.equivalents(course.code)
        return float(max(self._courses[code].popularity or 0 for code in members))

    def _obscurity_points(self, code: str) -> int:
        """Returns a point if the course is no foundation for others, and one if no area lists it."""
        facts = self._facts
        is_base = facts.dependants[facts.index.leader(code)] > 1 or Cue.FOUNDATION in facts.cues(code)
        return (not is_base) + (code not in facts.listed)

    def _subject_points(self, code: str, known: Likely) -> float:
        """Returns the penalty points for a course outside the degree's own subjects."""
        facts = self._facts
        if facts.is_own(code):
            return 0 if facts.is_itself_own(code) else WEIGHTS.small
        if known.is_from_log and (known.share or 0) >= WEIGHTS.habit:
            return 0
        level = facts.level(code)
        steps = level.first**2 if level else facts.depth(code) + 1
        points = WEIGHTS.other_subject * steps if steps <= 3 + bool(level) else WEIGHTS.out_of_place
        if facts.numbering.subject(code) in facts.neighbours:
            points -= WEIGHTS.slight
        return min(points, WEIGHTS.large) if code in facts.named else points

    def _restriction_points(self, course: Course, known: Likely) -> float:
        """Returns the penalty points for a course that is discontinued, special or not open to all."""
        code, usage = course.code, self._request.usage.get(course.code)
        restricted = WEIGHTS.small if code in self._facts.named else WEIGHTS.large
        points = 0
        if self.has_stopped(code):
            points += 2 * WEIGHTS.out_of_place
        elif usage and (usage.years_idle or 0) > 1:
            points += WEIGHTS.small
        if not (usage and (usage.take_up or 0) >= WEIGHTS.habit):
            points += self._level_points(code)
        if not self._is_known_as_ordinary(course, known):
            points += self._name_points(code)
        for rule in conjuncts(course.requires) if course.requires else ():
            if isinstance(rule, Permission):
                points += restricted
            elif isinstance(rule, Average):
                points += WEIGHTS.slight
        is_arranged = course.credits_up_to is not None and code not in self._facts.named
        return points + restricted * is_arranged

    def _is_known_as_ordinary(self, course: Course, known: Likely) -> bool:
        """Whether the log or the catalogue shows the course to be an ordinary choice, despite its name."""
        figures = self._facts.popularities
        is_popular = figures and self._popularity(course) >= min(figures[len(figures) // 2], figures[-1] / 10)
        return bool(is_popular or known.is_from_log or course.usual_term or course.level == 1)

    def _name_points(self, code: str) -> int:
        """Returns the penalty points for a name that suggests a thesis, a placement or the like."""
        facts, cue = self._facts, self._facts.cues(code)
        if cue is Cue.NONE or not cue & _SPECIAL_CUES:
            return cue is not Cue.NONE and Cue.ADVANCED in cue
        return 2 * (WEIGHTS.large if code in facts.named and facts.is_own(code) else WEIGHTS.out_of_place)

    def _level_points(self, code: str) -> int:
        """Returns the penalty points for a course whose level is above the degree's last year."""
        level = self._facts.level(code)
        if level is None or level.first <= self._years:
            return 0
        if level.first < FIRST_GRADUATE_LEVEL:
            return WEIGHTS.slight
        if code in self._facts.named:
            return WEIGHTS.small
        return 2 * (WEIGHTS.large if self._facts.is_own(code) else WEIGHTS.out_of_place)

    def has_stopped(self, code: str) -> bool:
        usage = self._request.usage.get(code)
        return usage is not None and (usage.years_idle or 0) >= WEIGHTS.stopped_years


def matches_search(course: Course, search: str) -> bool:
    return all(is_mentioned(word, course.code, course.title, course.description) for word in search.split())


def is_mentioned(interest: str, *texts: str) -> bool:
    """Whether one of the texts has consecutive words that start with the interest's words."""
    sought = words(interest)
    return bool(sought) and any(
        all(word.startswith(start) for word, start in zip(own[at:], sought, strict=False))
        for own in map(words, texts)
        for at in range(len(own) - len(sought) + 1)
        if own[at].startswith(sought[0])
    )


def _rarity_points(share: float) -> int:
    return min(WEIGHTS.unknown, max(0, math.floor(-math.log(share, WEIGHTS.class_ratio))))
