"""Patterns for the headings of course tables. Headings are matched without case, accents and spaces."""

import re
from functools import lru_cache
from typing import NamedTuple

from studyplanner.files import heading


class _KeyPatterns(NamedTuple):
    sure: str
    """Matches a whole heading that surely means the key, apart from a word for "course"."""
    likely: str = "$^"
    """Matches a part of a heading that may mean the key."""
    never: str = "$^"


_COURSE = (
    "(?:course|crse|crs|module?|unit|paper|class|kurs|lehrveranstaltungs?|lv|"
    "cours|curso|corso|vak|catalog(?:ue)?)"
)
_RELATED = (
    "requi[sr]|prereq|coreq|antireq|voraussetz|equiv|exclu|preclu|cross|"
    "former|previous|replace|old|parent|alias"
)
_SCHEDULING = (
    "section|crn|room|building|instructor|term|semester|year|campus|exam|pruf|url|link|status|"
    "^cip|schedule|session"
)
_ORGANISATION = (
    "subj(?!ect(?:name|title))|dept|depart|school|college|facult|program|career|org|division|group|area"
)
_ADVICE = "recommend|advis|suggest|empfohl|empfehl|assumed|desirable|wunsch"
_REVERSE_RELATION = (
    "(?:reqs?|requisites?)(?:for|of|to)(?:courses|list)?$|postreq|fulfil|requiredby|neededby|unlock|"
    "leadsto|dependents|reverse|satisfies"
)
_NAMES = {
    "code": _KeyPatterns(
        f"(?:subject|full)?{_COURSE}?(?:code|id|number|num|nbr|no|nr|nummer|kurzel|kennung|kennziffer|codigo)"
        f"|(?:subject)?{_COURSE}(?:key)?|subjectcode|subjectid|sigle|sigla",
        "code|codi|koodi|kod|number|nummer|nr$|id$|key|prefix|abbr|kurzel|subject|identifier",
        f"{_RELATED}|{_SCHEDULING}|reference(?:n|$)|phone",
    ),
    "subject": _KeyPatterns(
        "(?:subject|subj|prefix|rubric|discipline)(?:area)?(?:code|cd|id|abbr\\w*|prefix)?(?:name)?",
        "subj|prefix|dept|depart|abbr|fach|key|code|^id$|alpha|mnemonic",
        f"{_RELATED}|{_SCHEDULING}",
    ),
    "number": _KeyPatterns(
        "(?:number|numb?|nbr|no|nr|nummer)|catalog(?:ue)?",
        "numb|num$|nbr|no$|nr$|nummer|code|^course$|^crse$|key",
        f"{_RELATED}|{_SCHEDULING}|reference(?:n|$)|sequence|offer|class(?:nbr|num)|credit|units",
    ),
    "name": _KeyPatterns(
        "(?:long|full)?(?:name|title|titel|bezeichnung|titre|intitule|titulo|titolo|nombre|nome|naam|namn|navn)"
        "(?:long|en|de)?",
        f"name|title|titel|bezeichnung|^descr$|^{_COURSE}$",
        f"{_RELATED}|{_SCHEDULING}|{_ORGANISATION}|coordinator|lecturer|teacher|verantwort|file|type|level",
    ),
    "credits": _KeyPatterns(
        "(?:min(?:imum)?|total)?(?:credits?|units?|ects|cp|lp|uoc|cats|cfu|sch|cr|leistungspunkte|kreditpunkte)"
        "(?:hours?|hrs?|points?|value|ects|punkte|ofcredit)?(?:min(?:imum)?|low)?",
        "credit|kredit|units|ects|leistungspunkt|points|punkte|poang|poeng|hours|hrs|weight|^cp|^lp|^hp$|^ec$",
        f"{_RELATED}|max|high|contact|lecture|lab|bill|work|week|repeat|section|vergabe|other|type|ind$|ceu",
    ),
    "credits_up_to": _KeyPatterns(
        "max(?:imum)?(?:credit|unit)s?(?:hours?|hrs?)?|(?:credit|unit)s?(?:hours?|hrs?)?(?:max(?:imum)?|high)",
        "(?:credit|unit).*(?:max|high)$",
        "repeat|bill",
    ),
    "description": _KeyPatterns(
        "(?:long)?(?:description|descr?|beschreibung|inhalte?|lerninhalte?|descripcion)(?:long)?",
        "descr|summary|overview|synopsis|content|inhalt|abstract|about|body|text$|details",
        f"{_RELATED}|{_SCHEDULING}|{_ORGANISATION}|attribute",
    ),
    "prerequisites": _KeyPatterns(
        "(?:enforced|required|formal)?(?:prereq(?:uisite)?s?|preqs?|pre|requisites?|(?:teilnahme)?voraussetzung(?:en)?)"
        "(?:text|tree|furdieteilnahme)?|enroll?ment(?:requirements?|rules?|conditions?)",
        "prereq|prerreq|requisit|voraussetz|requirement|requires|conditions|vorkenntnis|forkunskap|ingangseis|"
        "voorkennis|prealable|esitie|wymagania|propedeutic|eligib|reqs",
        f"{_ADVICE}|{_REVERSE_RELATION}|^(?!.*pre).*(?:coreq|antireq|nonreq)|vergabe|prufung(?!sanmeld)|"
        "leistung|assess|attend|"
        "degree|general|gened|breadth|distribution|graduation|exam|check|count|^has|workload",
    ),
    "corequisites": _KeyPatterns(
        "coreq(?:uisite)?s?(?:text)?", "coreq|correq|concurrent", f"{_ADVICE}|{_REVERSE_RELATION}"
    ),
    "exclusions": _KeyPatterns(
        "(?:exclusion|antireq(?:uisite)?|preclusion|prohibition)s?(?:text)?|excludes|incompatible(?:with)?",
        "exclu|antireq|preclu|prohibit|incompatib|nonallowed|ausschluss|notforcredit|forbidden|overlap|"
        "mutex|not(?:applicable)?together",
        "prereq",
    ),
    "equivalents": _KeyPatterns(
        "(?:equivalen(?:ts?|ces?|cy|cies)|crosslist(?:ed|ings?)?)(?:as|with|courses)?|sameas",
        "equivalen|crosslist|alsolisted|aquivalen",
    ),
    "offered": _KeyPatterns(
        "(?:terms?|semesters?|when|typically|usually)*(?:offered|offerings?)(?:in|terms?)?|(?:angebots)?turnus|"
        "availability|terms|semesters|seasons|quarters",
        "offer|turnus|angebot|haufigkeit|rhythm|frequency|availab|term|semester|season|session|quarter|period",
        "last|first|start|effective|end$|partof|dauer|duration|fachsem|empfohl|recommend|offeredby|exam|nbr",
    ),
    "restrictions": _KeyPatterns("restrictions?|limits|limitations?|notes?", "restriction"),
    "student": _KeyPatterns(
        "(?:student|studierender?|learner|matri[kc]ulation|matrikel|matr)(?:id|number|no|nr|nummer|name)?|emplid|pidm"
    ),
    "grade": _KeyPatterns("(?:final|letter|official)?(?:grade|mark|note|result|score)|bewertung|ergebnis"),
    "date": _KeyPatterns("(?:academic|acad)?(?:year|jahr)|yearterm|eff(?:ective)?(?:date|dt|term)|strm"),
}
RULE_KEYS = ("prerequisites", "corequisites", "exclusions", "equivalents")
_ID = re.compile(f"(?:{_COURSE}(?:unit)?)?(?:group)?(?:[opu]?id|uuid|guid|pk|slug)")
_WORD_FOR_COURSE = re.compile(f"^{_COURSE}")


