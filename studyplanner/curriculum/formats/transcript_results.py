"""What a transcript's words and grades say about an attempt."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from studyplanner.curriculum.formats.marks import HIGHEST_MARK, Scale, scale_of
from studyplanner.curriculum.formats.student_data import Status, graded_courses
from studyplanner.curriculum.formats.values import MAX_CODE_LENGTH, spell_grade
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.files import parse_number, quoted
from studyplanner.translation import gettext as _

_WORDS = {
    "withdrawn": r"withdrawn|withdrew|dropped|audit(?:ed)?|rücktritt|abgemeldet|W|WD|AU|RT",
    "failed": r"(?:not?|nicht)[ _](?:pass(?:ed)?|bestanden|credit|ausreichend|erschienen)|fail(?:ed|ure)?"
    r"|unsatisfactory|unsuccessful|absent|durchgefallen|mangelhaft|ungenügend|F|FL|FX|NB|EN|ENB|NP|NC|WF|U",
    "in_progress": r"in[ _-]progress|not completed|incomplete|enrolled|registered|current|angemeldet|IP|AN",
    "passed": r"pass(?:ed)?|credited|satisfactory|distinction|merit|bestanden|anerkannt|gut|befriedigend"
    r"|ausreichend|P|PS|BE|CR|S|TR|HD",
    "completed": r"completed?",
}
_OUTCOMES = {
    outcome: re.compile(rf"(?<![\w.-])(?:{words})(?![\w-]|\.\w)", re.IGNORECASE)
    for outcome, words in _WORDS.items()
}
_STATUSES: dict[str, Status] = {"failed": "failed", "in_progress": "in_progress", "passed": "passed"}
_ANSWERS = {"passed": ("yes", "y", "true", "1", "x", "ja"), "failed": ("no", "n", "false", "0", "nein")}
_TERM = re.compile(
    r"\b(?:(?:winter|summer|sommer|spring|fall|autumn|wise|sose|ws|ss)"
    r"(?: ?semester| term| quarter)?,? ?"
    r"\d{2}(?:\d{2})?(?:[/-]\d{2,4})?|(?:19|20)\d{2} (?:winter|summer|spring|fall|autumn|T\d)"
    r"|(?:semester|term) \d{1,2}(?:,? (?:19|20)\d{2})?"
    r"|(?:19|20)\d{2}[./-]\d{1,2}(?:-\d{2})?|\d{2}\.\d{2}\.\d{4})\b",
    re.IGNORECASE,
)
_CREDITS = re.compile(r"(\d{1,4}(?:[.,]\d{1,3})?) ?(?:credits?|ects|cp|lp|units?|uoc)\b", re.IGNORECASE)
_TOKEN = re.compile(r"\d{1,4}(?:[.,]\d{1,3}\b)?|[^\W\d_]+[+\-−]?")
_LETTER_GRADE = re.compile(r"[A-E][+\-−]?")
_DATE = re.compile(r"\b\d{1,2}([./-])\d{1,2}\1\d{2,4}\b")
_OUT_OF = re.compile(r"(?<=\d) ?(?:%|(?:/|(?:out )?of |von ) ?(10|20|30|100)\b)", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    """What one line says about one course."""

    course: Course
    outcome: str | None
    term: str | None
    grade: str | None
    credits: Decimal | None
    marks: tuple[Decimal, ...] = ()
    """The numbers that could be its grade."""
    out_of: Decimal | None = None
    size: Decimal | None = None
    """The line's only number, if it equals the course's credits. It could still be a grade."""


class Outcomes:
    """Makes entries of lines, and then attempts of entries. A string is the reason for leaving one out."""

    def __init__(self, programme: Programme) -> None:
        self.grades = programme.grades
        self.graded = graded_courses(programme)

    @staticmethod
    def term_heading(line: str) -> str | None:
        """The term, if the line says little else."""
        found = _TERM.search(line)
        return found[0] if found and len(_TOKEN.findall(_TERM.sub("", line))) < 2 else None

    @staticmethod
    def is_only_outcome(text: str) -> bool:
        for pattern in (_TERM, _CREDITS, *_OUTCOMES.values()):
            text = pattern.sub("", text)
        return not re.search(r"[^\W\d]{2}", text)

    def of_cells(self, course: Course, cells: Mapping[str, str], term: str | None) -> Entry | str:
        said, grade = cells.get("status") or cells.get("passed", ""), cells.get("grade")
        outcome = next((key for key, answers in _ANSWERS.items() if said.casefold() in answers), None)
        if "status" in cells and not grade and self._is_grade(_OUT_OF.sub("", said)):
            outcome, grade = None, said
        elif said and not (outcome := outcome or _outcome(said)):
            return _unclear(course, said)
        if grade and spell_grade(grade, self.grades) is None and (word := _outcome(grade)):
            outcome, grade = word if outcome in (None, "completed") else outcome, None
        mark = parse_number(_OUT_OF.sub("", grade or ""))
        term, credits = cells.get("term", term), parse_number(cells.get("credits", ""))
        marks = () if mark is None else (mark,)
        return Entry(course, outcome, term, grade, credits, marks, _out_of(grade or ""))

    def of_text(self, course: Course, before: str, after: str, term: str | None) -> Entry:
        """Without columns, a value is taken for the grade only where it can be nothing else."""
        name = r"\W+".join(map(re.escape, re.findall(r"\w+", course.name)))
        after = re.sub(rf"^\W*{name}\b", " ", after, flags=re.IGNORECASE)
        if found := _TERM.search(f"{after}\t{before}"):
            term, after = found[0], _TERM.sub(" ", after)
        stated = _CREDITS.search(after)
        after = _DATE.sub(" ", _CREDITS.sub(" ", after))
        out_of, after = _out_of(after), _OUT_OF.sub(" ", after)
        values = [token for token in _TOKEN.findall(after) if self._is_grade(token)]
        size = None if stated or out_of else next((v for v in values if _fits(course, parse_number(v))), None)
        if size:
            values.remove(size)
        letters = [value for value in values if parse_number(value) is None]
        grade = (letters or values)[0] if len(letters or values) == 1 else None
        outcome = _outcome(
            f"{before} {after.replace(grade, ' ') if grade and letters else after}", in_prose=True
        )
        if not outcome and not grade and letters:
            grade = " ".join(letters)
        marks = () if letters else tuple(mark for v in values if (mark := parse_number(v)) is not None)
        credits = parse_number(stated[1]) if stated else None
        alone = parse_number(size) if size and not values else None
        return Entry(course, outcome, term, grade, credits, marks, out_of, alone)

    def _is_grade(self, text: str) -> bool:
        if (value := parse_number(text)) is not None and value <= HIGHEST_MARK:
            return True
        return self._is_listed(text) or bool(_LETTER_GRADE.fullmatch(text))

    def _is_listed(self, grade: str) -> bool:
        return not isinstance(self.grades, str) and spell_grade(grade, self.grades) is not None

    def scale(self, entries: Iterable[Entry]) -> Scale | None:
        """None for a transcript without numeric grades."""
        marks = [entry.out_of or entry.marks[0] for entry in entries if len(entry.marks) == 1]
        return scale_of(marks, self.grades) if marks else None

    def attempt(self, entry: Entry, scale: Scale | None) -> Attempt | str:
        course, grade = entry.course, entry.grade
        if entry.outcome == "withdrawn":
            return _("%s was withdrawn, which counts neither as passed nor as failed") % course.title
        status = _STATUSES.get(entry.outcome or "") or self._by_grade(entry, scale)
        if status is None:
            shown = grade or " ".join(map(str, entry.marks or [entry.size]))
            return _unclear(course, shown)
        if entry.outcome is None and status == "passed" and entry.credits == 0 < course.credits:
            return _("%s earned no credits, so it is not clear whether it was passed") % course.title
        spelled = spell_grade(grade, self.grades) if grade else None
        if not spelled and (course.code in self.graded or not _is_short(grade)):
            grade = None
        actual = course.credits_up_to is not None and status == "passed" and _fits(course, entry.credits)
        term = entry.term if _is_short(entry.term) else None
        return Attempt(course.code, status, term, spelled or grade, entry.credits if actual else None)

    def _by_grade(self, entry: Entry, scale: Scale | None) -> Status | None:
        """None unless the grade is clear, or there is none."""
        if entry.marks:
            scale = scale or scale_of((), self.grades)
            outcomes = {scale.outcome(mark) for mark in entry.marks}
            return outcomes.pop() if len(outcomes) == 1 else None
        if entry.size is not None:
            return None if self._may_be_a_fail(entry.size, scale) else "passed"
        grade = entry.grade or ""
        if not any(map(str.isalnum, grade)):
            return "passed"
        if (word := _outcome(grade)) in ("failed", "withdrawn"):
            return "failed" if word == "failed" else None
        # E passes among the ECTS grades, and fails at some American universities.
        usual = _LETTER_GRADE.fullmatch(grade.upper()) and grade[0] not in "Ee"
        return "passed" if usual or self._is_listed(grade) else None

    def _may_be_a_fail(self, size: Decimal, scale: Scale | None) -> bool:
        """5.0 is a usual size of a course, and the German fail."""
        like_a_grade = str(size) == "5.0" and isinstance(self.grades, str)
        if like_a_grade or (size == 5 and self.grades == "lower_is_better"):
            return True
        return scale is not None and scale.outcome(size) == "failed"


def rests_on(scale: Scale, entry: Entry) -> bool:
    """Whether the scale's assumption decided the entry."""
    return entry.outcome not in _STATUSES and any(map(scale.assumes, entry.marks))


def _unclear(course: Course, result: str) -> str:
    values = {"course": course.title, "result": quoted(result)}
    return _("%(course)s: it is not clear whether %(result)s is a pass") % values


def _out_of(text: str) -> Decimal | None:
    found = _OUT_OF.search(text)
    return Decimal(found[1] or HIGHEST_MARK) if found else None


def _outcome(text: str, *, in_prose: bool = False) -> str | None:
    """In prose, an abbreviation counts only in capitals: "an" and "be" are words too."""
    for outcome, pattern in _OUTCOMES.items():
        if any(not in_prose or len(word) > 2 or word.isupper() for word in pattern.findall(text)):
            return outcome
    return None


def _fits(course: Course, credits: Decimal | None) -> bool:
    if credits is None or not course.credits <= credits <= (course.credits_up_to or course.credits):
        return False
    return credits == round(credits, 3)


def _is_short(text: str | None) -> bool:
    return text is not None and len(text) <= MAX_CODE_LENGTH and text.isprintable()
