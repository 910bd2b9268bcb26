"""How likely each course is as this student's choice. Points are costs, so the likeliest has fewest."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from studyplanner.curriculum.guidance.kinship import Kinship
from studyplanner.curriculum.guidance.names import Cue, words
from studyplanner.curriculum.guidance.survey import FIRST_GRADUATE_LEVEL, Survey
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import conjuncts, is_pattern
from studyplanner.curriculum.rules import Average, Permission

Ground = Literal[
    "asked", "retake", "interest", "log", "like record", "popularity", "official", "subject", "entry", "none"
]

UNKNOWN = 12
"""The points of a course of the degree's own subject, of which nothing else is known."""
OUT_OF_PLACE = 150
"""For what an advisor would strike out. Such a course is planned only if it is asked for or unavoidable."""
STOPPED_YEARS = 2
WORTH_ASKING = 0.2
"""What this share of a programme's students take is part of its habits, whatever its subject."""
CLASS_RATIO = 1.4
"""Courses whose popularity differs by less may be equally likely."""
CLASSES = 12
_SPECIAL = Cue.CAPSTONE | Cue.PREPARATORY | Cue.HONOURS | Cue.PLACEMENT | Cue.ARRANGED | Cue.FINAL_YEAR


class Likely(NamedTuple):
    points: float
    ground: Ground
    detail: str = ""
    """The interest that it matches, or the course of the record that leads to it."""
    share: float | None = None
    """Its take-up, or its popularity beside that of the most popular course."""


