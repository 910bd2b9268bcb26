"""A conflict in plain words."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal

from studyplanner.curriculum.audit import Catalogue
from studyplanner.curriculum.describe import (
    courses_text,
    credits_text,
    describe_area,
    describe_rule,
    join_words,
    terms_text,
)
from studyplanner.curriculum.explain.conflict import Conflict
from studyplanner.curriculum.explain.demands import Demand, Kind, credit_cap, hour_cap
from studyplanner.curriculum.plan import Clash, Request
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.requisites import conjuncts, named_courses
from studyplanner.curriculum.translation import gettext as _

MOST_TOLD_OF_AN_UNFINISHED_CONFLICT = 15


def clashes(request: Request, conflict: Conflict) -> tuple[Clash, ...]:
    words = _Words(request)
    if conflict.minimal:
        return tuple(dict.fromkeys(words.tell(conflict.demands)))
    told = conflict.demands[:MOST_TOLD_OF_AN_UNFINISHED_CONFLICT]
    if len(told) < len(conflict.demands):
        ending = _("Further rules take part; time ran out before they were narrowed down.")
    else:
        ending = _("Time ran out before this list was narrowed down, so some of it may not matter.")
    return (*dict.fromkeys(words.tell(told)), Clash(ending))


class _Words:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._programme, self._student = request.programme, request.student
        self._catalogue = Catalogue(request.programme)
        self._passed = {attempt.course for attempt in request.student.record if attempt.status != "failed"}

    def tell(self, demands: tuple[Demand, ...]) -> Iterator[Clash]:
        tellers: dict[Kind, Callable[[Demand], Iterator[Clash]]] = {
            Kind.PINNED: self._pin,
            Kind.AREA: self._area,
            Kind.AREA_LIMIT: self._area,
            Kind.REQUIRES: self._requires,
            Kind.TOGETHER: self._together,
            Kind.EXCLUDES: self._excludes,
        }
        for demand in demands:
            if demand.kind in tellers:
                yield from tellers[demand.kind](demand)
            elif demand.course:
                yield Clash(self._about_course(demand), (demand.course,))
            else:
                yield Clash(self._about_plan(demand))
        for code in dict.fromkeys(demand.course for demand in demands if demand.course):
            if (duration := self._programme.by_code[code].duration) > 1:
                text = _("{course} runs over {count} terms.")
                yield Clash(text.format(course=self._title(code), count=duration), (code,))

    def _title(self, code: str) -> str:
        return self._programme.by_code[code].title

    def _pin(self, demand: Demand) -> Iterator[Clash]:
        code, seasons = demand.course, self._programme.seasons
        term = self._student.pinned[code]
        season = seasons[(seasons.index(self._student.start or seasons[0]) + term - 1) % len(seasons)]
        text = _("You pinned {course} to term {term} ({season}).")
        yield Clash(text.format(course=self._title(code), term=term, season=season), (code,))
        yield from self._already_passed(self._catalogue.equivalents(code))

    def _already_passed(self, codes: Iterable[str]) -> Iterator[Clash]:
        for code in sorted(self._passed.intersection(codes)):
            yield Clash(_("You have already passed {course}.").format(course=self._title(code)), (code,))

    def _area(self, demand: Demand) -> Iterator[Clash]:
        """The area, after each choice that it is part of."""
        for area in self._programme.areas():
            holds_it = any(part.name == demand.area for part in area.walk())
            if area == Area(demand.area, courses=("*",), all=True):
                yield Clash(_("Every course is compulsory."))
            elif area.name == demand.area or (holds_it and area.choose):
                yield Clash(f"{area.name}: {describe_area(self._programme, area)}")

    def _requires(self, demand: Demand) -> Iterator[Clash]:
        rule = conjuncts(self._programme.by_code[demand.course].requires)[demand.number]
        text = _("{course} requires {rule}.")
        yield Clash(
            text.format(course=self._title(demand.course), rule=describe_rule(self._programme, rule)),
            tuple(dict.fromkeys((demand.course, *named_courses(rule)))),
        )

    def _together(self, demand: Demand) -> Iterator[Clash]:
        other = self._programme.by_code[demand.course].together[demand.number]
        yield self._pair(_("{course} must be taken in the same term as {other}."), demand.course, other)
        yield from self._already_passed(self._catalogue.equivalents(other))

    def _excludes(self, demand: Demand) -> Iterator[Clash]:
        other = self._programme.by_code[demand.course].excludes[demand.number]
        yield self._pair(_("{course} and {other} exclude each other."), demand.course, other)
        yield from self._already_passed((demand.course, other))

    def _pair(self, text: str, code: str, other: str) -> Clash:
        return Clash(text.format(course=self._title(code), other=self._title(other)), (code, other))

    def _about_course(self, demand: Demand) -> str:
        course = self._programme.by_code[demand.course]
        match demand.kind:
            case Kind.WANTED:
                text = _("You want to take {course}.")
            case Kind.BANNED:
                text = _("You do not want to take {course}.")
            case Kind.COMPULSORY:
                text = _("{course} is compulsory in {area}.")
            case Kind.ATTEMPTS:
                text = _("You have no attempts left at {course}.")
            case Kind.OFFERED if course.offered:
                text = _("{course} is offered only in {seasons}.")
            case Kind.YEARS if course.years == "odd":
                text = _("{course} is offered only in odd years.")
            case Kind.YEARS if course.years == "even":
                text = _("{course} is offered only in even years.")
            case Kind.YEARS if course.years:
                text = _("{course} is offered only in {years}.")
            case _:
                text = _("{course} is no longer offered.")
        return text.format(
            course=course.title,
            area=demand.area,
            seasons=join_words(course.offered or (), "and"),
            years=join_words([str(year) for year in course.years or ()], "and"),
        )

    def _about_plan(self, demand: Demand) -> str:
        student, programme = self._student, self._programme
        cap = credit_cap(self._request)
        match demand.kind:
            case Kind.SPECIALISATION:
                return _("You chose {area}.").format(area=demand.area)
            case Kind.HORIZON:
                return self._horizon()
            case Kind.TERM_CREDITS:
                return self._term_cap(demand.number)
            case Kind.TOTAL:
                total = credits_text(programme.total_credits or Decimal(0))
                return _("The degree needs {credits} in all.").format(credits=total)
            case Kind.MAX_CREDITS:
                return _("A term holds at most {amount}.").format(amount=credits_text(cap))
            case Kind.MAX_COURSES:
                return _("A term holds at most {amount}.").format(
                    amount=courses_text(student.max_courses or 0)
                )
            case Kind.MAX_HOURS:
                return _("A term holds at most {hours} hours of work.").format(hours=hour_cap(self._request))
            case Kind.MIN_CREDITS:
                return _("A term holds at least {amount}.").format(amount=credits_text(student.min_credits))
            case _:
                return _("A term holds at least {amount}.").format(amount=courses_text(student.min_courses))

    def _horizon(self) -> str:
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
