"""One version of a degree's regulations. Data only: the audit and the encoding each interpret it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal

from studyplanner.curriculum.keys import (
    CODES,
    COURSES,
    CREDITS,
    HOURS,
    ONE_OR_MORE,
    PROSE,
    REQUIRED,
    Many,
    MappingType,
    NumberType,
    OneOf,
    Text,
    demand,
    fact,
    hint,
)
from studyplanner.curriculum.limits import (
    MAX_AREAS,
    MAX_CODE_LENGTH,
    MAX_COURSE_CREDITS,
    MAX_DESCRIPTION_LENGTH,
)
from studyplanner.curriculum.requisites import mentions_grades
from studyplanner.curriculum.rules import Rule
from studyplanner.curriculum.timetable import Timetable
from studyplanner.translation import gettext_noop as _

ECTS_HEADINGS = "ECTS, ECTS credits, Credits (ECTS), CP, LP, Credit points, Leistungspunkte"
_SIZE = NumberType(0, MAX_COURSE_CREDITS, places=3, unit="credits")
_NO_LIMIT = _("Empty is no limit.")


@dataclass(frozen=True)
class Course:
    code: str = fact(
        REQUIRED,
        Text(MAX_CODE_LENGTH),
        _("Code"),
        _("Records refer to it, so it never changes."),
        "Code, Course code, Module code, Course ID, ID, Modulnummer, Kürzel, Course number, Course no, "
        "Module number, Module no, Module ID, Unit code, Modul-Nr, Modulcode, Modulkürzel, Kursnummer, "
        "Course, Module, Modul",
    )
    name: str = hint(
        REQUIRED,
        Text(shape="line"),
        _("Name"),
        headings="Name, Course name, Title, Course title, Module name, Modulname, Titel, Bezeichnung, "
        "Course, Module, Modul",
    )
    credits: Decimal = fact(
        REQUIRED,
        _SIZE,
        _("Credits"),
        headings=f"Credits, Credit, Credit hours, Units, {ECTS_HEADINGS}",
    )
    """The course's credits, or the smallest size of a course of variable size."""
    credits_up_to: Decimal | None = fact(None, _SIZE, _("Credits up to"), _("For a course of variable size."))
    label: str = hint(
        "", Text(shape="line"), _("Shown as"), _("What people see in place of the code."), "Label"
    )
    description: str = hint("", PROSE, _("Description"), headings="Description, Beschreibung")
    offered: tuple[str, ...] | None = demand(
        None,
        "own",
        _("Offered in"),
        _("Tick none for a course that is no longer offered. Passes of it still count."),
        "Offered, Offered in, Season, Seasons, Terms offered, Turnus, Angebot",
        only_limits=True,
    )
    """The seasons in which the course starts. None means every season, and empty means never again."""
    years: tuple[int, ...] | Literal["odd", "even"] | None = demand(
        None,
        "own",
        _("Only in the years"),
        _("“odd”, “even”, or such as 2027, 2029."),
        "Years",
        only_limits=True,
    )
    """The academic years in which the course starts, each named by the calendar year of its first season."""
    duration: int = fact(1, ONE_OR_MORE, _("Runs over terms"), _("Empty is one term."), "Duration, Dauer")
    hours: int = fact(0, HOURS, _("Workload in hours"), headings="Hours, Workload, Arbeitsaufwand")
    requires: Rule | None = demand(
        None,
        "rule",
        _("Prerequisites"),
        _(
            "Such as: CS101 and (MA101 or concurrent MA102) and 60 credits. Also: not CS301, from term 3, "
            'average of 65, programme (cs-bsc), permission ("of the lecturer").'
        ),
        "Requires, Prerequisites, Prerequisite, Prereqs, Voraussetzungen",
    )
    together: tuple[str, ...] = demand(
        (),
        CODES,
        _("Taken together with"),
        _("Codes, separated by commas."),
        "Together, Strict corequisites",
        _("{course} must be taken in the same term as {item}."),
    )
    excludes: tuple[str, ...] = demand(
        (),
        CODES,
        _("Cannot be combined with"),
        _("Codes. Holds both ways."),
        "Excludes, Exclusions, Antirequisites",
        _("{course} and {item} exclude each other."),
        only_limits=True,
        mutual=True,
    )
    equivalent: tuple[str, ...] = fact(
        (), CODES, _("Counts the same as"), _("Codes. Only one of them counts."), "Equivalent, Equivalents"
    )
    repeat: int = fact(1, ONE_OR_MORE, _("Times it earns credit"), _("Empty is once."), "Repeat")
    max_attempts: int | None = demand(
        None,
        ONE_OR_MORE,
        _("Attempts allowed"),
        _("Empty is the programme's limit."),
        "Max attempts",
        _("You have no attempts left at {course}."),
        only_limits=True,
    )
    usual_term: int | None = hint(
        None, ONE_OR_MORE, _("Term in the official plan"), headings="Usual term, Term, Semester, Fachsemester"
    )
    level: int | None = hint(
        None, NumberType(1, 20), _("Meant for year"), headings="Level, Course level, Niveau"
    )
    popularity: Decimal | None = hint(
        None,
        NumberType(0, 10**9, places=6),
        _("Popularity"),
        _("How many take it, in any unit."),
        "Popularity, Enrolment, Enrollment, Enrolments, Enrollments, Teilnehmer",
    )
    clashes: tuple[str, ...] = demand(
        (),
        CODES,
        _("Never in the same term as"),
        _("Codes. Holds both ways."),
        "Clashes, Clashes with, Clash, Conflicts with",
        _("{course} cannot share a term with {item}."),
        only_limits=True,
        mutual=True,
    )
    due_term: int | None = demand(
        None,
        ONE_OR_MORE,
        _("Due by term of study"),
        headings="Due term, Due by term, Due by, Due",
        sentence=_("{course} must be done by term of study {value}."),
        only_limits=True,
    )
    source: str = hint(
        "", PROSE, _("As published"), _("The words that its rules were made from."), "As published"
    )

    @property
    def short_name(self) -> str:
        return self.label or self.code

    @property
    def title(self) -> str:
        """The course as people see it: `CS201 Algorithms`."""
        label = self.short_name
        return self.name if f"{self.name} ".startswith(f"{label} ") else f"{label} {self.name}".strip()

    @cached_property
    def asks_for_grades(self) -> bool:
        """Whether `requires` names a grade. Cached, since each programme on a catalogue asks every course."""
        return mentions_grades(self.requires)


