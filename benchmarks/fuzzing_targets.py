"""The readers that `fuzzing` feeds, each with sound inputs to start from."""

from collections.abc import Callable
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks import fuzzing_published as published
from benchmarks.transcripts import FOLDER, transcripts
from mining.logs.choices import LogChoices
from planner_core.clock import Clock, OutOfTimeError
from planner_core.errors import ProblemError
from planner_core.pddl.translation import translate
from studyplanner.curriculum import formats
from studyplanner.curriculum.formats import archive
from studyplanner.curriculum.formats.bundle import BundleOptions, files_of, read_bundle
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Catalogue, Programme
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.files import refusal
from studyplanner.history.importing.files import open_sheet, read_sheet

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests/fixtures/release-1"
REFUSALS = (InputError, ProblemError, OutOfTimeError)
NEXT_FILE = b"\n---\n"

RULES = [
    b"A and (B or concurrent C) and 60 credits from (CS*, MA101); 2 of (A, B with grade 2,3, C)",
    b'programme (cs, "ee-*") or from term 3 and average of 65 or better; permission ("the lecturer")',
    b"at least 2 courses from CS3* und [A | B] & 7,5 ECTS",
]
TERMS = [
    b"WS 2019/20\nSoSe 2020\nWiSe 20/21\n",
    b"2014.1\n2014.2\n2014.3\n2015.1\n",
    b"Fall 2019\nSpring 2020\nSummer II 2020\n2019-2020 Q3\n",
    b"2020-02-17\n2020-07-30\n14.03.2021\n44500\n",
    b"201910\n201920\n2013J\n2014B\n1er semestre 2019\n3\n",
]
TIMETABLES = [
    b"""Season,Year,Course,Kind,Section,Days,Start,End,From,To,Room,Group,Weeks,Seats,Enrolled
fall,2026,A,lecture,1,Mon Wed,10:00,11:30,2026-09-02,2026-12-09,H 12,g1,,120,96
fall,2026,A,lab,1a,TuTh,2:00 PM,3:50 PM,10/19/2026,12/09/2026,,g1,1-3 7,12,12
,,,,,Fri,1400,1600,,,,,odd,,
spring,2026/27,B,exam,,,9.15,11.3,46500,,,,,,
""",
    b"""Semester;Fach;Nummer;CRN;Art;Tag;Zeit;Datum;Geb\xe4ude;Raum;Status;Part of Term
Herbst 2026;CS;101;7;Vorlesung;Mo-Do;14-16 c.t.;19.10.2026 - 05.02.2027;N;1;ausgebucht;1
Herbst 2026;CS;101;7;Labor;Fr;n.V.;;;;;2
Herbst 2026;cs;101;8;Labor;;Di 8-10;;;;abgesagt;2
""",
    b"""Term,Course,Mon,Tue,Wed,Thu,Fri,Start,Duration
Fall 2026,A,Y,N,Y,,,0900,1:30
FA26,B,,T,,R,,2pm,90 min
""",
]
BUSY = [b"Mon 14:00-18:00", b"Mo Mi 8.15 bis 10 Uhr, 2-4pm; Fr", b"MTWRF noon-1 p.m."]
UNIVERSITY = b"""courses:
- {code: CS 101, name: Introduction I, credits: 6, level: 1, popularity: 90, clashes: [MA 101]}
- {code: MA 101, name: Calculus, credits: 2-6, offered: [fall], due_term: 4,
   requires: {programme: ["c*"]}}
- {code: CS 301, name: Thesis II, credits: 6, duration: 2, requires: [CS 101, {term: 3}, {average: 65}]}
---
code: cs
catalogue: 0.yaml
seasons: [fall, spring, summer]
optional_seasons: {summer: 12}
max_credits: 18
max_transfer: 6
standard_terms: 4
subjects: ["CS*"]
courses: [{code: CS 301, usual_term: 4, requires: {permission: the lecturer}}]
requirements:
- {name: Core, courses: [CS 101], all: true, check: Ask}
- {name: Free, courses: ["*"], free: true, max_courses: 2, min_credits: 6}
---
code: minor
catalogue: 0.yaml
overlap: {max_courses: 1}
requirements: [{name: Basics, choose: 1, parts: [{name: M, courses: ["MA*"], min_courses: 1}]}]
---
interests: [calc, "CS*"]
extra_seasons: [summer]
substitutes: {CS 101: MA 101}
counted: {CS 301: Free}
offered: {CS 101: [2]}
due: {CS 301: 5}
transfer: [{credits: 6, course: MA 101, term: 2}]
---
usage: {CS 301: {term: 3, take_up: 0.4, years_idle: 0.5, after: {MA 101: 0.7}}}
"""


