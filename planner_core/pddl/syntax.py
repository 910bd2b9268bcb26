"""Parses PDDL text into nested forms, using the grammar of the package `pddl`.

Its own classes keep no lines, and refuse much of what the competitions publish: files without
`:requirements`, negative numbers, a name used for both a predicate and a function. So only the grammar is
taken, and widened.
"""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedInput, UnexpectedToken
from pddl.parser import GRAMMAR_FILE

from planner_core.clock import Clock
from planner_core.errors import PddlError

MAX_DEPTH = 100
_MAX_SHOWN = 100

_GRAMMAR_EXTENSIONS = r"""
%override domain: LPAR DEFINE domain_def section* RPAR
section: requirements | types | constants | predicates | functions | structure_def
%override requirements: LPAR REQUIREMENTS REQUIREMENT* RPAR
%override predicates: LPAR PREDICATES atomic_formula_skeleton* RPAR
%override functions: LPAR FUNCTIONS (atomic_function_skeleton | TYPE_SEP TYPE_NUMBER)* RPAR
%override action_def: LPAR ACTION NAME [PARAMETERS action_parameters] action_body_def RPAR
%override effect: LPAR AND effect* RPAR | c_effect
%override cond_effect: effect
%override typed_list_name: (NAME+ TYPE_SEP type_def)* NAME*
%override atomic_formula_term: LPAR predicate term* RPAR
%override ?binary_comp: GREATER_OP | LESSER_OP | GREATER_EQUAL_OP | LESSER_EQUAL_OP
%extend gd: LPAR EQUAL_OP (f_exp | variable) (f_exp | variable) RPAR
%override problem: LPAR DEFINE problem_def problem_domain requirements? objects? init goal last_sections RPAR
last_sections: metric_spec? length? | length metric_spec
length: LPAR LENGTH (LPAR (SERIAL | PARALLEL) NUMBER RPAR)* RPAR
LENGTH: ":length"
SERIAL: ":serial"
PARALLEL: ":parallel"
%override NAME: /[^\W\d_][\w-]*/
%override NUMBER: /-?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})(e[-+]?[0-9]{1,2})?(?![\w.])/
REQUIREMENT: /:[\w-]+/
"""
_UNSUPPORTED = {
    ":durative-action": "a durative action",
    ":process": "a process",
    ":event": "an event",
    ":derived": "a derived predicate",
    ":constraints": "a trajectory constraint",
    "preference": "a preference",
    "is-violated": "a preference",
    "probabilistic": "a probabilistic effect",
    "oneof": "a nondeterministic effect",
    "at": "a timed initial literal",
}
_UNSUPPORTED_PATTERN = re.compile(
    r"\(\s*(:durative-action|:process|:event|:derived|:constraints"
    r"|(?:preference|is-violated)(?=\s+[\w-]*\s*\()|probabilistic(?=\s+[\d.])|oneof(?=\s*\()|at(?=\s+\d))"
)


class Form(list[Any]):
    """A parenthesised PDDL expression: a list of words and nested forms, with its source and line."""

    __slots__ = ("line", "source")

    def __init__(self, source: str, line: int, parts: Iterable[Any] = ()) -> None:
        super().__init__(parts)
        self.source, self.line = source, line

    def __str__(self) -> str:
        text = f"({' '.join(map(str, self))})"
        return text if len(text) <= _MAX_SHOWN else f"{text[:_MAX_SHOWN]}…"

    def error(self, cause: str) -> PddlError:
        return PddlError(self.source, f"line {self.line}", cause)


def unsupported_text(construct: str) -> str:
    return f"{construct} is outside integer addition planning"


def parse(text: str, source: str, clock: Clock) -> Form:
    """Parses the text of a `domain` or a `problem`. The grammar guarantees the shape of every form."""
    text = re.sub(r";.*", "", text.lower())
    _refuse_unsupported(text, source)
    parser = _parser().parse_interactive(text, start=source)
    open_forms, last = [Form(source, 1)], None
    try:
        for last in parser.iter_parse():
            _add_token_to_form(last, open_forms, clock)
        if len(open_forms) > 1:
            raise open_forms[-1].error("a parenthesis that opens here is never closed")
        if last is None:
            raise open_forms[0].error(f"expected (define ({source} NAME) ...), but the text is empty")
        parser.feed_token(Token.new_borrow_pos("$END", "", last))
    except UnexpectedInput as error:
        raise PddlError(
            source, f"line {error.line}, column {error.column}", _syntax_error_text(error, text)
        ) from error
    whole: Form = open_forms[0][0]
    return whole


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR_FILE.read_text() + _GRAMMAR_EXTENSIONS, parser="lalr", start=["domain", "problem"])


def _add_token_to_form(token: Token, open_forms: list[Form], clock: Clock) -> None:
    current = open_forms[-1]
    if token == "(":
        clock.check()
        open_forms.append(Form(current.source, token.line or 1))
        current.append(open_forms[-1])
        if len(open_forms) > MAX_DEPTH:
            raise open_forms[-1].error(f"nests deeper than the limit of {MAX_DEPTH} levels")
    elif token == ")" and len(open_forms) > 1:
        open_forms.pop()
    elif current and current[-1] == "?":
        current[-1] = f"?{token}"
    else:
        current.append(str(token))


def _refuse_unsupported(text: str, source: str) -> None:
    if found := _UNSUPPORTED_PATTERN.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise Form(source, line).error(unsupported_text(f"{_UNSUPPORTED[found[1]]} ({found[1]})"))
    if (found := re.match(r"\s*\(\s*define\s*\(\s*(domain|problem)\b", text)) and found[1] != source:
        line = text.count("\n", 0, found.end()) + 1
        raise Form(source, line).error(f"defines a {found[1]}, not a {source}; the domain comes first")


def _syntax_error_text(error: UnexpectedInput, text: str) -> str:
    word = re.compile(r"[^\s()]{1,40}|.?").match(text, error.pos_in_stream or 0)
    names = error.expected if isinstance(error, UnexpectedToken) else getattr(error, "allowed", ())
    terminals = [terminal for terminal in _parser().terminals if terminal.name in names]
    expected = sorted(
        {repr(t.pattern.value) if t.pattern.type == "str" else f"a {t.name.lower()}" for t in terminals}
    )
    hint = f"; expected {' or '.join(expected)}" if 0 < len(expected) <= 8 else ""
    return f"did not expect {word[0] if word else ''!r} here{hint}"
