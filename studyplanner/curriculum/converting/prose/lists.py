"""Joins a list's members by its commas, semicolons, "and" and "or", where no brackets say how."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Literal, TypeVar

from studyplanner.curriculum.converting.prose.codes import number_of, subject_of, without_suffix
from studyplanner.curriculum.converting.prose.conventions import Conventions
from studyplanner.curriculum.converting.prose.demands import (
    NOTHING,
    CourseDemand,
    Demand,
    WordedCondition,
    all_needed,
    combine_demands,
    course_demands,
    has_course,
    join_with_operator,
    parts_of,
)
from studyplanner.curriculum.converting.prose.syntax import BARE, COMMA, SLASH, Connector

Ambiguity = Literal[
    "words", "title", "list", "binding", "slash", "concurrent", "recommended", "example", "amount"
]
_MAX_NUMBER_GAP = 10
_Part = TypeVar("_Part")


@dataclass
class Ambiguities:
    """Records the ambiguities that a reading meets, and takes the less likely way for those in `reversed`."""

    reversed: frozenset[Ambiguity] = frozenset()
    met: dict[Ambiguity, None] = field(default_factory=dict)

    def choose(self, ambiguity: Ambiguity, *, likely: bool) -> bool:
        self.met[ambiguity] = None
        return likely != (ambiguity in self.reversed)


@dataclass
class _Segment:
    """The part of a list between two connectors of the same level."""

    members: Sequence[Demand]
    links: Sequence[Connector]

    @property
    def has_course(self) -> bool:
        return any(map(has_course, self.members))

    @property
    def operators(self) -> list[str | None]:
        """The operators between the segment's courses. "A or equivalent" has none."""
        return [
            link.operator
            for at, link in enumerate(self.links)
            if link.level > SLASH
            and has_course(self.members[at + 1])
            and any(map(has_course, self.members[: at + 1]))
        ]

    @property
    def ends_in_waiver(self) -> bool:
        return bool(self.links) and self.links[-1].operator == "or" and not has_course(self.members[-1])


