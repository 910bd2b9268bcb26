"""A PDDL domain and problem before grounding: their declarations, with every use of a name checked."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from planner_core.errors import PddlError
from planner_core.pddl.syntax import Form

Atom: TypeAlias = tuple[str, ...]
"""The name of a predicate or function, then its arguments. A function's atom is called a *fluent*."""
Number: TypeAlias = int | Fraction
Objects: TypeAlias = dict[str, None]
"""A set of object names that keeps its order."""
Scope: TypeAlias = dict[str, Objects]
"""The objects that each variable in scope can stand for."""

COMPARISONS = ("<", "<=", "=", ">=", ">")
ARITHMETIC = ("+", "-", "*", "/")
UPDATES = ("increase", "decrease", "assign", "scale-up", "scale-down")
TOTAL_COST, TOTAL_TIME = "total-cost", "total-time"


class Schema(NamedTuple):
    name: str
    parameters: dict[str, Objects]
    precondition: Form
    effect: Form


class LiftedTask:
    def __init__(self, domain: Form, problem: Form) -> None:
        self._sections: list[Form] = [*domain[2:], *problem[2:]]
        self._warnings: dict[object, tuple[PddlError, set[str]]] = {}
        if (named := problem[2][1]) != domain[1][1]:
            self.warn(problem[2], f"the problem is for the domain {named}, but this one is {domain[1][1]}")
        self._types = self._objects_by_type()
        self._signatures = {
            kind: {form[0]: self._signature(form) for form in self._all(key) if isinstance(form, Form)}
            for kind, key in (("predicate", ":predicates"), ("function", ":functions"))
        }
        """For each predicate and function, the types that each of its arguments may have."""
        functions = self._signatures["function"]
        functions.setdefault(TOTAL_COST, [])
        functions.setdefault(TOTAL_TIME, [])
        self._truths: dict[Atom, bool] = {}
        self.values: dict[Atom, Number] = {}
        for form in self._all(":init"):
            self._read_initial(form)
        self.facts = {atom: None for atom, truth in self._truths.items() if truth}
        if not functions[TOTAL_COST]:
            self.values.setdefault((TOTAL_COST,), 0)
        self.schemas: dict[str, Schema] = {}
        for form in self._sections:
            if form[0] == ":action":
                self._read_schema(form)
        self.goal: Form = next(self._all(":goal"))
        self._check(self.goal, {})
        self.metric = next((form for form in self._sections if form[0] == ":metric"), None)
        if self.metric:
            self._check_expression(self.metric, 2, {}, in_metric=True)

    @property
    def warnings(self) -> tuple[PddlError, ...]:
        return tuple(
            PddlError(first.source, first.place, f"{first.cause} (and {len(causes) - 1:,} more like it)")
            if len(causes) > 1
            else first
            for first, causes in self._warnings.values()
        )

    def warn(self, form: Form, cause: str, topic: object = None) -> None:
        """Records a warning about valid PDDL that is likely a mistake. Only the first of a topic is shown."""
        if (key := topic or cause) not in self._warnings:
            self._warnings[key] = form.error(cause), set()
        self._warnings[key][1].add(cause)

    def variables(self, declaration: Form) -> dict[str, Objects]:
        """Returns each declared variable with the objects that it can stand for."""
        variables: dict[str, Objects] = {}
        for name, types in _typed_names(declaration):
            if unknown := [kind for kind in types if kind not in self._types]:
                raise declaration.error(f"the type {unknown[0]} is not declared")
            if name in variables:
                raise declaration.error(f"the variable {name} is declared twice")
            variables[name] = {member: None for kind in types for member in self._types[kind]}
        return variables

    def _all(self, key: str) -> Iterator[Any]:
        return (part for section in self._sections if section[0] == key for part in section[1:])

    def _signature(self, declaration: Form) -> list[list[str]]:
        signature = [types for _name, types in _typed_names(declaration[1:])]
        for unknown in (kind for types in signature for kind in types if kind not in self._types):
            self.warn(declaration, f"the type {unknown} is not declared")
        return signature

    def _objects_by_type(self) -> dict[str, Objects]:
        parents: dict[str, list[str]] = {"object": []}
        for name, above in _typed_names(list(self._all(":types"))):
            parents.setdefault(name, []).extend(above)
            parents |= {kind: [] for kind in above if kind not in parents}
        types: dict[str, Objects] = {name: {} for name in parents}
        for section in self._sections:
            for name, own in _typed_names(section[1:]) if section[0] in (":constants", ":objects") else ():
                if unknown := [kind for kind in own if kind not in types]:
                    raise section.error(f"the type {unknown[0]} of {name} is not declared")
                pending = [*own, "object"]
                while pending:
                    if name not in types[kind := pending.pop()]:
                        types[kind][name] = None
                        pending += parents[kind]
        return types

    def _read_initial(self, form: Form) -> None:
        """Reads one entry of `:init`. Undeclared names, which published problems have, only get a warning."""
        kind = "function" if form[0] == "=" else "predicate"
        term = _function_call_at(form, 1) if form[0] in ("=", "not") else form
        if term[0] not in self._signatures[kind]:
            self.warn(form, f"the {kind} {term[0]} is not declared, so {form} is ignored", (kind, term[0]))
            return
        if form[0] == "not" and (unknown := [name for name in term[1:] if name not in self._types["object"]]):
            self.warn(form, f"{unknown[0]} is not declared, so {form} is ignored", ("object", term[0]))
            return
        self._check_atom(kind, term, {})
        if kind == "predicate":
            if self._truths.setdefault(tuple(term), term is form) != (term is form):
                raise form.error(f"{term} is given as both true and false")
        elif tuple(term) == (TOTAL_TIME,):
            if number(form[2]):
                raise form.error(f"{TOTAL_TIME} counts the plan's steps, so it starts at 0")
        elif self.values.setdefault(tuple(term), number(form[2])) != number(form[2]):
            raise form.error(f"{term} is given two values")

    def _read_schema(self, form: Form) -> None:
        parts, nothing = dict(zip(form[2::2], form[3::2], strict=True)), Form(form.source, form.line)
        parameters = self.variables(parts.get(":parameters", nothing))
        precondition, effect = parts.get(":precondition", nothing), parts.get(":effect", nothing)
        schema = Schema(form[1], parameters, precondition, effect)
        if self.schemas.setdefault(schema.name, schema) is not schema:
            raise form.error(f"the action {schema.name} is defined twice")
        self._check(schema.precondition, parameters)
        self._check(schema.effect, parameters)

    def _check(self, form: Form, scope: Scope) -> None:
        """Checks every name that a condition or an effect uses."""
        if not form or form[0] in ("and", "or", "not", "imply", "when"):
            for part in form[1:]:
                self._check(part, scope)
        elif form[0] in ("forall", "exists"):
            self._check(form[2], scope | self.variables(form[1]))
        elif form[0] == "=" and all(self._is_term(part) for part in form[1:]):
            self._check_terms(form, scope)
        elif form[0] in (*COMPARISONS, *UPDATES):
            self._check_expression(form, 1, scope)
            self._check_expression(form, 2, scope)
        else:
            self._check_atom("predicate", form, scope)

    def _is_term(self, part: Form | str) -> bool:
        """Whether the part names an object or variable, not a number or a function without parentheses."""
        return isinstance(part, str) and not is_number(part) and self._signatures["function"].get(part) != []

    def _check_expression(self, parent: Form, position: int, scope: Scope, in_metric: bool = False) -> None:
        if is_number(parent[position]):
            return
        form = _function_call_at(parent, position)
        if form[0] in ARITHMETIC:
            for operand in range(1, len(form)):
                self._check_expression(form, operand, scope, in_metric)
        elif tuple(form) == (TOTAL_TIME,) and not in_metric:
            cause = f"{TOTAL_TIME} counts the plan's steps, and only the :metric may use it"
            raise form.error(f"{cause}; for a clock that actions change or read, use another name")
        else:
            self._check_atom("function", form, scope)

    def _check_atom(self, kind: str, form: Form, scope: Scope) -> None:
        signature = self._signatures[kind].get(form[0])
        if signature is None:
            raise form.error(f"the {kind} {form[0]} is not declared")
        if (arity := len(signature)) != len(form) - 1:
            raise form.error(f"{form} has the wrong number of arguments: {form[0]} takes {arity}")
        self._check_terms(form, scope)
        for term, types in zip(form[1:], signature, strict=True):
            # A variable may be of a wider type, as long as some of its objects fit.
            objects, known = scope.get(term, (term,)), [self._types[t] for t in types if t in self._types]
            if objects and known and not any(name in members for name in objects for members in known):
                cause = f"{term} in {form} is not of the type {' or '.join(types)}"
                self.warn(form, cause, ("type", form.source, form[0]))

    def _check_terms(self, form: Form, scope: Scope) -> None:
        for term in form[1:]:
            if term not in scope and term not in self._types["object"]:
                raise form.error(f"{term} in {form} is not declared")


def is_number(part: Form | str) -> bool:
    return isinstance(part, str) and part[0] in "0123456789-."


def number(word: str) -> Number:
    return int_if_whole(Fraction(word))


def int_if_whole(value: Number) -> Number:
    """Returns a whole fraction as an `int`, since integers are many times faster than fractions."""
    return value.numerator if value.denominator == 1 else value


def atom_text(atom: Atom) -> str:
    return f"({' '.join(atom)})"


def _function_call_at(parent: Form, position: int) -> Form:
    """Returns the function call at this position, adding parentheses if it was written without them."""
    if isinstance(parent[position], str):
        parent[position] = Form(parent.source, parent.line, [parent[position]])
    form: Form = parent[position]
    return form


def _typed_names(words: Sequence[Any]) -> Iterator[tuple[str, list[str]]]:
    """Yields each name of a typed list such as `a b - t c`, with its types."""
    names: list[str] = []
    for word in (rest := iter(words)):
        if word == "-":
            kind = next(rest)
            yield from ((name, kind[1:] if isinstance(kind, Form) else [kind]) for name in names)
            names = []
        else:
            names.append(word)
    yield from ((name, ["object"]) for name in names)
