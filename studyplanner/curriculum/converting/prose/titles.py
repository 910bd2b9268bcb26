"""Finds courses that prose names by their title, and titles that only stand beside a code."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches

from mining.logs.text import squeezed
from studyplanner.curriculum.converting.prose.codes import subject_of
from studyplanner.curriculum.converting.prose.words import LINKS, ProseWord, kinds_of

_INSIDE_TITLE = ("and", "of", "filler", "for", "comma", "dash", "colon", "slash", "quote")
_MAY_BE_IN_TITLE = frozenset(
    {*_INSIDE_TITLE, "word", "number", "letter", "course", "knowledge", "programme", "level", "section"}
    | {"year1", "year2", "year3", "year4", "hours", "through", "including"}
)
"""The kinds of word that a title may have. Others say something about courses, even if capitalised."""
_OF_NEAR_TITLE = ("word", "number", "filler", "of", "for", "dash")
_PART = re.compile(r"(?:[IVX]{1,4}|\d)$")
_ADDITION = re.compile(r" ?\([A-Z]{2}[A-Z\d/ -]*\)?$|(?<=[\dIV]) [-–] .*")
"""Matches what texts leave out of a title: an abbreviation in brackets, or a numbered part's subtitle."""
_LONGEST_TITLE = 20
"""The most words in a course title."""
_STEM = 4
_MOST_COMPARED = 2000


