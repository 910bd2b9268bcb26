"""Grounds PDDL conditions and expressions for given objects, evaluating all that no action changes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain, product
from typing import NamedTuple, TypeAlias

from planner_core.clock import Clock
from planner_core.pddl.lifted import (
    ARITHMETIC,
    COMPARISONS,
    TOTAL_TIME,
    UPDATES,
    Atom,
    LiftedTask,
    Number,
    Objects,
    atom_text,
    int_if_whole,
    is_number,
    number,
)
from planner_core.pddl.syntax import Form, unsupported_text

MAX_CASES = 4096

Binding: TypeAlias = Mapping[str, str]
Linear: TypeAlias = dict[Atom, Number]
"""A linear expression: a factor for each fluent, and the constant term under the key `ONE`."""
Sum: TypeAlias = tuple[tuple[Atom, Number], ...]
"""A sum of fluents with factors, sorted and scaled to a first factor of 1, so equal sums share a register."""
ONE: Atom = ()


class Literal(NamedTuple):
    atom: Atom
    truth: bool


class LinearComparison(NamedTuple):
    """The numeric condition that `sign * (terms - bound)` is at least 0, or above 0 if `strict`."""

    terms: Sum
    sign: int
    bound: Number
    strict: bool


Case: TypeAlias = tuple[Literal | LinearComparison, ...]
"""A conjunction of literals and comparisons."""
Clause: TypeAlias = list[Case]
"""A disjunction of cases. A whole condition is a list of clauses that must all hold."""


class UndefinedError(Exception):
    """Raised for an expression without a value. No condition on it holds, and no effect with it applies."""


class Formulas:
    def __init__(self, lifted: LiftedTask, clock: Clock) -> None:
        self.lifted, self._clock = lifted, clock
        self._predicates: set[str] = set()
        """The predicates that some effect changes."""
        self._targets: dict[str, list[list[Objects]]] = defaultdict(list)
        """For each function, the objects that each effect on it can have as its arguments."""
        self.assigned: set[str] = set()
        self.awaited: dict[Atom, Form] = {}
        """The fluents without an initial value, each with a form that reads it."""
        self._compared: dict[tuple[object, ...], list[Clause]] = {}
        self._variables: dict[int, list[str]] = {}
        self._fluent = cache(self._read_fluent)
        for schema in lifted.schemas.values():
            self._note_targets(schema.effect, schema.parameters)

    def bindings(self, declaration: Form, outer: Binding) -> Iterator[Binding]:
        variables = self.lifted.variables(declaration)
        for objects in product(*variables.values()):
            self._clock.check()
            yield {**outer, **dict(zip(variables, objects, strict=True))}

    def clauses(self, form: Form, binding: Binding, truth: bool = True, unset: bool = False) -> list[Clause]:
        """Grounds a condition into clauses. With `unset`, a comparison on a fluent without a value holds."""
        head = form[0] if form else "and"
        if head in ("and", "or"):
            parts = [self.clauses(part, binding, truth, unset) for part in form[1:]]
        elif head in ("forall", "exists"):
            parts = [self.clauses(form[2], inner, truth, unset) for inner in self.bindings(form[1], binding)]
        elif head == "imply":
            parts = [self.clauses(form[at], binding, truth == (at == 2), unset) for at in (1, 2)]
        elif head == "not":
            return self.clauses(form[1], binding, not truth, unset)
        else:
            return self._basic(form, binding, truth, unset)
        if (head in ("and", "forall")) == truth:
            return list(chain.from_iterable(parts))
        either = list(dict.fromkeys(case for part in parts for case in satisfying_cases(part, form)))
        return [] if () in either else [either]

    def linear(self, form: Form | str, binding: Binding) -> Linear:
        if isinstance(form, str):
            return {ONE: number(form)}
        if form[0] not in ARITHMETIC:
            return self._fluent(ground(form, binding))
        first, *others = (self.linear(operand, binding) for operand in form[1:])
        if form[0] == "-" and not others:
            return add_linear({}, first, -1)
        for other in others:
            first = _apply_arithmetic(form, first, other)
        return first

    def defined(self, expression: Linear, form: Form) -> tuple[Literal, ...]:
        """Returns the literals that must hold for all of the expression's fluents to have values."""
        unset = {f: form for f in expression if f != ONE and f not in self.lifted.values}
        self.awaited |= unset
        return tuple(Literal(changed_flag_atom(fluent), True) for fluent in unset)

    def warn_of(self, error: UndefinedError, form: Form, outcome: str) -> None:
        fluent = error.args[0] if error.args else None
        cause = f"{atom_text(fluent)} has no value in :init" if fluent else "a divisor is 0"
        self.lifted.warn(form, f"{cause}, so {form} {outcome}", ("value", fluent[0] if fluent else id(form)))

    def _note_targets(self, form: Form, scope: dict[str, Objects]) -> None:
        if not form or form[0] in ("and", "not", "when"):
            for part in form[2:] if form and form[0] == "when" else form[1:]:
                self._note_targets(part, scope)
        elif form[0] == "forall":
            self._note_targets(form[2], scope | self.lifted.variables(form[1]))
        elif form[0] in UPDATES:
            self._targets[form[1][0]].append([scope.get(term, {term: None}) for term in form[1][1:]])
            if form[0] == "assign":
                self.assigned.add(form[1][0])
        else:
            self._predicates.add(form[0])

    def _basic(self, form: Form, binding: Binding, truth: bool, unset: bool) -> list[Clause]:
        if form[0] in COMPARISONS and (isinstance(form[1], Form) or is_number(form[1])):
            if id(form) not in self._variables:
                self._variables[id(form)] = list(_words_in_form(form) & binding.keys())
            key = (id(form), truth, unset, *[binding[variable] for variable in self._variables[id(form)]])
            if key not in self._compared:
                self._compared[key] = self._comparison(form, binding, truth, unset)
            return self._compared[key]
        atom = ground(form, binding)
        if atom[0] in self._predicates:
            return [[(Literal(atom, truth),)]]
        holds = atom[1] == atom[2] if atom[0] == "=" else atom in self.lifted.facts
        return [] if holds == truth else [[]]

    def _comparison(self, form: Form, binding: Binding, truth: bool, unset: bool) -> list[Clause]:
        try:
            excess = add_linear(self.linear(form[1], binding), self.linear(form[2], binding), -1)
        except UndefinedError as error:
            self.warn_of(error, form, "is false")
            return [] if unset else [[]]
        signs = {"<": [-1], "=": [1, -1], ">": [1]}[form[0][0]]
        strict = "=" not in form[0]
        if truth:
            clauses = [_sign_clause(excess, sign, strict) for sign in signs]
        else:
            clauses = [[case for sign in signs for case in _sign_clause(excess, -sign, not strict)]]
        defined = self.defined(excess, form)
        if unset:
            return [[*clause, *((test._replace(truth=False),) for test in defined)] for clause in clauses]
        return [*clauses, [defined]]

    def _read_fluent(self, fluent: Atom) -> Linear:
        values, patterns = self.lifted.values, self._targets.get(fluent[0], ())
        changes = any(all(a in can for a, can in zip(fluent[1:], p, strict=True)) for p in patterns)
        if fluent in values:
            return {fluent: 1} if changes else {ONE: values[fluent]}
        if fluent == (TOTAL_TIME,) or (changes and fluent[0] in self.assigned):
            return {fluent: 1}
        raise UndefinedError(fluent)


