"""Translates a PDDL domain and problem into a `Problem` with the same plans."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product
from typing import NamedTuple

from planner_core.clock import Clock
from planner_core.errors import PddlError
from planner_core.pddl.additions import with_known_values
from planner_core.pddl.formulas import Clause, Formulas, UndefinedError, check_cases
from planner_core.pddl.grounding import Grounder, check_operators
from planner_core.pddl.lifted import Atom, LiftedTask, Schema
from planner_core.pddl.metric import Metric
from planner_core.pddl.operators import Operator
from planner_core.pddl.registers import FALSE, TRUE, PddlRegisters
from planner_core.pddl.syntax import parse
from planner_core.problem import Action, Bounds, Problem

_ENDED = "the plan has ended"


class Translation(NamedTuple):
    problem: Problem
    steps: Mapping[str, str]
    """The PDDL step of each action. Several cases share a step, and actions that check the goal have none."""
    metric: Metric
    warnings: tuple[PddlError, ...]


class _GroundAction(NamedTuple):
    """A ground action whose effect still assumes that each atom it sets had the opposite value before."""

    action: Action
    schema: Schema | None = None
    unsure: Sequence[str] = ()
    """The atoms that the action sets and whose earlier value is unknown."""


def translate(domain: str, problem: str, clock: Clock) -> Translation:
    lifted = LiftedTask(parse(domain, "domain", clock), parse(problem, "problem", clock))
    formulas = Formulas(lifted, clock)
    clauses = formulas.clauses(lifted.goal, {})
    known = with_known_values(lifted, Grounder(formulas, clock).reachable_operators(), clock)
    operators = [operator for operator, _ in known]
    _warn_of_values_never_given(formulas, operators)
    metric = Metric(formulas, operators)
    registers = PddlRegisters(lifted, operators, chain.from_iterable(clauses))
    goal, drafts = _translate_goal(registers, clauses)
    waits = {_ENDED: FALSE} if drafts else {}
    for operator, false in known:
        clock.check()
        if (pre := registers.bounds(operator.condition)) is not None:
            drafts.append(_ground_action(registers, operator, pre | waits, false, metric.cost(operator)))
    actions, steps = _split_by_unknown_atoms(_relevant_actions(drafts, goal, clock), goal, clock)
    return Translation(Problem(actions, goal, registers.initial), steps, metric, lifted.warnings)


def _warn_of_values_never_given(formulas: Formulas, operators: Sequence[Operator]) -> None:
    given = {fluent for operator in operators for fluent in operator.assigns}
    for fluent, form in formulas.awaited.items():
        if fluent not in given:
            formulas.warn_of(UndefinedError(fluent), form, "never applies")


def _translate_goal(
    registers: PddlRegisters, clauses: Sequence[Clause]
) -> tuple[dict[str, Bounds], list[_GroundAction]]:
    """Returns the goal's bounds, and a free final action that confirms each case of a disjunctive goal."""
    goal = registers.bounds(tuple(test for clause in clauses if len(clause) == 1 for test in clause[0]))
    if goal is None:
        return {"the goal does not contradict itself": TRUE}, []
    drafts = []
    for number, clause in enumerate(clauses, start=1):
        if len(clause) != 1:
            goal[met := f"part {number} of the goal"] = TRUE
            possible = [pre for pre in map(registers.bounds, clause) if pre is not None]
            drafts += [_GroundAction(Action(met, pre, {met: 1, _ENDED: 1}, cost=0)) for pre in possible]
    return goal, drafts


def _ground_action(
    registers: PddlRegisters, operator: Operator, pre: dict[str, Bounds], false: set[Atom], cost: int
) -> _GroundAction:
    effect, unsure = registers.effect(operator), []
    for atom, truth in operator.sets.items():
        if register := registers.atoms.get(atom):
            earlier = pre.get(register, FALSE if atom in false else None)
            if earlier != (TRUE if truth else FALSE):
                effect[register] = 1 if truth else -1
            if earlier is None:
                unsure.append(register)
    return _GroundAction(Action(operator.step, pre, effect, cost), operator.schema, unsure)


def _relevant_actions(
    drafts: Sequence[_GroundAction], goal: Mapping[str, Bounds], clock: Clock
) -> list[_GroundAction]:
    """Returns the actions from which a chain of help leads to the goal, or to an action of negative cost."""
    helpers = defaultdict(list)
    for number, draft in enumerate(drafts):
        for register, amount in draft.action.effect.items():
            helpers[register, amount > 0].append(number)
    kept = {number for number, draft in enumerate(drafts) if draft.action.cost < 0}
    pending = [goal, *(drafts[number].action.pre for number in kept)]
    while pending:
        clock.check()
        for register, bounds in pending.pop().items():
            for rising, bound in ((True, bounds.lower), (False, bounds.upper)):
                new = set(helpers.pop((register, rising), ())) - kept if bound is not None else set()
                kept |= new
                pending += [drafts[number].action.pre for number in new]
    return [drafts[number] for number in sorted(kept)]


def _split_by_unknown_atoms(
    drafts: Sequence[_GroundAction], goal: Mapping[str, Bounds], clock: Clock
) -> tuple[list[Action], dict[str, str]]:
    """Splits actions by the unknown earlier values of their atoms. An atom set one way needs no split."""
    read = {*goal, *(register for draft in drafts for register in draft.action.pre)}
    ways = {(register, n > 0) for draft in drafts for register, n in draft.action.effect.items()}
    both_ways = {register for register in read if (register, True) in ways and (register, False) in ways}
    actions: list[Action] = []
    steps, uses = {}, Counter[str]()
    for action, schema, unsure in drafts:
        clock.check()
        unknown = [register for register in unsure if register in both_ways]
        if schema:
            check_cases(2 ** len(unknown), schema.effect)
            check_operators(len(actions), schema)
        for pre, effect in _action_cases(action, unknown, read):
            uses[action.name] += 1
            name = action.name if uses[action.name] == 1 else f"{action.name}, case {uses[action.name]}"
            actions.append(replace(action, name=name, pre=pre, effect=effect))
            if schema:
                steps[name] = action.name
    return actions, steps


def _action_cases(
    action: Action, unknown: Sequence[str], read: set[str]
) -> Iterator[tuple[dict[str, Bounds], dict[str, int]]]:
    for changed in product((True, False), repeat=len(unknown)):
        pre, effect = dict(action.pre), {x: amount for x, amount in action.effect.items() if x in read}
        for register, changes in zip(unknown, changed, strict=True):
            pre[register] = FALSE if (effect[register] > 0) == changes else TRUE
            if not changes:
                del effect[register]
        if effect or action.cost < 0:
            yield pre, effect
