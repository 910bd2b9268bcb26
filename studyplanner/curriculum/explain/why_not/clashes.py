"""A conflict in plain words."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby, product

from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import (
    courses_text,
    credits_text,
    describe_area,
    describe_overlap,
    describe_rule,
    join_words,
    season_text,
    seasons_text,
    terms_text,
)
from studyplanner.curriculum.explain.why_not.conflict import Conflict
from studyplanner.curriculum.explain.why_not.demands import Demand, Kind, credit_cap, hour_cap, rival_of
from studyplanner.curriculum.explain.why_not.folding import NAMED_AT_MOST, Line, Topic, folded
from studyplanner.curriculum.plan import Clash, Request
from studyplanner.curriculum.programme import Area, Course
from studyplanner.curriculum.requisites import conjuncts, named_courses
from studyplanner.curriculum.rules import Rule
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext

_COURSES = "\0"
"""Holds the place of the courses in a sentence. No text from a file has it."""


def clashes(request: Request, conflict: Conflict) -> tuple[Clash, ...]:
    lines = list(_Words(request).tell(conflict.demands))
    if conflict.minimal:
        return folded(lines)
    ending = _("Time ran out before this list was narrowed down, so some of it may not matter.")
    return (*folded(lines), Clash(ending))


class _Words:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._programme, self._student = request.programme, request.student
        self._catalogue = CourseIndex(request.programme)
        self._calendar = Calendar(request.programme, request.student)
        self._passed = request.student.passed - {attempt.course for attempt in request.student.running}
        self._passed.update(transfer.course for transfer in request.student.transfer if transfer.course)

    def tell(self, demands: Sequence[Demand]) -> Iterator[Line]:
        tellers: dict[Kind, Callable[[list[Demand]], Iterable[Line]]] = {
            Kind.PINNED: self._pins,
            Kind.RUNNING: self._running,
            Kind.AREA: self._areas,
            Kind.AREA_LIMIT: self._areas,
            Kind.REQUIRES: self._requires,
            Kind.TOGETHER: self._together,
            Kind.EXCLUDES: self._pairs,
            Kind.CLASHES: self._pairs,
        }
        for kind, group in groupby(demands, key=lambda demand: demand.kind):
            alike = list(group)
            if kind in tellers:
                yield from tellers[kind](alike)
            elif alike[0].course:
                yield from self._about_courses(alike)
            else:
                yield from (Line(_topic(kind), Clash(self._about_plan(demand))) for demand in alike)
        planned = (demand.course for demand in demands if demand.course and demand.kind is not Kind.RUNNING)
        for code in dict.fromkeys(planned):
            if (duration := self._programme.by_code[code].duration) > 1:
                text = _("{course} runs over {count} terms.")
                text = text.format(course=self._titles([code]), count=duration)
                yield Line("offerings", Clash(text, (code,)))

    def _titles(self, codes: Sequence[str]) -> str:
        return join_words([self._programme.by_code[code].title for code in codes], limit=NAMED_AT_MOST)

    def _pins(self, demands: list[Demand]) -> Iterator[Line]:
        for code in (demand.course for demand in demands):
            term = self._student.pinned[code]
            text = _("You pinned {course} to term {term} ({season}).")
            season = season_text(self._calendar.season(term))
            text = text.format(course=self._titles([code]), term=term, season=season)
            yield Line("wishes", Clash(text, (code,)))
            yield from self._already_passed(self._catalogue.equivalents(code))

    def _running(self, demands: list[Demand]) -> Iterator[Line]:
        ends = {attempt.course: attempt.terms_left for attempt in self._student.running}
        for code in (demand.course for demand in demands):
            text = _("You are still taking {course}, until the end of term {term}.")
            yield Line("terms", Clash(text.format(course=self._titles([code]), term=ends[code]), (code,)))

    def _already_passed(self, codes: Iterable[str]) -> Iterator[Line]:
        for code in sorted(self._passed.intersection(codes)):
            text = _("You have already passed {course}.")
            yield Line("wishes", Clash(text.format(course=self._titles([code])), (code,)))

    def _areas(self, demands: list[Demand]) -> Iterator[Line]:
        """Each area, after each choice that it is part of."""
        for demand, area in product(demands, self._programme.areas()):
            holds_it = any(part.name == demand.area for part in area.walk())
            if area == Area(demand.area, courses=("*",), all=True):
                yield Line("areas", Clash(_("Every course is compulsory.")))
            elif area.name == demand.area or (holds_it and area.choose):
                yield Line("areas", Clash(f"{area.name}: {describe_area(self._programme, area)}"), area.name)

    def _requires(self, demands: list[Demand]) -> Iterator[Line]:
        by_rule: dict[Rule, list[str]] = defaultdict(list)
        for demand in demands:
            rule = conjuncts(self._programme.by_code[demand.course].requires)[demand.number]
            by_rule[rule].append(demand.course)
        for rule, codes in by_rule.items():
            text = ngettext("{course} requires {rule}.", "{course} each require {rule}.", len(codes))
            text = text.format(course=self._titles(codes), rule=describe_rule(self._programme, rule))
            involved = tuple(dict.fromkeys((*codes, *named_courses(rule))))
            yield Line("requisites", Clash(text, involved), self._titles(codes))

    def _together(self, demands: list[Demand]) -> Iterator[Line]:
        for demand in demands:
            other = self._programme.by_code[demand.course].together[demand.number]
            text = _("{course} must be taken in the same term as {other}.")
            yield self._pair(text, demand.course, [other])
            yield from self._already_passed(self._catalogue.equivalents(other))

    def _pairs(self, demands: list[Demand]) -> Iterator[Line]:
        """Told from the course that is in most of them."""
        excludes = demands[0].kind is Kind.EXCLUDES
        pairs = [(demand.course, rival_of(self._programme, demand)) for demand in demands]
        while pairs:
            hub = Counter(code for pair in pairs for code in pair).most_common(1)[0][0]
            others = [two if one == hub else one for one, two in pairs if hub in (one, two)]
            if excludes:
                text = ngettext(
                    "{course} and {other} exclude each other.",
                    "{course} excludes each of {other}.",
                    len(others),
                )
            else:
                text = _("{course} cannot share a term with {other}.")
            yield self._pair(text, hub, others)
            yield from self._already_passed((hub, *others) if excludes else ())
            pairs = [pair for pair in pairs if hub not in pair]

    def _pair(self, text: str, code: str, others: Sequence[str]) -> Line:
        text = text.format(course=self._titles([code]), other=self._titles(others))
        return Line("pairs", Clash(text, (code, *others)), self._titles([code]))

    def _about_courses(self, demands: list[Demand]) -> Iterator[Line]:
        """Courses of which the same is to be said share a sentence."""
        alike: dict[str, list[Demand]] = defaultdict(list)
        for demand in demands:
            alike[self._about_course(demand, 1)].append(demand)
        for own in alike.values():
            codes = [demand.course for demand in own]
            text = self._about_course(own[0], len(own)).replace(_COURSES, self._titles(codes), 1)
            yield Line(_topic(own[0].kind), Clash(text, tuple(codes)), self._titles(codes))

    def _about_course(self, demand: Demand, count: int) -> str:
        course = self._programme.by_code[demand.course]
        offered = course.offered if demand.kind is Kind.OFFERED else course.years
        texts = {
            Kind.WANTED: _("You want to take {course}."),
            Kind.DUE: _("You need {course} done by term {due}."),
            Kind.BANNED: _("You do not want to take {course}."),
            Kind.COMPULSORY: ngettext(
                "{course} is compulsory in {area}.", "{course} are compulsory in {area}.", count
            ),
            Kind.ATTEMPTS: _("You have no attempts left at {course}."),
            Kind.DUE_TERM: _("{course} must be done by term of study {due_term}."),
        }
        if demand.kind in texts:
            text = texts[demand.kind]
        elif offered:
            text = ngettext("{course} is offered only {when}.", "{course} are offered only {when}.", count)
        else:
            text = ngettext("{course} is no longer offered.", "{course} are no longer offered.", count)
        when = _when(course, demand.kind)
        due = self._student.due.get(course.code)
        return text.format(course=_COURSES, area=demand.area, when=when, due=due, due_term=course.due_term)

    def _about_plan(self, demand: Demand) -> str:
        student = self._student
        cap = credit_cap(self._request)
        match demand.kind:
            case Kind.SPECIALISATION:
                return _("You chose {area}.").format(area=demand.area)
            case Kind.HORIZON:
                return self._horizon()
            case Kind.TERM_CREDITS:
                return self._term_cap(demand.number)
            case Kind.TOTAL | Kind.OVERLAP | Kind.OPTIONAL:
                return self._about_programme(demand)
            case Kind.MAX_CREDITS:
                return _("A term holds at most {amount}.").format(amount=credits_text(cap))
            case Kind.MAX_COURSES:
                amount = courses_text(student.max_courses or 0)
                return _("A term holds at most {amount}.").format(amount=amount)
            case Kind.MAX_HOURS:
                return _("A term holds at most {hours} hours of work.").format(hours=hour_cap(self._request))
            case Kind.MIN_CREDITS:
                return _("A term holds at least {amount}.").format(amount=credits_text(student.min_credits))
            case _:
                return _("A term holds at least {amount}.").format(amount=courses_text(student.min_courses))

    def _about_programme(self, demand: Demand) -> str:
        member = self._programme.members[demand.number]
        if demand.kind is Kind.OPTIONAL:
            return _("The {season} term is used only if you ask for it.").format(
                season=season_text(demand.area)
            )
        if demand.kind is Kind.OVERLAP:
            return describe_overlap(member)
        text = _("The degree needs {credits} in all.")
        if demand.number:
            text = _("{name} needs {credits} in all.")
        text = text.format(name=member.name, credits=credits_text(member.total_credits or Decimal(0)))
        transferred = sum(transfer.credits for transfer in self._student.transfer)
        if member.max_transfer is None or transferred <= member.max_transfer:
            return text
        limit = _("At most {credits} may be transferred.").format(credits=credits_text(member.max_transfer))
        return f"{text} {limit}"

    def _horizon(self) -> str:
        last = max((transfer.term or 0 for transfer in self._student.transfer), default=0)
        if last <= (self._student.terms or self._student.max_terms):
            return self._length()
        late = _("Some of your transfer credit comes only in term {term}.").format(term=last)
        return f"{self._length()} {late}"

    def _length(self) -> str:
        exact, most = self._student.terms, self._student.max_terms
        if exact is None:
            return _("The plan takes at most {terms}.").format(terms=terms_text(most))
        if exact > most:
            text = _("The plan takes exactly {terms}, but may take at most {most}.")
            return text.format(terms=terms_text(exact), most=most)
        return _("The plan takes exactly {terms}.").format(terms=terms_text(exact))

    def _term_cap(self, term: int) -> str:
        if cap := self._student.term_credits[term]:
            return _("Term {term} holds at most {amount}.").format(term=term, amount=credits_text(cap))
        return _("You take term {term} off.").format(term=term)


def _when(course: Course, kind: Kind) -> str:
    if kind is Kind.OFFERED:
        return _("in {seasons}").format(seasons=seasons_text(course.offered or ()))
    if isinstance(course.years, str):
        return _("in odd years") if course.years == "odd" else _("in even years")
    return _("in {years}").format(years=join_words([str(year) for year in course.years or ()]))


def _topic(kind: Kind) -> Topic:
    if kind <= Kind.SPECIALISATION:
        return "wishes"
    if kind < Kind.TOTAL:
        return "terms"
    return "areas" if kind < Kind.REQUIRES else "offerings"
