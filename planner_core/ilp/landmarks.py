"""Finds landmarks: sets of actions of which one must occur before another action can start.

Counts alone let actions help each other in a circle that nothing enters, such as a round trip that never
passes the vehicle's place. Take any *zone* of sides. An action that needs one of them above its start has to
wait for help to the zone, and the first help comes from an *entry*: a helper that does not wait for it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from planner_core.progress import SearchProgress

_TOLERANCE = 1e-3


class Cut(NamedTuple):
    """A row for the ILP: if the owner (an action or the goal) occurs, the weighted counts reach `least`."""

    owner: int
    terms: tuple[tuple[int, int], ...]
    least: int = 1


class Landmarks:
    def __init__(self, progress: SearchProgress) -> None:
        compiled, self._clock, self._goal = progress.compiled, progress.clock, progress.compiled.goal
        owners = (*progress.limits.usable, compiled.goal)
        self._compiled = compiled
        self._awaits = {a: [side for side, need in compiled.needs[a].items() if need > 0] for a in owners}
        self._waiting: dict[int, list[int]] = defaultdict(list)
        for action, sides in self._awaits.items():
            for side in sides:
                self._waiting[side].append(action)
        self._helps = {a: [side for side in compiled.moves[a] if side in self._waiting] for a in owners}
        self._helpers = {s: [a for a in compiled.movers[s] if a in self._awaits] for s in self._waiting}

    def of_goal(self, weights: Sequence[int]) -> Iterator[Cut]:
        """Yields landmark cuts for the goal that split the weights, like LM-cut (Helmert and Domshlak)."""
        least = min((weight for weight in weights if weight > 0), default=1)
        # Free actions use up registers too, so they get a small cost, which yields cuts among them.
        costs = {a: max(4 * weights[a], least) if a != self._goal else 0 for a in self._awaits}
        while True:
            self._clock.check()
            levels = self._reach(costs, lambda action, level: level + costs[action])
            order = {side: number for number, side in enumerate(levels)}
            top = self._latest(self._goal, order)
            if top not in levels or not levels[top]:
                return
            free = {action for action, cost in costs.items() if not cost}
            entries = self._entries(self._zone(top, order, free, 0))
            if not (share := min((costs[action] for action in entries), default=0)):
                return
            for action in entries:
                costs[action] -= share
            yield Cut(self._goal, tuple((action, 1) for action in entries))

    def broken_by(self, counts: Mapping[int, float]) -> Iterator[Cut]:
        """Yields some of the cuts that these action counts, which may be fractional, violate."""
        used = {action: min(count, 1) for action, count in counts.items() if count > _TOLERANCE}
        used[self._goal] = 1
        owners = {
            side: action for action in sorted(used, key=used.__getitem__) for side in self._awaits[action]
        }
        demands = [(owner, side, used[owner]) for side, owner in owners.items()]
        for owner, entries in self._too_thin(used, demands):
            yield Cut(owner, tuple((action, 1) for action in entries))
        for side in dict.fromkeys(side for action in used for side in self._compiled.needs[action]):
            harmers = self._compiled.movers[side ^ 1]
            if not used.keys().isdisjoint(harmers) and max(harmers.values()) == 1:
                yield from self._returns(side, counts, used)

    def _returns(self, side: int, counts: Mapping[int, float], used: Mapping[int, float]) -> Iterator[Cut]:
        """Yields cuts that say: on the way to an action, a side it needs is left unharmed or is restored.

        So a vehicle that leaves a place to fetch something has to come back.
        """
        needs, movers = self._compiled.needs, self._compiled.movers
        helpers, harmers = movers[side], movers[side ^ 1]
        help_ = {action: amount for action, amount in helpers.items() if action in self._awaits}
        given = sum(amount * counts.get(action, 0) for action, amount in help_.items())
        demands = [
            (owner, other, lacking)
            for owner, share in used.items()
            if needs[owner].get(side, -1) >= 0
            and (lacking := (needs[owner][side] + 1) * share - given) > _TOLERANCE
            for other in self._awaits[owner]
        ]
        harmless = {action: share for action, share in used.items() if action not in harmers}
        for owner, entries in self._too_thin(harmless, demands):
            terms = (*help_.items(), *((action, 1) for action in entries if action not in harmers))
            yield Cut(owner, terms, needs[owner][side] + 1)

    def _too_thin(
        self, used: Mapping[int, float], demands: Sequence[tuple[int, int, float]]
    ) -> Iterator[tuple[int, list[int]]]:
        """Yields each demand's owner with the entries of a zone that is entered less than it needs."""
        lacks = self._reach(used, lambda action, lack: max(lack, 1 - used[action])) if demands else {}
        order = {side: number for number, side in enumerate(lacks)}
        for owner, side, amount in demands:
            if 1 - lacks.get(side, 1) < amount - _TOLERANCE:
                self._clock.check()
                entries = self._entries(self._zone(side, order, used, order.get(side, math.inf)))
                if sum(used.get(action, 0) for action in entries) < amount - _TOLERANCE:
                    yield owner, entries

    def _reach(self, actions: Collection[int], after: Callable[[int, float], float]) -> dict[int, float]:
        """Returns the cost of each side that the actions can help, cheapest first.

        `after(action, cost)` gives the cost after an action whose dearest need has that cost.
        """
        left = {action: len(self._awaits[action]) for action in actions}
        queue = sorted((after(a, 0), side) for a in actions if not left[a] for side in self._helps[a])
        reached: dict[int, float] = {}
        while queue:
            cost, side = heapq.heappop(queue)
            if side in reached:
                continue
            reached[side] = cost
            for action in self._waiting[side]:
                if action in left:
                    left[action] -= 1
                    for helped in () if left[action] else self._helps[action]:
                        if helped not in reached:
                            heapq.heappush(queue, (after(action, cost), helped))
        return reached

    def _latest(self, action: int, order: Mapping[int, int]) -> int:
        return max(self._awaits[action], key=lambda side: order.get(side, math.inf), default=-1)

    def _zone(
        self, first: int, order: Mapping[int, int], through: Container[int], earliest: float
    ) -> set[int]:
        """Grows a zone from one side, adding each entry's last-reached need unless before `earliest`."""
        zone, pending = {first}, [first]
        while pending:
            for action in self._helpers[pending.pop()]:
                if action in through and self._awaits[action] and zone.isdisjoint(self._awaits[action]):
                    side = self._latest(action, order)
                    if order.get(side, math.inf) >= earliest:
                        zone.add(side)
                        pending.append(side)
        return zone

    def _entries(self, zone: set[int]) -> list[int]:
        helpers = {action for side in zone for action in self._helpers[side]}
        return sorted(action for action in helpers if zone.isdisjoint(self._awaits[action]))