class Likelihood:
    def __init__(self, request: Request, survey: Survey, kinship: Kinship) -> None:
        self._kinship, self._courses = kinship, request.programme.by_code
        self._request, self._survey, self._student = request, survey, request.student
        student = request.student
        self.passed = {attempt.course for attempt in student.record if attempt.status != "failed"}
        done = set(map(survey.index.leader, self.passed))
        failed = (attempt.course for attempt in student.record if attempt.status == "failed")
        self.retakes = {code for code in failed if survey.index.leader(code) not in done}
        self.asked = {*student.wanted, *student.pinned, *student.due, *student.offered}
        self.asked.update(student.substitutes.values(), student.counted, student.waived)
        self._advised = {default.course for default in request.defaults}
        self._advised.update(
            default.other for default in request.defaults if default.other and default.delta > 0
        )
        self._helpful = {
            d.other for d in request.defaults if d.delta > 0 and d.rho and d.course in survey.core
        }
        self._known: dict[str, Likely] = {}
        self._common = survey.shared(dict[str, Likely], request.usage, request.defaults)
        """How the courses stand for a student whose record and wishes say nothing of them."""

    @cached_property
    def matches(self) -> dict[str, set[str]]:
        """By interest, the courses that match it."""
        return {interest: set(self._matching(interest)) for interest in self._student.interests}

    def _matching(self, interest: str) -> Iterator[str]:
        if is_pattern(interest):
            yield from self._survey.index.matching(interest) or self._survey.index.matching(interest.upper())
            return
        courses = self._request.programme.courses
        yield from (
            c.code for c in courses if c.code == interest or is_mentioned(interest, c.name, c.description)
        )

    @cached_property
    def _in_tracks(self) -> dict[str, str]:
        """The courses of specialisations whose name matches an interest."""
        tracks = (each for each in self._survey.narrow if not each.binding)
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
            return Likely(OUT_OF_PLACE, "none")
        if code in self.asked:
            return Likely(0, "asked")
        if code in self.retakes and not self.has_stopped(code):
            return Likely(0, "retake")
        known = self._evidence(course)
        bonus = 0.5 * (code in self._advised) + 2 * (code in self._helpful)
        interest = next((interest for interest, codes in self.matches.items() if code in codes), None)
        if interest is None and code not in self._in_tracks:
            return known._replace(
                points=known.points + self._strangeness(course, known) + self._hurdles(course) - bonus
            )
        points = known.points // 7 + min(3, self._strangeness(course, known)) + self._hurdles(course) / 2
        points += 0 if interest else 2
        return Likely(max(0, points - bonus), "interest", interest or self._in_tracks[code], known.share)

    def _evidence(self, course: Course) -> Likely:
        """This programme's log outranks the catalogue."""
        usage, survey = self._request.usage.get(course.code), self._survey
        if usage and usage.take_up:
            share, lead = max(
                [(usage.take_up, ""), *((s, c) for c, s in usage.after.items() if c in self.passed)]
            )
            points = UNKNOWN - 3 + min(CLASSES, _class(share)) + round(CLASSES * (1 - share))
            return Likely(points, "like record" if lead else "log", lead, share)
        behind = 0 if not self._has_take_up else 2 * CLASSES - 2 if usage else 2 * CLASSES
        official = 3 if course.usual_term else 0
        members = map(survey.programme.by_code.__getitem__, survey.index.equivalents(course.code))
        if self._top_popularity and (
            popularity := course.popularity or max(m.popularity or 0 for m in members)
        ):
            share = float(popularity) / self._top_popularity
            return Likely(
                UNKNOWN + behind - official + min(CLASSES, _class(share)), "popularity", share=share
            )
        # Courses that others build on, or that the degree lists, are the established ones.
        is_base = survey.dependants[survey.index.leader(course.code)] > 1 or self._kinship.is_first(
            course.code
        )
        obscure = (not is_base and Cue.FOUNDATION not in survey.cues(course.code)) + (
            course.code not in survey.listed
        )
        points = (
            UNKNOWN
            + behind
            - official
            + (
                CLASSES + 1
                if self._top_popularity
                else 0
                if official or course.code in self._advised
                else obscure
            )
        )
        return Likely(
            points, "official" if official else "subject" if survey.is_own(course.code) else "entry"
        )

    def _strangeness(self, course: Course, known: Likely) -> float:
        """For lying outside the degree's subjects."""
        survey, code = self._survey, course.code
        if survey.is_own(code) and len(survey.index.equivalents(code)) > 1 and not survey.is_itself_own(code):
            return 6
        if survey.is_own(code) or (
            known.ground in ("log", "like record") and (known.share or 0) >= WORTH_ASKING
        ):
            return 0
        if level := survey.level(code):
            points: float = (4, 16, OUT_OF_PLACE)[min(level.first, 3) - 1]
        else:
            depth = survey.depth(code) + 2 * (Cue.ADVANCED in survey.cues(code))
            points = 4 + 4 * depth - 2 * (Cue.FOUNDATION in survey.cues(code)) if depth < 3 else OUT_OF_PLACE
        points -= 2 * (survey.numbering.subject(code) in survey.neighbours)
        return min(points, 18) if code in survey.named else points

    def _hurdles(self, course: Course) -> float:
        """For not being an ordinary course that is open to all."""
        survey, code, cue = self._survey, course.code, self._survey.cues(course.code)
        is_named, is_own, level = code in survey.named, survey.is_own(code), survey.level(code)
        usage = self._request.usage.get(code)
        is_habit = usage is not None and (usage.take_up or 0) >= WORTH_ASKING
        points: float = (
            2 * OUT_OF_PLACE if self.has_stopped(code) else 6 if usage and (usage.years_idle or 0) > 1 else 0
        )
        if cue & _SPECIAL and not is_habit and not course.usual_term:
            points += 40 if is_named and is_own else 2 * OUT_OF_PLACE
        if level and level.first > self._years and not is_habit:
            is_graduate = level.first >= FIRST_GRADUATE_LEVEL
            points += 2 if not is_graduate else 6 if is_named else 30 if is_own else 2 * OUT_OF_PLACE
        for rule in conjuncts(course.requires) if course.requires else ():
            points += (5 if is_named else 20) * isinstance(rule, Permission) + 2 * isinstance(rule, Average)
        return points + (Cue.ADVANCED in cue) + 10 * (course.credits_up_to is not None and not is_named)

    def has_stopped(self, code: str) -> bool:
        usage = self._request.usage.get(code)
        return usage is not None and (usage.years_idle or 0) >= STOPPED_YEARS

    @cached_property
    def _years(self) -> float:
        return (
            math.inf
            if self._survey.length is None
            else math.ceil(self._survey.length / self._survey.per_year)
        )

    @cached_property
    def _has_take_up(self) -> bool:
        return any(usage.take_up for usage in self._request.usage.values())

    @cached_property
    def _top_popularity(self) -> float:
        """Among the courses that are a matter of choice."""
        courses = self._request.programme.courses
        return float(
            max(
                (c.popularity for c in courses if c.popularity and c.code not in self._survey.core), default=0
            )
        )


def is_mentioned(interest: str, *texts: str) -> bool:
    """Whether its words start as many words in a row."""
    sought = words(interest)
    return bool(sought) and any(
        all(word.startswith(start) for word, start in zip(own[at:], sought, strict=False))
        for own in map(words, texts)
        for at in range(len(own) - len(sought) + 1)
        if own[at].startswith(sought[0])
    )


def _class(share: float) -> int:
    return max(0, math.floor(-math.log(share, CLASS_RATIO)))
