"""Reads and writes a course's `requires`, and reads lists of codes and patterns, in a programme file."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.formats.rule_text import MAX_RULE_LENGTH, NOT_ONE_COURSE, all_of, parse_rule
from studyplanner.curriculum.formats.values import (
    Data,
    Points,
    Scale,
    points_text,
    read_known,
    read_name,
    scale_text,
    spell_average,
    spell_grade,
    to_json,
)
from studyplanner.curriculum.limits import (
    MAX_AMOUNT,
    MAX_CODE_LENGTH,
    MAX_DESCRIPTION_LENGTH,
    MAX_NESTING,
    MAX_TERMS,
)
from studyplanner.curriculum.requisites import choice_of, is_pattern, respell_rule
from studyplanner.curriculum.rules import (
    AtLeast,
    Average,
    Check,
    Concurrent,
    CoursesPassed,
    CreditsPassed,
    FromTerm,
    InProgramme,
    NotPassed,
    Passed,
    Permission,
    Rule,
)
from studyplanner.diagnostics import InputError
from studyplanner.files import Field, quoted
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_PATTERNS = 1000
_KINDS = (
    *("all", "any", "at_least", "concurrent", "credits", "courses", "course"),
    *("programme", "term", "average", "permission", "check", "not"),
)
_AMONG = ("from", "except")
_FURTHER_KEYS = {"at_least": ("of",), "credits": _AMONG, "courses": _AMONG, "course": ("min_grade",)}
_RULE_KEYS = (*_KINDS, "of", *_AMONG, "min_grade")
_ALWAYS = AtLeast(0, ())


class RuleReader:
    """Reads rules against a programme's codes and grades. After an error its results mean nothing."""

    def __init__(self, codes: Collection[str], grades: Scale | None, points: Points | None = None) -> None:
        """Without `grades`, as in a catalogue, grades are not checked or respelled."""
        self.codes = codes
        self.grades, self.points = grades, points
        self.wildcards: dict[str, Field] = {}
        """Each pattern with `*` or `?`, and the field in which it first appears."""

    def requires(self, field: Field) -> Rule | None:
        rule = self._rule(field, 0) if field.given else _ALWAYS
        return None if rule == _ALWAYS else rule

    def _pattern(self, field: Field) -> str:
        text = read_name(field, MAX_CODE_LENGTH) or ""
        if is_pattern(text):
            self.wildcards.setdefault(text, field)
            if len(self.wildcards) > MAX_PATTERNS:
                cause = _("the programme has more than the limit of %s different patterns")
                field.error(cause % figure(MAX_PATTERNS))
                field.finish()
        elif text:
            self.name("course", field)
        return text

    def _rule(self, field: Field, depth: int) -> Rule:
        if not self._within_nesting(field, depth):
            return _ALWAYS
        if isinstance(field.value, dict):
            return self._keyed(field, field.value, depth)
        if isinstance(field.value, (list, tuple)):
            return all_of(self._rules(field, depth))
        text = field.text(MAX_RULE_LENGTH) or ""
        if text in self.codes:
            return Passed(text)
        try:
            rule = parse_rule(text, self.codes) or _ALWAYS
        except InputError as error:
            field.error(_("cannot read %(text)s: %(cause)s") % {"text": quoted(text), "cause": error})
            return _ALWAYS
        self._within_nesting(field, depth + _nesting_depth(rule))
        return respell_rule(rule, lambda kind, name: self.name(kind, field.holding(name)))

    def _rules(self, field: Field, depth: int) -> tuple[Rule, ...]:
        return tuple([self._rule(item, depth + 1) for item in field.items()])

    def _keyed(self, field: Field, written: Data, depth: int) -> Rule:
        kinds = [key for key, value in written.items() if key in _KINDS and value is not None]
        if len(kinds) != 1:
            field.mapping(_RULE_KEYS)
            cause = _("a rule needs exactly one of %s; a list joins several rules")
            field.error(cause % ", ".join(_KINDS))
            return _ALWAYS
        kind = kinds[0]
        field.mapping((kind, *_FURTHER_KEYS.get(kind, ())), required=("of",) if kind == "at_least" else ())
        value = field[kind]
        if kind == "all":
            return all_of(self._rules(value, depth))
        if kind == "any":
            choice = choice_of(1, self._rules(value, depth))
            return choice.rules[0] if choice.is_all else choice
        if kind == "at_least":
            return choice_of(value.integer(0, MAX_AMOUNT) or 0, self._rules(field["of"], depth))
        return self._about_the_student(kind, value) or self._about_courses(kind, field)

    def _about_the_student(self, kind: str, value: Field) -> Rule | None:
        match kind:
            case "programme":
                return InProgramme(tuple(read_name(item, MAX_CODE_LENGTH) or "" for item in value.items()))
            case "term":
                return FromTerm(value.integer(1, MAX_TERMS) or 1)
            case "average":
                return Average(self.name("mean", value))
            case "permission" | "check":
                text = read_name(value, MAX_DESCRIPTION_LENGTH) or ""
                return Check(text) if kind == "check" else Permission(text)
        return None

    def _about_courses(self, kind: str, field: Field) -> Rule:
        value = field[kind]
        if kind == "concurrent":
            return Concurrent(self.name("course", value))
        if kind == "not":
            if isinstance(value.value, dict | list | tuple):
                value.error(_(NOT_ONE_COURSE))
                return _ALWAYS
            return NotPassed(self.name("course", value))
        if kind == "course":
            return Passed(self.name("course", value), self.name("grade", field["min_grade"]) or None)
        listed, excepted = (tuple(dict.fromkeys(map(self._pattern, field[key].items()))) for key in _AMONG)
        among = listed if field["from"].given else None
        if kind == "credits":
            return CreditsPassed(value.decimal(0, MAX_AMOUNT) or Decimal(0), among, excepted)
        return CoursesPassed(value.integer(0, MAX_AMOUNT) or 0, among, excepted)

    def name(self, kind: str, field: Field) -> str:
        """Reads a name of the kind `course`, `pattern`, `grade` or `mean`. A missing name gives ""."""
        if kind == "course":
            return read_known(field, self.codes) or ""
        return self._pattern(field) if kind == "pattern" else self._grade(kind, field)

    def _grade(self, kind: str, field: Field) -> str:
        if (text := read_name(field)) is None or self.grades is None:
            return text or ""
        points = self.points if kind == "mean" else None
        grade = spell_average(text, self.grades, points) if kind == "mean" else spell_grade(text, self.grades)
        if grade is None and points:
            values = {"expected": points_text(points), "found": quoted(text)}
            field.error(_("must be %(expected)s, not %(found)s") % values)
        elif grade is None:
            values = {"grade": quoted(text), "scale": scale_text(self.grades)}
            field.error(_("the grade %(grade)s is not among the programme's grades (%(scale)s)") % values)
        return grade or ""

    @staticmethod
    def _within_nesting(field: Field, depth: int) -> bool:
        if depth > MAX_NESTING:
            field.error(_("rules nest deeper than the limit of %s") % MAX_NESTING)
        return depth <= MAX_NESTING


