"""Encodes the rules that tie runs of courses to each other, with one function for each rule."""

from collections.abc import Iterator

from studyplanner.curriculum.encoding.constraints import (
    ALWAYS,
    EVERY_TERM,
    Bound,
    OptionPool,
    PoolReaches,
    Precondition,
)
from studyplanner.curriculum.encoding.facts import RequestFacts
from studyplanner.curriculum.encoding.instance import scaled
from studyplanner.curriculum.encoding.options import Options
from studyplanner.curriculum.encoding.passes import wished_retakes


def constrain_options(facts: RequestFacts, options: Options) -> tuple[Bound, ...]:
    """Gives the options their preconditions and their bounds, and returns all bounds."""
    bounds = []
    for encoder in (
        _prerequisite_conditions,
        _together_conditions,
        _equivalence_bounds,
        _repeat_constraints,
        _exclusion_clash_bounds,
        _wish_bounds,
        _retake_constraints,
        _year_credit_bounds,
    ):
        for constraint in encoder(facts, options):
            if isinstance(constraint, Precondition):
                option, added = options.by_id[constraint.option], constraint.condition
                known = option.requires
                option.requires = added if known is ALWAYS else options.conditions.at_least(2, [known, added])
            else:
                bounds.append(constraint)
                for number in constraint.ids:
                    options.by_id[number].bounds += (constraint,)
    return tuple(bounds)


def _prerequisite_conditions(facts: RequestFacts, options: Options) -> Iterator[Precondition]:
    for code, own in options.by_code.items():
        rule = facts.programme.by_code[code].requires
        if rule is not None and code not in facts.student.waived:
            condition = options.conditions.of(rule)
            yield from (Precondition(option.id, condition) for option in own)


def _together_conditions(facts: RequestFacts, options: Options) -> Iterator[Precondition]:
    for number, option in options.by_id.items():
        for other in facts.programme.by_code[option.code].together:
            accepted = facts.with_substitute(other)
            if facts.record.passes.keys().isdisjoint(facts.families.family[code] for code in accepted):
                yield Precondition(number, options.conditions.one_of("running", options.of_courses(accepted)))


def _equivalence_bounds(facts: RequestFacts, options: Options) -> Iterator[Bound]:
    """Lets a family of equivalents earn credit through only one member, and have at most one retake."""
    for own in (own for own in options.by_family.values() if len(own) > 1):
        if len({option.code for option in own if option.earns}) > 1:
            yield Bound("equivalent", "courses", tuple(option.id for option in own if option.earns), upper=1)
        if len(retakes := tuple(option.id for option in own if not option.earns)) > 1:
            yield Bound("equivalent", "ends", retakes, upper=1)


def _repeat_constraints(facts: RequestFacts, options: Options) -> Iterator[Bound | Precondition]:
    wished = wished_retakes(facts)
    for code, own in options.by_code.items():
        earning = tuple(option.id for option in own if option.earns)
        runs = own[0].runs if earning else 0
        if len(earning) > 1:
            yield Bound("repeat", "ends", earning, upper=runs)
        if runs + (len(earning) < len(own)) > 1:
            yield Bound("repeat", "unfinished", options.of_course(code), upper=1)
        if earning and own[0].family not in wished:
            # The runs that earn credit come first. Only a run after all of them is a retake without credit.
            for retake in own[len(earning) :]:
                yield Precondition(
                    retake.id, PoolReaches(OptionPool("courses", dict.fromkeys(earning, 1)), runs)
                )


def _retake_constraints(facts: RequestFacts, options: Options) -> Iterator[Bound | Precondition]:
    for family in dict.fromkeys(map(facts.families.family.__getitem__, facts.student.retake)):
        own, is_passed = options.by_family.get(family, ()), family in facts.record.passes
        ids = tuple(option.id for option in own if option.earns != is_passed)
        yield Bound("retake", "ends", ids, lower=1)
        for option in (option for option in own if option.id not in ids):
            yield Precondition(option.id, options.conditions.one_of("started", ids))


def _year_credit_bounds(facts: RequestFacts, options: Options) -> Iterator[Bound]:
    if (cap := facts.student.max_year_credits) is None:
        return
    for terms in facts.calendar.year_terms(len(facts.terms)):
        carried = sum(map(facts.carried, terms))
        yield Bound("max_year_credits", "load", (), upper=scaled(cap) - carried, terms=terms)


def _exclusion_clash_bounds(facts: RequestFacts, options: Options) -> Iterator[Bound]:
    """Of two courses that exclude each other only one is planned, and of two that clash only one runs."""
    for key in ("excludes", "clashes"):
        for one, other in facts.pairs(key):
            if one < other and options.of_course(one) and options.of_course(other):
                ids = options.of_courses([one, other])
                yield Bound(key, "courses" if key == "excludes" else "running", ids, upper=1)


def _wish_bounds(facts: RequestFacts, options: Options) -> Iterator[Bound]:
    student = facts.student
    for code, term in student.pinned.items():
        yield Bound("pinned", "starts", options.of_course(code), lower=1, terms=range(term, term + 1))
    for code in dict.fromkeys(name.course for name in student.sections):
        if code not in facts.in_progress(1):
            yield Bound("sections", "starts", options.of_course(code), lower=1, terms=range(1, 2))
    for rule, deadlines in (("wanted", dict.fromkeys(student.wanted, EVERY_TERM[-1])), ("due", student.due)):
        for code, due in deadlines.items():
            if facts.record.since(facts.families.family[code]) > due + 1:
                yield Bound(rule, "ends", options.of_family(code), lower=1, terms=range(1, due + 1))
