"""Random bounded problems, and an exhaustive search that shares nothing with the engine."""

import heapq
import itertools
import random

from planner_core import Action, Bounds, Default, Problem


def random_problem(seed, *, actions=5, registers=3, span=4, defaults=False, fuel=None):
    """Every action keeps the registers that it moves within 0..span, so there are finitely many situations.

    With `fuel`, no plan is longer than that.
    """
    rng = random.Random(seed)
    names = [f"x{number}" for number in range(registers)]

    def bounds():
        low, high = sorted((rng.randint(0, span), rng.randint(0, span)))
        return rng.choice([(low, span), (0, high), (low, high)])

    def wishes():
        chosen = rng.sample(names, rng.choice([0, 1, 1, 2])) if defaults else []
        targets = [None, *range(span + 1)]
        return {x: Default(rng.choice([1, -1]), rng.randint(1, 3), rng.choice(targets)) for x in chosen}

    def action(number):
        effect = {x: rng.choice([-2, -1, -1, 1, 1, 2, 3]) for x in rng.sample(names, rng.randint(1, 2))}
        pre = {x: bounds() for x in rng.sample(names, rng.choice([0, 0, 1, 1, 2]))}
        for x, amount in effect.items():
            safe = (max(0, -amount), min(span, span - amount))
            low, high = pre.get(x, safe)
            low, high = max(low, safe[0]), min(high, safe[1])
            pre[x] = (low, high) if low <= high else safe
        pre = {x: Bounds(low or None, None if high == span else high) for x, (low, high) in pre.items()}
        if fuel:
            pre["steps"], effect["steps"] = Bounds(upper=fuel - 1), 1
        return Action(f"a{number}", pre, effect, rng.choice([0, 1, 1, 1, 2, 3, 7]), wishes())

    initial = {x: rng.randint(0, span) for x in names}
    made = [action(number) for number in range(actions)]
    # Most goals lie at the end of a walk, since arbitrary ones are nearly always trivial or out of reach.
    end = _far_situation(rng, made, initial, fuel or 10 * span) if rng.random() < 0.8 else {}
    goal = {
        x: Bounds(*((end[x], end[x]) if end else bounds())) for x in rng.sample(names, registers - seed % 2)
    }
    return Problem(made, goal, initial, wishes())


def _far_situation(rng, actions, situation, steps):
    visited = [situation]
    for _ in range(steps):
        following = [action.apply(visited[-1]) for action in actions if action.applicable(visited[-1])]
        if not (unseen := [situation for situation in following if situation not in visited]):
            break
        visited.append(rng.choice(unseen))
    return visited[-1] if len(visited) > 1 else {}


def layered_problem(seed, *, actions=4, length=5):
    """Each action watches registers that only earlier ones help, so every component is a single action."""
    rng = random.Random(seed)
    made = []
    for number in range(actions):
        earlier = [f"x{other}" for other in range(number)]
        pre = {x: Bounds(rng.randint(1, 3)) for x in earlier if rng.random() < 0.35}
        if rng.random() < 0.4:
            pre[f"x{number}"] = Bounds(upper=rng.randint(0, 3))
        watched = [(x, 1) for x in earlier] + [(f"x{number}", -1)]
        defaults = {
            x: Default(direction, rng.randint(1, 3), rng.choice([None, 0, 1, 2, 4]))
            for x, direction in watched
            if rng.random() < 0.4
        }
        effect = {f"x{number}": rng.randint(1, 2), "points": rng.randint(-1, 4), "steps": 1}
        made.append(Action(f"a{number}", pre, effect, rng.choice([0, 1, 1, 2, 2.5, -1]), defaults))
    goal = {
        "points": Bounds(low := rng.randint(1, 9), low + rng.randint(0, 4)),
        "steps": Bounds(upper=length),
    }
    return Problem(made, goal, goal_defaults={"x0": Default(rng.choice([1, -1]), 1, rng.choice([None, 2]))})


def cheapest_cost(problem):
    """Dijkstra's algorithm over all situations; `None` if there is no plan."""
    order = itertools.count()
    queue, seen = [(0, next(order), dict(problem.initial))], set()
    while queue:
        cost, _, situation = heapq.heappop(queue)
        key = frozenset(item for item in situation.items() if item[1])
        if key in seen:
            continue
        seen.add(key)
        if problem.goal_action.applicable(situation):
            return cost
        for action in problem.actions:
            if action.applicable(situation):
                heapq.heappush(queue, (cost + action.cost, next(order), action.apply(situation)))
    return None


def all_plans(problem, length, situation=None):
    situation = problem.initial if situation is None else situation
    if problem.goal_action.applicable(situation):
        yield ()
    for action in problem.actions if length else ():
        if action.applicable(situation):
            for rest in all_plans(problem, length - 1, action.apply(situation)):
                yield (action.name, *rest)


def default_prices(problem, plan):
    """What each default costs, by action and register: once, at the worst occurrence."""
    situation, prices = problem.initial, {}
    for action in [*map(problem.action, plan), problem.goal_action]:
        for register, default in action.defaults.items():
            value = situation.get(register, 0)
            if default.target is None:
                price = -default.relevance * default.direction * (value - problem.initial.get(register, 0))
            else:
                price = default.relevance * max(0, default.direction * (default.target - value))
            prices[action.name, register] = max(price, prices.get((action.name, register), price))
        situation = action.apply(situation)
    return prices


def cost_and_defaults(problem, plan):
    return sum(problem.action(name).cost for name in plan), sum(default_prices(problem, plan).values())


def errands(seed, *, places=4):
    """A van fetches and leaves parcels along one-way roads with tolls. Its situations are few."""
    rng = random.Random(seed)
    roads = {(place, (place + 1) % places) for place in range(places)}
    roads |= {tuple(rng.sample(range(places), 2)) for _ in range(3)}
    actions = []
    for a, b in sorted(roads):
        fare = rng.randint(0, 5)
        pre, effect = (
            {f"at {a}": Bounds(1), "cash": Bounds(fare)},
            {f"at {a}": -1, f"at {b}": 1, "cash": -fare},
        )
        actions.append(Action(f"drive {a} {b}", pre, effect, rng.choice([0, 1, 2, 3])))
    for parcel in "pq":
        origin, destination = rng.sample(range(places), 2)
        waiting = {f"at {origin}": Bounds(1), f"{parcel} waits": Bounds(1)}
        actions.append(Action(f"load {parcel}", waiting, {f"{parcel} waits": -1, f"{parcel} aboard": 1}))
        arrived = {f"at {destination}": Bounds(1), f"{parcel} aboard": Bounds(1)}
        actions.append(Action(f"leave {parcel}", arrived, {f"{parcel} aboard": -1, "left": 1, "cash": 6}))
    initial = {"at 0": 1, "p waits": 1, "q waits": rng.randint(1, 2), "cash": rng.randint(6, 16)}
    return Problem(actions, {"left": Bounds(rng.randint(1, 3))}, initial)
