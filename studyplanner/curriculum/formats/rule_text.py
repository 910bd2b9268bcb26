"""Reads and writes `requires` as text, such as `CS101 and (MA101 or MA102) and 60 credits`."""

import re
from collections.abc import Callable, Container, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

from studyplanner.curriculum.describe import plain_number
from studyplanner.curriculum.limits import MAX_AMOUNT, MAX_NESTING, MAX_TERMS
from studyplanner.curriculum.requisites import choice_of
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
from studyplanner.files import as_document, quoted, refusal
from studyplanner.translation import figure, gettext_noop
from studyplanner.translation import gettext as _

MAX_RULE_LENGTH = 20_000
NOT_ONE_COURSE = gettext_noop('"not" goes with one course code; for several, write "not A and not B"')
Item = TypeVar("Item")

_CREDIT_WORDS = ("credits", "credit", "ects", "cp", "units")
_COURSE_WORDS = ("courses", "course")
_SYNONYMS = {"&": "and", "&&": "and", "und": "and", "|": "or", "||": "or", "oder": "or", "[": "(", "]": ")"}
_RESERVED = {"and", "or", "of", "from", "with", "concurrent", "(", ")", ",", ";"}
_TOKEN = re.compile(
    r"""\s*(?:"(?P<quoted>(?:[^"]|"")*)"
      | (?P<word>\d+,\d+(?=\s+(?:credits?|ects|cp|units)\b)
          | (?<=grade\s)\d,\d\b | (?<=average\sof\s)\d+,\d+\b | [^\s()\[\],;&|"]+)
      | (?P<sign>&&?|\|\|?|[()\[\],;]) | (?P<stray>\S))""",
    re.VERBOSE | re.IGNORECASE,
)
_PLAIN_NAME = re.compile(r'[^\s()\[\],;&|"]+')
_AMOUNT = re.compile(r"-?\d+(?:[.,]\d+)?", re.ASCII)


class _RuleToken(NamedTuple):
    text: str
    key: str
    """The token as the grammar compares it: in lower case, with synonyms replaced, and empty if quoted."""
    place: str