@dataclass(frozen=True)
class Area:
    """A requirement. It lists courses or has parts, never both."""

    name: str = hint(REQUIRED, Text(), _("Name"))
    courses: tuple[str, ...] = fact(
        (),
        Many("pattern"),
        _("Courses"),
        _("Codes, separated by commas. In a pattern such as CS3*, * is any text and ? one character."),
    )
    excepted: tuple[str, ...] = fact((), Many("pattern"), _("Except"), in_files="except")
    parts: tuple["Area", ...] = fact(
        (), "own", _("Parts"), _("A part that you untick stays, as a requirement beside this one.")
    )
    choose: int | None = fact(
        None, NumberType(1, MAX_AREAS), _("Parts to choose"), _("Empty is all of them.")
    )
    all: bool = demand(False, "flag", _("Every one of these courses is compulsory"))
    min_credits: Decimal = demand(
        Decimal(0), CREDITS, _("At least, in credits"), headings="Area credits, Area min credits"
    )
    max_credits: Decimal | None = demand(
        None,
        CREDITS,
        _("At most, in credits"),
        _("Any more do not count."),
        "Area max credits",
        only_limits=True,
    )
    min_courses: int = demand(
        0, COURSES, _("At least, in courses"), headings="Area courses, Area min courses"
    )
    shared: bool = fact(
        False,
        "flag",
        _("Shares its courses with other requirements"),
        _("It then adds nothing to the total, and its maximum is a ceiling on what may be planned."),
        "Area shared, Shared",
    )
    max_courses: int | None = demand(
        None, COURSES, _("At most, in courses"), headings="Area max courses", only_limits=True
    )
    check: str = demand(
        "",
        Text(MAX_DESCRIPTION_LENGTH),
        _("An advisor must confirm"),
        _("A condition that no list of courses can express. Plans show it as an assumption."),
        "Area check, Check",
        only_limits=True,
    )
    free: bool = fact(
        False,
        "flag",
        _("Free electives"),
        _("What counts here may also count in a minor or a second major, whatever its limit."),
        "Area free, Free, Free electives",
    )
    """Whether the area holds free electives. Readers pass `free` and `shared` down to an area's parts."""
    min_average: str | None = demand(
        None,
        "mean",
        _("Minimum average"),
        _("Of the grades in the courses that it lists."),
        "Area min average, Area average, Area GPA, Min GPA, Minimum GPA",
        _("Its courses need an average grade of {value} or better."),
    )
    min_grade: str | None = demand(
        None,
        "grade",
        _("Minimum grade"),
        _("A weaker pass does not count here, and may be retaken."),
        "Area min grade, Area grade, Min grade, Minimum grade",
        _("Only grades of {value} or better count."),
        only_limits=True,
    )
    own_only: bool = demand(
        False,
        "flag",
        _("Transfer credit does not count here"),
        headings="Area own only, Own only",
        sentence=_("Transfer credit does not count."),
        only_limits=True,
    )
    max_pass_fail: int | None = demand(
        None,
        COURSES,
        _("Most pass/fail results"),
        _("Passes with the grade P, S or CR. Empty is no limit."),
        "Area max pass fail, Max pass fail",
        _("At most {value} with a pass/fail result may count."),
        only_limits=True,
    )
    due_term: int | None = demand(
        None,
        ONE_OR_MORE,
        _("Due by term of study"),
        headings="Area due term, Area due by, Area due",
        sentence=_("It must be met by the end of term of study {value}."),
        only_limits=True,
    )
    min_course_credits: Decimal = demand(
        Decimal(0),
        _SIZE,
        _("Smallest course, in credits"),
        _("A smaller pass does not count here."),
        "Area min course credits, Min course credits",
        _("Only courses of at least {value} count."),
        only_limits=True,
    )
    source: str = hint(
        "", PROSE, _("As published"), _("The words that its rules were made from."), "Area as published"
    )

    @property
    def only_checks(self) -> bool:
        """Whether the area consists only of checks by an advisor, so that no course counts toward it."""
        return (
            all(part.only_checks for part in self.parts)
            if self.parts
            else bool(self.check and not self.courses)
        )

    def walk(self) -> Iterator["Area"]:
        """Yields this area and all its parts at any depth, parents first."""
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Overlap:
    """How much of an added programme may also count in an earlier one."""

    max_courses: int | None = fact(None, COURSES, _("Most courses that count twice"), _NO_LIMIT)
    max_credits: Decimal | None = fact(None, CREDITS, _("Most credits that count twice"), _NO_LIMIT)