def ground(form: Form, binding: Binding) -> Atom:
    return tuple([binding.get(word, word) for word in form])


def changed_flag_atom(fluent: Atom) -> Atom:
    """Returns an atom that holds once any effect has changed the fluent. No predicate can have its name."""
    return ("#set", *fluent)


def satisfying_cases(clauses: Sequence[Clause], form: Form) -> list[Case]:
    """Returns all the ways to satisfy the clauses, by choosing one case from each."""
    check_cases(math.prod(map(len, clauses)), form)
    return [tuple(chain.from_iterable(choice)) for choice in product(*clauses)]


def check_cases(count: int, form: Form) -> None:
    if count > MAX_CASES:
        raise form.error(f"{form} falls into more cases than the limit of {MAX_CASES:,}")


def add_linear(first: Linear, second: Linear, factor: Number) -> Linear:
    """Returns `first + factor * second`. Fluents that cancel out stay, since they must still have values."""
    return first | {f: int_if_whole(first.get(f, 0) + factor * amount) for f, amount in second.items()}


def constant_value(expression: Linear) -> Number | None:
    return None if any(n for f, n in expression.items() if f != ONE) else expression.get(ONE, 0)


def _apply_arithmetic(form: Form, first: Linear, second: Linear) -> Linear:
    if form[0] in "+-":
        return add_linear(first, second, 1 if form[0] == "+" else -1)
    if form[0] == "*" and constant_value(second) is None:
        first, second = second, first
    if (factor := constant_value(second)) is None:
        raise form.error(unsupported_text(f"the nonlinear expression {form}"))
    if form[0] == "/" and not factor:
        raise UndefinedError
    return add_linear(dict.fromkeys(second, 0), first, factor if form[0] == "*" else 1 / Fraction(factor))


def _sign_clause(excess: Linear, sign: int, strict: bool) -> Clause:
    """Returns the clause that says `sign * excess >= 0`, or `> 0` if `strict`."""
    if (value := constant_value(excess)) is not None:
        return [()] if sign * value > 0 or (value == 0 and not strict) else []
    terms = sorted((fluent, factor) for fluent, factor in excess.items() if factor and fluent != ONE)
    unit = Fraction(terms[0][1])
    scaled = tuple((fluent, int_if_whole(factor / unit)) for fluent, factor in terms)
    bound = int_if_whole(-excess.get(ONE, 0) / unit)
    return [(LinearComparison(scaled, sign if unit > 0 else -sign, bound, strict),)]


def _words_in_form(form: Form) -> set[str]:
    return {word for part in form for word in (_words_in_form(part) if isinstance(part, Form) else [part])}
