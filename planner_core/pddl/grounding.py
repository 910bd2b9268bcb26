"""Finds the ground operators that are reachable when delete effects are ignored.

Each new fact is joined with the earlier ones, so the work goes with the operators found, and not with all
the ways to fill a schema with objects.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import product

from planner_core.clock import Clock
from planner_core.pddl.formulas import Binding, Formulas
from planner_core.pddl.lifted import COMPARISONS, Atom, Schema
from planner_core.pddl.operators import Operator, instantiate
from planner_core.pddl.syntax import Form

MAX_OPERATORS = 300_000

_Join = Sequence[tuple[Form, tuple[int, ...]]]
"""A precondition's atoms in the order of matching, each with the argument positions bound by then."""


def check_operators(count: int, schema: Schema) -> None:
    if count > MAX_OPERATORS:
        cause = f"with {schema.name}, there are more ground actions than the limit of {MAX_OPERATORS:,}"
        raise schema.effect.error(cause)


class Grounder:
    def __init__(self, formulas: Formulas, clock: Clock) -> None:
        self._formulas, self._clock = formulas, clock
        self._known = set(formulas.lifted.facts)
        self._new = deque(formulas.lifted.facts)
        self._triggers: dict[str, list[tuple[Schema, Form, _Join]]] = defaultdict(list)
        self._indexes: dict[str, dict[tuple[int, ...], dict[Atom, list[Atom]]]] = defaultdict(dict)
        """The facts so far, indexed by predicate, by some argument positions, and by the objects there."""
        self._tried: set[Atom] = set()
        self._operators: list[Operator] = []

    def reachable_operators(self) -> list[Operator]:
        for schema in self._formulas.lifted.schemas.values():
            atoms = list(_required_atoms(schema.precondition))
            for atom in atoms:
                join = self._join(schema, atom, [other for other in atoms if other is not atom])
                self._triggers[atom[0]].append((schema, atom, join))
            if not atoms:
                self._extend(schema, {}, ())
        while self._new:
            fact = self._new.popleft()
            for places, index in self._indexes[fact[0]].items():
                index.setdefault(tuple([fact[place] for place in places]), []).append(fact)
            for schema, atom, join in self._triggers[fact[0]]:
                if (binding := _match_atom_to_fact(schema, atom, fact, {})) is not None:
                    self._extend(schema, binding, join)
        return self._operators

    def _join(self, schema: Schema, first: Form, others: list[Form]) -> _Join:
        """Orders the atoms for matching, preferring one that shares a bound variable and adds the fewest."""
        free, join = schema.parameters.keys() - first, []
        while others:
            unknown = [(len(free.intersection(atom)), len(atom) - 1) for atom in others]
            ranks = [(0 < new == arity, new) for new, arity in unknown]
            atom = others.pop(ranks.index(min(ranks)))
            places = tuple(place for place in range(1, len(atom)) if atom[place] not in free)
            self._indexes[atom[0]].setdefault(places, {})
            join.append((atom, places))
            free -= set(atom)
        return join

    def _extend(self, schema: Schema, binding: Binding, join: _Join) -> None:
        self._clock.check()
        if not join:
            choices = [[binding[v]] if v in binding else objects for v, objects in schema.parameters.items()]
            for objects in product(*choices):
                self._add(schema, objects)
            return
        atom, places = join[0]
        key = tuple([binding.get(atom[place], atom[place]) for place in places])
        for fact in self._indexes[atom[0]][places].get(key, ()):
            if (wider := _match_atom_to_fact(schema, atom, fact, binding)) is not None:
                self._extend(schema, wider, join[1:])

    def _add(self, schema: Schema, objects: Atom) -> None:
        self._clock.check()
        if (key := (schema.name, *objects)) in self._tried:
            return
        self._tried.add(key)
        binding = dict(zip(schema.parameters, objects, strict=True))
        for operator in instantiate(self._formulas, schema, binding):
            self._operators.append(operator)
            for atom, truth in operator.sets.items():
                if truth and atom not in self._known:
                    self._known.add(atom)
                    self._new.append(atom)
        check_operators(len(self._operators), schema)


def _required_atoms(condition: Form) -> Iterator[Form]:
    """Yields the atoms that the condition requires in every case."""
    if not condition or condition[0] == "and":
        for part in condition[1:]:
            yield from _required_atoms(part)
    elif condition[0] not in ("or", "not", "imply", "forall", "exists", *COMPARISONS):
        yield condition


def _match_atom_to_fact(schema: Schema, atom: Form, fact: Atom, binding: Binding) -> Binding | None:
    wider = dict(binding)
    for term, name in zip(atom, fact, strict=True):
        if term in schema.parameters:
            if wider.setdefault(term, name) != name or name not in schema.parameters[term]:
                return None
        elif term != name:
            return None
    return wider
