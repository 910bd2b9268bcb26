"""What a transcript's words and grades say about an attempt."""

import re
from collections.abc import Mapping
from decimal import Decimal

from studyplanner.curriculum.formats.student_data import Status, graded_courses
from studyplanner.curriculum.formats.values import MAX_CODE_LENGTH, spell_grade
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt
from studyplanner.tables import parse_number, quoted

_WORDS = {
    "withdrawn": r"withdrawn|withdrew|dropped|audit(?:ed)?|rücktritt|abgemeldet|W|WD|AU|RT",
    "failed": r"(?:not|nicht)[ _](?:passed|bestanden)|fail(?:ed)?|unsatisfactory|F|FL|FX|NB|EN|NP|NC|WF|U",
    "in_progress": r"in[ _-]progress|not completed|incomplete|enrolled|registered|current|angemeldet|IP|AN",
    "passed": r"pass(?:ed)?|completed?|credited|satisfactory|bestanden|anerkannt|P|PS|BE|CR|S|TR",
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
_GERMAN_FAIL = Decimal(5)


class Outcomes:
    """Each reading gives an attempt, or the reason for leaving the line out."""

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

    def of_cells(self, course: Course, cells: Mapping[str, str], term: str | None) -> Attempt | str:
        said, grade = cells.get("status") or cells.get("passed", ""), cells.get("grade")
        outcome = next((key for key, answers in _ANSWERS.items() if said.casefold() in answers), None)
        if "status" in cells and not grade and self._is_grade(said):
            outcome, grade = None, said
        elif said and not (outcome := outcome or _outcome(said)):
            return f"{course.title}: it is not clear whether {quoted(said)} is a pass"
        if grade and spell_grade(grade, self.grades) is None and (word := _outcome(grade)):
            outcome, grade = outcome or word, None
        return self._attempt(
            course, outcome, cells.get("term", term), grade, parse_number(cells.get("credits", ""))
        )

    def of_text(self, course: Course, before: str, after: str, term: str | None) -> Attempt | str:
        """Without columns, a value is taken for the grade only where it can be nothing else."""
        name = r"\W+".join(map(re.escape, re.findall(r"\w+", course.name)))
        after = re.sub(rf"^\W*{name}\b", " ", after, flags=re.IGNORECASE)
        if found := _TERM.search(f"{after}\t{before}"):
            term, after = found[0], _TERM.sub(" ", after)
        stated = _CREDITS.search(after)
        after = _CREDITS.sub(" ", after)
        values = [token for token in _TOKEN.findall(after) if self._is_grade(token)]
        if not stated and (sizes := [v for v in values if _fits(course, parse_number(v))]):
            values.remove(sizes[0])
        letters = [value for value in values if parse_number(value) is None]
        grade = (letters or values)[0] if len(letters or values) == 1 else None
        outcome = _outcome(
            f"{before} {after.replace(grade, ' ') if grade and letters else after}", in_prose=True
        )
        return self._attempt(course, outcome, term, grade, parse_number(stated[1]) if stated else None)

    def _is_grade(self, text: str) -> bool:
        return spell_grade(text, self.grades) is not None or bool(_LETTER_GRADE.fullmatch(text))

    def _attempt(
        self,
        course: Course,
        outcome: str | None,
        term: str | None,
        grade: str | None,
        credits: Decimal | None,
    ) -> Attempt | str:
        if outcome == "withdrawn":
            return f"{course.title} was withdrawn, which counts neither as passed nor as failed"
        spelled = spell_grade(grade, self.grades) if grade else None
        status = _STATUSES[outcome or ("failed" if grade and self._is_failing(grade) else "passed")]
        if outcome is None and status == "passed" and credits == 0 < course.credits:
            return f"{course.title} earned no credits, so it is not clear whether it was passed"
        if not spelled and (course.code in self.graded or not _is_short(grade)):
            grade = None
        actual = course.credits_up_to is not None and status == "passed" and _fits(course, credits)
        return Attempt(
            course.code,
            status,
            term if _is_short(term) else None,
            spelled or grade,
            credits if actual else None,
        )

    def _is_failing(self, grade: str) -> bool:
        """Only what fails on every usual scale: F, 0 where higher is better, and 5 where lower is."""
        value = parse_number(grade)
        if value is None:
            return _outcome(grade) == "failed"
        return value >= _GERMAN_FAIL if self.grades == "lower_is_better" else value == 0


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
