"""A programme's areas for one student, with patterns resolved and the student's exceptions worked in."""

from collections import Counter

from studyplanner.curriculum.encoding.families import Families
from studyplanner.curriculum.encoding.instance import Degree, Need, scaled
from studyplanner.curriculum.encoding.record import within_limit
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Programme


def degree_of(member: Programme, request: Request, families: Families) -> Degree:
    student = request.student
    limits = (limit for limit in (request.programme.max_transfer, member.max_transfer) if limit is not None)
    transfer: Counter[str | None] = Counter()
    for entry in within_limit(student, min(limits, default=None)):
        transfer[entry.area] += 0 if entry.course else scaled(entry.credits)

    def need(area: Area, *, certain: bool, is_choice: bool) -> Need:
        named = any(inner.name in student.specialisation for inner in area.walk())
        all_parts = (certain or named) and area.choose in (None, len(area.parts))
        most = None if area.max_credits is None else scaled(area.max_credits)
        listed = families.listed(area.courses) - families.listed(area.excepted)
        granted = [families.family[code] for code, name in student.counted.items() if name == area.name]
        return Need(
            name=area.name,
            families=families.accepted(listed).union(granted),
            parts=tuple(need(part, certain=all_parts, is_choice=bool(area.choose)) for part in area.parts),
            choose=area.choose,
            compulsory=tuple(map(families.accepted_for, sorted(listed))) if area.all else (),
            min_credits=scaled(area.min_credits),
            max_credits=None if area.shared else most,
            min_courses=area.min_courses,
            shared=area.shared,
            certain=certain or named,
            transfer=transfer[area.name],
            ceiling=most if area.shared else None,
            max_courses=area.max_courses,
            free=area.free,
            barred=is_choice and area.only_checks and not named,
        )

    overlap = member.overlap
    return Degree(
        needs=tuple(need(area, certain=True, is_choice=False) for area in member.requirements),
        total_credits=max(0, scaled(member.total_credits) - transfer[None]) if member.total_credits else 0,
        courses_twice=overlap.max_courses if overlap else None,
        credits_twice=None if overlap is None or overlap.max_credits is None else scaled(overlap.max_credits),
    )