class _RuleParser:
    """Parses a rule's text. `;` binds loosest, then `or`, then `and` and the comma."""

    def __init__(self, text: str, codes: Container[str]) -> None:
        self.codes = codes
        self.tokens, character = [], _("character %s")
        for match in _TOKEN.finditer(text):
            kind = str(match.lastgroup)
            word, place = match[kind], character % (match.start(kind) + 1)
            if kind == "stray":
                raise refusal("", _("a quotation mark is not closed"), place)
            key = "" if kind == "quoted" else _SYNONYMS.get(word.casefold(), word.casefold())
            self.tokens.append(_RuleToken(word.replace('""', '"'), key, place))
        self.at = 0
        self.depth = 0

    def key(self, ahead: int = 0) -> str | None:
        return self.tokens[self.at + ahead].key if self.at + ahead < len(self.tokens) else None

    def accept(self, *keys: str | None) -> bool:
        """Consumes the given words if they come next, and returns whether they did."""
        found = all(self.key(ahead) == key for ahead, key in enumerate(keys))
        self.at += len(keys) if found else 0
        return found

    def failure(self, expected: str) -> Exception:
        if self.key() is None:
            return refusal("", _("the rule ends where %s should follow") % expected)
        token = self.tokens[self.at]
        values = {"expected": expected, "found": quoted(token.text)}
        return refusal("", _("expected %(expected)s, not %(found)s") % values, token.place)

    def expect(self, key: str | None, expected: str) -> None:
        """Consumes the word that must come next. None stands for the end of the rule."""
        if not self.accept(key):
            raise self.failure(expected)

    def clauses(self) -> Rule:
        rules = [self.alternatives(commas=True)]
        while self.accept(";") and self.key() not in (None, ")"):
            rules.append(self.alternatives(commas=True))
        return all_of(rules)

    def alternatives(self, *, commas: bool) -> Rule:
        groups, used_comma = [[self.single()]], False
        while True:
            if self.accept("or"):
                groups.append([])
            elif commas and self.accept(","):
                used_comma = True
                self.accept("and")
            elif not self.accept("and"):
                return AtLeast(1, tuple(map(all_of, groups))) if len(groups) > 1 else all_of(groups[0])
            if used_comma and (len(groups) > 1 or self.key() == "or"):
                raise refusal("", _('commas beside "or" can be read two ways; write "and" or "or" for each'))
            groups[-1].append(self.single())

    def single(self) -> Rule:
        if self.accept("("):
            return self.bracketed(self.clauses)
        if self.accept("concurrent"):
            return Concurrent(self.name())
        if self.negates():
            return self.negation()
        if rule := self.about_the_student():
            return rule
        counted = self.accept("at", "least")
        unit = self.key(1)
        if _AMOUNT.fullmatch(self.key() or "") and unit in (*_CREDIT_WORDS, *_COURSE_WORDS, "of"):
            return self.threshold(unit)
        if counted:
            raise self.failure(_('an amount such as "30 credits"'))
        course = self.name()
        if not self.accept("with"):
            return Passed(course)
        self.expect("grade", quoted("grade"))
        return Passed(course, self.grade())

    def grade(self) -> str:
        grade = self.name(_("a grade"))
        self.accept("or", "better")
        return grade

    def negation(self) -> Rule:
        place = self.tokens[self.at].place
        self.at += 1
        rule = None if self.negates() else self.single()
        if not isinstance(rule, Passed) or rule.min_grade:
            raise refusal("", _(NOT_ONE_COURSE), place)
        return NotPassed(rule.course)

    def negates(self) -> bool:
        """Whether `not` comes next, and is neither a code nor the first word of one."""
        if self.key() != "not" or self.key(1) in (None, "and", "or", "with", ")", ",", ";"):
            return False
        start, name = self.at, self.name()
        self.at = start
        return name.casefold() == "not" or name not in self.codes

    def about_the_student(self) -> Rule | None:
        """Parses a rule about the student. Each form differs from codes such as `TERM 1` or `PERMISSION`."""
        if self.accept("from", "term"):
            if self.key() is None:
                raise self.failure(_("a term of study"))
            field = as_document(self.tokens[self.at].text)
            term = field.integer(1, MAX_TERMS) or 1
            field.finish()
            self.at += 1
            return FromTerm(term)
        if self.accept("average", "of"):
            return Average(self.grade())
        if self.accept("programme", "(") or self.accept("program", "("):
            return InProgramme(self.bracketed(lambda: self.listing(lambda: self.name(_("a programme")))))
        if self.accept("permission", "("):
            return Permission(self.bracketed(lambda: self.prose(_("what is to be permitted"))))
        if self.accept("check", "("):
            return Check(self.bracketed(lambda: self.prose(_("what is to be checked"))))
        return None

    def prose(self, what: str) -> str:
        start = self.at
        while self.key() not in (None, ")"):
            self.at += 1
        return self.text_since(start, what)

    def threshold(self, unit: str) -> Rule:
        field = as_document(self.tokens[self.at].text)
        amount = field.decimal(0, MAX_AMOUNT, places=3 if unit in _CREDIT_WORDS else 0) or Decimal(0)
        field.finish()
        self.at += 2
        if unit == "of":
            self.expect("(", _("a list in brackets"))
            rules = self.bracketed(lambda: self.listing(lambda: self.alternatives(commas=False)))
            return choice_of(int(amount), rules)
        among = self.patterns() if self.accept("from") else None
        excepted = self.patterns() if self.accept("except") else ()
        if unit in _CREDIT_WORDS:
            return CreditsPassed(amount, among, excepted)
        return CoursesPassed(int(amount), among, excepted)

    def patterns(self) -> tuple[str, ...]:
        if self.accept("("):
            return self.bracketed(lambda: self.listing(self.name))
        return (self.name(until="except"),)

    def bracketed(self, read: Callable[[], Item]) -> Item:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise refusal("", _("brackets nest deeper than the limit of %s") % MAX_NESTING)
        inner = read()
        self.expect(")", _("a closing bracket"))
        self.depth -= 1
        return inner

    def listing(self, read: Callable[[], Item]) -> tuple[Item, ...]:
        items = [] if self.key() == ")" else [read()]
        while self.accept(",") or self.accept(";"):
            items.append(read())
        return tuple(items)

    def name(self, what: str = "", until: str = "") -> str:
        """Reads quoted text, or all words up to the next keyword, since a code may hold spaces."""
        start = self.at
        if not self.accept(""):
            while self.key() and self.key() not in _RESERVED and (self.key() != until or self.at == start):
                self.at += 1
        return self.text_since(start, what or _("a course"))

    def text_since(self, start: int, expected: str) -> str:
        if self.at == start:
            raise self.failure(expected)
        return " ".join(token.text for token in self.tokens[start : self.at])