def _nesting_depth(rule: Rule) -> int:
    return 1 + max(map(_nesting_depth, rule.rules), default=-1) if isinstance(rule, AtLeast) else 0


def rule_to_data(rule: Rule) -> Any:
    match rule:
        case Passed(course, grade):
            return course if grade is None else {"course": course, "min_grade": grade}
        case Concurrent(course):
            return {"concurrent": course}
        case NotPassed(course):
            return {"not": course}
        case CreditsPassed() | CoursesPassed():
            amount = {"credits": rule.credits} if isinstance(rule, CreditsPassed) else {"courses": rule.count}
            lists = {"from": rule.among, "except": rule.excepted or None}
            return to_json(amount) | {key: list(each) for key, each in lists.items() if each is not None}
        case AtLeast(count, rules):
            inner = [rule_to_data(part) for part in rules]
            if len(inner) > 1 and (count == 1 or rule.is_all):
                return {"any": inner} if count == 1 else inner
            if len(inner) == 1 and rule.is_all and choice_of(count, rules).strict:
                return inner
            return {"at_least": count, "of": inner}
        case InProgramme(patterns):
            return {"programme": list(patterns)}
        case FromTerm(term):
            return {"term": term}
        case Average(grade):
            return {"average": grade}
        case Permission(text):
            return {"check" if isinstance(rule, Check) else "permission": text}
