"""Keeps the translations in step with the source, without GNU gettext. See docs/translation.md."""

import argparse
import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import read_mo, write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
LOCALE = ROOT / "studyplanner" / "locale"
SOURCES = ("studyplanner/**/*.py", "mining/**/*.py", "templates/**/*.html", "templates/**/*.txt")

_KEYWORDS = {
    **DEFAULT_KEYWORDS,
    **{f"{name}_lazy": DEFAULT_KEYWORDS[name] for name in ("gettext", "ngettext", "pgettext", "npgettext")},
    "gettext_noop": None,
}
_PLACEHOLDER = re.compile(r"%(?:%|(?:\(\w+\))?[\d.+]*[sdfg])?|\{\w*(?::[^{}]*)?\}|</?\w+[^<>]*>")


def marked(root: Path) -> Catalog:
    """Extracts every string that the source marks for translation, in the order of the files."""
    strings = Catalog()
    for path in (path for pattern in SOURCES for path in sorted(root.glob(pattern))):
        code = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            code = "\n".join(line.lstrip() for line in templatize(code).splitlines())
        found = extract(
            "python", io.BytesIO(code.encode()), _KEYWORDS, ["Translators:"], strip_comment_tags=True
        )
        for _line, text, comments, context in found:
            strings.add(text, auto_comments=comments, context=context)
    return strings


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, locale=path.parent.parent.name, abort_invalid=True)


def update(path: Path, strings: Catalog) -> None:
    """Adds new strings and drops unused ones. The file is sorted, so that moving code does not change it."""
    known = read(path)
    # Babel would keep the translation of a string whose plural has changed.
    for message in [each for each in known if each.id and _same(each, strings) is None]:
        known.delete(message.id, message.context)
    known.update(strings, no_fuzzy_matching=True, update_creation_date=False)
    with path.open("wb") as file:
        write_po(file, known, width=110, no_location=True, sort_output=True, ignore_obsolete=True)


def compiled(catalog: Catalog) -> bytes:
    output = io.BytesIO()
    write_mo(output, catalog)
    return output.getvalue()


def faults(path: Path, strings: Catalog) -> Iterator[str]:
    catalog = read(path)
    for wanted in (message for message in strings if message.id):
        message = _same(wanted, catalog)
        if message is None or not all(_forms(message.string)):
            yield f"untranslated: {_name(wanted)}"
        elif message.fuzzy:
            yield f"fuzzy: {_name(wanted)}"
        elif not _placeholders_agree(message):
            yield f"placeholders differ: {_name(wanted)}"
    for message in (*catalog, *catalog.obsolete.values()):
        if message.id and _same(message, strings) is None:
            yield f"obsolete: {_name(message)}"
    binary = path.with_suffix(".mo")
    if not binary.exists() or _contents(binary.read_bytes()) != _contents(compiled(catalog)):
        yield f"stale: {binary.name} is not compiled from this file"


def _same(message: Message, catalog: Catalog) -> Message | None:
    """Finds the message with the same singular and plural. Babel looks up by the singular alone."""
    found = catalog.get(message.id, message.context)
    return found if found is not None and _forms(found.id) == _forms(message.id) else None


def _forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def _placeholders_agree(message: Message) -> bool:
    """Compares placeholders and HTML tags. The singular may follow either "one term" or "%d terms"."""
    english, (first, *others) = (
        [Counter(_PLACEHOLDER.findall(form)) for form in _forms(text)]
        for text in (message.id, message.string)
    )
    return first in english and all(form == english[-1] for form in others)


def _contents(binary: bytes) -> list[tuple[object, ...]]:
    """Returns the messages of a .mo file without its header, which names the version of Babel."""
    return [(each.context, each.id, each.string) for each in read_mo(io.BytesIO(binary)) if each.id]


def _name(message: Message) -> str:
    return repr(_forms(message.id)[0]) + (f" ({message.context})" if message.context else "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "action",
        choices=("update", "compile", "check"),
        help="update the .po files from the source, compile them, or change nothing; each lists what is left",
    )
    action, strings = parser.parse_args().action, marked(ROOT)
    found = []
    for path in sorted(LOCALE.glob("*/LC_MESSAGES/django.po")):
        if action == "update":
            update(path, strings)
        if action != "check":
            path.with_suffix(".mo").write_bytes(compiled(read(path)))
        found += [f"{path.parent.parent.name}: {fault}" for fault in faults(path, strings)]
    print("\n".join(found) or f"All {len(strings):,} strings are translated and compiled.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