@dataclass(frozen=True)
class Catalogue:
    """A university's courses. Seasons and grades are as written, since each programme has its own."""

    name: str
    """The name by which a programme's key `catalogue` refers to this catalogue."""
    courses: tuple[Course, ...]
    checked: list[tuple[tuple[Course, ...], set[str], set[str]]] = field(
        default_factory=list, init=False, repr=False, compare=False
    )
    """A cache of the last checked programme: its courses, the contradictory ones and the reachable ones."""

    @cached_property
    def by_code(self) -> Mapping[str, Course]:
        return {course.code: course for course in self.courses}


@dataclass(frozen=True)
class Programme:
    """A degree's regulations. Its caps are facts, which a conflict names as the student's or a course's."""

    code: str = hint(
        REQUIRED, Text(MAX_CODE_LENGTH), _("Code"), _("Short and unique, such as cs-bsc."), "Code"
    )
    name: str = hint(REQUIRED, Text(), _("Name"), headings="Programme, Program, Name, Studiengang")
    seasons: tuple[str, ...] = fact(
        REQUIRED,
        "own",
        _("Seasons"),
        _("The terms of one year, in order, separated by commas. A minor on a catalogue needs none."),
        "Seasons",
    )
    courses: tuple[Course, ...] = fact(REQUIRED, "own")
    """All courses of the programme, those from its catalogue included."""
    requirements: tuple[Area, ...] = fact(REQUIRED, "own")
    """For a file without requirements, readers put in one area that makes every course compulsory."""
    max_credits: Decimal = fact(
        REQUIRED, CREDITS, _("Most credits in a term"), _("Students can set their own."), "Max credits"
    )
    standard_terms: int | None = hint(
        None, ONE_OR_MORE, _("Standard length in terms"), headings="Standard terms, Regelstudienzeit"
    )
    total_credits: Decimal | None = demand(
        None, CREDITS, _("Credits for the degree"), headings="Total credits"
    )
    max_hours: int | None = fact(None, HOURS, _("Most hours in a term"), headings="Max hours")
    max_attempts: int | None = fact(None, ONE_OR_MORE, _("Attempts per course"), _NO_LIMIT, "Max attempts")
    grades: tuple[str, ...] | Literal["higher_is_better", "lower_is_better"] = fact(
        "higher_is_better",
        "own",
        _("Grades"),
        _("“higher is better”, “lower is better”, or a list, best first."),
        "Grades",
    )
    version: str = hint(
        "",
        Text(MAX_CODE_LENGTH, "prose"),
        _("Version"),
        _("Optional, such as the year that the rules took effect."),
        "Version",
    )
    description: str = hint("", PROSE, _("Description"))
    subjects: tuple[str, ...] = hint(
        (),
        Many("pattern"),
        _("Own subjects"),
        _("Patterns such as CS*. Empty tells them from the requirements."),
        "Subjects",
    )
    optional_seasons: Mapping[str, Decimal] = fact(
        {},
        MappingType("season", CREDITS),
        _("Optional seasons"),
        _("Used only on request. Each with its cap, such as summer: 12."),
        "Optional seasons, Optional season",
    )
    max_transfer: Decimal | None = fact(
        None, CREDITS, _("Most transfer credit"), _NO_LIMIT, "Max transfer, Max transfer credits"
    )
    overlap: Overlap | None = demand(
        None, "own", _("Overlap with other programmes"), headings="Overlap, Max overlap", only_limits=True
    )
    catalogue: Catalogue | None = field(default=None, hash=False, repr=False)
    added: tuple["Programme", ...] = ()
    """The programmes that `combine` added. Their areas are named `CODE: Name`; their courses join ours."""
    pass_grade: str | None = fact(
        None,
        "grade",
        _("Pass grade"),
        _("The weakest grade that passes. Empty tells it from each transcript."),
        "Pass grade, Pass mark, Passing grade, Bestehensgrenze",
    )
    grade_points: Mapping[str, Decimal] = fact(
        {},
        MappingType("grade", NumberType(0, 1000, places=3)),
        _("Grade points"),
        _("What each listed grade is worth in an average, such as A: 4, A-: 3.7."),
        "Grade points, Grade values",
    )
    min_average: str | None = demand(
        None,
        "mean",
        _("Minimum average"),
        _("Of all grades in a student's record."),
        "Min average, Minimum average, Min GPA, Minimum GPA",
        _("Your average grade must be {value} or better."),
    )
    retakes: Literal["all", "last", "best"] = fact(
        "all",
        OneOf({"all": _("Every attempt"), "last": _("The last attempt"), "best": _("The best attempt")}),
        _("What counts in an average"),
        _("Of a course that was taken more than once."),
        "Retakes",
    )
    timetables: tuple[Timetable, ...] = field(default=(), hash=False, repr=False)
    """At most one timetable for each term. They are added after combining, and are not part of the file."""
    full_credits: Decimal | None = hint(
        None,
        CREDITS,
        _("Credits with unlisted courses"),
        _("Where the degree takes more than its requirements list. Plans then say what they leave out."),
        "Full credits",
    )

    @cached_property
    def by_code(self) -> Mapping[str, Course]:
        return {course.code: course for course in self.courses}

    @property
    def members(self) -> tuple["Programme", ...]:
        """This programme and those added to it, each of which must be met."""
        return (self, *self.added)

    def areas(self) -> Iterator[Area]:
        """Yields every area at any depth, parents first, and the areas of added programmes last."""
        for member in self.members:
            for area in member.requirements:
                yield from area.walk()
