"""Names a slot for its purpose, or for its options where the area's name says nothing."""

from dataclasses import replace

from studyplanner.curriculum.describe import credits_text, join_words
from studyplanner.curriculum.explain.area_names import (
    FEW_OPTIONS,
    is_uninformative_name,
    is_word,
    own_name,
    prefix_with_programme,
)
from studyplanner.curriculum.guidance.facts import facts_of
from studyplanner.curriculum.guidance.slot_purposes import Purpose, purposes_of
from studyplanner.curriculum.plan import Plan
from studyplanner.curriculum.programme import Programme
from studyplanner.translation import gettext as _

LONGEST_OPTIONS = 60
"""Options whose titles together have more characters than this are shown by their codes."""


def slot_names(programme: Programme, plan: Plan) -> dict[str, str]:
    """Maps each stand-in to its slot's name: the area that needs it, or the choice still to be made."""
    purposes = purposes_of(programme, plan)
    return {code: purpose_name(programme, code, purpose) for code, purpose in purposes.items()}


def slot_name(programme: Programme, plan: Plan, course: str) -> str:
    """Returns the name of one slot. A decided course gets the name that it would have as a slot."""
    terms = (
        replace(term, open=(*term.open, course)) if course in term.courses else term for term in plan.terms
    )
    purpose = purposes_of(programme, replace(plan, terms=tuple(terms))).get(course)
    return purpose_name(programme, course, purpose) if purpose else _("Any course")


def slot_title(programme: Programme, plan: Plan, course: str) -> str:
    """Returns a slot's name with its size, such as "Free electives, 6 credits"."""
    enlarged = (term.sizes[course] for term in plan.terms if course in term.sizes)
    size = credits_text(next(enlarged, programme.by_code[course].credits))
    return _("{slot}, {credits}").format(slot=slot_name(programme, plan, course), credits=size)


def purpose_name(programme: Programme, code: str, purpose: Purpose) -> str:
    if purpose.needed_by:
        return _("Prerequisite of {course}").format(course=programme.by_code[purpose.needed_by].short_name)
    if purpose.is_in_major:
        return _("Elective in your major")
    area = purpose.choice or purpose.area
    if not area.name:
        return _("Any course") if area.courses == ("*",) else _("Further elective")
    member, path = next(
        (member, path)
        for member in programme.members
        for top in member.requirements
        if (path := [each for each in top.walk() if any(a.name == area.name for a in each.walk())])
    )
    names = [own_name(member, each) for each in path]
    telling = [name for at, name in enumerate(names) if not is_uninformative_name(name, names[:at])]
    index = facts_of(programme).index
    if area.all and not purpose.choice and len(members := index.equivalents(code)) > 1:
        name = _name_by_options(programme, members, "".join(telling[-1:]))
    elif not is_uninformative_name(names[-1], names[:-1]):
        name = _without_minimum(names[-1])
    elif purpose.choice:
        name = telling[-1] if telling else _("Specialisation")
    else:
        listed = index.listed(area.courses, area.excepted)
        if len(listed) > FEW_OPTIONS:  # Equivalents that the area does not name are left out.
            listed = index.named(area.courses, area.excepted)
        options = tuple(other for other in listed if other not in purpose.decided)
        name = _name_by_options(programme, options, "".join(telling[-1:]))
    return prefix_with_programme(programme, member, name)


def _name_by_options(programme: Programme, codes: tuple[str, ...], parent: str) -> str:
    """Names a slot by its options' common name, by the options if few, or else by the parent area."""
    courses = [programme.by_code[code] for code in codes if programme.by_code[code].offered != ()]
    if len({course.name for course in courses}) == 1:
        return courses[0].name
    shorts = [course.short_name for course in courses]
    if 0 < len(courses) <= FEW_OPTIONS:
        titles = join_words([course.title for course in courses], "or")
        return titles if len(titles) <= LONGEST_OPTIONS else join_words(shorts, "or")
    return _without_minimum(parent) or ", ".join([*shorts[:2], "…"])


def _without_minimum(name: str) -> str:
    """Shortens a rule's name, such as "Minimum Science Credits", to its courses' name: "Science"."""
    words = name.split()
    if not (words and is_word(words[0], "minimum")):
        return name
    rest = words[1:-1] if is_word(words[-1], "unit") else words[1:]
    return " ".join(rest) if rest and rest[0][0].isupper() else name