class TitleFinder:
    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names
        self._codes: dict[str, list[str]] = {}
        for code, name in names.items():
            self._codes.setdefault(squeezed(name), []).append(code)
        whole = set(self._codes)
        for code, name in names.items():
            if (short := squeezed(_ADDITION.sub("", name[:300]))) not in whole:
                self._codes.setdefault(short, []).append(code)
        self._codes.pop("", None)

    def _similar(self, words: str) -> str | None:
        """Returns the code of the course whose title is nearly these words."""
        key = squeezed(words)
        alike = [title for title in self._codes if title[:2] == key[:2]][:_MOST_COMPARED]
        close = get_close_matches(key, alike, 1, 0.85) if len(key) <= 100 else []
        return self._codes[close[0]][0] if close else None

    def with_titles_merged(self, text: str, words: Sequence[ProseWord]) -> list[ProseWord]:
        """Merges each code with the title beside it, whose "and" and commas would be read as a list."""
        done: list[ProseWord] = []
        at = 0
        while at < len(words):
            word = words[at]
            at += 1
            if word.kind == "code":
                if length := self._title_length(text, word.value, words[at : at + _LONGEST_TITLE], 1):
                    at += length
                    word = word._replace(end=words[at - 1].end)
                elif length := self._name_length(text, word.value, done[: -_LONGEST_TITLE - 1 : -1]):
                    word = word._replace(start=done[-length].start)
                    del done[-length:]
                elif done and done[-1].kind == "open":
                    before = done[-2 : -_LONGEST_TITLE - 2 : -1]
                    if length := self._title_length(text, word.value, before, -1):
                        done[-1 - length :] = [done[-1]._replace(start=done[-1 - length].start)]
            done.append(word)
        return done

    def _name_length(self, text: str, code: str, before: Sequence[ProseWord]) -> int:
        """Counts the words before a code (nearest first) that are from its title: "Algebra: MATH 20"."""
        title, length = squeezed(self._names.get(code, "")), 0
        for count, word in enumerate(before, 1):
            if word.kind not in _MAY_BE_IN_TITLE or (word.value and word.value[:_STEM] not in title):
                break
            if word.kind == "word" and text[word.start].isupper() and len(word.value) > 2:
                length = count
            elif not (word.kind in ("dash", "colon") or (length and word.kind in ("of", "filler", "for"))):
                break
        return length

    def _title_length(self, text: str, code: str, words: Sequence[ProseWord], step: int) -> int:
        """Counts the words that are the course's title, or look like a title. `step` -1 reads backward."""
        title, key, length = squeezed(self._names.get(code, "")), "", 0
        for count, word in enumerate(words, 1):
            piece = squeezed(text[word.start : word.end])
            key = key + piece if step == 1 else piece + key
            if title and key == title:
                is_open = step == 1 and self._names[code].endswith(")")
                length = count + (is_open and kinds_of(words[count : count + 1]) == ["close"])
                break
            if not (title.startswith(key) if step == 1 else title.endswith(key)):
                break
        is_exact = length > 0
        for count, word in enumerate(words[length:], length + 1):
            if word.kind not in _MAY_BE_IN_TITLE or (word.kind.startswith("year") and length):
                break
            if word.kind in _INSIDE_TITLE:
                if is_exact or (not length and word.kind not in ("dash", "colon", "quote")):
                    break
            elif text[word.start].isupper() or (length and _PART.match(text[word.start : word.end])):
                length = count
            else:
                break
        return length

    def named(self, text: str, words: Sequence[ProseWord], own: str, *, anywhere: bool) -> list[ProseWord]:
        """Returns the words, with each run that is another course's title merged into one `title`.

        Unless it may stand `anywhere`, a title has several words and is all that an item of a list says.
        """
        done: list[ProseWord] = []
        at = 0
        while at < len(words):
            word, length = self._title_at(text, words[at : at + _LONGEST_TITLE], own)
            if anywhere and word.kind != "title":
                word = self._next_in_series(text, word, done)
            elif not anywhere and not (
                length > 1 and _title_means_course(word, done, words[at + length :], own)
            ):
                word, length = words[at], 1
            done.append(word)
            at += length
        return list(self._with_near_titles(text, done, own)) if anywhere else done

    def _title_at(self, text: str, words: Sequence[ProseWord], own: str) -> tuple[ProseWord, int]:
        found, key = (words[0], 1), ""
        for count, last in enumerate(words if text[words[0].start].isupper() else (), 1):
            if last.kind == "code":
                break
            key += squeezed(text[last.start : last.end])
            codes = [code for code in self._codes.get(key, ()) if code != own]
            is_closed = codes and last.kind == "close" and self._names[codes[0]].endswith(")")
            if codes and (last.value or is_closed) and (count > 1 or last.kind == "word"):
                kind = "title" if len(codes) == 1 else "near_title"
                found = ProseWord(kind, words[0].start, last.end, codes[0]), count
        return found

    def _next_in_series(self, text: str, word: ProseWord, before: Sequence[ProseWord]) -> ProseWord:
        """Turns the "II" of "Analysis I und II" into the title of the series' second course."""
        part = text[word.start : word.end]
        if len(before) > 1 and before[-2].kind == "title" and before[-1].kind in LINKS and _PART.match(part):
            codes = self._codes.get(squeezed(_PART.sub("", self._names[before[-2].value]) + part))
            return word._replace(kind="title", value=codes[0]) if codes else word._replace(kind="stray")
        return word

    def _with_near_titles(self, text: str, words: Sequence[ProseWord], own: str) -> Iterator[ProseWord]:
        """Marks unknown words that are nearly a title, or are called a course, so that they get reviewed."""
        at = 0
        while at < len(words):
            first, end = words[at], at + 1
            # A quotation mark from a PDF may have become a letter.
            if first.kind == "word" and any(map(str.isupper, text[first.start : first.end][:2])):
                while end < len(words) and words[end].kind in _OF_NEAR_TITLE:
                    end += 1
                while words[end - 1].kind not in ("word", "number"):
                    end -= 1
                before = {word.kind for word in words[max(0, at - 2) : at]}
                code = self._similar(text[first.start : words[end - 1].end])
                if code and code != own:
                    first = ProseWord("near_title", first.start, words[end - 1].end, code)
                elif before & {"course", "completed"} and "open" not in kinds_of(words[end : end + 1]):
                    first = ProseWord("stray", first.start, words[end - 1].end)
                else:
                    end = at + 1
            yield first
            at = end


def _title_means_course(
    title: ProseWord, before: Sequence[ProseWord], after: Sequence[ProseWord], own: str
) -> bool:
    """Whether a title means its course. Where codes are usual, most titles also name fields or degrees."""
    kinds = {word.kind for word in (*before, *after)}
    if kinds & {"programme", "standing", "consent", "credits", "hours", "for"}:
        return False
    is_alone = {*kinds_of([*before[-1:], *after[:1]])} <= {*LINKS, "colon", "completed", "of", "quote"}
    return is_alone and (subject_of(title.value) == subject_of(own) or bool(kinds & {"completed", "quote"}))
