"""States wishes about the choice of courses as a whole: one for each interest, and nothing twice."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from studyplanner.curriculum.audit import Audit, Auditor
from studyplanner.curriculum.encoding.instance import scaled
from studyplanner.curriculum.guidance.facts import ProgrammeFacts
from studyplanner.curriculum.guidance.likelihood import Likelihood
from studyplanner.curriculum.guidance.names import Cue, cues_in_name, series_part, words
from studyplanner.curriculum.guidance.weights import WEIGHTS


class CourseWish(NamedTuple):
    """Asks that the planned courses' weights add up to at least (`direction` 1) or at most (−1) `target`."""

    weights: Mapping[str, int]
    direction: int
    target: int
    relevance: int

    def cost(self, planned: Collection[str]) -> int:
        count = sum(self.weights.get(code, 0) for code in planned)
        return self.relevance * max(0, self.direction * (self.target - count))


def preferences(facts: ProgrammeFacts, likelihood: Likelihood) -> Iterator[CourseWish]:
    passed, point = likelihood.passed, facts.point
    for codes in likelihood.matches.values():
        if codes and codes.isdisjoint(passed):
            yield CourseWish(dict.fromkeys(sorted(codes), 1), 1, 1, WEIGHTS.unmet * point)
        # An interest in another subject, such as music, is no wish to spend every free elective on it.
        elsewhere = [c for c in sorted(codes - likelihood.asked - facts.core) if not facts.is_own(c)]
        if len(elsewhere) > WEIGHTS.several:
            yield CourseWish(dict.fromkeys(elsewhere, 1), -1, WEIGHTS.several, WEIGHTS.doubled * point)
    fixed = likelihood.asked | facts.compulsory
    for alike, enough in _similar_course_groups(facts, likelihood):
        codes = {code for code in alike if code not in fixed}
        if len(set(map(facts.index.leader, alike))) > 1 and codes:
            taken = {facts.index.leader(code) for code in alike if code not in codes or code in passed}
            room = max(0, enough - len(taken))
            yield CourseWish(dict.fromkeys(sorted(codes), 1), -1, room, WEIGHTS.doubled * point)


def wishes_to_raise_means(auditor: Auditor, record: Audit, point: int) -> Iterator[CourseWish]:
    """Yields wishes for enough courses to raise a low average, and for a retake of the weakest."""
    for lack, gains in auditor.gains():
        weights = {code: scaled(gain) for code, gain in gains.items() if scaled(gain) > 0}
        yield CourseWish(weights, 1, scaled(lack), WEIGHTS.out_of_reach)
    if auditor.request.programme.retakes != "all":
        for code in dict.fromkeys(mean.weakest for mean in record.means if mean.short):
            yield CourseWish(
                dict.fromkeys(auditor.course_index.equivalents(code), 1), 1, 1, WEIGHTS.weakest_kept * point
            )


def _similar_course_groups(
    facts: ProgrammeFacts, likelihood: Likelihood
) -> Iterator[tuple[Collection[str], int]]:
    """Yields groups of courses that teach the same thing, each with how many of them make sense."""
    named, alike = defaultdict(list), defaultdict(list)
    for course in facts.programme.courses:
        is_in_play = course.code in facts.named or course.code in likelihood.passed
        if course.repeat > 1 or not (is_in_play or likelihood.of(course.code).points < WEIGHTS.out_of_place):
            continue
        named[course.name.casefold()].append(course.code)
        alike[facts.numbering.subject(course.code), facts.needs.get(course.code, ())].append(course.code)
    for codes in (codes for codes in named.values() if len(codes) > 1):
        if all(set(codes).isdisjoint(facts.needs.get(code, ())) for code in codes):
            yield codes, 1
    for (subject, needs), codes in alike.items():
        if len(codes) > 1 and (subject or needs):
            yield from ((same, 1) for same in _same_topic_groups(facts, codes, share_needs=bool(needs)))
    yield from ((each.codes, each.area.min_courses) for each in facts.variants if each.area.min_courses)


def _same_topic_groups(facts: ProgrammeFacts, codes: list[str], *, share_needs: bool) -> Iterator[list[str]]:
    """Yields groups of courses in which one name contains another's words.

    `codes` share a subject and their prerequisites. If they have none, only core and introductory ones count.
    """
    if not share_needs:
        codes = [code for code in codes if code in facts.core or Cue.FOUNDATION in facts.cues(code)]
    names = ((code, facts.programme.by_code[code].name) for code in codes[: WEIGHTS.many])
    topics = {
        code: {word for word in words(name) if len(word) > 3 and cues_in_name(word) is not Cue.FOUNDATION}
        for code, name in names
        if series_part(name) is None
    }
    for code, own in topics.items():
        if len(own) > 1 and (wider := [other for other, theirs in topics.items() if own < theirs]):
            yield [code, *wider]
