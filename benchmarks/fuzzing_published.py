"""Invented published files for `fuzzing`, and readers that also insist that a conversion's files load."""

import json

from studyplanner.curriculum import formats
from studyplanner.curriculum.converting import CATALOGUE_FILE, convert
from studyplanner.curriculum.converting.prose import ProseReader
from studyplanner.curriculum.converting.result import PublishedCourse
from studyplanner.diagnostics import InputError
from studyplanner.files import write_yaml

RECORDS = [
    b"""Catalogue 2026
Year,Subject,Number,Title,Credit Hours,Description,Terms Offered
2026,BIO,101,Cells &amp; Life,3 OR 4 hours.,Same as CHEM 101. No credit after BIO 205.,Fall
2026,BIO,205,Genetics,1-3,<p>Genes.</p> Prerequisite: BIO 101 or 310; junior standing.,Spring of odd years
2026,BIO,310,Ferns,4,Prerequisite: BIO 205 and MATH 1. Corequisite: CHEM 101.,"T1, T3"
2026,CHEM,101,Cells,4,See BIO 101.,Varies
""",
    b"Modul Nr.;Modulname;CP;Voraussetzungen\n1-20-01;Logik;7,5;\n1-20-02;Optik;5;Logik\n1-20-;Kurz;5;\n",
    json.dumps(
        {
            "AB": [{"AB1010": {"title": "One", "credits": {"min": 1, "max": 4}, "preclusion": "AB2000"}}],
            "CD": [
                {"AB2000": {"title": "Two", "prereqTree": {"or": ["AB1010:D", {"nOf": [1, ["CD3000"]]}]}}},
                {"CD3000": {"title": "Three", "about": [{"label": "Prerequisites", "value": "AB2000"}]}},
            ],
        }
    ).encode(),
    b'{"code": "A 10", "name": "One", "units": 6}\n{"code": "A 20", "name": "Two", "prereq": ["A 10"]}\n',
    b"""id,Code,Name,Prerequisites\n7,DBS,One,[]\n8,A 20,Two,7\n9,A 30,Three,"{'or': ['7', ['and', 8]]}"\n""",
    b'{"code": {"0": "A 10", "1": "A 20"}, "name": {"0": "One", "1": "Two"}, "pre": {"0": 1, "1": "A 10"}}',
]
PROSE = [
    b"Prerequisite: One of BIO 101, 205, or CHEM 101/BIO 310 with a grade of C or better; consent.",
    b"Pre-req: (bio101 AND BIO 205) or 48 units of credit and 65 WAM. Coreq: CHEM 101. Excluded: BIO 310",
    b"Credit or concurrent registration in BIO 101 and two of BIO 205, BIO 310, MATH 1, or equivalent.",
    b"Same as BIO 205. Not open to students with credit for BIO 310. Junior standing. BIO 101 is useful.",
    b"Either (a) one of BIO 101-310, CHEM/BIO 101 or (b) Biology 205*/L. * May be concurrent.",
    b'[["BIO 101", "BIO 205"], ["CHEM 101"]]',
    b"Voraussetzung: Genetics oder Ferns, mindestens 30 CP. Empfohlen: Cells",
]
_KNOWN = {"BIO 101": "Cells", "BIO 205": "Genetics", "BIO 310": "Ferns", "CHEM 101": "Atoms"}
_COURSE_ROW = '<tr class="%s"><td class="codecol">%s</td><td>A Title</td><td class="hourscol">%s</td></tr>'
_WORDS_ROW = (
    '<tr><td colspan="2"><span class="courselistcomment %s">%s</span></td><td class="hourscol">%s</td></tr>'
)


def pages() -> list[bytes]:
    def link(code: str) -> str:
        return f'<a class="bubblelink code">{code}</a>'

    rows = [
        _WORDS_ROW % ("areaheader", "Core", ""),
        _COURSE_ROW % ("", f"{link('BIO 101')} and {link('BIO 102')}", "5"),
        _COURSE_ROW % ("orclass", f"or {link('BIO 111')}", ""),
        _WORDS_ROW % ("", "Select two of the following:", "6-8"),
        *(_COURSE_ROW % ("", f'<div class="blockindent">{link(f"BIO 30{n}")}</div>', "") for n in range(3)),
        _WORDS_ROW % ("", f"{link('BIO 250')} or higher, except {link('BIO 501')}", "4"),
        '<tr class="listsum"><td colspan="2">Total Hours</td><td class="hourscol">17</td></tr>',
    ]
    terms = [
        '<tr class="plangridyear"><th colspan="3">First Year</th></tr>',
        '<tr class="plangridterm"><th colspan="2">Fall</th><th class="hourscol">Hours</th></tr>',
        _COURSE_ROW % ("", f"{link('BIO 101')} or {link('BIO 111')}", "4"),
        _WORDS_ROW % ("", "Elective", "3"),
    ]
    parts = [
        f'<h2>Requirements</h2><table class="sc_courselist">{"".join(rows)}</table>'
        "<p>120 total hours required</p>",
        f'<h2>Plan of Study</h2><table class="sc_plangrid">{"".join(terms)}</table>',
        '<div class="courseblock"><p class="courseblocktitle">BIO 301. Ferns. 4 Hours.</p>'
        '<p class="courseblockdesc">Spores. Prerequisite: BIO 101 or MATH 100.</p></div>',
    ]
    page = '<html><body><h1 class="page-title">Botany, BS</h1>%s</body></html>'
    return [(page % part).encode() for part in (*parts, "".join(parts))]


def convert_and_load(content: bytes) -> None:
    conversion = convert([("published", content)])
    try:
        catalogue = formats.read_catalogue(write_yaml(conversion.catalogue), CATALOGUE_FILE)[0]
        for name, data in conversion.programmes.items():
            formats.read_programme(write_yaml(data), name, catalogues=lambda _name: catalogue)
    except InputError as error:
        raise AssertionError("what was written does not load") from error


def read_prose(content: bytes) -> object:
    """Directly, since a conversion turns some of this reader's failures into checks."""
    text = content.decode(errors="replace")
    own = [PublishedCourse("BIO 400", prerequisites=text), PublishedCourse("BIO 401", description=text)]
    reader = ProseReader([*own, *(PublishedCourse(code, name) for code, name in _KNOWN.items())])
    return list(map(reader.read, own))
