"""Seeded numeric tasks of any size. The first three follow the competition's domains of those names."""

import random
from itertools import pairwise, permutations

from planner_core import Action, Bounds, Problem
from planner_core.examples import elevator


def counters(size: int, seed: int) -> Problem:
    """Bring bounded counters into increasing order."""
    rng = random.Random(seed)
    values = [rng.randrange(2 * size) for _ in range(size)]
    actions = []
    for i in range(size):
        effect = {f"c{i}": 1, f"gap {i}": 1, f"gap {i + 1}": -1}
        actions.append(Action(f"increment {i}", {f"c{i}": Bounds(upper=2 * size - 1)}, effect))
        actions.append(Action(f"decrement {i}", {f"c{i}": Bounds(1)}, {x: -n for x, n in effect.items()}))
    gaps = {f"gap {i}": after - before for i, (before, after) in enumerate(pairwise(values), start=1)}
    return Problem(actions, dict.fromkeys(gaps, Bounds(1)), {f"c{i}": v for i, v in enumerate(values)} | gaps)


def farmland(farms: int, seed: int) -> Problem:
    """Spread workers over a ladder of farms that pay differently."""
    rng = random.Random(seed)
    pay = [10, 17, *(rng.randint(10, 20) for _ in range(farms - 2))]
    workers = 100 * rng.randint(2, 10)
    actions = []
    for a, b in permutations(range(farms), 2):
        if abs(a - b) == 2 or a // 2 == b // 2:
            for speed, leave, arrive in (("slow", 1, 1), ("fast", 4, 2)):
                effect = {f"f{a}": -leave, f"f{b}": arrive, "reward": arrive * pay[b] - leave * pay[a]}
                actions.append(Action(f"move {speed} {a} {b}", {f"f{a}": Bounds(leave)}, effect))
    goal = {f"f{farm}": Bounds(1) for farm in range(farms)} | {"reward": Bounds(14 * workers)}
    return Problem(actions, goal, {"f0": workers, "reward": 10 * workers})


def sailing(boats: int, people: int, seed: int) -> Problem:
    """Reach each person's stretch of water with some boat."""
    rng = random.Random(seed)
    places = [rng.randint(-500, 500) for _ in range(people)]
    courses = [(3, 0), (0, 3), (3, -3), (-3, 3), (0, -4), (-4, 0), (-2, -2)]
    actions, initial = [], dict[str, int]()
    for boat in range(boats):
        axes = (f"sum {boat}", f"difference {boat}")
        initial |= {axes[0]: (x := rng.randint(-10, 10)), axes[1]: -x}
        actions += [Action(f"sail {boat} {c}", effect=dict(zip(axes, c, strict=True))) for c in courses]
        for person, place in enumerate(places):
            near = dict.fromkeys(axes, Bounds(place, place + 25))
            actions.append(Action(f"save {boat} {person}", near, {f"saved {person}": 1}))
    return Problem(actions, {f"saved {person}": Bounds(1) for person in range(people)}, initial)


def busy_elevator(floors: int, passengers: int, seed: int) -> Problem:
    trips = random.Random(seed).sample(list(permutations(range(floors), 2)), passengers)
    return elevator(0, floors - 1, trips)


def delivery(rooms: int, parcels: int, seed: int) -> Problem:
    """A robot with a weight limit, on a ring of rooms. Nearly all registers are Boolean."""
    rng = random.Random(seed)
    actions, initial, goal = [], {"robot 0": 1}, {}
    for a, b in permutations(range(rooms), 2):
        if (a - b) % rooms in (1, rooms - 1):
            actions.append(
                Action(f"go {a} {b}", {f"robot {a}": Bounds(1)}, {f"robot {a}": -1, f"robot {b}": 1})
            )
    for parcel in range(parcels):
        (source, target), weight, held = rng.sample(range(rooms), 2), rng.randint(1, 2), f"held {parcel}"
        initial[f"{parcel} in {source}"], goal[f"{parcel} in {target}"] = 1, Bounds(1)
        for room in range(rooms):
            here, lies = {f"robot {room}": Bounds(1)}, f"{parcel} in {room}"
            fits = here | {lies: Bounds(1), "load": Bounds(upper=4 - weight)}
            actions += [
                Action(f"pick {parcel} {room}", fits, {lies: -1, held: 1, "load": weight}),
                Action(
                    f"drop {parcel} {room}", here | {held: Bounds(1)}, {lies: 1, held: -1, "load": -weight}
                ),
            ]
    return Problem(actions, goal, initial)


def watering(size: int, plants: int, seed: int) -> Problem:
    """Carry water from a tap to plants on a grid, in a can that is too small for all."""
    rng = random.Random(seed)

    def somewhere() -> dict[str, Bounds]:
        return {axis: Bounds(place := rng.randrange(size), place) for axis in "xy"}

    actions = [Action(f"{axis}+", {axis: Bounds(upper=size - 2)}, {axis: 1}) for axis in "xy"]
    actions += [Action(f"{axis}-", {axis: Bounds(1)}, {axis: -1}) for axis in "xy"]
    actions.append(Action("load", somewhere() | {"can": Bounds(upper=9)}, {"can": 1}))
    for plant in range(plants):
        actions.append(Action(f"pour {plant}", somewhere() | {"can": Bounds(1)}, {"can": -1, f"p{plant}": 1}))
    return Problem(actions, {f"p{plant}": Bounds(rng.randint(1, 9)) for plant in range(plants)})
