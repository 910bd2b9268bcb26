"""Encodes the mined defaults (advice on the order and load of courses) as the engine's defaults.

Advice that earlier courses can only help is a default of `take` itself. The rest belongs to the goal: the
engine would otherwise meet it just by moving the action forward in the order, which changes no term.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import filterfalse

from planner_core import Default
from studyplanner.curriculum.encoding.builder import ActionDraft, Sum
from studyplanner.curriculum.encoding.constraints import EVERY_TERM, OptionPool
from studyplanner.curriculum.encoding.instance import OpenDefault, Option
from studyplanner.curriculum.encoding.run_table import RunTable


class DefaultEncoder:
    def __init__(self, table: RunTable, weight: int = 1) -> None:
        self._table, self._instance, self._builder = table, table.instance, table.builder
        self._weight = weight
        earning = {o.id: o.credits for o in self._instance.options.values() if o.earns and o.credits}
        self._credits = OptionPool("credits", earning)
        self._credit_range = cache(partial(table.credit_range, self._credits))
        self._registers: dict[tuple[tuple[int, ...], int], list[str]] = {}
        self._tallies: dict[tuple[str, int], Sum] = {}

    def add_own(self, fixed: Callable[[Option, int], int] = Option.own_shortfall) -> None:
        """Adds each run's `fixed` shortfall, and the advice that is a default of `take`."""
        self._table.charge(lambda option, term: self._weight * fixed(option, term))
        for (number, term), take in self._table.by_run.items():
            for advice in filter(_is_own, self._instance.options[number].advice):
                if term in advice.terms:
                    self._after(take, term, advice)

    def add_all(self, fixed: Callable[[Option, int], int] = Option.own_shortfall) -> None:
        self.add_own(fixed)
        for option in self._instance.options.values():
            for advice in filterfalse(_is_own, option.advice):
                if advice.register == "passed":
                    self._not_after(option, advice)
                    continue
                add = self._alongside if advice.register == "alongside" else self._amount
                for term, take in self._table.takes[option.id].items():
                    if term in advice.terms:
                        add(take, term, advice)

    def _after(self, take: ActionDraft, term: int, advice: OpenDefault) -> None:
        """Puts advice on `take`. An action has one default per register, so a second needs a duplicate."""
        twins = self._registers.setdefault((advice.others, term), [])
        register = next((twin for twin in twins if twin not in take.defaults), None)
        if register is None:
            pool = OptionPool("passed", dict.fromkeys(advice.others, 1)) if advice.others else self._credits
            register = self._table.register(pool, term)
            twins.append(register)
        take.defaults[register] = Default(1, self._weight * advice.relevance, advice.target)

    def _not_after(self, option: Option, advice: OpenDefault) -> None:
        families: dict[str, list[Option]] = defaultdict(list)
        for other in self._table.present(advice.others):
            families[other.family].append(other)
        for runs in self._exclusive([option]):
            own = [run for run in runs if run[0] in advice.terms]
            clashes = [
                Sum.of(take for start, _, take in own if start >= term)
                + Sum.of(take for _, end, take in others if end < term)
                for family in families.values()
                for others in self._exclusive(family)
                for term, _, _ in own
                if others and min(end for _, end, _ in others) < term
            ]
            self._avoid(f"{option.code} too late", clashes, self._weight * advice.relevance)

    def _exclusive(self, options: Sequence[Option]) -> Iterator[list[tuple[int, int, ActionDraft]]]:
        """Yields a family's runs, with first and last term, in groups of which a plan has at most one run."""
        single: list[tuple[int, int, ActionDraft]] = []
        for option in options:
            runs = [
                (t, self._instance.end(option, t), take) for t, take in self._table.takes[option.id].items()
            ]
            if option.runs == 1 and option.earns:
                single += runs
            else:
                yield from ([run] for run in runs)
        yield single

    def _alongside(self, take: ActionDraft, term: int, advice: OpenDefault) -> None:
        label, running = f"alongside in term {term}", self._table.running
        if advice.direction > 0:
            spare = running(advice.others, term) - take.times(1)
            self._builder.prefer(label, spare, Default(1, self._weight * advice.relevance, 0))
            return
        options = self._table.present(advice.others)
        kinds = [running((o.id for o in options if o.earns == earns), term) for earns in (True, False)]
        clashes = [others + take.times(1) for others in kinds if others.effects]
        self._avoid(label, clashes, self._weight * advice.relevance)

    def _avoid(self, label: str, clashes: Sequence[Sum], relevance: int) -> None:
        """Adds a default that costs `relevance` once if any of these sums reaches 2."""
        if len(clashes) == 1:
            self._builder.prefer(label, clashes[0], Default(-1, relevance, 1))
        elif clashes:
            excuse = self._builder.switch(f"accept {label}").times(1)
            self._builder.prefer(label, excuse, Default(-1, relevance, 0))
            for clash in clashes:
                self._builder.bound(label, clash - excuse, upper=1)

    def _amount(self, take: ActionDraft, term: int, advice: OpenDefault) -> None:
        """Encodes advice on loads or credits. The run shifts the register, so without it nothing is paid."""
        is_load = advice.register == "load"
        least, most = self._table.load_range(term) if is_load else self._credit_range(term)
        worst = least if advice.direction > 0 else most
        if not advice.shortfall(worst):
            return
        label = f"{advice.register} in term {term}"
        if (advice.register, term) not in self._tallies:
            value = self._table.load(term) if is_load else self._table.reached(self._credits, term)
            self._tallies[advice.register, term] = self._builder.tally(label, value, most)
        shifted = self._tallies[advice.register, term] + take.times(worst - advice.target)
        default = Default(advice.direction, self._weight * advice.relevance, worst)
        self._builder.prefer(label, shifted, default)


def add_timeless_defaults(table: RunTable) -> None:
    """Adds to a `TimelessRunTable` the shortfall that a choice of courses has in whichever terms."""
    table.charge(lambda option, _: min(map(option.own_shortfall, table.instance.starts[option.id])))
    for (number, _), take in table.by_run.items():
        option = table.instance.options[number]
        for advice in option.advice:
            if advice.others and advice.direction > 0 and advice.terms == EVERY_TERM:
                spare = table.runs(advice.others) - take.times(1)
                table.builder.prefer(f"advised for {option.code}", spare, Default(1, advice.relevance, 0))


def _is_own(advice: OpenDefault) -> bool:
    return advice.direction > 0 and advice.register in ("passed", "credits")
