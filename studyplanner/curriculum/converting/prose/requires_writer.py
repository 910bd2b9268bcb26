"""Writes a demand as the entries of `requires`."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.converting.answers import is_assumed
from studyplanner.curriculum.converting.prose.codes import CodeFinder
from studyplanner.curriculum.converting.prose.demands import (
    Combination,
    CourseDemand,
    Demand,
    WordedCondition,
    all_needed,
    courses_only,
    has_course,
    parts_of,
)
from studyplanner.curriculum.converting.prose.words import LINKS, ProseWord, kinds_of, split_at

_TERMS_A_YEAR = 2
"""The terms in a year of standing. Where a year has more, the rule is lenient and bars nobody."""
_CREDITS = (12, 400)
"""The range of amounts that become a credit rule. Less is mostly the course's size, more is practice."""
_PLAIN = frozenset(
    {
        "filler",
        "enrolled",
        "both",
        "completed",
        "required",
        "least",
        "better",
        "of",
        "colon",
        "dash",
        "letter",
        "member",
    }
)
_YEARS = {"year1": 1, "year2": 2, "year3": 3, "year4": 4}
_OF_STANDING = frozenset({*_PLAIN, *_YEARS, *LINKS, "standing", "restricted", "for"})
_NO_CONDITION = frozenset(
    {*_PLAIN, *LINKS, "none", "open", "close", "quote", "prerequisite", "course", "not_concurrent"}
)


class RequiresWriter:
    def __init__(self, text: str, words: Sequence[ProseWord], codes: CodeFinder) -> None:
        self.text, self.words, self.codes = text, words, codes

    def of(self, demand: Demand, *, says_more: bool = False) -> list[Any]:
        """Returns a demand's entries. If the words say more than the rules, they are kept as one check."""
        entries: list[Any] = []
        for part in all_needed(demand):
            entries += self._condition(part) if isinstance(part, WordedCondition) else [self._rule(part)]
        if says_more or _hides_conditions(demand):
            whole = self._words(WordedCondition(0, len(self.words) - 1))
            return [*(entry for entry in entries if not is_assumed(entry)), {"check": whole}]
        return entries

    def _rule(self, demand: Demand) -> Any:
        if isinstance(demand, CourseDemand):
            codes = self.codes.courses(demand.code)
            ways = [{"concurrent": code} if demand.concurrent else code for code in codes]
            return ways[0] if len(ways) == 1 else {"any": ways}
        if isinstance(demand, WordedCondition):
            return self._assumed(demand)
        if demand.count is None:
            # Plans assume nothing inside a choice, so a condition would make this alternative unmeetable.
            rules = [self._rule(part) for part in demand.parts if has_course(part)]
            return rules[0] if len(rules) == 1 else rules
        rules = [self._rule(part) for part in demand.parts]
        if demand.count == 1:
            return {"any": [each for rule in rules for each in _rule_alternatives(rule)]}
        return {"at_least": min(demand.count, len(parts_of(courses_only(demand)))), "of": rules}

    def _words(self, condition: WordedCondition) -> str:
        return " ".join(self.text[self.words[condition.first].start : self.words[condition.last].end].split())

    def _assumed(self, condition: WordedCondition) -> dict[str, str]:
        kinds = kinds_of(self.words[condition.first : condition.last + 1])
        return {"permission" if "consent" in kinds else "check": self._words(condition)}

    def _condition(self, condition: WordedCondition) -> Iterator[Any]:
        """Yields a condition's entries. Standing and credits become rules only if they bind everyone."""
        words = self.words[condition.first : condition.last + 1]
        kinds = {word.kind for word in words}
        if kinds <= _NO_CONDITION:
            return
        is_qualified = kinds & {"negation", "condition", "excluded"}
        rules = [] if is_qualified else [*self._standing(words), *self._credits(words)]
        yield from rules
        is_exact = kinds <= _OF_STANDING or kinds <= {*_PLAIN, "number", "credits", "hours"}
        if not (rules and is_exact):
            yield self._assumed(condition)

    def _standing(self, words: Sequence[ProseWord]) -> Iterator[Any]:
        kinds = {word.kind for word in words}
        if not kinds & _YEARS.keys() or not ("standing" in kinds or kinds <= _OF_STANDING):
            return
        year = min(_YEARS[word.kind] for word in self.words if word.kind in _YEARS)
        if year > 1 and all({*_YEARS, "consent"} & {*kinds_of(way)} for way in split_at(words, "or")):
            yield {"term": (year - 1) * _TERMS_A_YEAR + 1}

    def _credits(self, words: Sequence[ProseWord]) -> Iterator[Any]:
        """Yields a credit rule for the amount that the words open with, unless no rule can express it."""
        first, *others = split_at(words, "or")
        if not all("consent" in kinds_of(way) for way in others):
            return
        for part in split_at(first, "and", "comma", "semicolon", "including"):
            said = [word for word in part if word.kind not in _PLAIN and word.kind != "course"]
            if len(said) < 2 or said[0].kind != "number" or said[1].kind not in ("credits", "hours"):
                continue
            amount = Decimal(said[0].value.replace(",", "."))
            if not _CREDITS[0] <= amount <= _CREDITS[1] or amount % 1:
                continue
            rest = said[2:]
            if not rest or {word.kind for word in rest} == {"level", "number"}:
                yield {"credits": int(amount)}
            elif len(rest) == 1 and (subject := self._subject(rest[0])):
                yield {"credits": int(amount), "from": [f"{subject}*"]}

    def _subject(self, word: ProseWord) -> str | None:
        return self.codes.subjects.get(word.value) if self.text[word.start : word.end].isupper() else None


def _rule_alternatives(rule: Any) -> list[Any]:
    return list(rule["any"]) if isinstance(rule, dict) and "any" in rule else [rule]


def _hides_conditions(demand: Demand, *, in_choice: bool = False) -> bool:
    if not isinstance(demand, Combination):
        return False
    if in_choice and demand.count is None and not all(map(has_course, demand.parts)):
        return True
    inside = in_choice or demand.count is not None
    return any(_hides_conditions(part, in_choice=inside) for part in demand.parts)