def all_of(rules: Sequence[Rule]) -> Rule:
    return rules[0] if len(rules) == 1 else AtLeast(len(rules), tuple(rules))


def parse_rule(text: str, codes: Container[str] = ()) -> Rule | None:
    """Returns the rule, or None for blank text. The programme's reader checks that its courses exist.

    `codes` only tells a course such as `NOT 101` from a negation.
    """
    if len(text) > MAX_RULE_LENGTH:
        raise refusal("", _("is longer than the limit of %s characters") % figure(MAX_RULE_LENGTH))
    parser = _RuleParser(text.rstrip(), codes)
    rule = parser.clauses() if parser.tokens else None
    parser.expect(None, _('"and" or "or"'))
    return rule


def rule_to_text(rule: Rule | None) -> str:
    """Writes a rule as text that `parse_rule` reads as the same rule."""
    match rule:
        case Passed(course, grade):
            return _quote_name_if_needed(course) + (
                "" if grade is None else f" with grade {_quote_name_if_needed(grade)}"
            )
        case Concurrent(course):
            return f"concurrent {_quote_name_if_needed(course)}"
        case NotPassed(course):
            return f"not {_quote_name_if_needed(course)}"
        case CreditsPassed(credits):
            return f"{plain_number(credits)} credits{_among_clause_text(rule)}"
        case CoursesPassed(count):
            return f"{count} courses{_among_clause_text(rule)}"
        case AtLeast(count, rules) if _is_chain(rule):
            parts = (f"({rule_to_text(each)})" if _is_chain(each) else rule_to_text(each) for each in rules)
            return (" or " if count == 1 else " and ").join(parts)
        case AtLeast(count, rules):
            return f"{count} of ({', '.join(map(rule_to_text, rules))})"
        case InProgramme(patterns):
            return f"programme {_name_list_text(patterns)}"
        case FromTerm(term):
            return f"from term {term}"
        case Average(grade):
            return f"average of {_quote_name_if_needed(grade)}"
        case Permission(text):
            return f"{'check' if isinstance(rule, Check) else 'permission'} ({_in_quotes(text)})"
    return ""


def _is_chain(rule: Rule) -> bool:
    return isinstance(rule, AtLeast) and len(rule.rules) > 1 and (rule.count == 1 or rule.is_all)


def _among_clause_text(rule: CreditsPassed | CoursesPassed) -> str:
    among = "" if rule.among is None else f" from {_name_list_text(rule.among)}"
    return f"{among} except {_name_list_text(rule.excepted)}" if rule.excepted else among


def _name_list_text(names: Sequence[str]) -> str:
    return f"({', '.join(map(_quote_name_if_needed, names))})"


def _quote_name_if_needed(name: str) -> str:
    is_plain = _PLAIN_NAME.fullmatch(name) and name.casefold() not in (*_RESERVED, *_SYNONYMS, "better")
    return name if is_plain else _in_quotes(name)


def _in_quotes(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
