"""A rough layout for the tabu search to start from, by mean-field annealing.

Single moves cannot straighten a long chain of advice. Here every item is spread over all terms at once,
and settles as the temperature falls, while a price per term keeps the loads within their limits.
"""

import math

import numpy as np

from studyplanner.curriculum.search.landscape import FORBIDDEN, Landscape, Terms

STEPS = 80
COOLING = 0.02
"""The last temperature, as a share of the first."""
DAMPING = 0.5
HARDNESS = 0.7
"""What a broken rule weighs, beside the weightiest advice."""


def rough_layout(land: Landscape, peak: int) -> Terms:
    size, horizon, every = len(land.items), land.horizon, np.arange(land.horizon)
    scale = max(land.prices.rule / 4, 1.0, float(land.soft.max()))
    pairs = (land.soft + scale * (land.hard + (land.hard > 0)) * HARDNESS).astype(np.float32)
    coupling = (
        pairs[:, :, every[:, None] - every + horizon - 1].transpose(0, 2, 1, 3).reshape(size * horizon, -1)
    )
    sizes = land.loads / (land.loads.mean() or 1)
    caps = np.array([min(term.max_credits, peak) for term in land.task.limits], dtype=float)
    for term, band in enumerate(land.prices.bands):
        caps[term] = min(caps[term], (band[0] + 3 * band[1]) / 4 if band else math.inf)
    caps /= land.loads.mean() or 1
    allowed = land.own < FORBIDDEN
    spread, prices = allowed / allowed.sum(axis=1, keepdims=True), np.zeros(horizon)
    for temperature in scale * np.geomspace(1, COOLING, STEPS):
        field = land.own + (coupling @ spread.ravel().astype(np.float32)).reshape(size, horizon)
        if land.thresholds:
            field += land.threshold_costs(spread.cumsum(axis=1) - spread, scale)
        for _ in range(2):
            costs = field + sizes[:, None] * prices
            chances = np.exp((costs.min(axis=1, keepdims=True) - costs) / temperature)
            chances /= chances.sum(axis=1, keepdims=True)
            prices = np.maximum(0, prices + temperature * np.log((sizes @ chances + 0.1) / (caps + 0.1)))
        spread += DAMPING * (chances - spread)
    layout: Terms = spread.argmax(axis=1)
    return layout
