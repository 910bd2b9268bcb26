"""A domain and a problem before grounding: what they declare, with every use of a name checked."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from planner_core.pddl.syntax import Form

Atom: TypeAlias = tuple[str, ...]
"""A predicate or a function, then its arguments. That of a function is called a *fluent*."""
Number: TypeAlias = int | Fraction
Objects: TypeAlias = dict[str, None]
"""A set that keeps its order."""

COMPARISONS = ("<", "<=", "=", ">=", ">")
ARITHMETIC = ("+", "-", "*", "/")
UPDATES = ("increase", "decrease", "assign", "scale-up", "scale-down")
TOTAL_COST, TOTAL_TIME = "total-cost", "total-time"


class Schema(NamedTuple):
    name: str
    parameters: dict[str, Objects]
    precondition: Form
    effect: Form


class Lifted:
    def __init__(self, domain: Form, problem: Form) -> None:
        self._sections: list[Form] = [*domain[2:], *problem[2:]]
        self._types = self._objects_by_type()
        self._arities = {
            kind: {form[0]: len(list(_typed(form[1:]))) for form in self._all(key) if isinstance(form, Form)}
            for kind, key in (("predicate", ":predicates"), ("function", ":functions"))
        }
        self.facts: dict[Atom, None] = {}
        self.values: dict[Atom, Number] = {}
        for form in self._all(":init"):
            self._read_initial(form)
        if self._arities["function"].setdefault(TOTAL_COST, 0) == 0:
            self.values.setdefault((TOTAL_COST,), 0)
        self.schemas: dict[str, Schema] = {}
        for form in self._sections:
            if form[0] == ":action":
                self._read_schema(form)
        self.goal: Form = next(self._all(":goal"))
        self._check(self.goal, ())
        self.metric = next((form for form in self._sections if form[0] == ":metric"), None)
        if self.metric:
            self._arities["function"].setdefault(TOTAL_TIME, 0)
            self._check_expression(self.metric, 2, ())

    def variables(self, declaration: Form) -> dict[str, Objects]:
        """Each variable with the objects that it can stand for."""
        variables: dict[str, Objects] = {}
        for name, types in _typed(declaration):
            if unknown := [kind for kind in types if kind not in self._types]:
                raise declaration.error(f"the type {unknown[0]} is not declared")
            if name in variables:
                raise declaration.error(f"the variable {name} is declared twice")
            variables[name] = {member: None for kind in types for member in self._types[kind]}
        return variables

    def _all(self, key: str) -> Iterator[Any]:
        return (part for section in self._sections if section[0] == key for part in section[1:])

    def _objects_by_type(self) -> dict[str, Objects]:
        parents: dict[str, list[str]] = {"object": []}
        for name, above in _typed(list(self._all(":types"))):
            parents.setdefault(name, []).extend(above)
            parents.setdefault(above[0], [])
        types: dict[str, Objects] = {name: {} for name in parents}
        for section in self._sections:
            for name, own in _typed(section[1:]) if section[0] in (":constants", ":objects") else ():
                if own[0] not in types:
                    raise section.error(f"the type {own[0]} of {name} is not declared")
                pending = [*own, "object"]
                while pending:
                    if name not in types[kind := pending.pop()]:
                        types[kind][name] = None
                        pending += parents[kind]
        return types

    def _read_initial(self, form: Form) -> None:
        """Published problems give values to names that their domain has dropped. Nothing can read those."""
        kind, term = ("function", _called(form, 1)) if form[0] == "=" else ("predicate", form)
        if term[0] not in self._arities[kind] and term[0] != TOTAL_COST:
            return
        if term[0] != TOTAL_COST:
            self._check_atom(kind, term, ())
        if kind == "predicate":
            self.facts[tuple(term)] = None
        elif self.values.setdefault(tuple(term), number(form[2])) != number(form[2]):
            raise form.error(f"{term} is given two values")

    def _read_schema(self, form: Form) -> None:
        parts, nothing = dict(zip(form[2::2], form[3::2], strict=True)), Form(form.source, form.line)
        parameters = self.variables(parts.get(":parameters", nothing))
        schema = Schema(
            form[1], parameters, parts.get(":precondition", nothing), parts.get(":effect", nothing)
        )
        if self.schemas.setdefault(schema.name, schema) is not schema:
            raise form.error(f"the action {schema.name} is defined twice")
        self._check(schema.precondition, parameters)
        self._check(schema.effect, parameters)

    def _check(self, form: Form, scope: Collection[str]) -> None:
        """A condition or an effect."""
        if not form or form[0] in ("and", "or", "not", "imply", "when"):
            for part in form[1:]:
                self._check(part, scope)
        elif form[0] in ("forall", "exists"):
            self._check(form[2], {*scope, *self.variables(form[1])})
        elif form[0] == "=" and all(self._is_term(part) for part in form[1:]):
            self._check_terms(form, scope)
        elif form[0] in (*COMPARISONS, *UPDATES):
            self._check_expression(form, 1, scope)
            self._check_expression(form, 2, scope)
        else:
            self._check_atom("predicate", form, scope)

    def _is_term(self, part: Form | str) -> bool:
        return isinstance(part, str) and not is_number(part) and part not in self._arities["function"]

    def _check_expression(self, parent: Form, position: int, scope: Collection[str]) -> None:
        if is_number(parent[position]):
            return
        form = _called(parent, position)
        if form[0] in ARITHMETIC:
            for operand in range(1, len(form)):
                self._check_expression(form, operand, scope)
        else:
            self._check_atom("function", form, scope)

    def _check_atom(self, kind: str, form: Form, scope: Collection[str]) -> None:
        arity = self._arities[kind].get(form[0])
        if arity is None:
            raise form.error(f"the {kind} {form[0]} is not declared")
        if arity != len(form) - 1:
            raise form.error(f"{form} has the wrong number of arguments: {form[0]} takes {arity}")
        self._check_terms(form, scope)

    def _check_terms(self, form: Form, scope: Collection[str]) -> None:
        for term in form[1:]:
            if term not in scope and term not in self._types["object"]:
                raise form.error(f"{term} in {form} is not declared")


def is_number(part: Form | str) -> bool:
    return isinstance(part, str) and part[0] in "0123456789-."


def number(word: str) -> Number:
    return reduced(Fraction(word))


def reduced(value: Number) -> Number:
    """Integers are many times faster than fractions."""
    return value.numerator if value.denominator == 1 else value


def _called(parent: Form, position: int) -> Form:
    """Gives parentheses to a function that is written without."""
    if isinstance(parent[position], str):
        parent[position] = Form(parent.source, parent.line, [parent[position]])
    form: Form = parent[position]
    return form


def _typed(words: Sequence[Any]) -> Iterator[tuple[str, list[str]]]:
    """Each name of a list such as `a b - t c`, with its types."""
    names: list[str] = []
    for word in (rest := iter(words)):
        if word == "-":
            kind = next(rest)
            yield from ((name, kind[1:] if isinstance(kind, Form) else [kind]) for name in names)
            names = []
        else:
            names.append(word)
    yield from ((name, ["object"]) for name in names)
