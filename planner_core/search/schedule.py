"""Puts the occurrences of a relaxed solution in a valid order. A relaxed optimum then is an optimal plan."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from planner_core.compiled import Runs
from planner_core.concatenation import Concatenation, repeated_end
from planner_core.progress import SearchProgress
from planner_core.search.walk import Walk

Counts = Mapping[int, int]

# The most steps to try after the first choices have led to a dead end.
MAX_RETRIES = 2000
MAX_STEPS = 20_000
MANY_ROUNDS = 8


def schedule(
    progress: SearchProgress, counts: Counts, waypoints: Sequence[tuple[int, Counts]]
) -> Runs | None:
    """Orders the counted actions, or fails. A waypoint is an action with the counts that must precede it."""
    search = _OrderingSearch(progress)
    rank = progress.components.rank
    for number, group in groupby(sorted((a for a in counts if counts[a]), key=rank.__getitem__), rank.get):
        totals = {action: counts[action] for action in group}
        posts = []
        for action, before in waypoints:
            if rank[action] == number:
                posts += [{a: n for a, n in before.items() if a in totals} | {action: 0}, {action: 1}]
        if not search.extend(totals, [*posts, totals]):
            return None
    return search.runs


class _OrderingSearch:
    """Orders actions depth first. It tries long runs first, because each run becomes an ordered copy."""

    def __init__(self, progress: SearchProgress) -> None:
        self._compiled, self._clock = progress.compiled, progress.clock
        self._walk = Walk(self._compiled)
        self._done: dict[int, int] = {}
        self.runs = self._walk.runs

    def extend(self, totals: Counts, posts: Sequence[Counts]) -> bool:
        """Adds the occurrences of one component, passing through the intermediate counts `posts` in order."""
        self._done = dict.fromkeys(totals, 0)
        dead_ends: set[tuple[int, ...]] = set()
        path = [(0, self._choices(totals, posts[0]), len(self.runs))]
        retries = 0
        while retries < MAX_RETRIES and len(path) < MAX_STEPS:
            retries += bool(dead_ends)
            if len(path) % 16 == 0:
                self._clock.check()
            post, choices, length = path[-1]
            self._back_to(length)
            while all(self._done[action] >= count for action, count in posts[post].items()):
                post += 1
                if post == len(posts):
                    return True
                choices = self._choices(totals, posts[post])
                path[-1] = post, choices, length
            if (run := next(choices, None)) is None:
                dead_ends.add(tuple(self._done.values()))
                path.pop()
                if not path:
                    break
                continue
            self._do(*run, {} if dead_ends else {**totals, **posts[post]})
            if tuple(self._done.values()) not in dead_ends:
                path.append((post, self._choices(totals, posts[post]), len(self.runs)))
        return False

    def _choices(self, totals: Counts, post: Counts) -> Iterator[tuple[int, int]]:
        compiled, done = self._compiled, self._done
        left = [action for action, total in totals.items() if done[action] < total]
        watchers = Counter(side for action in left for side in compiled.needs[action])
        runs = []
        for action in left:
            wanted = post.get(action, totals[action]) - done[action]
            if (length := self._walk.room(action, wanted)) > 0:
                needs, moves = compiled.needs[action], compiled.moves[action]
                harmful = any(watchers[side ^ 1] > (side ^ 1 in needs) for side in moves)
                runs.append((action not in post, harmful, length < wanted, action, length))
        runs.sort()
        yield from ((action, length) for *_, action, length in runs)
        yield from ((action, 1) for *_, action, length in runs if length > 1)

    def _do(self, action: int, count: int, limits: Counts) -> None:
        """Adds a run. If the plan then ends in a repeated loop, adds all its further rounds but the last."""
        self._walk.do(action, count)
        self._done[action] += count
        if body := repeated_end(self.runs):
            each = Counter[int]()
            for member, times in body:
                each[member] += times
            rounds = min((limits.get(a, 0) - self._done.get(a, 0)) // n for a, n in each.items()) - 1
            if rounds >= MANY_ROUNDS:
                rounds = self._walk.repeat(Concatenation.of(self._compiled, body), rounds)
                for member, times in each.items():
                    self._done[member] += rounds * times

    def _back_to(self, length: int) -> None:
        while len(self.runs) > length:
            action, count = self._walk.undo()
            self._done[action] -= count
