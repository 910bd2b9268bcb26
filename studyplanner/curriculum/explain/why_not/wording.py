"""Puts a conflict in plain words. A demand gets its key's sentence, unless there is more to say."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain, groupby, product
from typing import Any

from studyplanner.curriculum.audit import CourseIndex, audit
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import (
    credits_text,
    describe_area,
    describe_key,
    describe_overlap,
    describe_rule,
    join_words,
    key_words,
    season_text,
    seasons_text,
    terms_text,
)
from studyplanner.curriculum.explain.area_names import area_names
from studyplanner.curriculum.explain.needed_seasons import NeededSeason
from studyplanner.curriculum.explain.why_not.concessions import retake_options
from studyplanner.curriculum.explain.why_not.conflict import Conflict
from studyplanner.curriculum.explain.why_not.demands import Demand, Kind, member_of, with_own_limits
from studyplanner.curriculum.explain.why_not.folding import (
    NAMED_AT_MOST,
    Topic,
    TopicLine,
    merge_similar_lines,
)
from studyplanner.curriculum.explain.why_not.overlaps import overlaps_in
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.plan import ConflictLine, Request
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.requisites import conjuncts, named_courses, negated_courses
from studyplanner.curriculum.rules import NotPassed
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext

_COURSES = "\0"
"""This character holds the place of the course titles in a sentence. No text from a file has it."""
_TOPICS: dict[Kind, Topic] = {
    Kind.WISH: "wishes",
    Kind.PROGRAMME: "areas",
    Kind.COMPULSORY: "areas",
    Kind.COURSE: "offerings",
}


def conflict_lines(
    request: Request, conflict: Conflict, needs: Sequence[NeededSeason] = ()
) -> tuple[ConflictLine, ...]:
    """Words a conflict. If time ran out before it was minimal, a needed optional term is told instead."""
    if needs and not conflict.minimal:
        told = (ConflictLine(n.reason(request.programme, season_text(n.season)), n.courses) for n in needs)
        seasons = [Demand(Kind.OPTIONAL, item=need.season) for need in needs]
        return (*told, *merge_similar_lines(list(_ConflictWording(request).tell(seasons))))
    lines = list(_ConflictWording(with_own_limits(request)).tell(conflict.demands))
    if conflict.minimal:
        return merge_similar_lines(lines)
    ending = _("Time ran out before this list was narrowed down, so some of it may not matter.")
    return (*merge_similar_lines(lines), ConflictLine(ending))


class _ConflictWording:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._programme, self._student = request.programme, request.student
        self._catalogue, self._names = CourseIndex(request.programme), area_names(request.programme)
        self._calendar = Calendar(request.programme, request.student)
        self._passed = request.student.passed - {attempt.course for attempt in request.student.running}
        self._passed.update(transfer.course for transfer in request.student.transfer if transfer.course)

    def tell(self, demands: Sequence[Demand]) -> Iterator[TopicLine]:
        for (kind, _name), group in groupby(demands, key=lambda demand: demand[:2]):
            alike = list(group)
            if kind is Kind.AREA:
                yield from self._areas(alike)
            elif kind is Kind.TIMES:
                continue
            elif kind is Kind.COURSE and alike[0].key.type == "rule":
                yield from self._requires(alike)
            elif kind is Kind.COURSE and alike[0].key.item_type == "course":
                yield from self._pairs(alike)
            else:
                yield from self._sentences(alike)
        yield from self._overlaps(demands)
        running = {demand.course for demand in demands if demand.kind is Kind.RUNNING}
        planned = (demand.course for demand in demands if demand.course and demand.course not in running)
        for code in dict.fromkeys(planned):
            if (duration := self._programme.by_code[code].duration) > 1:
                text = _("{course} runs over {count} terms.")
                text = text.format(course=self._titles([code]), count=duration)
                yield TopicLine("offerings", ConflictLine(text, (code,)))

    def _overlaps(self, demands: Sequence[Demand]) -> Iterator[TopicLine]:
        """Yields the timetable overlaps. An overlap that holds in several terms is told once."""
        terms: dict[ConflictLine, list[str]] = defaultdict(list)
        for fault in overlaps_in(self._request, demands):
            told = ConflictLine(fault.text, (*fault.related, *filter(None, [fault.course])))
            terms[told].append(_("term %s") % fault.term)
        for told, names in terms.items():
            text = _("By the timetable of {terms}: {fault}").format(terms=join_words(names), fault=told.text)
            yield TopicLine("pairs", replace(told, text=text), self._titles(told.courses))

    def _titles(self, codes: Sequence[str]) -> str:
        return join_words([self._programme.by_code[code].title for code in codes], limit=NAMED_AT_MOST)

    def _already_passed(self, codes: Iterable[str]) -> Iterator[TopicLine]:
        for code in sorted(self._passed.intersection(chain(*map(self._catalogue.equivalents, codes)))):
            text = _("You have already passed {course}.")
            yield TopicLine("wishes", ConflictLine(text.format(course=self._titles([code])), (code,)))

    def _areas(self, demands: list[Demand]) -> Iterator[TopicLine]:
        """Yields a line for each area in the conflict, after a line for each choice that it is part of."""
        for demand, area in product(demands, self._programme.areas()):
            holds_it = any(part.name == demand.owner for part in area.walk())
            if area == Area(demand.owner, courses=("*",), all=True):
                yield TopicLine("areas", ConflictLine(_("Every course is compulsory.")))
            elif area.name == demand.owner or (holds_it and area.choose):
                name = self._names[area.name]
                yield TopicLine("areas", ConflictLine(f"{name}: {self._described(area)}"), name)
        for demand in demands:
            text, codes = self._not_counted(demand)
            if codes:
                text = text.format(courses=self._titles(codes), area=self._names[demand.owner])
                yield TopicLine("wishes", ConflictLine(text, tuple(codes)))

    def _described(self, area: Area) -> str:
        names = [self._names[part.name] for part in area.parts]
        if area.choose:
            pairs = zip(area.parts, names, strict=True)
            names = [name if name == part.name else _("“%s”") % name for part, name in pairs]
        else:
            own = self._names[area.name]
            names = list(dict.fromkeys(_("its own lists") if name == own else name for name in names))
        return describe_area(self._programme, replace(area, parts=tuple(map(Area, names))))

    def _not_counted(self, demand: Demand) -> tuple[str, list[str]]:
        """Returns a message, and the record's passes that an area's condition turns down."""
        match demand.name:
            case "own_only":
                return _("You have transfer credit for {courses}."), retake_options(self._request, demand)
            case "max_pass_fail":
                return _("You have a pass/fail result in {courses}."), retake_options(self._request, demand)
            case "min_grade" | "min_course_credits":
                text = _("Your result in {courses} does not count in {area}.")
                area = next(area for area in self._programme.areas() if area.name == demand.owner)
                condition = describe_key(self._programme, demand.key, getattr(area, demand.name))
                refused = audit(self._request, ()).not_counted(area.name)
                return text, [code for code, why in refused if why == condition]
        return "", []

    def _requires(self, demands: list[Demand]) -> Iterator[TopicLine]:
        courses = self._programme.by_code
        for rule, own in grouped(demands, lambda d: conjuncts(courses[d.course].requires)[d.item]).items():
            codes = [demand.course for demand in own]
            text = ngettext("{course} requires {rule}.", "{course} each require {rule}.", len(codes))
            words = describe_rule(self._programme, rule)
            if isinstance(rule, NotPassed):
                text = ngettext(
                    "{course} is closed to those who have passed {rule}.",
                    "{course} are closed to those who have passed {rule}.",
                    len(codes),
                )
                words = self._titles([rule.course])
            text = text.format(course=self._titles(codes), rule=words)
            involved = tuple(dict.fromkeys((*codes, *named_courses(rule), *negated_courses(rule))))
            yield TopicLine("requisites", ConflictLine(text, involved), self._titles(codes))
            yield from self._already_passed(negated_courses(rule))

    def _pairs(self, demands: list[Demand]) -> Iterator[TopicLine]:
        """Yields lines for rules on pairs of courses, starting from the course that is in most pairs."""
        key, pairs = demands[0].key, [(demand.owner, demand.item) for demand in demands]
        pairs += [(two, one) for one, two in pairs if key.mutual]
        while pairs:
            hub = Counter(one for one, _two in pairs).most_common(1)[0][0]
            others = list(dict.fromkeys(two for one, two in pairs if one == hub))
            is_many = key.name == "excludes" and len(others) > 1
            text = _("{course} excludes each of {item}.") if is_many else _(key.sentence)
            text = text.format(course=self._titles([hub]), item=self._titles(others))
            yield TopicLine("pairs", ConflictLine(text, (hub, *others)), self._titles([hub]))
            yield from self._already_passed((hub, *others))
            pairs = [(one, two) for one, two in pairs if one != hub and not (key.mutual and two == hub)]

    def _sentences(self, demands: list[Demand]) -> Iterator[TopicLine]:
        """Yields a sentence for each demand. Courses of which the same is said share a sentence."""
        for own in grouped(demands, lambda demand: self._sentence(demand, 1)).values():
            codes = tuple(demand.course for demand in own if demand.course)
            text = self._sentence(own[0], len(own)).replace(_COURSES, self._titles(codes), 1)
            yield TopicLine(_TOPICS.get(own[0].kind, "terms"), ConflictLine(text, codes), self._titles(codes))
            yield from self._already_passed(codes if own[0].name in ("pinned", "sections") else ())

    def _sentence(self, demand: Demand, count: int) -> str:
        if not demand.name:
            return self._without_key(demand, count)
        value = demand.value(self._request)
        match demand.name, value:
            case "pinned", _:
                text = _("You pinned {course} to term {term} ({season}).")
                season = season_text(self._calendar.season(value[demand.item]))
                return text.format(course=_COURSES, term=value[demand.item], season=season)
            case "term_credits", _ if not value[demand.item]:
                return _("You take term {term} off.").format(term=demand.item)
            case "offered" | "years", _:
                return _offering_text(demand.name, value, count)
            case "overlap", _:
                return describe_overlap(member_of(self._programme, demand))
            case "total_credits", _:
                return self._total(member_of(self._programme, demand), value)
        words = key_words(self._programme, demand.key, value, demand.item)
        is_item = demand.kind is Kind.WISH and demand.key.item_type == "course"
        return _(demand.key.sentence).format(**words | {"item" if is_item else "course": _COURSES})

    def _without_key(self, demand: Demand, count: int) -> str:
        match demand.kind:
            case Kind.RUNNING:
                term = next(one.terms_left for one in self._student.running if one.course == demand.item)
                text = _("You are still taking {course}, until the end of term {term}.")
                return text.format(course=_COURSES, term=term)
            case Kind.COMPULSORY:
                text = ngettext(
                    "{course} is compulsory in {area}.", "{course} are compulsory in {area}.", count
                )
                return text.format(course=_COURSES, area=self._names[demand.owner])
            case Kind.OPTIONAL:
                return _("The {season} term is used only if you ask for it.").format(
                    season=season_text(demand.item)
                )
        return self._horizon()

    def _total(self, member: Programme, credits: Decimal) -> str:
        text = _("The degree needs {credits} in all.")
        if member is not self._programme:
            text = _("{name} needs {credits} in all.")
        text = text.format(name=member.name, credits=credits_text(credits))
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


def _offering_text(key: str, value: Any, count: int) -> str:
    if not value:
        text = ngettext("{course} is no longer offered.", "{course} are no longer offered.", count)
        return text.format(course=_COURSES)
    if key == "offered":
        when = _("in {seasons}").format(seasons=seasons_text(value))
    elif isinstance(value, str):
        when = _("in odd years") if value == "odd" else _("in even years")
    else:
        when = _("in {years}").format(years=join_words([str(year) for year in value]))
    text = ngettext("{course} is offered only {when}.", "{course} are offered only {when}.", count)
    return text.format(course=_COURSES, when=when)
