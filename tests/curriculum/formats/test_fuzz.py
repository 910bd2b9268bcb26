"""Seeded damage to each kind of input: the result is usable, or the error is clear."""

import copy
import io
import json
import random
import re
import zipfile
from dataclasses import replace

from django.test import SimpleTestCase
from hypothesis import given, settings
from hypothesis import strategies as st

from studyplanner.curriculum import formats
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.describe import describe_area, describe_rule
from studyplanner.curriculum.metrics import curricular_metrics
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.rules import AtLeast, Concurrent, CoursesPassed, CreditsPassed, Passed
from studyplanner.diagnostics import InputError
from studyplanner.files import read_document
from tests.curriculum.samples import fixture, full_programme

ROUNDS = 150
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
PROGRAMME = full_programme()
SCHEDULE = (("GI101", "6.100", "FT1"), ("GI201", "GI400"), ("DB301", "SE1W"))
SPLINTERS = [
    *(bytes([byte]) for byte in b"\0\xff\xc3\n\t\"',;:[]{}&*!#-?|% "),
    *(
        b"NaN",
        b"1e999",
        b"-1",
        b"0",
        b"9" * 5000,
        b"\\ud800",
        b"<<",
        b"null",
        b"!!binary ",
        b"0.00001",
        b"\xe2\x80\xa8",
    ),
]
ODD_VALUES = [
    *(
        None,
        True,
        -1,
        0,
        1,
        2.5,
        10**30,
        float("nan"),
        float("inf"),
        "",
        " ",
        "*",
        "\0",
        "\ud800",
        "x" * 30_000,
    ),
    *(
        "GI101",
        "GI400",
        "Core",
        "Track",
        "(",
        "0 of ()",
        [],
        {},
        [[]],
        [None],
        {"any": []},
        {"": {}},
        {1: 2},
        ["GI201"] * 2,
    ),
]

names = st.text(st.characters(categories=("L", "N", "P", "S")) | st.just(" "), max_size=6) | st.sampled_from(
    ["and", "OR", "at", "least", "3", "credits", "grade", "better", "of"]
)
patterns = st.none() | st.lists(names, max_size=2).map(tuple)
rules = st.recursive(
    st.builds(Passed, names, st.none() | names)
    | st.builds(Concurrent, names)
    | st.builds(CreditsPassed, st.decimals(0, 200, places=2), patterns)
    | st.builds(CoursesPassed, st.integers(0, 9), patterns),
    lambda inner: st.builds(AtLeast, st.integers(0, 4), st.lists(inner, max_size=3).map(tuple)),
    max_leaves=8,
)
WORDS = [
    "A",
    "B 1",
    "and",
    "or",
    "(",
    ")",
    ",",
    ";",
    '"',
    "2",
    "7,5",
    "of",
    "from",
    "credits",
    "with grade",
    "at least",
]


def damaged_bytes(rng, content):
    pieces = re.findall(rb"\w+|.", content, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces) or 1)
        pieces[at : at + rng.choice([0, 1, 1, 1, 9])] = [
            rng.choice(rng.choice([SPLINTERS, pieces or SPLINTERS]))
        ]
    return b"".join(pieces[: rng.randrange(len(pieces))] if rng.random() < 0.05 else pieces)