@lru_cache(maxsize=20_000)
def heading_fit(key: str, title: str) -> int:
    """Returns 2 if the heading surely means the key, 1 if it may, -1 if it cannot, and otherwise 0."""
    names, whole = _NAMES[key], heading(title)
    if key == "code" and re.fullmatch(names.sure, whole):
        return 2
    is_backwards = key in RULE_KEYS and re.search(_REVERSE_RELATION, heading(title.partition(".")[0]))
    if is_backwards or re.search(names.never, whole):
        return -1
    # A unit or a language may follow in brackets, and in JSON the names of outer objects come first.
    bare = re.split(r"(?<=\w)\s*[(\[]", title)[0]
    for text in (whole, heading(bare), heading(last_json_key(bare))):
        if re.fullmatch(names.sure, text) or re.fullmatch(names.sure, _WORD_FOR_COURSE.sub("", text)):
            return 2
    return int(bool(re.search(names.likely, whole)))


def last_json_key(title: str) -> str:
    """Returns the last key of a heading from JSON, without the names of the outer objects."""
    return title.rpartition(".")[2]


def is_id(title: str) -> bool:
    return bool(_ID.fullmatch(heading(title)))


def is_table_of_courses(key: str) -> bool:
    return bool(re.fullmatch(f"(?:all)?{_COURSE}(?:e?s|e|n|list)", heading(key)))


def is_advice(title: str) -> bool:
    return bool(re.search(_ADVICE, heading(title)))


def is_known(title: str) -> bool:
    return any(heading_fit(key, title) == 2 for key in _NAMES)
