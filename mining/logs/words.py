"""The English and German words and letters for how an attempt ended."""

import re

from mining.logs.choices import Meaning
from mining.logs.text import squeezed

_YES, _NO = "yes y true ja j wahr 1yes", "no n false nein falsch 0no"
_FINISHED = "completed complete finished graded abgeschlossen bewertet"
_WORDS: dict[Meaning, str] = {
    "pass": f"""pass passed passing distinction merit credit highdistinction success successful satisfactory
        bestanden erfolgreich miterfolg miterfolgteilgenommen sehrgut gut befriedigend ausreichend genuegend
        a b c d e p s sp cr be hd {_YES} {_FINISHED}""",
    "fail": f"""fail failed failing failure notpassed nopass didnotpass unsuccessful unsatisfactory nocredit
        absent nichtbestanden endgueltignichtbestanden durchgefallen nichtausreichend mangelhaft ungenuegend
        nichtgenuegend nichterschienen f fx u uf nc ncr np nb en enb {_NO}""",
    "withdrawn": """withdrawn withdrew withdraw withdrawal dropped drop discontinued zurueckgetreten
        ruecktritt zurueckgezogen abgebrochen abbruch abgemeldet w wd wf wp rt""",
    "open": """open incomplete inprogress pending ongoing deferred nograde notgraded audit audited offen
        laufend ausstehend i inc ip ng nr au aud""",
    "ignore": """registered enrolled planned waitlisted cancelled canceled noshow notstarted neverstarted
        neverattended transfer transferred exempt waived angemeldet zugelassen storniert nichtangetreten
        anerkannt angerechnet an zu tr na""",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}


def known_meaning(text: str) -> Meaning | None:
    return _MEANINGS.get(squeezed(text))


def is_flag(text: str) -> bool:
    return squeezed(text) in f"{_YES} {_NO}".split()


def defers_to_grade(text: str) -> bool:
    """Whether the word says only that the course is over."""
    return squeezed(text) in _FINISHED.split()


def word_key(text: str) -> str:
    """The same for all spellings of a word. `D+` and `D-` stay apart, as a pass mark may lie between them."""
    return re.sub(r"[\s_]+", " ", text).strip().casefold().replace("−", "-")
