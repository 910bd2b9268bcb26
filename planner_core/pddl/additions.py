"""Turns effects that set a value into additions, where the earlier value is known, and refuses the rest."""

from collections.abc import Collection, Sequence

from planner_core.clock import Clock
from planner_core.pddl.formulas import LinearComparison, changed_flag_atom
from planner_core.pddl.lifted import Atom, LiftedTask, Number
from planner_core.pddl.mutexes import Mutexes
from planner_core.pddl.operators import Operator
from planner_core.pddl.syntax import Form, unsupported_text

_MAX_NAMED = 5


def with_known_values(
    lifted: LiftedTask, operators: Sequence[Operator], clock: Clock
) -> list[tuple[Operator, set[Atom]]]:
    """Returns each operator that can start, with assignments turned into additions, and its false atoms."""
    deleted = {atom: None for operator in operators for atom, truth in operator.sets.items() if not truth}
    assigned = {changed_flag_atom(fluent): None for operator in operators for fluent in operator.assigns}
    others = {atom: None for operator in operators for atom in operator.sets}
    mutexes = Mutexes(assigned | deleted | others, lifted.facts, operators, clock)
    possible, refused = [], {}
    for operator in operators:
        clock.check()
        if (false := mutexes.false_before(operator)) is None:
            continue
        for fluent, (value, form) in operator.assigns.items():
            if (earlier := _earlier_value(lifted, operator, fluent, false)) is None:
                refused[id(form)] = form, "whose earlier value is not known"
            else:
                operator.adds[fluent] = value - earlier
        refused |= {id(form): (form, "whose amount is not a constant") for form in operator.refused}
        possible.append((operator, false))
    if refused:
        _refuse_effects(refused.values())
    return possible


def _earlier_value(lifted: LiftedTask, operator: Operator, fluent: Atom, false: set[Atom]) -> Number | None:
    """Returns a fluent's value before the operator, if this is its first change or the condition fixes it."""
    if changed_flag_atom(fluent) in false:
        return lifted.values.get(fluent, 0)
    tests = [t for t in operator.condition if isinstance(t, LinearComparison) and t.terms == ((fluent, 1),)]
    return next((t.bound for t in tests if t._replace(sign=-t.sign, strict=False) in tests), None)


def _refuse_effects(effects: Collection[tuple[Form, str]]) -> None:
    (first, reason), *others = sorted(effects, key=lambda effect: effect[0].line)[:_MAX_NAMED]
    also = "".join(f"; so is {form} in line {form.line}" for form, _ in others)
    raise first.error(unsupported_text(f"the effect {first}, {reason},") + also)
