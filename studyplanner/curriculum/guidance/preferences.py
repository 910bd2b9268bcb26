"""Wishes about the choice of courses as a whole: something for each interest, and nothing twice."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.encoding.instance import scaled
from studyplanner.curriculum.guidance.likelihood import Likelihood
from studyplanner.curriculum.guidance.names import Cue, part, topic
from studyplanner.curriculum.guidance.survey import Survey

INTEREST_UNMET = 30
TAKEN_TWICE = 40
WEAKEST_KEPT = 50
OUT_OF_REACH = 2000
"""For each credit with the best grade that a mean would still lack. Even a part of one is worth a course."""
MOST_FOR_AN_INTEREST = 4
"""From other subjects. A taste for music is no wish to spend every free elective on it."""
MOST_COMPARED = 100


class Preference(NamedTuple):
    """The planned courses' weights should add up to the target at least (`direction` 1) or at most (−1)."""

    weights: Mapping[str, int]
    direction: int
    target: int
    relevance: int

    def cost(self, planned: Collection[str]) -> int:
        count = sum(self.weights.get(code, 0) for code in planned)
        return self.relevance * max(0, self.direction * (self.target - count))


def preferences(survey: Survey, likelihood: Likelihood, point: int) -> Iterator[Preference]:
    passed = likelihood.passed
    for codes in likelihood.matches.values():
        if codes and codes.isdisjoint(passed):
            yield Preference(dict.fromkeys(sorted(codes), 1), 1, 1, INTEREST_UNMET * point)
        elsewhere = [c for c in sorted(codes - likelihood.asked - survey.core) if not survey.is_own(c)]
        if len(elsewhere) > MOST_FOR_AN_INTEREST:
            yield Preference(dict.fromkeys(elsewhere, 1), -1, MOST_FOR_AN_INTEREST, TAKEN_TWICE * point)
    for alike, enough in _look_alikes(survey):
        codes = {code for code in alike if code not in likelihood.asked and code not in survey.compulsory}
        if len(set(map(survey.index.leader, alike))) > 1 and codes:
            taken = {survey.index.leader(code) for code in alike if code not in codes or code in passed}
            room = max(0, enough - len(taken))
            yield Preference(dict.fromkeys(sorted(codes), 1), -1, room, TAKEN_TWICE * point)


def mending_means(auditor: Auditor, record: Audit, point: int) -> Iterator[Preference]:
    """Enough courses that the best grades can mend a short mean, and a retake of the weakest."""
    for lack, gains in auditor.gains():
        weights = {code: scaled(gain) for code, gain in gains.items() if scaled(gain) > 0}
        yield Preference(weights, 1, scaled(lack), OUT_OF_REACH)
    if auditor.request.programme.retakes != "all":
        for code in dict.fromkeys(mean.weakest for mean in record.means if mean.short):
            yield Preference(
                dict.fromkeys(auditor.course_index.equivalents(code), 1), 1, 1, WEAKEST_KEPT * point
            )


def _look_alikes(survey: Survey) -> Iterator[tuple[Collection[str], int]]:
    """Courses of one name, and the variants of a required course, with how many of them make sense."""
    named = defaultdict(list)
    for course in survey.programme.courses:
        if course.repeat == 1:
            named[course.name.casefold()].append(course.code)
    yield from ((codes, 1) for codes in named.values() if len(codes) > 1)
    yield from _introductions(survey)
    yield from ((each.codes, each.area.min_courses) for each in survey.variants if each.area.min_courses)


def _introductions(survey: Survey) -> Iterator[tuple[Collection[str], int]]:
    """One subject's introductions to the same thing, where one name has all the words of the other."""
    by_subject: dict[str, list[tuple[str, set[str]]]] = defaultdict(list)
    for course in survey.programme.courses:
        subject = survey.numbering.subject(course.code)
        if not subject or Cue.FOUNDATION not in survey.cues(course.code):
            continue
        if course.requires is None and part(course.name) is None:
            by_subject[subject].append((course.code, set(topic(course.name)) - {"and"}))
    for introductions in by_subject.values():
        compared = introductions[:MOST_COMPARED]
        for code, own in compared:
            wider = [other for other, theirs in compared if len(own) > 1 and own < theirs]
            if wider:
                yield [code, *wider], 1
