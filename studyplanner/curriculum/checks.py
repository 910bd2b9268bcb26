"""Finds what is well-formed in a programme but cannot be meant, such as a course that nobody can take."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.audit.grades import listed_values, needed_mean
from studyplanner.curriculum.audit.report import Progress
from studyplanner.curriculum.describe import courses_text, credits_text, describe_rule, join_words
from studyplanner.curriculum.keys import stated_keys
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Area, Course, Programme
from studyplanner.curriculum.reachability import ReachableCourses, TooIntricateError
from studyplanner.curriculum.requisites import conjuncts, necessary_requisites, simple_rules
from studyplanner.curriculum.rules import AtLeast, FromTerm, NotPassed, Passed
from studyplanner.curriculum.student import Student
from studyplanner.files import parse_number
from studyplanner.translation import gettext as _


@dataclass(frozen=True)
class Finding:
    text: str
    course: str | None = None
    area: str | None = None


def check_programme(
    programme: Programme, course_index: CourseIndex | None = None, own: Collection[str] | None = None
) -> tuple[Finding, ...]:
    """Lists obstacles for a new student, the gravest first. Finding none does not prove that a plan exists.

    Of single courses, only those in `own` are checked: a catalogue has many that are closed to the programme.
    """
    try:
        checker = _ProgrammeChecker(course_index or CourseIndex(programme))
        courses = [course for course in programme.courses if own is None or course.code in own]
        return (
            *checker.degree(),
            *checker.courses(courses),
            *checker.official_plan(courses),
            *_area_condition_findings(programme),
        )
    except TooIntricateError:
        return (Finding(_("The rules are too many to check for courses that can never be taken.")),)


def _area_condition_findings(programme: Programme) -> Iterator[Finding]:
    listed = programme.grades if isinstance(programme.grades, tuple) else ()
    minimums = {None: programme.min_average} | {area.name: area.min_average for area in programme.areas()}
    if any(minimums.values()) and not programme.grade_points and None in map(parse_number, listed):
        yield Finding(_("Without grade_points, an average is taken of the grades' places in their list."))
    scale = listed_values(programme)
    for name, minimum in minimums.items():
        needed = needed_mean(programme, minimum) if minimum and listed and scale else None
        if needed is not None and not min(scale) <= needed <= max(scale):
            text = _("The minimum average of %(mean)s lies outside the grades, from %(best)s to %(worst)s.")
            yield Finding(text % {"mean": minimum, "best": listed[0], "worst": listed[-1]}, area=name)
    for area in programme.areas():
        values = {"area": area.name, "term": area.due_term, "cap": credits_text(programme.max_credits)}
        if area.only_checks and (idle := [key.in_files for key, _value in stated_keys(area) if key.sentence]):
            text = _("%(area)s lists no course, so nothing is held to %(keys)s.")
            yield Finding(text % (values | {"keys": join_words(idle)}), area=area.name)
        elif area.due_term and programme.seasons and area.min_credits > area.due_term * programme.max_credits:
            text = _("%(area)s cannot be met by term of study %(term)s within the cap of %(cap)s a term.")
            yield Finding(text % values, area=area.name)


@dataclass(frozen=True)
class _AreaMaximum:
    """The most credits and courses that can count in an area, and whether the area can be met."""

    credits: Decimal
    courses: int
    possible: bool


class _ProgrammeChecker:
    def __init__(self, course_index: CourseIndex) -> None:
        self.course_index = course_index
        self.programme = programme = course_index.programme
        self.by_code = programme.by_code
        self.retired = {course.code for course in programme.courses if () in (course.offered, course.years)}
        # A university's programmes mostly have the same courses, so the slow result is kept for the next.
        earlier = programme.catalogue.checked if programme.catalogue else []
        known = next((entry[1:] for entry in earlier if entry[0] == programme.courses), None)
        contradictory = (
            known[0] if known else {c.code for c in programme.courses if contradiction(course_index, c)}
        )
        self.reach = ReachableCourses(course_index, self.retired | contradictory, known[1] if known else None)
        earlier[:] = [(programme.courses, contradictory, self.reach.codes)]
        self.compulsory: dict[str, Area] = {}
        """For each group of equivalent courses, the first area that makes it compulsory for everyone."""

    def courses(self, courses: Sequence[Course]) -> Iterator[Finding]:
        for course in courses:
            if course.code in self.retired:
                continue
            if course.code not in self.reach.codes:
                cause = contradiction(self.course_index, course) or self._out_of_reach(course)
                text = _("%(course)s can never be taken: %(cause)s.")
                yield Finding(text % {"course": course.title, "cause": cause}, course.code)
            elif self.programme.seasons and course.credits > self.programme.max_credits * course.duration:
                values = {"course": course.title, "cap": credits_text(self.programme.max_credits)}
                yield Finding(_("%(course)s is larger than the cap of %(cap)s a term.") % values, course.code)

    def _out_of_reach(self, course: Course) -> str:
        rule = course.requires
        if self.reach.holds(rule, beside=[course.code]):
            partners = [self.by_code[code].title for code in course.together if code not in self.reach.codes]
            return _("it must share a term with %s, which is out of reach") % join_words(partners, limit=3)
        unmet = tuple(inner for inner in conjuncts(rule) if not self.reach.holds(inner))
        rule = AtLeast(len(unmet), unmet)
        return _("it needs %s, which is out of reach") % describe_rule(self.programme, rule)

    def official_plan(self, courses: Sequence[Course]) -> Iterator[Finding]:
        for course in courses:
            if course.usual_term is None or course.code not in self.reach.codes:
                continue
            for need in necessary_requisites(course.requires):
                other = self.by_code[need.course]
                ready = (other.usual_term or -other.duration) + other.duration * isinstance(need, Passed)
                if ready > course.usual_term and len(self.course_index.equivalents(other.code)) == 1:
                    text = _(
                        "The official plan has %(course)s in term %(term)s, too early for %(other)s "
                        "in term %(other_term)s, which it needs."
                    )
                    values = {"course": course.title, "term": course.usual_term, "other": other.title}
                    yield Finding(text % (values | {"other_term": other.usual_term}), course.code)

    def degree(self) -> list[Finding]:
        findings: list[Finding] = []
        most = [(area, self._area(area, findings, binding=True)) for area in self.programme.requirements]
        total = sum((found.credits for area, found in most if not area.shared), Decimal(0))
        total = min(total, self.reach.most(self.reach.codes)[0])
        if total < (needed := self.programme.total_credits or Decimal(0)):
            text = _("The degree needs %(needed)s, but at most %(most)s can count.")
            findings.append(Finding(text % {"needed": credits_text(needed), "most": credits_text(total)}))
        alone = {code for code in self.compulsory if len(self.course_index.equivalents(code)) == 1}
        for code in sorted(alone):
            for other in self.course_index.excluded(code):
                if code < other and other in alone:
                    pair = join_words([self.by_code[code].title, self.by_code[other].title])
                    text = _("%s are both compulsory, but exclude each other.")
                    findings.append(Finding(text % pair, code))
        return findings

    def _area(self, area: Area, findings: list[Finding], *, binding: bool) -> _AreaMaximum:
        if area.parts:
            needed = area.choose or len(area.parts)
            parts = [self._area(p, findings, binding=binding and area.choose is None) for p in area.parts]
            usable = [most for p, most in zip(area.parts, parts, strict=True) if p.shared == area.shared]
            credits = sum(sorted((most.credits for most in usable), reverse=True)[:needed], Decimal(0))
            count = sum(sorted((most.courses for most in usable), reverse=True)[:needed])
            cause = _("too few of its parts can be met") if sum(m.possible for m in parts) < needed else None
        else:
            listed = self.reach.listed(area.courses, area.excepted)
            credits, count = self.reach.most(listed)
            cause = self._compulsory_courses(area, listed, binding=binding) if area.all else None
        if area.max_courses is not None and not area.shared:
            count = min(count, area.max_courses)
        if credits < area.min_credits or count < area.min_courses:
            short = credits < area.min_credits
            needs = credits_text(area.min_credits) if short else courses_text(area.min_courses)
            has = credits_text(credits) if short else courses_text(count)
            cause = _("it needs %(needed)s, but at most %(most)s can count") % {"needed": needs, "most": has}
        if cause:
            text = _("%(area)s can never be met: %(cause)s.") % {"area": area.name, "cause": cause}
            findings.append(Finding(text, area=area.name))
        return _AreaMaximum(
            credits if area.max_credits is None else min(credits, area.max_credits), count, not cause
        )

    def _compulsory_courses(self, area: Area, listed: tuple[str, ...], *, binding: bool) -> str | None:
        leaders = dict.fromkeys(map(self.course_index.leader, listed))
        passes = {leader: self.reach.most(self.course_index.equivalents(leader))[1] for leader in leaders}
        if lost := [self.by_code[leader].title for leader in leaders if not passes[leader]]:
            return _("%s cannot be taken") % join_words(lost, limit=3)
        for leader in leaders if binding and not area.shared else ():
            first = self.compulsory.setdefault(leader, area)
            if first is not area and passes[leader] == 1:
                values = {"course": self.by_code[leader].title, "area": first.name}
                return _("%(course)s counts only once, and %(area)s needs it too") % values
        return None


def contradiction(course_index: CourseIndex, course: Course) -> str | None:
    """Returns the reason why the course's own rules make it impossible to take, if they do."""
    leader, by_code = course_index.leader, course_index.programme.by_code
    closing = {leader(rule.course) for rule in conjuncts(course.requires) if isinstance(rule, NotPassed)}
    for need in necessary_requisites(course.requires) if closing else ():
        if isinstance(need, Passed) and leader(need.course) in closing:
            return _("it needs %s both passed and not passed") % by_code[need.course].title
    if not (course.together or course_index.excluded(course.code)):
        return None
    needs = [
        need
        for need in necessary_requisites(course.requires)
        if len(course_index.equivalents(need.course)) == 1
    ]
    needed = {need.course for need in needs}.union(course.together)
    if clash := needed.intersection(course_index.excluded(course.code)):
        return _("it both needs and excludes %s") % by_code[min(clash)].title
    before = {need.course for need in needs if isinstance(need, Passed)}
    for other in map(by_code.__getitem__, course.together):
        if other.code in before and other.repeat == 1:
            return _("it needs %s both earlier and in the same term") % other.title
        are_apart = course.offered and other.offered and set(course.offered).isdisjoint(other.offered)
        if are_apart and other.duration == 1:
            return _("it must share a term with %s, which is offered in other seasons") % other.title
    return None