class ListJoiner:
    def __init__(self, choices: Ambiguities, conventions: Conventions) -> None:
        self._choose, self.conventions = choices.choose, conventions

    def join(
        self, members: Sequence[Demand], links: Sequence[Connector], *, before_or: bool = False
    ) -> Demand:
        """Joins a list. `before_or` says that it goes on with an alternative that names no course."""
        if not links or not any(map(has_course, members)):
            return join_with_operator("and", members)
        members, links = self._with_whole_conditions(members, links)
        level = max((link.level for link in links), default=BARE)
        segments, operators = _split_into_segments(members, links, level)
        if level == SLASH:
            return self._slashed(members)
        if level == BARE:
            return self._by_precedence([self._whole(segment) for segment in segments], operators)
        for at in range(len(segments) - 1, 0, -1):
            if operators[at - 1] == "or" and not segments[at].has_course:
                # An alternative that names no course ends the list before it.
                head = self._joined(segments[:at], operators[: at - 1], level, before_or=level == COMMA)
                head = join_with_operator("or", (head, self._whole(segments[at])))
                return self._joined([_Segment([head], []), *segments[at + 1 :]], operators[at:], level)
        return self._punctuated(segments, operators, level, before_or=before_or)

    def choice(self, count: int, members: Sequence[Demand], links: Sequence[Connector]) -> Demand:
        """Returns a choice of `count` from a list, whose loosest connectors part the options."""
        if count > 1 and len(links) > 1 and links[-1].operator == "or" and not has_course(members[-1]):
            # In "two of A, B or C, or consent", the consent is not one of the two.
            return join_with_operator("or", (self.choice(count, members[:-1], links[:-1]), members[-1]))
        if not links:
            options = list(parts_of(members[0])) if members else []
        else:
            level = max(link.level for link in links)
            words = [link for link in links if SLASH < link.level < level]
            # The last "or" or "and" of "A, B and C" stands for a comma.
            has_operator = any(link.operator for link in links[:-1] if link.level == COMMA)
            is_serial = level == COMMA and words == [links[-1]] and not has_operator
            links = [*links[:-1], Connector(None, level)] if is_serial else links
            options = [self._whole(segment) for segment in _split_into_segments(members, links, level)[0]]
            # "Two of A, B / C / D" would leave no choice if only its comma parted the options.
            is_slashed = any(one.level == other.level == SLASH for one, other in pairwise(links))
            if is_slashed and 1 < len(options) <= count and self._choose("slash", likely=True):
                options = list(members)
        if count > max(1, sum(map(has_course, options))) and self._choose("amount", likely=True):
            return NOTHING
        return combine_demands(count if count <= sum(map(has_course, options)) else None, options)

    def _with_whole_conditions(
        self, members: Sequence[Demand], links: Sequence[Connector]
    ) -> tuple[list[Demand], list[Connector]]:
        """Merges neighbouring conditions: the commas of "a course in art, music or dance" join no courses."""
        kept, between = [members[0]], list[Connector]()
        for link, member in zip(links, members[1:], strict=True):
            last, opening = kept[-1], between[-1] if between else Connector(None, BARE)
            if isinstance(last, WordedCondition) and isinstance(member, WordedCondition):
                is_waiver = member.is_waiver if link.operator == "or" else last.is_waiver
                is_outer = link.level > COMMA or (link.level == COMMA and is_waiver)
                ends_choice = (
                    opening.operator == "or" and link.operator != "or" and opening.level < link.level
                )
                if not is_outer and not ends_choice:
                    kept[-1] = join_with_operator("and", (last, member))
                    continue
            # In "A, B, or equivalent and C", the "and" probably binds as loosely as the comma.
            is_mixed = opening == Connector("or", COMMA) and link == Connector("and", BARE)
            if is_mixed and isinstance(last, WordedCondition) and last.is_waiver:
                link = Connector("and", COMMA) if self._choose("binding", likely=True) else link
            kept.append(member)
            between.append(link)
        return kept, between

    def _whole(self, segment: _Segment) -> Demand:
        return self.join(segment.members, segment.links)

    def _joined(
        self, segments: list[_Segment], operators: list[str | None], level: int, *, before_or: bool = False
    ) -> Demand:
        members, links = list(segments[0].members), list(segments[0].links)
        for operator, segment in zip(operators, segments[1:], strict=True):
            members += segment.members
            links += [Connector(operator, level), *segment.links]
        return self.join(members, links, before_or=before_or)

    def _slashed(self, members: Sequence[Demand]) -> Demand:
        """Joins courses that slashes part: by "or", or by "and" for a likely lecture and its laboratory."""
        match members:
            case [CourseDemand() as one, CourseDemand() as other] if _share_code_part(subject_of, one, other):
                has_lab = {one.code, other.code} & self.conventions.laboratories == {other.code}
                is_open = not self.conventions.writes_or_as_slash and not self._interchangeable(one, other)
                is_unclear = has_lab or (is_open and _have_close_numbers(one, other))
                if _is_own_laboratory(one, other) or (is_unclear and self._choose("slash", likely=has_lab)):
                    return join_with_operator("and", members)
        return join_with_operator("or", members)

    def _punctuated(
        self, segments: list[_Segment], operators: list[str | None], level: int, *, before_or: bool
    ) -> Demand:
        """Joins segments parted by punctuation. A run of commas means the "and" or "or" that ends it."""
        if not segments[-1].has_course:
            before_or = before_or and not operators[-1]
            head = self._joined(segments[:-1], operators[:-1], level, before_or=before_or)
            return join_with_operator("and", (head, self._whole(segments[-1])))
        is_serial = level == COMMA and segments[-1].operators
        if "or" in operators and operators[-1] is None and not is_serial:
            # What "A; or B; C" adds after its alternative may hold for all of it.
            operators = [*operators[:-1], "and"]
        parts: list[Demand] = []
        named = list(filter(None, operators))
        for run, closing in zip_longest(_group_by_operator(segments, operators, "and", "or"), named):
            if level == COMMA and closing != "or" and self._is_serial(run):
                parts.append(self._joined(run, ["or"] * (len(run) - 1), BARE))
            else:
                operator = self._operator(run, closing, level, before_or=before_or and not closing)
                parts.append(join_with_operator(operator, map(self._whole, run)))
        return self._by_precedence(parts, named)

    def _is_serial(self, run: Sequence[_Segment]) -> bool:
        """Whether "A, B or C" is a choice among three, and not A with one of the others."""
        *others, last = run
        is_mixed = any(segment.links and segment.links[-1].level > SLASH for segment in others)
        if not others or is_mixed or last.operators[:1] != ["or"]:
            return False
        if not all(segment.has_course for segment in others):
            return not others[0].has_course and others[-1].has_course and self._choose("list", likely=True)
        firsts = [segment.members[0] for segment in run]
        known = [self._interchangeable(*pair) for pair in pairwise(firsts)]
        # Whoever writes "B or C or D" does not let a comma stand for "or".
        if len(last.operators) == 1 and 2 * sum(known) > len(known):
            return len(run) > 2 or _share_code_part(subject_of, *firsts) or self._choose("list", likely=True)
        pair = last.members[:2]
        is_pair_apart = (
            _share_code_part(subject_of, *pair) and not _share_code_part(subject_of, *firsts[-2:])
        ) or (self._interchangeable(*pair) and not any(known))
        return self._choose("list", likely=len(last.operators) == 1 and not is_pair_apart)

    def _operator(self, run: Sequence[_Segment], closing: str | None, level: int, *, before_or: bool) -> str:
        if sum(segment.has_course for segment in run) < 2:
            return "or" if closing == "or" and all(segment.has_course for segment in run[1:]) else "and"
        is_plain = not any(segment.operators for segment in run)
        if closing == "or":
            is_sure = level == COMMA and is_plain
            is_likely = is_plain or (level == COMMA and run[-1].operators != ["and"])
            return "or" if is_sure or self._choose("list", likely=is_likely) else "and"
        # "A, B, or consent" and "A, B or equivalent" do not say what their first comma means.
        is_open = before_or or run[-1].ends_in_waiver
        is_trailing = len(run) > 2 and not any(segment.operators for segment in run[1:])
        if not closing and level == COMMA and run[0].operators[-1:] == ["or"] and is_trailing:
            # The commas of "A or B, C, D" may continue the choice.
            return "or" if self._choose("list", likely=False) else "and"
        is_settled = run[-1].operators or any(each.ends_in_waiver for each in run[:-1])
        if closing or level > COMMA or not is_open or is_settled:
            return "and"
        firsts = [segment.members[0] for segment in run]
        # A course that two departments list has the same number in both.
        is_choice = any(
            self._interchangeable(*pair) or _share_code_part(number_of, *pair) for pair in pairwise(firsts)
        )
        is_likely = is_plain and (is_choice or (before_or and len(run) == 2))
        return "or" if self._choose("list", likely=is_likely) else "and"

    def _by_precedence(self, parts: Sequence[Demand], operators: Sequence[str | None]) -> Demand:
        """Joins parts by the "and" and "or" of one level, and decides which of the two binds tighter."""
        if len(set(operators)) < 2:
            return join_with_operator(operators[0] if operators else None, parts)
        ways = _group_by_operator(parts, operators, "or")
        # In "A and standing or B and consent", each course has its own condition.
        if all(any(map(has_course, way)) and not all(map(has_course, way)) for way in ways):
            return join_with_operator("or", (join_with_operator("and", way) for way in ways))
        if not has_course(parts[-1]) and not any(isinstance(part, WordedCondition) for part in parts[1:-1]):
            return join_with_operator(
                operators[-1], (self._by_precedence(parts[:-1], operators[:-1]), parts[-1])
            )
        for at, (operator, part) in enumerate(zip(operators, parts[1:], strict=True)):
            # "or equivalent" and a laboratory belong to the course before them. Conditions in a row are one.
            is_bound = isinstance(part, WordedCondition) and (
                operator == "or" or isinstance(parts[at], WordedCondition)
            )
            if is_bound or (operator == "and" and _is_own_laboratory(parts[at], part)):
                merged = [*parts[:at], join_with_operator(operator, parts[at : at + 2]), *parts[at + 2 :]]
                return self._by_precedence(merged, [*operators[:at], *operators[at + 1 :]])
        inner, outer = ("or", "and") if self._or_binds_tighter(parts, operators) else ("and", "or")
        return join_with_operator(
            outer, (join_with_operator(inner, group) for group in _group_by_operator(parts, operators, outer))
        )

    def _or_binds_tighter(self, parts: Sequence[Demand], operators: Sequence[str | None]) -> bool:
        """Whether "or" binds tighter than "and". It mostly does, but not in "A and B or C and D"."""
        choices, ways = (
            _group_by_operator(parts, operators, "and"),
            _group_by_operator(parts, operators, "or"),
        )
        is_known = all(self._interchangeable(*pair) for choice in choices for pair in pairwise(choice))
        changes_subject = not any(
            _share_code_part(subject_of, one[-1], other[0]) for one, other in pairwise(choices)
        )
        # Without two of these signs, the B and C of "A or B and C" may be the two halves of A.
        # In "A, and B, or both C and D", the pair may stand for all that precedes it.
        ends_in_pair = operators[-1] == "or" and len(all_needed(parts[-1])) > 1
        if is_known + changes_subject + (min(map(len, choices)) > 1) >= 2 and not ends_in_pair:
            return True
        return self._choose("binding", likely=is_known or min(map(len, ways)) == 1)

    def _interchangeable(self, one: Demand, other: Demand) -> bool:
        return any(
            frozenset((first.code, second.code)) in self.conventions.alternatives
            for first in course_demands(one)
            for second in course_demands(other)
        )


