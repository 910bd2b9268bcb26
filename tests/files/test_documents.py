from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.diagnostics import InputError
from studyplanner.files import MAX_DOCUMENT_BYTES, as_document, read_document


def read(text, name="d"):
    return read_document(text.encode(), name)


class DocumentTests(SimpleTestCase):
    def test_scalars_keep_their_text(self):
        codes = [item.text() for item in read("[NO, 6.100, 007, 1e3, 12:30, 2026-10-01]").items()]
        self.assertEqual(codes, ["NO", "6.100", "007", "1e3", "12:30", "2026-10-01"])
        self.assertEqual([item.text() for item in read("[6.100, 7]").items()], ["6.100", "7"])

    def test_yaml_in_flow_style_is_read_under_any_name(self):
        for name in ("d.yaml", "d.txt", "d.json"):
            self.assertEqual(read("{a: [B,]}", name).plain(), {"a": ["B"]})
        for name, language in (("d.YML", "YAML"), ("d.json", "JSON")):
            with self.assertRaisesMessage(InputError, f"is not valid {language}"):
                read('{"a": [B}', name)

    def test_plain_data_has_the_types_of_json(self):
        self.assertEqual(
            read("a: [1, 0.5, '2', true, null, NO]").plain(), {"a": [1, 0.5, "2", True, None, "NO"]}
        )

    def test_anchors_and_merges_work(self):
        document = read("a: &x {b: 1, c: 2}\nd: {<<: *x, c: 3}")
        self.assertEqual(document["d"].plain(), {"b": 1, "c": 3})

    def test_problems_are_collected_with_line_and_path(self):
        for text in (
            "items:\n- name: up\n  cots: 1\n  size: x",
            '{"items": [\n{"name": "up",\n"cots": 1,\n"size": "x"}]}',
        ):
            document = read(text)
            (item,) = document["items"].items()
            item.mapping(("name", "cost", "size"))
            item["size"].integer(0, 9)
            with self.assertRaises(InputError) as caught:
                document.finish()
            self.assertEqual(
                str(caught.exception).splitlines(),
                [
                    'd: line 3, items.up.cots: unknown key "cots"; did you mean "cost"?',
                    'd: line 4, items.up.size: must be a whole number, not "x"',
                ],
            )

    def test_malformed_files_name_line_and_cause(self):
        cases = {
            "a: 1\na: 2": 'line 2: the key "a" is given twice',
            '{"a": 1, "a": 2}': 'the key "a" is given twice',
            '{"a": 1\n"b": 2}': "line 2, column 1: is not valid JSON",
            "a: [1\nb: 2": "line 2: is not valid YAML",
            "a: [*W]": "put a pattern that starts with * in quotes",
            "a:\n\t- 1": "line 2: is not valid YAML: indent with spaces",
            "a: [*]": "must be in quotes",
            "a: &x [*x]": "names no anchor",
            "a: 1\n---\nb: 2": "line 3: a second document",
            "a: 1\nb: \x01": "line 2: holds a control character",
            "? [a]\n: 1": "a key must be text",
        }
        for text, cause in cases.items():
            with self.subTest(text), self.assertRaisesMessage(InputError, cause):
                read(text)

    def test_an_alias_bomb_is_refused(self):
        levels = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]" for n in range(12)]
        with self.assertRaisesMessage(InputError, "limit of 1,000,000 values"):
            read("\n".join(["a0: &a0 [x]", *levels]))

    def test_deep_nesting_is_refused_however_it_is_written(self):
        by_aliases = "\n".join(["a0: &a0 []", *(f"a{n + 1}: &a{n + 1} [*a{n}]" for n in range(200))])
        for text in (
            "[" * 100_000,
            "[" * 200 + "]" * 200,
            "a: " + "[" * 100_000,
            "- " * 5000 + "x",
            by_aliases,
        ):
            with self.subTest(text[:20]), self.assertRaisesMessage(InputError, "nests deeper"):
                read(text)

    def test_an_alias_is_as_deep_as_its_own_anchor_whatever_came_before(self):
        def nested(levels, inner=""):
            return "[" * levels + inner + "]" * levels

        head = f"deep: {nested(99)}\na: &a [{nested(9)}, &b []]\n"
        read(f"{head}c: {nested(89, '*a')}\nd: {nested(98, '*b')}")
        for tail in (nested(90, "*a"), nested(99, "*b")):
            with self.assertRaisesMessage(InputError, "nests deeper"):
                read(f"{head}c: {tail}")

    def test_a_fault_in_an_alias_has_the_path_of_the_alias_and_the_line_of_the_value(self):
        document = read("---\n---\na: &x\n  b: y\nc:\n- 1\n- *x")
        document["c"].items()[1]["b"].integer(0, 9)
        with self.assertRaisesMessage(InputError, "d: line 4, c[2].b: must be a whole number"):
            document.finish()

    def test_data_that_holds_itself_is_refused(self):
        data = []
        data.append(data)
        with self.assertRaisesMessage(InputError, "nests deeper"):
            as_document(data)

    def test_a_file_past_the_size_limit_is_refused(self):
        with self.assertRaisesMessage(InputError, "limit of 10 MB"):
            read_document(b" " * (MAX_DOCUMENT_BYTES + 1), "d")


class FieldTests(SimpleTestCase):
    def test_numbers_that_are_not_finite_or_too_fine_are_errors(self):
        for value in ("NaN", ".inf", "1e999", float("nan"), 10**60, True, "0.0001", [1]):
            field = as_document(value)
            self.assertIsNone(field.decimal(0, 100))
            with self.assertRaisesMessage(InputError, "must be a number"):
                field.finish()

    def test_the_noise_of_binary_fractions_is_dropped(self):
        self.assertEqual(as_document(0.1 + 0.2).decimal(0, 1), Decimal("0.3"))

    def test_a_thousands_separator_is_not_taken_for_a_decimal_mark(self):
        self.assertIsNone(as_document("1,000").integer(0, 5000))

    def test_nul_and_lone_surrogates_are_not_text(self):
        for text, point in (('["a\\u0000"]', "U+0000"), ('["\\ud800"]', "U+D800")):
            document = read(text)
            self.assertIsNone(document.items()[0].text())
            with self.assertRaisesMessage(InputError, point):
                document.finish()

    def test_thousands_of_errors_are_folded(self):
        document = as_document(["x"] * 1000)
        for item in document.items():
            item.integer(0, 1)
        with self.assertRaises(InputError) as caught:
            document.finish()
        self.assertEqual(str(caught.exception.problems[-1]), "and 800 more")
