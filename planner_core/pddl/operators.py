"""Grounds an action schema for given objects, into one operator for each case of its conditions."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from planner_core.pddl.formulas import (
    Binding,
    Case,
    Formulas,
    Linear,
    UndefinedError,
    add_linear,
    changed_flag_atom,
    check_cases,
    constant_value,
    ground,
    satisfying_cases,
)
from planner_core.pddl.lifted import UPDATES, Atom, Number, Schema, atom_text
from planner_core.pddl.syntax import Form

Effects = list[tuple[Form, Binding]]


@dataclass(slots=True)
class Operator:
    step: str
    """The ground action as a plan writes it: `(name arg1 arg2)`."""
    schema: Schema
    condition: Case
    sets: dict[Atom, bool] = field(default_factory=dict)
    adds: dict[Atom, Number] = field(default_factory=dict)
    assigns: dict[Atom, tuple[Number, Form]] = field(default_factory=dict)
    """The assignments of constants, which become additions if the earlier value turns out to be known."""
    refused: tuple[Form, ...] = ()
    """The effects that cannot be translated, because their amount depends on the situation."""


def instantiate(formulas: Formulas, schema: Schema, binding: Binding) -> Iterator[Operator]:
    conditions = satisfying_cases(formulas.clauses(schema.precondition, binding), schema.precondition)
    if not conditions:
        return
    step = atom_text((schema.name, *binding.values()))
    branches = _conditional_branches(formulas, schema.effect, binding)
    check_cases(len(conditions) * len(branches), schema.effect)
    for condition in conditions:
        for case, effects in branches:
            operator = Operator(step, schema, condition + case)
            if _include_effects(formulas, operator, effects):
                yield operator


def _conditional_branches(formulas: Formulas, form: Form, binding: Binding) -> list[tuple[Case, Effects]]:
    """Returns each case of the conditional effects, with the simple effects that take place in it."""
    if form and form[0] == "when":
        holds = satisfying_cases(formulas.clauses(form[1], binding), form)
        fails = satisfying_cases(formulas.clauses(form[1], binding, truth=False, unset=True), form)
        inner = _conditional_branches(formulas, form[2], binding) if holds else []
        check_cases(len(holds) * len(inner), form)
        taken = [(case + more, effects) for case in holds for more, effects in inner]
        return taken + [(case, []) for case in fails]
    if not form or form[0] == "and":
        parts = [(part, binding) for part in form[1:]]
    elif form[0] == "forall":
        parts = [(form[2], inner) for inner in formulas.bindings(form[1], binding)]
    else:
        return [((), [(form, binding)])]
    branches: list[tuple[Case, Effects]] = [((), [])]
    for part in parts:
        further = _conditional_branches(formulas, *part)
        check_cases(len(branches) * len(further), form)
        branches = [(case + more, effects + others) for case, effects in branches for more, others in further]
    return branches


def _include_effects(formulas: Formulas, operator: Operator, effects: Effects) -> bool:
    """Adds the effects to the operator. Returns false if PDDL gives them no meaning, so it cannot apply."""
    assigned: dict[Atom, Linear | None] = {}
    for form, binding in effects:
        if form[0] == "not":
            operator.sets.setdefault(ground(form[1], binding), False)
        elif form[0] not in UPDATES:
            operator.sets[ground(form, binding)] = True
        else:
            try:
                fluent, amount = ground(form[1], binding), formulas.linear(form[2], binding)
                value = amount if form[0] == "assign" else None
                if fluent in assigned and assigned[fluent] != value:
                    cause = f"{operator.step} assigns {atom_text(fluent)} beside another effect on it"
                    formulas.lifted.warn(form, f"{cause}, so it cannot be applied", ("effect", id(form)))
                    return False
                if fluent not in assigned or value is None:
                    _include_update(formulas, operator, form, fluent, amount, binding)
                assigned[fluent] = value
            except UndefinedError as error:
                formulas.warn_of(error, form, "makes its action inapplicable")
                return False
    return True


def _include_update(
    formulas: Formulas, operator: Operator, form: Form, fluent: Atom, amount: Linear, binding: Binding
) -> None:
    if fluent[0] in formulas.assigned:
        operator.sets[changed_flag_atom(fluent)] = True
    if form[0] == "assign" and (value := constant_value(amount)) is not None:
        operator.assigns[fluent] = value, form
    else:
        before = formulas.linear(form[1], binding)
        operator.condition += formulas.defined(before, form)
        change = constant_value(add_linear(amount, before, -1) if form[0] == "assign" else amount)
        if change is None or form[0].startswith("scale"):
            operator.refused += (form,)
        else:
            sign = -1 if form[0] == "decrease" else 1
            operator.adds[fluent] = operator.adds.get(fluent, 0) + sign * change
    operator.condition += formulas.defined(amount, form)