def damaged_workbook(rng, content):
    """A sound archive with one damaged part."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(output, "w") as new:
        victim = rng.choice(
            [name for name in old.namelist() if name.startswith("xl/") and "theme" not in name]
        )
        for name in old.namelist():
            new.writestr(name, damaged_bytes(rng, old.read(name)) if name == victim else old.read(name))
    return output.getvalue()


def slots(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from slots(data[key])


def damaged_data(rng, data):
    data = copy.deepcopy(data)
    for holder, key in rng.sample(list(slots(data)), rng.randint(1, 2)):
        holder[key] = rng.choice(ODD_VALUES)
    return data


class FuzzTests(SimpleTestCase):
    def survive(self, inputs, read, use):
        refused = 0
        for number, damaged in enumerate(inputs):
            with self.subTest(number):
                try:
                    result = read(damaged)
                except InputError as error:
                    refused += 1
                    self.assertTrue(error.problems)
                    for problem in map(str, error.problems):
                        self.assertTrue(0 < len(problem) < 1000 and problem.isprintable(), problem)
                else:
                    use(result)
        self.assertGreater(refused, 0)

    def fuzz_file(self, name, read, use):
        rng = random.Random(name)
        inputs = (damaged_bytes(rng, fixture(name)) for _ in range(ROUNDS))
        self.survive(inputs, lambda content: read(content, name), use)

    def fuzz_data(self, name, read, use):
        rng, data = random.Random(name), read_document(fixture(name), name).plain()
        self.survive((damaged_data(rng, data) for _ in range(ROUNDS)), read, use)

    def use_programme(self, result):
        programme, _ = result
        data = json.loads(json.dumps(formats.programme_to_data(programme), ensure_ascii=False).encode())
        self.assertEqual(formats.programme_from_data(data)[0], programme)
        self.assertEqual(len(audit(Request(programme), (tuple(programme.by_code),)).terms), 1)
        self.assertEqual(curricular_metrics(programme).keys(), programme.by_code.keys())
        self.assertTrue(all(describe_rule(programme, course.requires) for course in programme.courses))
        self.assertTrue(all(describe_area(programme, area) for area in programme.areas()))
        self.assertTrue(formats.write_curricular_analytics(programme))

    def use_student(self, student):
        data = json.loads(json.dumps(formats.student_to_data(student), ensure_ascii=False).encode())
        self.assertEqual(formats.student_from_data(data, PROGRAMME), student)
        self.assertEqual(audit(Request(PROGRAMME, student), SCHEDULE).score.terms, 3)

    def use_defaults(self, result):
        json.dumps([formats.default_to_data(default) for default in result[0]], allow_nan=False)
        self.assertGreaterEqual(audit(Request(PROGRAMME, defaults=result[0]), SCHEDULE).score.shortfall, 0)

    def use_schedule(self, schedule):
        self.assertEqual(audit(Request(PROGRAMME), schedule).score.terms, len(schedule))

    def test_programmes(self):
        for name in ("programme.yaml", "curricular-analytics.csv", "courses.csv", "courses.xlsx"):
            self.fuzz_file(name, formats.read_programme, self.use_programme)
        self.fuzz_data("programme.yaml", formats.programme_from_data, self.use_programme)

    def test_the_parts_of_a_workbook(self):
        rng = random.Random(1)
        inputs = (damaged_workbook(rng, fixture("courses.xlsx")) for _ in range(ROUNDS))
        self.survive(inputs, lambda content: formats.read_programme(content, "c.xlsx"), self.use_programme)

    def test_students(self):
        self.fuzz_file("student.yaml", lambda *file: formats.read_student(*file, PROGRAMME), self.use_student)
        self.fuzz_data(
            "student.yaml", lambda data: formats.student_from_data(data, PROGRAMME), self.use_student
        )

    def test_defaults(self):
        self.fuzz_file(
            "defaults.json", lambda *file: formats.read_defaults(*file, PROGRAMME), self.use_defaults
        )
        self.fuzz_data(
            "defaults.json", lambda data: formats.defaults_from_data(data, PROGRAMME), self.use_defaults
        )

    def test_plans(self):
        self.fuzz_file("plan.json", lambda *file: formats.read_schedule(*file, PROGRAMME), self.use_schedule)
        self.fuzz_data(
            "plan.json", lambda data: formats.plan_from_data(data, PROGRAMME).schedule, self.use_schedule
        )

    def test_transcripts(self):
        def read(content, name):
            record = formats.read_transcript(content, name, PROGRAMME).record
            return replace(formats.student_from_data({}, PROGRAMME), record=record)

        for name in ("transcript.csv", "transcript.txt"):
            self.fuzz_file(name, read, self.use_student)

    def test_jumbled_rule_text(self):
        rng = random.Random(1)
        inputs = (
            rng.choice([" ", ""]).join(rng.choices(WORDS, k=rng.randint(1, 7))) for _ in range(ROUNDS * 5)
        )
        self.survive(inputs, formats.parse_rule, self.assert_text_is_read_back)

    @SEEDED
    @given(rules)
    def test_any_rule_is_read_back_from_its_text(self, rule):
        self.assert_text_is_read_back(rule)

    def assert_text_is_read_back(self, rule):
        self.assertEqual(formats.parse_rule(formats.rule_to_text(rule)), rule)
