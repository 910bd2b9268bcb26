"""What the name of a course, or of an area, hints at."""

import re
import unicodedata
from enum import Flag, auto
from functools import lru_cache
from typing import NamedTuple


class Cue(Flag):
    NONE = 0
    FOUNDATION = auto()
    ADVANCED = auto()
    PROJECT = auto()
    FINAL_YEAR = auto()
    CAPSTONE = auto()
    PREPARATORY = auto()
    """It leads up to a capstone."""
    HONOURS = auto()
    PLACEMENT = auto()
    ARRANGED = auto()
    """Its content is agreed case by case, as in independent study."""
    ELECTIVE = auto()
    """The name only holds a place, as official plans do with "Technical elective 2"."""
    GENERAL = auto()
    """The same for general education."""


_PHRASES = {
    Cue.FOUNDATION: """
        intro, introduction, introductory, foundation, foundations, foundational, fundamentals, basic, basics,
        principles, elementary, beginning, beginners, freshman, first year, orientation, precalculus,
        calculus, composition, discrete mathematics, grundlagen, einfuhrung, basis, analysis 1,
        diskrete mathematik, introducao, fundamentos, logica de programacao, introduccion, calculo,
        fondements, initiation, introduzione, fondamenti, inleiding""",
    Cue.ADVANCED: """
        advanced, upper, ud, higher, extended, graduate, seminar, topics, aufbau, vertiefung,
        fortgeschrittene, avancada, avancado, avancados, topicos, avanzada, avanzado, avance, avanzata,
        gevorderde""",
    Cue.PROJECT: "project, projects, projekt, projekte, projeto, proyecto, projet, progetto",
    Cue.FINAL_YEAR: "senior, final year, fourth year",
    Cue.CAPSTONE: """
        thesis, dissertation, capstone, senior design, senior project, final project, final year project,
        graduation project, design experience, bachelorarbeit, masterarbeit, bachelor arbeit, master arbeit,
        abschlussarbeit, diplomarbeit, tcc, trabalho de conclusao, monografia, trabajo de fin, trabajo fin,
        tesis, fin d etudes, tesi, prova finale, scriptie, afstudeerproject""",
    Cue.PREPARATORY: """
        pre thesis, prethesis, thesis preparation, thesis proposal, thesis tutorial, thesis research design,
        studienarbeit, anteprojeto""",
    Cue.HONOURS: "honours, honors, hons",
    Cue.PLACEMENT: """
        placement, internship, practicum, co op, clerkship, clinical, student teaching, work experience,
        professional experience, industrial training, industry training, work integrated, wil, fieldwork,
        field work, praxissemester, berufspraktikum, industriepraktikum, estagio, practicas, tirocinio""",
    Cue.ARRANGED: """
        independent study, independent research, independent project, special subject, special topic,
        special topics, special studies, special seminar, special problems, special project, special program,
        directed study, directed reading, reading course, undergraduate research, research project,
        teaching experience, undergraduate teaching, exchange, study abroad""",
    Cue.ELECTIVE: "elective, electives, elect, elec, te, option, wahlfach, wahlmodul, optativa, eletiva",
    Cue.GENERAL: "ge, gen ed, gened, general ed, general education, breadth, humanities, social science",
}
_CUES = {tuple(phrase.split()): cue for cue, phrases in _PHRASES.items() for phrase in phrases.split(",")}
_FIRST_WORDS = {phrase[0] for phrase in _CUES}
_LONGEST = max(map(len, _CUES))
_INTRODUCING = {
    *("intro", "introduction", "introductory", "foundation", "foundations", "fundamentals", "basics"),
    *("principles", "grundlagen", "einfuhrung", "introducao", "fundamentos", "introduccion", "fondamenti"),
}
_SMALL_WORDS = {"to", "of", "the", "in", "der", "die", "des", "das", "a", "ao", "de", "da", "do", "la", "di"}
_WORD = re.compile(r"[^\W_]+(?:\+\+)?")
_NUMERALS = {numeral: n for n, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii"), 1)}
_PART = re.compile(r"([1-9]\d?)([a-d]?)|([a-d])")


class Part(NamedTuple):
    """A course's place in a series such as Analysis 1, Analysis 2."""

    series: tuple[str, ...]
    number: tuple[int, str]


@lru_cache(maxsize=2**15)
def words(text: str) -> tuple[str, ...]:
    """In lower case and without accents."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return tuple(_WORD.findall(text.casefold()))


@lru_cache(maxsize=2**15)
def cues(name: str) -> Cue:
    found, own = Cue.NONE, words(name)
    for at, word in enumerate(own):
        if word in _FIRST_WORDS:
            for length in range(1, _LONGEST + 1):
                if cue := _CUES.get(own[at : at + length]):
                    found |= cue
    return found


def part(name: str) -> Part | None:
    """What follows the number is a subtitle."""
    own = words(name)
    for at in range(1, len(own)):
        if own[at] in _NUMERALS:
            return Part(own[:at], (_NUMERALS[own[at]], ""))
        if (found := _PART.fullmatch(own[at])) and (found[1] or at == len(own) - 1):
            return Part(own[:at], (int(found[1] or 1), found[2] or found[3] or ""))
    return None


def topic(name: str) -> tuple[str, ...]:
    """The name less its number and such words as "introduction to"."""
    found = part(name)
    own = [word for word in (found.series if found else words(name)) if word not in _INTRODUCING]
    while own and own[0] in _SMALL_WORDS:
        own.pop(0)
    return tuple(own)
