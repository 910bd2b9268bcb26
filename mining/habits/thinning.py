"""From all the orders that students kept to a few that give the same plan."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import networkx as nx

from mining.findings import Default
from mining.habits.pairs import KEPT_BY, Pair, RoleModels
from mining.regulations import Regulations

HABITS_PER_COURSE = 3
ALWAYS_READABLE = 120
"""So many habits are allowed however few the courses are."""


def thin_out(
    pairs: list[Pair], models: RoleModels, regulations: Regulations, outcomes: Sequence[Default]
) -> tuple[list[Pair], nx.DiGraph]:
    """The habits to keep, and the acyclic order that they make with the prerequisites and the outcome rules."""
    order = nx.DiGraph()
    order.add_nodes_from(models.records.codes)
    hard = [(earlier, later) for earlier, later, strict in regulations.order.edges(data="strict") if strict]
    advised = [default.advice for default in sorted(outcomes, key=lambda default: -default.rho)]
    for edge in hard + [(a.other, a.course) for a in advised if a.register == "passed" and a.delta > 0]:
        _add_unless_cyclic(order, *edge)

    against = {(a.other, a.course) for a in advised if a.register == "passed" and a.delta < 0}
    for advice in advised:
        if advice.register == "alongside" and advice.delta > 0:
            against |= {(advice.other, advice.course), (advice.course, advice.other)}
    pairs = [pair for pair in _dependable(pairs, models) if _edge(pair) not in against]

    whole = nx.compose(order, nx.DiGraph([_edge(pair) for pair in pairs]))
    if not nx.is_directed_acyclic_graph(whole):
        whole = order.copy()
        firmest_first = sorted(pairs, key=lambda pair: -pair.firmness)
        pairs = [pair for pair in firmest_first if _add_unless_cyclic(whole, *_edge(pair))]
    core = {code for code, is_core in zip(models.records.codes, models.core, strict=True) if is_core}
    pairs = _within_budget(_not_implied(pairs, whole, core), models)
    order.add_edges_from(_edge(pair) for pair in pairs)
    return pairs, order


def _edge(pair: Pair) -> tuple[str, str]:
    return pair.default.advice.other, pair.default.advice.course


def _add_unless_cyclic(order: nx.DiGraph, earlier: str, later: str) -> bool:
    order.add_nodes_from((earlier, later))
    if nx.has_path(order, later, earlier):
        return False
    order.add_edge(earlier, later)
    return True


def _dependable(pairs: list[Pair], models: RoleModels) -> list[Pair]:
    """Leave out an elective that many students of the later course never took.

    Such a default would be missed by every plan without the elective, and so would push it on everybody.
    A course with nothing else to hold it back keeps its most common forerunner, unless credits can do that.
    """
    kept = [pair for pair in pairs if models.core[pair.earlier] or pair.coverage >= KEPT_BY]
    if models.records.has_credits:
        return kept
    held = {pair.later for pair in kept}
    by_coverage = sorted(pairs, key=lambda pair: pair.coverage)
    return kept + list({pair.later: pair for pair in by_coverage if pair.later not in held}.values())


def _not_implied(pairs: list[Pair], order: nx.DiGraph, core: set[str]) -> list[Pair]:
    """A transitive reduction that passes only through core courses: others may not be in the plan."""
    above: dict[str, set[str]] = {}
    implied: dict[str, set[str]] = {}
    for course in nx.topological_sort(order):
        direct = set(order.predecessors(course))
        implied[course] = set().union(*(above[earlier] for earlier in direct & core))
        above[course] = direct | implied[course]
    return [pair for pair in pairs if _edge(pair)[0] not in implied[_edge(pair)[1]]]


def _within_budget(pairs: list[Pair], models: RoleModels) -> list[Pair]:
    """Each course's best link backward and forward, then its second best, and so on."""
    budget = max(ALWAYS_READABLE, HABITS_PER_COURSE * len({pair.later for pair in pairs}))
    term = models.records.usual_term
    seen: Counter[tuple[str, int]] = Counter()
    rounds = defaultdict(list)
    for pair in sorted(
        pairs, key=lambda p: (term[p.later] - term[p.earlier], -p.firmness, p.earlier, p.later)
    ):
        # Only a core course is sure to be there to keep an earlier one from drifting late.
        ends = [("to", pair.later)] + [("from", pair.earlier)] * bool(models.core[pair.later])
        rounds[min(seen[end] for end in ends)].append(pair)
        seen.update(ends)
    return [pair for rank in sorted(rounds) for pair in rounds[rank]][:budget]
