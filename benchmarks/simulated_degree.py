"""A generated degree for the mining benchmarks and tests, with effects to plant in it."""

from mining.catalogue import Catalogue, Course
from mining.simulate import Effect, Pool, Scenario

TERMS = 6
CREDITS = 6


def code(term: int, place: int) -> str:
    return f"C{term}{place}"


ORDERS = tuple(
    Effect(code(*course), f"passed:{code(*earlier)}", 1.2)
    for earlier, course in [
        ((1, 0), (2, 0)),
        ((1, 1), (2, 1)),
        ((2, 2), (3, 0)),
        ((2, 3), (3, 1)),
        ((3, 2), (4, 0)),
        ((3, 3), (3, 4)),
        ((4, 1), (5, 0)),
        ((5, 1), (6, 0)),
    ]
)
OTHER_KINDS = (
    Effect(code(2, 4), f"alongside:{code(2, 2)}", -1.2),
    Effect(code(4, 2), f"alongside:{code(4, 3)}", 1.2),
    Effect(code(5, 2), f"passed:{code(4, 4)}", -1.2),
    Effect(code(3, 2), "load", -0.15, threshold=24),
    Effect(code(4, 3), "credits", -0.06, threshold=90),
)


def degree(effects: tuple[Effect, ...] = (), electives: int = 0) -> Scenario:
    """Six terms of five compulsory courses with no prerequisites, and three picks among any electives."""
    core = [
        Course(code(term, place), CREDITS, usual_term=term, compulsory=True)
        for term in range(1, TERMS + 1)
        for place in range(5)
    ]
    optional = [Course(f"E{index:03}", CREDITS, usual_term=3 + index % 4) for index in range(electives)]
    pools = (Pool(tuple(course.code for course in optional), 3 * CREDITS),) if optional else ()
    total = CREDITS * (len(core) + 3 * len(pools))
    catalogue = Catalogue((*core, *optional), total_credits=total, standard_terms=TERMS)
    # A course that gains from an order starts hard, so that it does not end up passed by everyone.
    rates = {effect.course: 0.6 for effect in effects if effect.log_odds > 0}
    return Scenario(catalogue, pools, effects=effects, pass_rates=rates)