def _split_into_segments(
    members: Sequence[Demand], links: Sequence[Connector], level: int
) -> tuple[list[_Segment], list[str | None]]:
    cuts = [at for at, link in enumerate(links) if link.level == level]
    edges = pairwise([-1, *cuts, len(links)])
    segments = [_Segment(members[start + 1 : end + 1], links[start + 1 : end]) for start, end in edges]
    return segments, [links[at].operator for at in cuts]


def _is_own_laboratory(one: Demand, other: Demand) -> bool:
    """Whether the second course is the first one's laboratory, as 15L is for 15 and for 15A."""
    if not (isinstance(one, CourseDemand) and isinstance(other, CourseDemand)) or one.code.endswith("L"):
        return False
    return other.code in (f"{one.code}L", f"{without_suffix(one.code)}L")


def _have_close_numbers(one: CourseDemand, other: CourseDemand) -> bool:
    """Whether two courses have close numbers, and are not variants such as 240 and 240H."""
    numbers = [re.sub(r"\D", "", each.code) for each in (one, other)]
    is_close = all(numbers) and abs(int(numbers[0]) - int(numbers[1])) <= _MAX_NUMBER_GAP
    return is_close and not other.code.startswith(one.code)


def _group_by_operator(
    parts: Sequence[_Part], operators: Sequence[str | None], *ends: str
) -> list[list[_Part]]:
    starts = [at for at, operator in enumerate(operators, 1) if operator in ends]
    return [list(parts[start:end]) for start, end in pairwise([0, *starts, len(parts)])]


def _share_code_part(part_of: Callable[[str], str], *demands: Demand) -> bool:
    """Whether the demands are single courses, whose codes agree in a part such as the subject."""
    codes = [each.code for each in demands if isinstance(each, CourseDemand)]
    return len(codes) == len(demands) and len(set(map(part_of, codes))) == 1
