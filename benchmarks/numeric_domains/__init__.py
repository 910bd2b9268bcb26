"""Seeded PDDL problems for the domains in this folder. Sizes from 1 to 20 are about a competition's."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from pathlib import Path


def generate(domain: str, size: int, seed: int = 0) -> tuple[str, str]:
    """The texts of the domain and of a problem."""
    body = DOMAINS[domain](size, random.Random(f"{domain} {size} {seed}"))
    text = Path(__file__).with_name(f"{domain}.pddl").read_text()
    return text, f"(define (problem {domain}-{size}-{seed}) (:domain {domain})\n{body})\n"


def survey(size: int, rng: random.Random) -> str:
    robots, sites = _names("r", 1 + size * 2 // 5), _names("s", 4 + size)
    targets, tools = _names("g", 2 + size // 3), ["scoop", "drill"]
    facts = ["(line-free) (= (stops) 0)", *(f"(in-range {s})" for s in rng.sample(sites, 2 + size // 3))]
    facts += [f"(sunny {site})" for site in rng.sample(sites, 1 + len(sites) // 4)]
    for robot in robots:
        facts.append(f"(at {robot} {rng.choice(sites)}) (tray-empty {robot}) (= (charge {robot}) 50)")
        facts += [f"(path {robot} {a} {b})" for a, b in _roads(sites, 1, rng)]
        kit = [*(f"(carries {robot} {tool})" for tool in tools), f"(has-camera {robot})"]
        facts += [part for part in kit if robot == robots[0] or rng.random() < 0.6]
        facts.append(f"(focuses-on {robot} {rng.choice(targets)})")
    facts += [f"(seen-from {g} {s})" for g in targets for s in rng.sample(sites, rng.randint(1, len(sites)))]
    samples = [(site, tool) for tool in tools for site in rng.sample(sites, len(sites) // 2)]
    facts += [f"(holds {site} {tool})" for site, tool in samples]
    goal = [f"(reported {site} {tool})" for site, tool in rng.sample(samples, 2 + size * 2 // 3)]
    goal += [f"(shown {target})" for target in targets[1:]]
    objects = {"robot": robots, "site": sites, "target": targets, "tool": tools}
    return _body(objects, facts, goal, "(stops)")


def freight(size: int, rng: random.Random) -> str:
    towns, lorries, crates = _names("t", 5 + size), _names("l", 1 + size // 3), _names("c", 2 + 2 * size)
    facts = [f"(road {a} {b})" for a, b in _roads(towns, size // 3, rng)]
    facts += [f"(= (fuel {town}) {rng.choice([0, 0, 1, 2, 3, 5])})" for town in towns]
    facts += [f"(at {lorry} {rng.choice(towns)}) (= (room {lorry}) {rng.randint(1, 3)})" for lorry in lorries]
    trips = {crate: rng.sample(towns, 2) for crate in crates}
    facts += [f"(at {crate} {origin})" for crate, (origin, _) in trips.items()]
    goal = [f"(at {crate} {trips[crate][1]})" for crate in crates[: rng.randint(1, 2) + size // 8]]
    return _body({"town": towns, "lorry": lorries, "crate": crates}, facts, goal)


def reactions(size: int, rng: random.Random) -> str:
    raw, made = _names("raw", 10 + 4 * size), _names("made", 12 + 15 * size)
    facts = [f"(on-offer {s})" for s in raw] + [f"(= (stock {s}) 0)" for s in raw + made]
    for number, product in enumerate(made):
        sources = rng.sample(raw + made[:number], 2)
        ways = [sources, *([rng.sample(raw + made, 2)] if rng.random() < 0.5 else [])]
        facts.append(f"(= (yield {product}) {rng.randint(1, 4)})")
        for a, b in (way for way in ways if way is sources or not {product, *sources} & set(way)):
            facts.append(f"({rng.choice(['binds', 'binds', 'catalyses'])} {a} {b} {product})")
            facts.append(f"(= (first {product} {a}) {rng.randint(1, 4)})")
            facts.append(f"(= (second {product} {b}) {rng.randint(1, 4)})")
    pairs = [rng.sample(made[len(made) // 2 :], 2) for _ in range(2 * size - 1)]
    goal = [f"(>= (+ (stock {a}) (stock {b})) {rng.randint(2, 9)})" for a, b in pairs]
    return _body({"substance": raw + made}, facts, goal)


def desert(size: int, rng: random.Random) -> str:
    """Two jeeps, each on a track of its own or both on one."""
    tracks = [_names(prefix, 6 + size // 2) for prefix in ("a", "b")[: 1 + size % 2]]
    facts, goal = [], []
    for camps in tracks:
        facts += [f"(track {a} {b}) (track {b} {a}) (= (cans {b}) 0)" for a, b in pairwise(camps)]
        facts.append(f"(= (cans {camps[0]}) 100000)")
    for jeep, camps in (("j0", tracks[0]), ("j1", tracks[-1])):
        facts.append(f"(at {jeep} {camps[0]}) (= (tank {jeep}) {rng.randint(0, 2)}) (= (size {jeep}) 4)")
        goal.append(f"(at {jeep} {camps[-1]})")
    return _body({"jeep": ["j0", "j1"], "camp": [camp for camps in tracks for camp in camps]}, facts, goal)


def yards(size: int, rng: random.Random) -> str:
    places, lorries = _names("y", 3 + size // 7), _names("l", 2 + size // 10)
    floors, boxes = _names("f", len(places) + size // 3), _names("b", 2 + size * 3 // 4)
    home = {floor: places[number % len(places)] for number, floor in enumerate(floors)}
    facts = ["(= (total-cost) 0)", *(f"(idle {y})" for y in places), *(f"(in {f} {home[f]})" for f in floors)]
    for lorry in lorries:
        facts.append(f"(parked {lorry} {rng.choice(places)}) (= (load {lorry}) 0)")
        facts.append(f"(= (limit {lorry}) {rng.randint(200, 450)})")
    tops, goal_tops, goal = {f: f for f in floors}, {f: f for f in floors}, []
    for box in boxes:
        floor = rng.choice(floors)
        facts.append(f"(on {box} {tops[floor]}) (in {box} {home[floor]})")
        facts.append(f"(= (weight {box}) {rng.randint(1, 99)})")
        tops[floor] = box
    for box in rng.sample(boxes, len(boxes)):
        goal.append(f"(on {box} {goal_tops[floor := rng.choice(floors)]})")
        goal_tops[floor] = box
    facts += [f"(clear {top})" for top in tops.values()]
    objects = {"yard": places, "lorry": lorries, "floor": floors, "box": boxes}
    return _body(objects, facts, sorted(goal), "(total-cost)")


def herding(size: int, rng: random.Random) -> str:
    edge = 10 + 4 * size
    herds = {animal: rng.randrange(2 + size // 5) for animal in _names("a", 3 + size)}
    facts = [f"(= ({axis} {animal}) {rng.randint(0, edge)})" for animal in herds for axis in "xy"]
    goal = []
    for a, b in combinations(herds, 2):
        together = f"(and (= (x {a}) (x {b})) (= (y {a}) (y {b})))"
        goal.append(together if herds[a] == herds[b] else f"(not {together})")
    return _body({"animal": list(herds)}, [f"(= (edge) {edge})", *facts], goal)


DOMAINS: dict[str, Callable[[int, random.Random], str]] = {
    make.__name__: make for make in (survey, freight, reactions, desert, yards, herding)
}


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def _roads(places: Sequence[str], shortcuts: int, rng: random.Random) -> list[tuple[str, str]]:
    """A random tree and a few roads more, all of them both ways."""
    order = rng.sample(places, len(places))
    roads = [(place, rng.choice(order[:number])) for number, place in enumerate(order) if number]
    roads += rng.sample(list(combinations(order, 2)), shortcuts)
    return sorted({*roads, *((b, a) for a, b in roads)})


def _body(
    objects: Mapping[str, Sequence[str]], facts: Iterable[str], goal: Iterable[str], cost: str = ""
) -> str:
    typed = " ".join(f"{' '.join(names)} - {kind}" for kind, names in objects.items())
    metric = [f"(:metric minimize {cost})"] if cost else []
    return "\n".join([f"(:objects {typed})", "(:init", *facts, ")", "(:goal (and", *goal, "))", *metric])
