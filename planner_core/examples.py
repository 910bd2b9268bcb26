"""The example problems of the MvPOP paper."""

from collections.abc import Iterable, Sequence

from planner_core.problem import Action, Bounds, Problem


def elevator(
    lowest: int,
    highest: int,
    passengers: Iterable[tuple[int, int]],
    *,
    starts: Sequence[int] = (0,),
    door_cost: float = 1,
) -> Problem:
    """Returns the offline elevator problem (Definition 4), with a car on each floor of `starts`.

    A passenger is a pair of floors, from and to. With a `door_cost` of 0 the cost is the energy used.
    """
    trips = {f"{origin}-{destination}": (origin, destination) for origin, destination in passengers}
    actions, initial = [], {}
    for number, start in enumerate(starts, start=1):
        car = f"car {number} " if len(starts) > 1 else ""
        floor = f"{car}floor"
        initial[floor] = start
        actions.append(Action(f"{car}up", {floor: Bounds(upper=highest - 1)}, {floor: 1}))
        actions.append(Action(f"{car}down", {floor: Bounds(lower=lowest + 1)}, {floor: -1}))
        for trip, (origin, destination) in trips.items():
            inside = f"{car}in {trip}"
            arrived = {floor: Bounds(destination, destination), inside: Bounds(1, 1)}
            actions += [
                Action(f"{car}enter {trip}", {floor: Bounds(origin, origin)}, {inside: 1}, door_cost),
                Action(f"{car}leave {trip}", arrived, {inside: -1, f"delivered {trip}": 1}, door_cost),
            ]
    return Problem(actions, {f"delivered {trip}": Bounds(1, 1) for trip in trips}, initial)


def paper_example(number: int) -> Problem:
    """Returns one of the paper's Examples 1 to 6, which are all elevator problems."""
    highest, passengers = {
        1: (3, [(3, 1)]),
        2: (4, [(2, 4)]),
        3: (2, [(0, 2), (2, 1)]),
        4: (2, [(0, 2)]),
        5: (3, [(1, 3)]),
        6: (1, [(0, 2)]),
    }[number]
    return elevator(0, highest, passengers)


def two_elevators() -> Problem:
    """Returns the conclusion's example: a car at each end of a building, sharing the work to save energy."""
    return elevator(0, 6, [(0, 2), (1, 3), (6, 4), (5, 4)], starts=(0, 6), door_cost=0)


def drinking_water(glasses: int) -> Problem:
    """Returns the problem of Section 10, where each glass needs its own ordered copies of both actions."""
    fill = Action("fill", {"glass": Bounds(upper=0)}, {"glass": 1})
    drink = Action("drink", {"glass": Bounds(lower=1)}, {"glass": -1, "drunk": 1})
    return Problem([fill, drink], {"drunk": Bounds(lower=glasses)})


def diet() -> Problem:
    """Returns the introduction's diet, with made-up figures: cheap food for a day, cake only after sport."""
    return Problem(
        [
            Action("eat oats", effect={"calories": 380, "protein": 13, "fibre": 10, "sugar": 1}, cost=4),
            Action("eat beans", effect={"calories": 240, "protein": 16, "fibre": 12, "sugar": 1}, cost=7),
            Action("eat eggs", effect={"calories": 150, "protein": 13}, cost=6),
            Action("eat cake", {"burnt": Bounds(lower=500)}, {"calories": 450, "sugar": 35, "treats": 1}, 12),
            Action("run", effect={"calories": -300, "burnt": 300}, cost=3),
        ],
        {
            "calories": Bounds(1800, 2200),
            "protein": Bounds(lower=90),
            "fibre": Bounds(30, 60),
            "sugar": Bounds(upper=50),
            "treats": Bounds(lower=1),
        },
    )


def from_ilp(matrix: Sequence[Sequence[int]], limits: Sequence[int], costs: Sequence[float]) -> Problem:
    """Returns the ILP "minimise `costs`·x for natural x, `matrix`·x ≤ `limits`" as a problem (Theorem 2)."""
    columns = [{f"y{j}": row[i] for j, row in enumerate(matrix) if row[i]} for i in range(len(costs))]
    actions = [Action(f"x{i}", effect=columns[i], cost=cost) for i, cost in enumerate(costs)]
    return Problem(actions, {f"y{j}": Bounds(upper=limit) for j, limit in enumerate(limits)})