class Target(NamedTuple):
    read: Callable[[bytes], object]
    samples: Callable[[], list[bytes]]


def stored(*names: str) -> Callable[[], list[bytes]]:
    return lambda: [(STORED / name).read_bytes()[:6000] for name in names]


@cache
def programme() -> Programme:
    return formats.read_programme((STORED / "programme.yaml").read_bytes(), "programme.yaml")[0]


def read_log(content: bytes) -> object:
    return read_sheet(open_sheet(content, "log"), "log", LogChoices(), None).report()


def read_terms(content: bytes) -> object:
    cells = [b'"' + line.replace(b'"', b'""') + b'"' for line in content.splitlines()[:20]]
    rows = [b"s%d,C%d,%s,pass\n" % (student, at, cell) for student in (1, 2) for at, cell in enumerate(cells)]
    return read_log(b"student,course,term,outcome\n" + b"".join(rows))


def short_xes() -> list[bytes]:
    head, trace, *_ = (STORED / "log.xes").read_bytes().split(b"<trace>")
    given = b'<global scope="event"><string key="lifecycle:transition" value="complete"/></global>'
    return [head + before + b"<trace>" + trace + b"</log>" for before in (b"", given)]


def logs() -> list[bytes]:
    return [path.read_bytes()[:1500] for path in sorted((ROOT / "tests/fixtures/misread").iterdir())]


def university_files(content: bytes) -> dict[str, bytes]:
    return {f"{at}.yaml": part for at, part in enumerate(content.split(NEXT_FILE)[:3])}


def nowhere(name: str, code: str) -> Catalogue:
    raise refusal(name, "is no stored catalogue")


def read_university(content: bytes) -> object:
    """As far as what a plan reads from names and numbers."""
    found = list(read_bundle(university_files(content), "all", nowhere, BundleOptions()).programmes.values())
    if not found or not found[0].seasons:
        return found
    rules, parts = formats.combine(found[0], found[1:]), [*content.split(NEXT_FILE)[3:], b"", b""]
    student = formats.read_student(parts[0], "me.yaml", rules) if parts[0] else Student()
    usage = formats.read_usage(parts[1], "defaults.yaml", rules) if parts[1] else {}
    yardstick = Guide(Request(rules, student, goal="typical", usage=usage)).scorer(4)
    return [(yardstick.oddness(code), yardstick.drift(code)) for code in rules.by_code]


def read_pddl(content: bytes) -> object:
    domain, _, problem = content.decode(errors="replace").partition(NEXT_FILE.decode())
    return translate(domain, problem, Clock(2))


def pddl() -> list[bytes]:
    return [
        NEXT_FILE.join((ROOT / f"examples/pddl/{name}.pddl").read_bytes() for name in ("domain", "problem"))
    ]


def read_timetable(content: bytes) -> object:
    """As far as the stored form and the calendar file."""
    timetables, _warnings = formats.read_timetables(
        content, "t.csv", ("A", "B", "CS 101"), ("fall", "spring")
    )
    term = date(2026, 9, 1), date(2026, 12, 20)
    for one in timetables:
        assert formats.timetable_from_data(formats.timetable_to_data(one)) == one
    return [formats.write_icalendar(one, one.sections, {}, dates=term) for one in timetables]


def read_busy(content: bytes) -> object:
    return formats.student_from_data({"busy": content.decode(errors="replace")}, programme())


TARGETS = {
    "rules": Target(lambda content: formats.parse_rule(content.decode(errors="replace")), lambda: RULES),
    "transcripts": Target(
        lambda content: formats.read_transcript(content, "transcript", programme()),
        lambda: [
            *stored("transcript.txt", "transcript.csv")(),
            *(path.read_bytes() for path in transcripts(FOLDER)),
        ],
    ),
    "sheets": Target(
        lambda content: formats.read_programme(content, "courses.csv"),
        stored("courses.csv", "curricular-analytics.csv"),
    ),
    "terms": Target(read_terms, lambda: TERMS),
    "xes": Target(read_log, short_xes),
    "logs": Target(read_log, logs),
    "university": Target(read_university, lambda: [UNIVERSITY]),
    "zip": Target(
        lambda content: files_of(content, "all.zip"), lambda: [archive.pack(university_files(UNIVERSITY))]
    ),
    "timetables": Target(read_timetable, lambda: TIMETABLES),
    "busy": Target(read_busy, lambda: BUSY),
    "pddl": Target(read_pddl, pddl),
    "published": Target(published.convert_and_load, lambda: published.RECORDS),
    "prose": Target(published.read_prose, lambda: published.PROSE),
    "pages": Target(published.convert_and_load, published.pages),
}
