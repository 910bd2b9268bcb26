"""Reduces all the orders that students kept to a few that give the same plan."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import networkx as nx

from mining.findings import Default
from mining.habits.pairs import KEPT_BY, OrderedPair, SuccessfulStudents
from mining.regulations import Regulations

HABITS_PER_COURSE = 3
LEAST_HABIT_LIMIT = 120
"""The limit on the number of habits is at least this, however few the courses are."""
SLACK_TERMS = 2


def thin_out(
    pairs: list[OrderedPair],
    successful: SuccessfulStudents,
    regulations: Regulations,
    outcomes: Sequence[Default],
) -> tuple[list[OrderedPair], nx.DiGraph]:
    """Returns the habits to keep, and their acyclic order with the prerequisites and outcome rules."""
    order = nx.DiGraph()
    order.add_nodes_from(successful.records.codes)
    hard = [(earlier, later) for earlier, later, strict in regulations.order.edges(data="strict") if strict]
    advised = [default.advice for default in sorted(outcomes, key=lambda default: -default.rho)]
    for edge in hard + [(a.other, a.course) for a in advised if a.register == "passed" and a.delta > 0]:
        _add_unless_cyclic(order, *edge)

    against = {(a.other, a.course) for a in advised if a.register == "passed" and a.delta < 0}
    for advice in advised:
        if advice.register == "alongside" and advice.delta > 0:
            against |= {(advice.other, advice.course), (advice.course, advice.other)}
    pairs = [pair for pair in pairs if _order_edge(pair) not in against]

    # The firmest pairs are added first, so that each cycle loses its least firm pair.
    firm = [pair for pair in pairs if pair.firm and _is_dependable_pair(pair, successful)]
    firm.sort(key=lambda pair: -pair.firmness)
    whole = order.copy()
    firm = [pair for pair in firm if _add_unless_cyclic(whole, *_order_edge(pair))]
    core = {code for code, is_core in zip(successful.records.codes, successful.core, strict=True) if is_core}
    kept = _best_links_per_course(_without_implied_pairs(firm, whole, core), successful)
    order.add_edges_from(_order_edge(pair) for pair in kept)
    return kept + _take_up_slack(pairs, order, successful), order


def _order_edge(pair: OrderedPair) -> tuple[str, str]:
    return pair.default.advice.other, pair.default.advice.course


def _add_unless_cyclic(order: nx.DiGraph, earlier: str, later: str) -> bool:
    order.add_nodes_from((earlier, later))
    if nx.has_path(order, later, earlier):
        return False
    order.add_edge(earlier, later)
    return True


def _is_dependable_pair(pair: OrderedPair, successful: SuccessfulStudents) -> bool:
    """Rejects a pair whose earlier course is an elective that many students of the later one never took.

    Such a default would be missed by every plan without the elective, and so would push it on everybody.
    """
    return bool(successful.core[pair.earlier]) or pair.coverage >= KEPT_BY


def _without_implied_pairs(pairs: list[OrderedPair], order: nx.DiGraph, core: set[str]) -> list[OrderedPair]:
    """Drops the pairs that others imply through core courses. Other courses may not be in the plan."""
    above: dict[str, set[str]] = {}
    implied: dict[str, set[str]] = {}
    for course in nx.topological_sort(order):
        direct = set(order.predecessors(course))
        implied[course] = set().union(*(above[earlier] for earlier in direct & core))
        above[course] = direct | implied[course]
    return [pair for pair in pairs if _order_edge(pair)[0] not in implied[_order_edge(pair)[1]]]


def _best_links_per_course(pairs: list[OrderedPair], successful: SuccessfulStudents) -> list[OrderedPair]:
    """Keeps each course's best link backward and forward, then its second best, and so on up to the limit."""
    budget = max(LEAST_HABIT_LIMIT, HABITS_PER_COURSE * len({pair.later for pair in pairs}))
    term = successful.records.usual_term
    seen: Counter[tuple[str, int]] = Counter()
    rounds = defaultdict(list)
    ranked = sorted(pairs, key=lambda p: (term[p.later] - term[p.earlier], -p.firmness, p.earlier, p.later))
    for pair in ranked:
        # Only a core course is sure to be there to keep an earlier one from drifting late.
        ends = [("to", pair.later)] + [("from", pair.earlier)] * bool(successful.core[pair.later])
        rounds[min(seen[end] for end in ends)].append(pair)
        seen.update(ends)
    return [pair for rank in sorted(rounds) for pair in rounds[rank]][:budget]


def _take_up_slack(
    pairs: list[OrderedPair], order: nx.DiGraph, successful: SuccessfulStudents
) -> list[OrderedPair]:
    """Adds a link for each course that could still be planned far from where students took it."""
    codes, usual = successful.records.codes, successful.records.usual_term
    links = defaultdict(list)
    for pair in pairs:
        if successful.core[pair.earlier] and successful.core[pair.later]:
            links[1, pair.later].append((codes[pair.earlier], pair))
            links[-1, pair.earlier].append((codes[pair.later], pair))
        elif pair.firm and not successful.records.has_credits:
            # Without credits there is no credit floor, and a link to an elective beats a thesis in term 2.
            links[1, pair.later].append((codes[pair.earlier], pair))
    added = []
    # The first pass keeps courses from coming too early; the second, on the reversed order, too late.
    for direction, graph in ((1, order), (-1, order.reverse(copy=False))):
        term = usual if direction > 0 else usual[successful.core].max(initial=0) + 1 - usual
        soonest = _earliest_terms(graph)
        for course in sorted(range(len(codes)), key=lambda course: term[course]):
            now = soonest[codes[course]]
            options = [way for way in links[direction, course] if now <= soonest[way[0]] < term[course]]
            if options and term[course] - now >= SLACK_TERMS:
                _, pair = max(options, key=lambda way: (soonest[way[0]], way[1].coverage, way[1].firmness))
                if _add_unless_cyclic(order, *_order_edge(pair)):
                    added.append(pair)
                    soonest = _earliest_terms(graph)
    return added


def _earliest_terms(order: nx.DiGraph) -> dict[str, int]:
    return {code: term for term, layer in enumerate(nx.topological_generations(order), 1) for code in layer}
