"""Gives the chance of passing a course as planned. It needs no NumPy, so that web pages can load it."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

FORMAT = 1

RECORD_PRIOR = 1.0
"""How strongly a student is assumed to be average: the assumption weighs as much as about five results."""

FORMS = tuple(NormalDist().inv_cdf((step + 0.5) / 40) for step in range(40))
"""Forty equally likely values of how well a student's term goes, in standard deviations."""


@dataclass(frozen=True)
class Place:
    """A course's place in a plan: what was passed before it, and what is taken in the same term."""

    passed: Collection[str] = ()
    alongside: Collection[str] = ()
    load: float = 0
    credits: float = 0

    def value(self, register: str) -> float:
        name, _, other = register.partition(":")
        if name in ("passed", "alongside"):
            return other in (self.passed if name == "passed" else self.alongside)
        return float(self.load if name == "load" else self.credits)


class PassChance:
    """Evaluates the model that mining stores under `chance`."""

    def __init__(self, model: Mapping[str, Any]) -> None:
        if model.get("format") != FORMAT:
            raise ValueError(f"A pass-chance model of format {model.get('format')} cannot be read.")
        self._courses: Mapping[str, Mapping[str, float]] = model["courses"]
        self._record_weight: float = model["record_weight"]
        self._terms: Mapping[str, Mapping[str, float]] = (model.get("calibration") or {}).get("terms", {})
        self._effects: dict[str, list[Mapping[str, Any]]] = defaultdict(list)
        for effect in model["effects"]:
            self._effects[effect["course"]].append(effect)

    def of(self, course: str, place: Place, record: Mapping[str, bool] | None = None) -> float | None:
        """Returns the chance of passing the course, or None where there is too little data on it.

        `record` says for each course taken so far whether the first attempt was a pass. Leave it out unless
        the failures are known too: a list of passes alone would flatter the student.
        """
        if course not in self._courses:
            return None
        if record is None:
            log_odds = self._courses[course]["log_odds"]
        else:
            log_odds = self._courses[course]["middling"] + self._record_weight * self._edge(record)
        for effect in self._effects.get(course, ()):
            shortfall = max(0, effect["delta"] * (effect["target"] - place.value(effect["register"])))
            log_odds += effect["log_odds"] * min(shortfall, effect["limit"])
        return _probability(log_odds)

    def foretells_terms(self, *, with_record: bool) -> bool:
        """Whether, on held-out students, `of_all` beat the product of the courses' pass rates."""
        scores = self._terms.get("with_record" if with_record else "without_record")
        return scores is not None and scores["brier"] < scores["base_brier"]

    def of_all(self, chances: Sequence[float], *, with_record: bool) -> float:
        """Returns the chance of passing all of a term's courses, whose results are correlated."""
        scores = self._terms.get("with_record" if with_record else "without_record", {})
        shared, normal = min(max(scores.get("correlation", 0.0), 0.0), 0.9), NormalDist()
        bars = [normal.inv_cdf(min(max(chance, 1e-6), 1 - 1e-6)) for chance in chances]
        given_form = (
            math.prod(normal.cdf((bar + shared**0.5 * form) / (1 - shared) ** 0.5) for bar in bars)
            for form in FORMS
        )
        return sum(given_form) / len(FORMS)

    def _edge(self, record: Mapping[str, bool]) -> float:
        """Estimates a student's advantage in log odds: passes above those expected, over their variance."""
        extra_passes, variance = 0.0, RECORD_PRIOR
        for course, passed in record.items():
            if course in self._courses:
                expected = _probability(self._courses[course]["typical"])
                extra_passes += passed - expected
                variance += expected * (1 - expected)
        return extra_passes / variance


def _probability(log_odds: float) -> float:
    return 1 / (1 + math.exp(-log_odds))
