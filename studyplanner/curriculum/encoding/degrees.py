"""Builds a programme's areas for one student, with patterns resolved and their exceptions applied."""

from collections.abc import Collection, Sequence
from functools import partial

from studyplanner.curriculum.encoding.facts import RequestFacts
from studyplanner.curriculum.encoding.instance import AreaNeed, Degree, scaled
from studyplanner.curriculum.encoding.options import Options
from studyplanner.curriculum.encoding.passes import (
    Path,
    admits_planned,
    deadline,
    is_average_too_low,
    ways_passes_count,
)
from studyplanner.curriculum.encoding.record import transfers_within_limit
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.student import Transfer


def degree_of(member: Programme, facts: RequestFacts, options: Options) -> Degree:
    student, families = facts.student, facts.families
    limits = (limit for limit in (facts.programme.max_transfer, member.max_transfer) if limit is not None)
    transfers = [
        entry for entry in transfers_within_limit(student, min(limits, default=None)) if not entry.course
    ]

    need = partial(_area_need, facts, options, transfers)
    needs = [need([area], certain=True) for area in member.requirements]
    if is_average_too_low(facts, member.min_average, families.members):
        needs.append(need([Area("", ("*",), shared=True, min_average=member.min_average)], certain=True))
    is_open = member is facts.programme or any(
        area.free for top in member.requirements for area in top.walk()
    )
    loose = sum(scaled(entry.credits) for entry in transfers if entry.area is None and is_open)
    overlap = member.overlap
    return Degree(
        needs=tuple(needs),
        total_credits=max(0, scaled(member.total_credits) - loose) if member.total_credits else 0,
        courses_twice=overlap.max_courses if overlap else None,
        credits_twice=None if overlap is None or overlap.max_credits is None else scaled(overlap.max_credits),
    )


def _area_need(
    facts: RequestFacts, options: Options, transfers: Sequence[Transfer], path: Path, *, certain: bool
) -> AreaNeed:
    student, families = facts.student, facts.families
    area, is_choice = path[-1], any(parent.choose for parent in path[-2:-1])
    named = any(inner.name in student.specialisation for inner in area.walk())
    all_parts = (certain or named) and area.choose in (None, len(area.parts))
    most = None if area.max_credits is None else scaled(area.max_credits)
    compulsory = sorted(families.listed(area.courses, area.excepted)) if area.all else []
    listed = facts.listed(area)
    own = [] if any(above.own_only for above in path) else [t for t in transfers if t.area == area.name]
    return AreaNeed(
        name=area.name,
        families=frozenset() if area.parts else listed,
        parts=tuple(
            _area_need(facts, options, transfers, (*path, part), certain=all_parts) for part in area.parts
        ),
        choose=area.choose,
        compulsory=tuple(map(families.accepted_for, compulsory)),
        min_credits=scaled(area.min_credits),
        max_credits=None if area.shared else most,
        min_courses=area.min_courses,
        shared=area.shared,
        certain=certain or named,
        transfers=tuple((scaled(entry.credits), entry.term or 0) for entry in own),
        ceiling=most if area.shared else None,
        max_courses=area.max_courses,
        free=area.free,
        barred=is_choice and area.only_checks and not named,
        standings=ways_passes_count(facts, path),
        admits_planned=admits_planned(facts, path),
        max_pass_fail=None if area.shared else area.max_pass_fail,
        deadline=deadline(facts, path),
        further=_average_raising_options(facts, options, area.min_average, listed),
    )


def _average_raising_options(
    facts: RequestFacts, options: Options, min_average: str | None, families: Collection[str]
) -> tuple[int, ...] | None:
    """Returns the options that can raise a too low grade average. `None` if no further course is needed."""
    if not is_average_too_low(facts, min_average, families):
        return None
    for code, outcomes in facts.record.passed.items():
        if facts.families.family[code] in families and any(
            one.is_running and one.credits for one in outcomes
        ):
            return None
    return tuple(number for number, one in options.by_id.items() if one.credits and one.family in families)
