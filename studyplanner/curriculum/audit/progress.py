"""Reports how far each area is met, and says in words what is still missing."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from studyplanner.curriculum.audit.admission import RefusedPass
from studyplanner.curriculum.audit.report import Progress, Violation
from studyplanner.curriculum.audit.requirements import ProgrammeCount
from studyplanner.curriculum.audit.tally import Tally
from studyplanner.curriculum.audit.tree import AreaNode, to_credits, to_units
from studyplanner.curriculum.describe import (
    course_title,
    courses_text,
    credits_text,
    describe_key,
    describe_overlap,
    grade_text,
    join_words,
    number,
)
from studyplanner.curriculum.keys import keys_of
from studyplanner.curriculum.programme import Area
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext

_NAMED_AT_MOST = 4


def progress_of(count: ProgrammeCount, node: AreaNode) -> Progress:
    tally, chosen = count.tally, node.index in count.tally.chosen
    parts = tuple(progress_of(count, part) for part in node.parts)
    counted = [p for p, part in zip(parts, node.parts, strict=True) if part.counts_for and p.chosen]
    passes = count.passes.get(node, ())
    credits = to_credits(node.hands_up(tally.credits[node.index]))
    refusals = _refused_passes(count, node) if chosen and node.parent and not node.parts else []
    redeemed = {one.earned.key for one in refusals}
    own = (earned for earned in passes if not earned.planned and earned.key not in redeemed)
    passed = sum(to_units(earned.credits) for earned in own) + node.transfer * chosen
    missing = [_shortfall_text(count, node), _low_average_text(tally, node), _excess_text(tally, node)]
    if unmet := [part.name for part in parts if part.chosen and not part.met]:
        missing.append(_("Not yet complete: %s.") % join_words(unmet))
    needed = sum(to_units(part.needed_credits) for part in counted) + _compulsory_credits(count, node)
    return Progress(
        name=node.area.name,
        met=chosen and not any(missing),
        chosen=chosen,
        shared=node.area.shared,
        courses=(*(earned.course for earned in passes), *(code for part in counted for code in part.courses)),
        credits=credits,
        passed_credits=min(credits, to_credits(passed) + sum(part.passed_credits for part in counted)),
        needed_credits=max(node.area.min_credits, to_credits(node.hands_up(needed))),
        needed_courses=max(
            node.area.min_courses, len(node.compulsory), sum(p.needed_courses for p in counted)
        ),
        missing=" ".join(filter(None, missing)) if chosen else _("Not chosen."),
        parts=parts,
        exceeded=chosen and bool(_excess_text(tally, node)),
        check=node.area.check,
        not_counted=tuple(
            dict.fromkeys((one.earned.course, _refusal_reason(count, one)) for one in refusals)
        ),
    )


def _refused_passes(count: ProgrammeCount, leaf: AreaNode) -> list[RefusedPass]:
    """Returns the passes that a leaf turns down, including pass/fail results beyond a limit."""
    admission, refusals = count.admission, list(count.admission.refusals(leaf))
    for node in (node for node in leaf.lineage if node.area.max_pass_fail is not None):
        counted = {
            earned.key: admission.is_pass_fail(part, earned)
            for part in count.tally.nodes
            if node in part.lineage and part.area.shared == leaf.area.shared
            for earned in count.passes.get(part, ())
            if not earned.planned
        }
        if sum(counted.values()) >= (node.area.max_pass_fail or 0):
            refusals += [
                RefusedPass(earned, node.area, "max_pass_fail")
                for earned in admission.listed(leaf)
                if earned.key not in counted and admission.is_pass_fail(leaf, earned)
            ]
    return refusals


def _refusal_reason(count: ProgrammeCount, refusal: RefusedPass) -> str:
    key = keys_of(Area)[refusal.key]
    return describe_key(count.tally.tree.record.programme, key, getattr(refusal.area, key.name))


def _compulsory_credits(count: ProgrammeCount, node: AreaNode) -> int:
    """Sums an area's compulsory credits, passed courses at what they earned, so a met area is full."""
    if not node.compulsory:
        return 0
    index, passes = count.tally.tree.course_index, count.passes.get(node, ())
    replaced = {leader for earned in passes for leader in index.replaces(earned.course)}
    sizes = {leader: index.programme.by_code[leader].credits for leader in node.compulsory.keys() - replaced}
    sizes |= {index.leader(earned.course): earned.credits for earned in passes}
    return sum(map(to_units, sizes.values()))


