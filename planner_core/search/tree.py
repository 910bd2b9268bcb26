"""Stores the states that a search has reached, each with the cheapest path to it."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from planner_core.compiled import Criterion, Runs
from planner_core.search.space import Array, SituationSpace

ROOT = -1
_BYTES_PER_NODE = 400
_BITS_PER_CRITERION = 128


class SearchTree:
    """A search tree. Nodes are numbered as added, and states are stored as bytes of the narrowest type.

    A state is dropped if another, reached as cheaply, differs only in having more of the space's resource.
    """

    def __init__(self, space: SituationSpace, actions: Sequence[int], criteria: Sequence[Criterion]) -> None:
        self._width, self._actions, self._resource = space.width, actions, space.resource
        self._type: np.dtype[np.signedinteger] = np.dtype(np.int8)
        # Each action's weights are packed into one integer, which compares like the criteria in order.
        self._weights = [
            sum(c.weights[action] << _BITS_PER_CRITERION * n for n, c in enumerate(reversed(criteria)))
            for action in actions
        ]
        self._keys: list[bytes] = []
        self._labels: list[int] = []
        self._edges: list[tuple[int, int, int]] = []
        self._fronts: dict[bytes, list[tuple[int, int, int]]] = {}
        """For states that differ only in the resource: the undominated (cost, amount, node), ascending."""
        self._outdone: set[int] = set()

    def __len__(self) -> int:
        return len(self._keys)

    @property
    def bytes_used(self) -> int:
        return len(self) * (self._type.itemsize * self._width + _BYTES_PER_NODE)

    def add(self, states: Array, parents: Array, actions: Array, counts: Array) -> list[int]:
        """Adds the states that are new or reached in a better way, and returns their positions."""
        while np.abs(states).max(initial=0) > np.iinfo(self._type).max:
            self._widen()
        labels, weights, added = self._labels, self._weights, []
        keys = self._pack(states)
        places, amounts = self._places(states, keys)
        edges = zip(parents.tolist(), actions.tolist(), counts.tolist(), strict=True)
        for position, (place, amount, edge) in enumerate(zip(places, amounts, edges, strict=True)):
            parent, action, count = edge
            label = 0 if parent == ROOT else labels[parent] + weights[action] * count
            if self._enters(place, label, amount):
                labels.append(label)
                self._keys.append(keys[position])
                self._edges.append(edge)
                added.append(position)
        return added

    def current(self, nodes: Array) -> Array:
        """Returns a mask of the nodes that no later node dominates."""
        return np.array([node not in self._outdone for node in nodes.tolist()], dtype=bool)

    def states(self, nodes: Array) -> Array:
        packed = b"".join([self._keys[node] for node in nodes.tolist()])
        rows = np.frombuffer(packed, dtype=self._type).reshape(len(nodes), self._width)
        return rows.T.astype(np.int64, order="C")

    def path(self, node: int) -> Runs:
        runs = []
        while self._edges[node][0] != ROOT:
            node, action, count = self._edges[node]
            runs.append((self._actions[action], count))
        return runs[::-1]

    def _pack(self, states: Array) -> list[bytes]:
        rows = states.T.astype(self._type, order="C")
        keys: list[bytes] = rows.view(f"V{self._type.itemsize * self._width}").ravel().tolist()
        return keys

    def _places(self, states: Array, keys: list[bytes]) -> tuple[list[bytes], list[int]]:
        """Returns each state's key without its resource, and the amount of the resource that it has."""
        if self._resource is None:
            return keys, [0] * len(keys)
        (row, sign), others = self._resource, states.copy()
        others[row] = 0
        return self._pack(others), (sign * states[row]).tolist()

    def _enters(self, place: bytes, label: int, amount: int) -> bool:
        """Records the next node and returns true, unless a like state is as cheap with as much resource."""
        front, node = self._fronts.setdefault(place, []), len(self._labels)
        start = bisect_left(front, (label + 1,))
        if start and front[start - 1][1] >= amount:
            return False
        start = end = start - (start > 0 and front[start - 1][0] == label)
        while end < len(front) and front[end][1] <= amount:
            self._outdone.add(front[end][2])
            end += 1
        front[start:end] = [(label, amount, node)]
        return True

    def _widen(self) -> None:
        states = self.states(np.arange(len(self)))
        self._type = np.dtype(f"i{2 * self._type.itemsize}")
        self._keys = self._pack(states)
        places, _ = self._places(states, self._keys)
        self._fronts = {places[front[0][2]]: front for front in self._fronts.values()}
