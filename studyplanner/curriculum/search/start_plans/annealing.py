"""Computes a rough placement of courses for the tabu search to start from, by mean-field annealing.

Single moves cannot straighten a long chain of advice. Here every item is spread over all terms at once,
and settles as the temperature falls, while a price per term keeps the loads within their limits.
"""

import math

import numpy as np

from studyplanner.curriculum.search.start_plans.cost_tables import FORBIDDEN, CostTables, Terms

STEPS = 80
COOLING = 0.02
"""The final temperature of the annealing, as a share of the first."""
DAMPING = 0.5
RULE_WEIGHT = 0.7
"""The weight of a broken rule, relative to the most heavily weighted advice."""


def rough_layout(tables: CostTables, peak: int) -> Terms:
    size, horizon, every = len(tables.items), tables.horizon, np.arange(tables.horizon)
    scale = max(tables.prices.rule / 4, 1.0, float(tables.soft.max()))
    pairs = (tables.soft + scale * (tables.hard + (tables.hard > 0)) * RULE_WEIGHT).astype(np.float32)
    coupling = (
        pairs[:, :, every[:, None] - every + horizon - 1].transpose(0, 2, 1, 3).reshape(size * horizon, -1)
    )
    sizes = tables.loads / (tables.loads.mean() or 1)
    caps = np.array(
        [min(term.max_credits, peak - term.carried) for term in tables.instance.limits], dtype=float
    )
    for term, band in enumerate(tables.prices.bands):
        caps[term] = min(caps[term], (band[0] + 3 * band[1]) / 4 if band else math.inf)
    caps = caps.clip(0) / (tables.loads.mean() or 1)
    allowed = tables.own < FORBIDDEN
    spread, prices = allowed / allowed.sum(axis=1, keepdims=True), np.zeros(horizon)
    for temperature in scale * np.geomspace(1, COOLING, STEPS):
        # A matrix product would wake the threads of BLAS, which cost more than they save at this size.
        coupled = np.einsum("ij,j", coupling, spread.ravel().astype(np.float32))
        field = tables.own + coupled.reshape(size, horizon)
        if tables.thresholds:
            field += tables.threshold_costs(spread.cumsum(axis=1) - spread, scale)
        for _ in range(2):
            costs = field + sizes[:, None] * prices
            chances = np.exp((costs.min(axis=1, keepdims=True) - costs) / temperature)
            chances /= chances.sum(axis=1, keepdims=True)
            prices = np.maximum(0, prices + temperature * np.log((sizes @ chances + 0.1) / (caps + 0.1)))
        spread += DAMPING * (chances - spread)
    layout: Terms = spread.argmax(axis=1)
    return layout
