"""Put the occurrences of a relaxed solution in a valid order. If that works, the plan is optimal."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from planner_core.progress import Progress
from planner_core.task import Runs

Counts = Mapping[int, int]

# Steps to try once the first choices have led to a dead end.
MAX_RETRIES = 2000
MAX_RUNS = 100_000


def schedule(progress: Progress, counts: Counts, waypoints: Sequence[tuple[int, Counts]]) -> Runs | None:
    """A waypoint is an action, with how often some others must have occurred before it starts."""
    search = _Search(progress)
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


class _Search:
    """Depth first, trying long runs first because each run becomes an ordered copy."""

    def __init__(self, progress: Progress) -> None:
        self._task, self._clock = progress.task, progress.clock
        self._levels = [0] * len(self._task.sides)
        self._done: dict[int, int] = {}
        self.runs: list[tuple[int, int]] = []

    def extend(self, totals: Counts, posts: Sequence[Counts]) -> bool:
        """Add the occurrences of one component, passing the posts in order."""
        self._done = dict.fromkeys(totals, 0)
        dead_ends: set[tuple[int, ...]] = set()
        path = [(0, self._choices(totals, posts[0]))]
        retries = 0
        while retries < MAX_RETRIES and len(path) < MAX_RUNS:
            retries += bool(dead_ends)
            if len(path) % 16 == 0:
                self._clock.check()
            post, choices = path[-1]
            while all(self._done[action] >= count for action, count in posts[post].items()):
                post += 1
                if post == len(posts):
                    return True
                choices = self._choices(totals, posts[post])
                path[-1] = post, choices
            if (run := next(choices, None)) is None:
                dead_ends.add(tuple(self._done.values()))
                path.pop()
                if not path:
                    break
                self._undo()
                continue
            self._do(*run)
            if tuple(self._done.values()) in dead_ends:
                self._undo()
            else:
                path.append((post, self._choices(totals, posts[post])))
        return False

    def _choices(self, totals: Counts, post: Counts) -> Iterator[tuple[int, int]]:
        task, done = self._task, self._done
        left = [action for action, total in totals.items() if done[action] < total]
        watchers = Counter(side for action in left for side in task.needs[action])
        runs = []
        for action in left:
            wanted = post.get(action, totals[action]) - done[action]
            if (length := self._longest_run(action, wanted)) > 0:
                harmful = any(watchers[s ^ 1] > (s ^ 1 in task.needs[action]) for s in task.moves[action])
                runs.append((action not in post, harmful, length < wanted, action, length))
        runs.sort()
        yield from ((action, length) for *_, action, length in runs)
        yield from ((action, 1) for *_, action, length in runs if length > 1)

    def _longest_run(self, action: int, length: int) -> int:
        for side, need in self._task.needs[action].items():
            room = self._levels[side] - need
            if room < 0:
                return 0
            if harm := self._task.self_harm(action, side):
                length = min(length, room // harm + 1)
        return length

    def _do(self, action: int, count: int) -> None:
        self.runs.append((action, count))
        self._move(action, count)

    def _undo(self) -> None:
        action, count = self.runs.pop()
        self._move(action, -count)

    def _move(self, action: int, count: int) -> None:
        self._done[action] += count
        for side, amount in self._task.moves[action].items():
            self._levels[side] += amount * count
            self._levels[side ^ 1] -= amount * count
