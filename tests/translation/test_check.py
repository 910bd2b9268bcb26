from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import skipUnless

from django.test import SimpleTestCase

if find_spec("babel"):
    from tools import translations

HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
TERMS = 'msgid "%s term"\nmsgid_plural "%s terms"\nmsgstr[0] "%s Semester"\nmsgstr[1] "%s Semester"\n\n'
HELLO = 'msgid "Hello <b>%(name)s</b>"\nmsgstr "Hallo <b>%(name)s</b>"\n\n'


@skipUnless(find_spec("babel"), "needs requirements-lint.txt")
class CheckTests(SimpleTestCase):
    def setUp(self):
        root = Path(self.enterContext(TemporaryDirectory()))
        self.path = root / "de/LC_MESSAGES/django.po"
        for name, text in {
            "mining/terms.py": 'ngettext("%s term", "%s terms", 2)\n',
            "templates/page.html": "  {% blocktranslate %}Hello <b>{{ name }}</b>{% endblocktranslate %}",
            self.path: "",
        }.items():
            (root / name).parent.mkdir(parents=True)
            (root / name).write_text(text)
        self.strings = translations.marked(root)

    def faults(self, entries, *, compiling=True):
        self.path.write_text(HEADER + entries)
        if compiling:
            self.path.with_suffix(".mo").write_bytes(translations.compiled(translations.read(self.path)))
        return [fault.partition(":")[0] for fault in translations.faults(self.path, self.strings)]

    def test_each_fault_is_found(self):
        for entries, faults in (
            (TERMS + HELLO, []),
            (TERMS, ["untranslated"]),
            (TERMS.replace('[1] "%s Semester"', '[1] ""') + HELLO, ["untranslated"]),
            (f"{TERMS}#, fuzzy\n{HELLO}", ["fuzzy"]),
            (TERMS + HELLO.replace("Hallo <b>%(name)s", "Hallo <b>%(Name)s"), ["placeholders differ"]),
            (TERMS + HELLO.replace("Hallo <b>", "Hallo "), ["placeholders differ"]),
            (TERMS + HELLO.replace("Hallo", "100 % Hallo"), ["placeholders differ"]),
            (f'{TERMS}{HELLO}msgid "Bye"\nmsgstr "Ciao"\n', ["obsolete"]),
            (f'{TERMS}{HELLO}#~ msgid "Bye"\n#~ msgstr "Ciao"\n', ["obsolete"]),
        ):
            with self.subTest(entries):
                self.assertEqual(self.faults(entries), faults)

    def test_an_edit_that_is_not_compiled_is_found(self):
        self.faults(TERMS + HELLO)
        self.assertEqual(self.faults(TERMS + HELLO.replace("Hallo", "Guten Tag"), compiling=False), ["stale"])

    def test_an_update_keeps_translations_adds_new_strings_and_drops_unused_ones(self):
        self.faults(f'{HELLO}msgid "Bye"\nmsgstr "Ciao"\n')
        translations.update(self.path, self.strings)
        self.assertEqual(
            {message.id: message.string for message in translations.read(self.path) if message.id},
            {("%s term", "%s terms"): ("", ""), "Hello <b>%(name)s</b>": "Hallo <b>%(name)s</b>"},
        )

    def test_an_update_drops_the_translation_of_a_string_whose_plural_has_changed(self):
        self.faults(TERMS.replace("%s terms", "%s more terms") + HELLO)
        translations.update(self.path, self.strings)
        self.assertEqual(translations.read(self.path)["%s term"].string, ("", ""))
