"""The defaults file, which `mine` writes and `plan --defaults` reads."""

from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.defaults import Default, Register
from studyplanner.curriculum.formats.values import (
    MAX_AMOUNT,
    Data,
    json_number,
    main_list,
    read_name,
    to_json,
)
from studyplanner.curriculum.programme import Programme
from studyplanner.problems import Problem
from studyplanner.tables import Field, as_document, quoted, read_document

_FILE_KEYS = (
    *("defaults", "format", "log", "courses", "usage", "chance"),
    *("insight", "notes", "reading", "simulated"),
)
_REQUIRED_KEYS = ("course", "register", "delta", "rho")
_KEYS = (*_REQUIRED_KEYS, "target", "kind", "evidence")
_ABOUT_A_COURSE: tuple[Register, ...] = ("passed", "alongside")
_REGISTERS: tuple[Register, ...] = (*_ABOUT_A_COURSE, "load", "credits")

Defaults = tuple[tuple[Default, ...], tuple[Problem, ...]]
"""The defaults, and a warning for each that was left out."""


def read_defaults(content: bytes, name: str, programme: Programme) -> Defaults:
    return _defaults(read_document(content, name), programme)


def defaults_from_data(data: object, programme: Programme, name: str = "") -> Defaults:
    """From the whole file's content, or from its list of defaults alone."""
    return _defaults(as_document(data, name), programme)


def _defaults(document: Field, programme: Programme) -> Defaults:
    defaults = []
    for field in main_list(document, "defaults", _FILE_KEYS).items():
        if default := _default(field):
            named = filter(None, (default.course, default.other))
            if unknown := [code for code in named if code not in programme.by_code]:
                field.warn(f"is left out, because the programme has no course {quoted(unknown[0])}")
            else:
                defaults.append(default)
    return tuple(defaults), document.finish()


def _default(field: Field) -> Default | None:
    if not field.mapping(_KEYS, _REQUIRED_KEYS):
        return None
    course, register, delta = read_name(field["course"]), _register(field["register"]), _delta(field["delta"])
    rho = field["rho"].integer(0, MAX_AMOUNT)
    target = field["target"].decimal(-MAX_AMOUNT, MAX_AMOUNT)
    kind = field["kind"].text(100) or "manual"
    evidence = field["evidence"].plain() if field["evidence"].given else {}
    if not isinstance(evidence, dict):
        field["evidence"].error("must be keys with values")
    if course is None or register is None or delta is None or rho is None:
        return None
    if target is None:
        target = Decimal(1 if delta > 0 else 0)
    return Default(course, *register, delta=delta, rho=rho, target=target, kind=kind, evidence=evidence)


def _register(field: Field) -> tuple[Register, str | None] | None:
    if (text := field.text()) is None:
        return None
    kind, _, other = (part.strip() for part in text.partition(":"))
    for register in _REGISTERS:
        if register == kind.casefold() and bool(other) == (register in _ABOUT_A_COURSE):
            return register, other or None
    field.error(f"must be passed:CODE, alongside:CODE, load or credits, not {quoted(text)}")
    return None


def _delta(field: Field) -> Literal[1, -1] | None:
    delta = field.integer(-MAX_AMOUNT, MAX_AMOUNT)
    if delta in (1, -1):
        return 1 if delta == 1 else -1
    if delta is not None:
        field.error(f"must be 1 or -1, not {delta}")
    return None


def default_to_data(default: Default) -> Data:
    return {
        "course": default.course,
        "register": default.register_name,
        "delta": default.delta,
        "rho": default.rho,
        "target": json_number(default.target),
        "kind": default.kind,
        "evidence": to_json(default.evidence),
    }
