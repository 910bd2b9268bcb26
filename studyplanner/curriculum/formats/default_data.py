"""The defaults file, which `mine` writes and `plan --defaults` reads."""

from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.defaults import Default, Register
from studyplanner.curriculum.formats.values import (
    Data,
    json_number,
    main_list,
    number_within,
    read_name,
    to_json,
)
from studyplanner.curriculum.limits import MAX_AMOUNT, MAX_TERMS
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.usage import Usage
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import Field, as_document, quoted, read_document
from studyplanner.translation import gettext as _

_FILE_KEYS = (
    *("defaults", "format", "log", "courses", "usage", "chance"),
    *("insight", "notes", "reading", "simulated"),
)
_REQUIRED_KEYS = ("course", "register", "delta", "rho")
_KEYS = (*_REQUIRED_KEYS, "target", "kind", "evidence")
_ABOUT_A_COURSE: tuple[Register, ...] = ("passed", "alongside")
_REGISTERS: tuple[Register, ...] = (*_ABOUT_A_COURSE, "load", "credits")

Defaults = tuple[tuple[Default, ...], tuple[Diagnostic, ...]]
"""The defaults that were read, and a warning for each default that was left out."""


def read_defaults(content: bytes, name: str, programme: Programme) -> Defaults:
    return _read_default_list(read_document(content, name), programme)


def defaults_from_data(data: object, programme: Programme, name: str = "") -> Defaults:
    """Reads defaults from the content of a whole defaults file, or from its list of defaults alone."""
    return _read_default_list(as_document(data, name), programme)


def _read_default_list(document: Field, programme: Programme) -> Defaults:
    defaults = []
    for field in main_list(document, "defaults", _FILE_KEYS).items():
        if default := _read_default(field):
            if unknown := [c for c in (default.course, default.other) if c and c not in programme.by_code]:
                field.warn(_("is left out, because the programme has no course %s") % quoted(unknown[0]))
            else:
                defaults.append(default)
    return tuple(defaults), document.finish()


def _read_default(field: Field) -> Default | None:
    if not field.mapping(_KEYS, _REQUIRED_KEYS):
        return None
    course, register, delta = (
        read_name(field["course"]),
        _read_register(field["register"]),
        _read_delta(field["delta"]),
    )
    rho = field["rho"].integer(0, MAX_AMOUNT)
    target = field["target"].decimal(-MAX_AMOUNT, MAX_AMOUNT)
    kind = field["kind"].text(100) or "manual"
    evidence = field["evidence"].plain() if field["evidence"].given else {}
    if not isinstance(evidence, dict):
        field["evidence"].error(_("must be keys with values"))
    if course is None or register is None or delta is None or rho is None:
        return None
    if target is None:
        target = Decimal(1 if delta > 0 else 0)
    return Default(course, *register, delta=delta, rho=rho, target=target, kind=kind, evidence=evidence)


def _read_register(field: Field) -> tuple[Register, str | None] | None:
    if (text := field.text()) is None:
        return None
    kind, _colon, other = (part.strip() for part in text.partition(":"))
    for register in _REGISTERS:
        if register == kind.casefold() and bool(other) == (register in _ABOUT_A_COURSE):
            return register, other or None
    field.error(_("must be passed:CODE, alongside:CODE, load or credits, not %s") % quoted(text))
    return None


def _read_delta(field: Field) -> Literal[1, -1] | None:
    delta = field.integer(-MAX_AMOUNT, MAX_AMOUNT)
    if delta in (1, -1):
        return 1 if delta == 1 else -1
    if delta is not None:
        field.error(_("must be 1 or -1, not %s") % delta)
    return None


def read_usage(content: bytes, name: str, programme: Programme) -> dict[str, Usage]:
    """Reads what the defaults file says about how students take each of the programme's courses."""
    return _read_usage_section(read_document(content, name), programme)


def usage_from_data(data: object, programme: Programme, name: str = "") -> dict[str, Usage]:
    return _read_usage_section(as_document(data, name), programme)


def _read_usage_section(document: Field, programme: Programme) -> dict[str, Usage]:
    """Reads the section `usage`. The section `courses` adds pass rates, and usual terms that are missing."""
    sections = (document[key].value for key in ("usage", "courses"))
    codes = dict.fromkeys(code for section in sections if isinstance(section, dict) for code in section)
    usage = {}
    for code in (code for code in codes if code in programme.by_code):
        own, figures = document["usage"][code], document["courses"][code]
        if own.given:
            own.mapping(own.value if isinstance(own.value, dict) else ("term", "take_up"))
        # The section `courses` is only a report, so a figure in it that cannot be used is ignored.
        usual_term = number_within(figures["usual_term"].value, 1, MAX_TERMS)
        pass_rate = number_within(figures["pass_rate"]["rate"].value, 0, 1)
        usage[code] = Usage(
            term=own["term"].integer(1, MAX_AMOUNT) or (int(usual_term) if usual_term else None),
            take_up=_read_fraction(own["take_up"], 1),
            years_idle=_read_fraction(own["years_idle"], MAX_AMOUNT),
            after={
                other.text() or "": _read_fraction(share, 1) or 0 for other, share in own["after"].entries()
            },
            pass_rate=None if pass_rate is None else float(pass_rate),
        )
    document.finish()
    return usage


def _read_fraction(field: Field, most: int) -> float | None:
    value = field.decimal(0, most, places=9)
    return None if value is None else float(value)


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
