"""Encodes the costs of an untypical plan as the engine's defaults, on each `take` and on each term's load."""

from planner_core import Default
from studyplanner.curriculum.encoding.advice import DefaultEncoder
from studyplanner.curriculum.encoding.builder import Sum
from studyplanner.curriculum.encoding.instance import (
    CROWDING_LIMITS,
    EXTRA_CREDIT_PENALTY,
    Option,
    TypicalityScorer,
)
from studyplanner.curriculum.encoding.run_table import RunTable
from studyplanner.curriculum.encoding.sections import guessed_overlaps


def add_unusual_costs(table: RunTable, scorer: TypicalityScorer, *, exact: bool) -> list[str]:
    """Adds the penalties for an unusual plan (`oddness`), and returns the registers that they are on."""
    registers = [
        table.charge(lambda o, term: scorer.oddness(o.code)[term - 1] + EXTRA_CREDIT_PENALTY * o.added)
    ]
    for term, band in zip(table.terms, scorer.bands, strict=True):
        if band is None:
            continue
        low, high = band
        least, most = table.load_range(term)
        for direction, target, can_miss in ((1, low, low > least), (-1, high, high < most)):
            if can_miss:
                default = Default(direction, scorer.load_weight, target)
                registers.append(table.builder.prefer(f"even load in term {term}", table.load(term), default))
    if (overlaps := guessed_overlaps(table, exact=exact)).effects:
        default = Default(-1, scorer.overlap_weight, 0)
        registers.append(table.builder.prefer("overlaps at last year's times", overlaps, default))
    return registers + add_preferences(table)


def add_preferences(table: RunTable) -> list[str]:
    registers = []
    for weights, direction, target, relevance in table.instance.preferences:
        options = table.present(weights)
        if direction > 0 or sum(option.runs * weights[option.id] for option in options) > target:
            value = Sum.total(table.runs([option.id]).times(weights[option.id]) for option in options)
            registers.append(table.builder.prefer("preference", value, Default(direction, relevance, target)))
    return registers


def add_timing_costs(table: RunTable, scorer: TypicalityScorer) -> None:
    table.charge(lambda option, term: scorer.drift(option.code)[term - 1])
    DefaultEncoder(table, scorer.advice_weight).add_all(Option.charge)
    for codes, weight in scorer.spreads:
        members = [table.takes[n] for n, option in table.instance.options.items() if option.code in codes]
        for term in table.terms:
            takes = [own[term] for own in members if term in own]
            for allowed in (allowed for allowed in CROWDING_LIMITS if allowed < len(takes)):
                table.builder.prefer(f"spread in term {term}", Sum.of(takes), Default(-1, weight, allowed))
