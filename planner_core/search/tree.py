"""The states that a search has reached, each with the best way to it."""

from collections.abc import Sequence

import numpy as np

from planner_core.search.space import Array
from planner_core.task import Criterion, Runs

ROOT = -1
_BYTES_PER_NODE = 250
_BITS_PER_CRITERION = 128


class Tree:
    """Nodes are numbered as they are added. States are kept as bytes, in the narrowest type that fits."""

    def __init__(self, width: int, actions: Sequence[int], criteria: Sequence[Criterion]) -> None:
        self._width, self._actions = width, actions
        self._type: np.dtype[np.signedinteger] = np.dtype(np.int8)
        # One integer that compares as the criteria do in order.
        self._weights = [
            sum(c.weights[action] << _BITS_PER_CRITERION * n for n, c in enumerate(reversed(criteria)))
            for action in actions
        ]
        self._keys: list[bytes] = []
        self._labels: list[int] = []
        self._edges: list[tuple[int, int, int]] = []
        self._best: dict[bytes, int] = {}

    def __len__(self) -> int:
        return len(self._keys)

    @property
    def bytes_used(self) -> int:
        return len(self) * (self._type.itemsize * self._width + _BYTES_PER_NODE)

    def add(self, states: Array, parents: Array, actions: Array, counts: Array) -> list[int]:
        """Add the states that are new or reached in a better way, and return their positions."""
        while np.abs(states).max(initial=0) > np.iinfo(self._type).max:
            self._widen()
        best, labels, weights, added = self._best, self._labels, self._weights, []
        edges = zip(parents.tolist(), actions.tolist(), counts.tolist(), strict=True)
        for position, (key, edge) in enumerate(zip(self._pack(states), edges, strict=True)):
            parent, action, count = edge
            label = 0 if parent == ROOT else labels[parent] + weights[action] * count
            if (known := best.get(key)) is None or label < labels[known]:
                best[key] = len(labels)
                labels.append(label)
                self._keys.append(key)
                self._edges.append(edge)
                added.append(position)
        return added

    def current(self, nodes: Array) -> Array:
        """Which of the nodes are still the best way to their states."""
        return np.array([self._best[self._keys[node]] == node for node in nodes.tolist()], dtype=bool)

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

    def _widen(self) -> None:
        states = self.states(np.arange(len(self)))
        self._type = np.dtype(f"i{2 * self._type.itemsize}")
        self._keys = self._pack(states)
        self._best = {key: node for node, key in enumerate(self._keys)}