def depends_on_term_number(programme: Programme) -> bool:
    """Whether some rule depends on the student's term of study."""
    return any(area.due_term for area in programme.areas()) or any(
        course.due_term or any(isinstance(rule, FromTerm) for rule in simple_rules(course.requires))
        for course in programme.courses
    )


def missed_deadlines(programme: Programme, student: Student) -> list[Finding]:
    """Warns of each `due_term` deadline that the student has already missed, and that plans so ignore."""
    passed = student.passed
    text = _("%(course)s was due by term of study %(term)s, which is over; it is planned without that limit.")
    findings = [
        Finding(text % {"course": course.title, "term": course.due_term}, course.code)
        for course in programme.courses
        if course.due_term and course.due_term < student.term_number and course.code not in passed
    ]
    late = [area for area in programme.areas() if area.due_term and area.due_term < student.term_number]
    unmet = set(_unmet_area_names(audit(Request(programme, student), ()).progress)) if late else set()
    text = _(
        "%(area)s was to be met by term of study %(term)s, which is over; it is planned without that limit."
    )
    return findings + [
        Finding(text % {"area": area.name, "term": area.due_term}, area=area.name)
        for area in late
        if area.name in unmet
    ]


def _unmet_area_names(areas: Sequence[Progress]) -> Iterator[str]:
    for area in areas:
        if not area.met:
            yield from (area.name, *_unmet_area_names(area.parts))
