"""Keeps a conflict to a few lines, by joining the lines of one topic into one."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.plan import ConflictLine
from studyplanner.translation import gettext as _

Topic = Literal["wishes", "terms", "areas", "requisites", "pairs", "offerings"]

MOST_LINES = 6
"""A conflict is shown in at most this many lines, which is one for each topic."""
NAMED_AT_MOST = 3
LONGEST_TEXT = 320


class TopicLine(NamedTuple):
    topic: Topic
    told: ConflictLine
    subject: str = ""
    """The course or area that is named in place of an overlong line. Without one, the line stays whole."""


def merge_similar_lines(lines: Sequence[TopicLine]) -> tuple[ConflictLine, ...]:
    lines = list(dict.fromkeys(lines))
    while len(lines) > MOST_LINES:
        topic = Counter(line.topic for line in lines).most_common(1)[0][0]
        alike = [line for line in lines if line.topic == topic]
        lines[lines.index(alike[0])] = _join_lines(alike)
        lines = [line for line in lines if line not in alike[1:]]
    return tuple(line.told for line in lines)


def _join_lines(lines: Sequence[TopicLine]) -> TopicLine:
    told: list[str] = []
    rest: list[str] = []
    for line in lines:
        is_short = sum(map(len, told)) + len(line.told.text) <= LONGEST_TEXT
        if not told or not line.subject or (is_short and not rest):
            told.append(line.told.text)
        else:
            rest.append(line.subject)
    if rest:
        endings = {
            "areas": _("The requirements of {subjects} are also part of the conflict."),
            "offerings": _("It also matters when {subjects} can be taken."),
            "wishes": _("Your wishes about {subjects} are also part of the conflict."),
        }
        ending = endings.get(lines[0].topic, _("The conditions of {subjects} are also part of the conflict."))
        told.append(ending.format(subjects=join_words(list(dict.fromkeys(rest)), limit=NAMED_AT_MOST)))
    courses = dict.fromkeys(code for line in lines for code in line.told.courses)
    return TopicLine(lines[0].topic, ConflictLine(" ".join(told), tuple(courses)))
