"""Wishes about the choice of courses as a whole: something for each interest, and nothing twice."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.encoding.instance import scaled
from studyplanner.curriculum.guidance.likelihood import Likelihood
from studyplanner.curriculum.guidance.names import Cue, cues, part, words
from studyplanner.curriculum.guidance.survey import Survey
from studyplanner.curriculum.guidance.weights import WEIGHTS


class Preference(NamedTuple):
    """The planned courses' weights should add up to the target at least (`direction` 1) or at most (−1)."""

    weights: Mapping[str, int]
    direction: int
    target: int
    relevance: int

    def cost(self, planned: Collection[str]) -> int:
        count = sum(self.weights.get(code, 0) for code in planned)
        return self.relevance * max(0, self.direction * (self.target - count))


def preferences(survey: Survey, likelihood: Likelihood) -> Iterator[Preference]:
    passed, point = likelihood.passed, survey.point
    for codes in likelihood.matches.values():
        if codes and codes.isdisjoint(passed):
            yield Preference(dict.fromkeys(sorted(codes), 1), 1, 1, WEIGHTS.unmet * point)
        # A taste for music is no wish to spend every free elective on it.
        elsewhere = [c for c in sorted(codes - likelihood.asked - survey.core) if not survey.is_own(c)]
        if len(elsewhere) > WEIGHTS.several:
            yield Preference(dict.fromkeys(elsewhere, 1), -1, WEIGHTS.several, WEIGHTS.doubled * point)
    fixed = likelihood.asked | survey.compulsory
    for alike, enough in _look_alikes(survey, likelihood):
        codes = {code for code in alike if code not in fixed}
        if len(set(map(survey.index.leader, alike))) > 1 and codes:
            taken = {survey.index.leader(code) for code in alike if code not in codes or code in passed}
            room = max(0, enough - len(taken))
            yield Preference(dict.fromkeys(sorted(codes), 1), -1, room, WEIGHTS.doubled * point)


def mending_means(auditor: Auditor, record: Audit, point: int) -> Iterator[Preference]:
    """Enough courses that the best grades can mend a short mean, and a retake of the weakest."""
    for lack, gains in auditor.gains():
        weights = {code: scaled(gain) for code, gain in gains.items() if scaled(gain) > 0}
        yield Preference(weights, 1, scaled(lack), WEIGHTS.out_of_reach)
    if auditor.request.programme.retakes != "all":
        for code in dict.fromkeys(mean.weakest for mean in record.means if mean.short):
            yield Preference(
                dict.fromkeys(auditor.course_index.equivalents(code), 1), 1, 1, WEIGHTS.weakest_kept * point
            )


def _look_alikes(survey: Survey, likelihood: Likelihood) -> Iterator[tuple[Collection[str], int]]:
    """Courses that teach the same, and the variants of a required course, with how many make sense."""
    named, alike = defaultdict(list), defaultdict(list)
    for course in survey.programme.courses:
        is_in_play = course.code in survey.named or course.code in likelihood.passed
        if course.repeat > 1 or not (is_in_play or likelihood.of(course.code).points < WEIGHTS.out_of_place):
            continue
        named[course.name.casefold()].append(course.code)
        alike[survey.numbering.subject(course.code), survey.needs.get(course.code, ())].append(course.code)
    for codes in (codes for codes in named.values() if len(codes) > 1):
        if all(set(codes).isdisjoint(survey.needs.get(code, ())) for code in codes):
            yield codes, 1
    for (subject, needs), codes in alike.items():
        if len(codes) > 1 and (subject or needs):
            yield from ((same, 1) for same in _same_topic(survey, codes, share_needs=bool(needs)))
    yield from ((each.codes, each.area.min_courses) for each in survey.variants if each.area.min_courses)


def _same_topic(survey: Survey, codes: list[str], *, share_needs: bool) -> Iterator[list[str]]:
    """Of one subject's courses with the same prerequisites, those where one name has the other's words.

    Without prerequisites that says less, so only introductions and the core are compared.
    """
    if not share_needs:
        codes = [code for code in codes if code in survey.core or Cue.FOUNDATION in survey.cues(code)]
    names = ((code, survey.programme.by_code[code].name) for code in codes[: WEIGHTS.many])
    topics = {
        code: {word for word in words(name) if len(word) > 3 and cues(word) is not Cue.FOUNDATION}
        for code, name in names
        if part(name) is None
    }
    for code, own in topics.items():
        if len(own) > 1 and (wider := [other for other, theirs in topics.items() if own < theirs]):
            yield [code, *wider]