def _shortfall_text(count: ProgrammeCount, node: AreaNode) -> str:
    tally = count.tally
    if node.unconfirmed:
        return _("Only an advisor can grant this; if they have, name it as your specialisation.")
    if not (text := _still_needed_text(tally, node)):
        return ""
    if node.due < math.inf:
        text += " " + _("It is due by the end of term of study %s.") % node.due
    by_condition: dict[str, dict[str, None]] = defaultdict(dict)
    for refusal in () if node.parts else _refused_passes(count, node):
        title = course_title(tally.tree.record.programme, refusal.earned.course)
        by_condition[_refusal_reason(count, refusal)][title] = None
    for condition, titles in by_condition.items():
        names = join_words(list(titles), limit=_NAMED_AT_MOST)
        text += f" {condition} " + _("That leaves out %s.") % names
    return text


def _low_average_text(tally: Tally, node: AreaNode) -> str:
    if node.index not in tally.unraised:
        return ""
    text = _("Your average falls short of %s, so a further course or a retake is needed.")
    return text % grade_text(tally.tree.targets[node.index].minimum)


def _still_needed_text(tally: Tally, node: AreaNode) -> str:
    programme = tally.tree.course_index.programme
    titles = [course_title(programme, leader) for leader in tally.missing_classes(node)]
    amounts = []
    if credits := to_credits(tally.missing_credits(node)):
        amounts.append(
            ngettext("%s more credit", "%s more credits", 1 if credits == 1 else 2) % number(credits)
        )
    if courses := tally.missing_courses(node):
        amounts.append(ngettext("%s more course", "%s more courses", courses) % courses)
    if titles and amounts:
        values = {"amount": join_words(amounts), "courses": join_words(titles, limit=_NAMED_AT_MOST)}
        return _("Still needs %(amount)s, and must include %(courses)s.") % values
    missing = titles or amounts
    return _("Still needs %s.") % join_words(missing, limit=_NAMED_AT_MOST) if missing else ""


def _excess_text(tally: Tally, node: AreaNode) -> str:
    if excess := tally.excess(node):
        amount, ceiling = credits_text(to_credits(excess)), number(to_credits(node.max_credits or 0))
    elif excess := tally.excess_courses(node):
        amount, ceiling = courses_text(excess), str(node.area.max_courses)
    else:
        return ""
    text = _("The plan has %(excess)s too many here; the limit is %(ceiling)s.")
    return text % {"excess": amount, "ceiling": ceiling}


def area_violations(count: ProgrammeCount) -> Iterator[Violation]:
    tally = count.tally
    yield from count.faults
    if tally.gap == 0:
        return
    degree, *areas = tally.nodes
    if text := _low_average_text(tally, degree):
        yield Violation("average", text, about_grades=True)
    for node in areas:
        if text := _low_average_text(tally, node):
            yield Violation("average", _prefix_with_area(tally, node, text), about_grades=True)
        if text := _shortfall_text(count, node):
            yield Violation(
                "area", _prefix_with_area(tally, node, text), related=tuple(tally.missing_classes(node))
            )
        if text := _excess_text(tally, node):
            below = (passes for leaf, passes in count.passes.items() if node in leaf.lineage)
            planned = (earned.course for passes in below for earned in passes if earned.planned)
            yield Violation(
                "ceiling", _prefix_with_area(tally, node, text), related=tuple(dict.fromkeys(planned))
            )
    if missing := tally.missing_credits(degree):
        values = {
            "needed": credits_text(degree.area.min_credits),
            "counted": number(to_credits(tally.credits[0])),
            "missing": number(to_credits(missing)),
        }
        text = _("The degree needs %(needed)s, and the plan reaches %(counted)s: %(missing)s short.")
        if tally.tree.programme is not tally.tree.course_index.programme:
            text = _("%(name)s needs %(needed)s, and the plan reaches %(counted)s: %(missing)s short.")
        yield Violation("total", text % (values | {"name": tally.tree.programme.name}))


def overlap_violations(counts: Sequence[ProgrammeCount]) -> Iterator[Violation]:
    """Yields the limits on double counting, if they are the reason that a programme lacks something."""
    if any(count.held_back for count in counts):
        for count in (count for count in counts[1:] if count.tally.tree.programme.overlap):
            related = tuple(earned.course for earned in count.twice)
            yield Violation("overlap", describe_overlap(count.tally.tree.programme), related=related)


def _prefix_with_area(tally: Tally, node: AreaNode, text: str) -> str:
    """Puts the area's name before the text, and says so if the audit chose the area for the student."""
    wished = tally.tree.student.specialisation
    for part in node.lineage:
        if part.area.name in wished:
            break
        parent = part.parent.area if part.parent else None
        if parent and parent.choose and parent.choose < len(parent.parts):
            values = {"area": node.area.name, "parent": parent.name, "text": text}
            return _("%(area)s, your nearest choice for %(parent)s: %(text)s") % values
    return _("%(area)s: %(text)s") % {"area": node.area.name, "text": text}
