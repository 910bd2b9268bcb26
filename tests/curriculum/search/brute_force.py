"""The best score by trying every schedule. It shares only data types with the audit and the encoding."""

from dataclasses import replace
from decimal import ROUND_DOWN, Decimal
from fnmatch import fnmatchcase
from functools import cache
from itertools import combinations, count, islice, pairwise, product

from studyplanner.curriculum.rules import (
    AtLeast,
    Average,
    Concurrent,
    CreditsPassed,
    FromTerm,
    InProgramme,
    Passed,
    Permission,
)
from studyplanner.curriculum.student import Attempt


def best_score(request):
    """(terms, credits, shortfall, peak) of the best plan, or None."""
    judge, student = Judge(request), request.student
    order = (0, 1, 2, 3) if request.goal == "recommended" else (0, 1, 3, 2)
    for terms in range(student.max_terms + 1):
        if student.terms in (None, terms) and (scores := [score for _, score in judge.plans(terms)]):
            return min(scores, key=lambda score: [score[position] for position in order])
    return None


def leaves_of(rule):
    if isinstance(rule, AtLeast):
        return [leaf for inner in rule.rules for leaf in leaves_of(inner)]
    return [] if rule is None else [rule]


class Judge:
    """A plan is a list of (code, first term). A pass is (code, credits, last term), 0 for the record."""

    def __init__(self, request):
        self.programme, self.student, self.defaults = request.programme, request.student, request.defaults
        self.course = self.programme.by_code
        self.kin = {code: {code} for code in self.course}
        for course in self.programme.courses:
            for other in course.equivalent:
                merged = self.kin[course.code] | self.kin[other]
                self.kin.update(dict.fromkeys(merged, merged))
        self.transfers = self.granted(self.programme.max_transfer)
        self.record = [(one, one.terms_left) for one in self.student.record if one.status != "failed"]
        self.going_on = {}
        for attempt, last in self.record:
            if last >= self.going_on.get(attempt.course, (None, 1))[1]:
                self.going_on[attempt.course] = attempt, last
        self.record += [
            (Attempt(t.course, credits=t.credits), t.term or 0) for t in self.transfers if t.course
        ]
        self.done = {attempt.course for attempt, _ in self.record}
        self.old_passes = [own for code in self.course if self.earns_most(code) for own in self.earned(code)]
        self.degree_is_met = cache(self.degree_is_met)
        self.ways_to_meet = cache(self.ways_to_meet)
        self.lists = cache(self.lists)
        self.asks_for = cache(self.asks_for)
        self.span = cache(self.span)
        self.when = cache(self.when)

    def granted(self, limit):
        kinds = [[], [], []]
        for transfer in sorted(self.student.transfer, key=lambda transfer: transfer.term or 0):
            kinds[0 if transfer.course else 1 if transfer.area else 2].append(transfer)
        granted, left = [], 9999 if limit is None else limit
        for transfer in (transfer for kind in kinds for transfer in kind):
            granted += [replace(transfer, credits=min(left, transfer.credits))] if left else []
            left = max(0, left - transfer.credits)
        return granted

    def transfer(self, term):
        return sum(t.credits for t in self.transfers if not t.course and (t.term or 0) < term)

    def plans(self, terms):
        for choice in product(*(self.ways_to_plan(course, terms) for course in self.programme.courses)):
            plan = [run for runs in choice for run in runs]
            if (score := self.score(plan, terms)) is not None:
                yield plan, score

    def ways_to_plan(self, course, terms):
        starts = [
            term
            for term in range(1, terms + 1)
            if self.is_offered(course, term) and self.last_term(course.code, term) <= terms
        ]
        most = course.repeat + (course.code in self.done)
        return [
            [(course.code, term) for term in chosen]
            for runs in range(most + 1)
            for chosen in combinations(starts, runs)
            if all(later > self.last_term(course.code, earlier) for earlier, later in pairwise(chosen))
        ]

    def when(self, term):
        """The season, the year, and the term of study."""
        seasons, year = self.programme.seasons, self.student.year
        season = seasons.index(self.student.start or seasons[0])
        number = self.student.term_number
        for _ in range(term - 1):
            season = (season + 1) % len(seasons)
            year += season == 0
            number += seasons[season] not in self.programme.optional_seasons
        return seasons[season], year, number

    def is_offered(self, course, term):
        season, year, _ = self.when(term)
        if term in self.student.offered.get(course.code, ()):
            return True
        years = {"odd": range(1, 9999, 2), "even": range(0, 9999, 2), None: [year]}.get(
            course.years, course.years
        )
        return year in years and (course.offered is None or season in course.offered)

    def earned(self, code):
        """The record's passes of one course: one a term, and as many as it may be repeated."""
        passes, seen = [], set()
        attempts = [(attempt, term) for attempt, term in self.record if attempt.course == code]
        for attempt, term in sorted(attempts, key=lambda entry: (-self.worth(entry[0]), entry[1])):
            if not attempt.term or attempt.term not in seen:
                passes.append((code, self.worth(attempt), term))
            seen.add(attempt.term)
        return passes[: self.course[code].repeat]

    def worth(self, attempt):
        return self.course[attempt.course].credits if attempt.credits is None else attempt.credits

    def earns_most(self, code):
        rivals = [other for other in self.course if other in self.kin[code] and other in self.done]
        return bool(rivals) and code == max(rivals, key=lambda rival: sum(p[1] for p in self.earned(rival)))

    def size(self, code):
        return self.student.course_credits.get(code, self.course[code].credits)

    def last_term(self, code, start):
        return self.span(code, start)[-1]

    def span(self, code, start):
        regular = (
            term for term in count(start + 1) if self.when(term)[0] not in self.programme.optional_seasons
        )
        return [start, *islice(regular, self.course[code].duration - 1)]

    def accepted(self, code):
        """All that meets a demand for the course."""
        others = [other for asked, other in self.student.substitutes.items() if asked in self.kin[code]]
        return self.kin[code].union(*(self.kin[other] for other in others))

    def in_record(self, code, min_grade=None, before=999):
        return any(
            min_grade is None or attempt.grade is None or self.is_as_good(attempt.grade, min_grade)
            for attempt, term in self.record
            if attempt.course in self.kin[code] and term < before
        )

    def is_as_good(self, grade, minimum):
        scale = self.programme.grades
        if isinstance(scale, tuple):
            return scale.index(grade) <= scale.index(minimum)
        return (
            float(grade) >= float(minimum) if scale == "higher_is_better" else float(grade) <= float(minimum)
        )

    def average_is_good(self, minimum):
        """None without a grade."""
        scale = self.programme.grades
        badness = (
            scale.index if isinstance(scale, tuple) else lambda g: int(g) * (-1 if "higher" in scale else 1)
        )
        graded = [(self.worth(a), badness(a.grade)) for a in self.student.record if a.grade]
        weight = sum(credits for credits, _ in graded)
        return sum(credits * bad for credits, bad in graded) <= weight * badness(minimum) if weight else None

    def may_retake(self, code):
        return code in self.done and any(
            isinstance(rule, Passed)
            and rule.course in self.kin[code]
            and not self.in_record(code, rule.min_grade)
            for course in self.programme.courses
            for rule in leaves_of(course.requires)
        )

    def passes(self, plan):
        """All passes that earn, or None if a course is planned too often."""
        passes, retaken = list(self.old_passes), set()
        for code, start in plan:
            earlier = [own[0] for own in passes if own[0] in self.kin[code]]
            if any(transfer.course == code for transfer in self.transfers):
                return None
            if set(earlier) <= {code} and len(earlier) < self.course[code].repeat:
                passes.append((code, self.size(code), self.last_term(code, start)))
            elif self.may_retake(code) and not retaken & self.kin[code]:
                retaken.add(code)
            else:
                return None
        return passes

    def score(self, plan, terms):
        loads = [self.load(plan, term) for term in range(1, terms + 1)]
        if None in loads or not self.wishes_are_met(plan) or (passes := self.passes(plan)) is None:
            return None
        if any((transfer.term or 0) > terms for transfer in self.student.transfer):
            return None
        if any(last > terms for _, last in self.going_on.values()):
            return None
        if not all(self.may_start(code, term, plan, passes) for code, term in plan):
            return None
        if not self.degree_is_met(
            tuple((own[0], own[1], at >= len(self.old_passes)) for at, own in enumerate(passes))
        ):
            return None
        shortfall = sum(self.shortfall(code, term, plan, passes, loads) for code, term in plan)
        return terms, sum(self.size(code) for code, _ in plan), shortfall, max(loads, default=0)

    def running(self, plan, term):
        return [(code, start) for code, start in plan if term in self.span(code, start)]

    def is_regular(self, term):
        return self.when(term)[0] not in self.programme.optional_seasons

    def carried(self, term):
        """The credits and hours of each course in progress that runs in the term."""
        shares = {}
        for code, (attempt, last) in self.going_on.items():
            if term <= last and self.is_regular(term):
                is_last = not any(map(self.is_regular, range(term + 1, last + 1)))
                credits = self.part(self.worth(attempt), code, is_last, "0.01")
                shares[code] = credits, self.part(self.course[code].hours, code, is_last, "1")
        return shares

    def load(self, plan, term):
        """The credits of a term, or None if it breaks a limit."""
        student, running, carried = self.student, self.running(plan, term), self.carried(term)
        codes = [*carried, *(code for code, _ in running)]
        season = self.when(term)[0]
        short = self.programme.optional_seasons.get(season)
        usual = (student.max_credits or self.programme.max_credits) if short is None else 0
        if short is not None and season in student.extra_seasons:
            usual = min(short, student.max_credits or short)
        if (cap := student.term_credits.get(term, usual)) == 0:
            return None if codes else 0
        pairs = [(code, other) for code, _ in running for other in codes]
        if any(one in self.course[two].clashes or two in self.course[one].clashes for one, two in pairs):
            return None
        credits = sum(self.share(self.size(code), code, start, term, "0.01") for code, start in running)
        hours = sum(self.share(self.course[code].hours, code, start, term, "1") for code, start in running)
        credits += sum(share[0] for share in carried.values())
        hours += sum(share[1] for share in carried.values())
        fits = (
            (short is not None or (student.min_credits <= credits and student.min_courses <= len(codes)))
            and credits <= cap
            and len(codes) <= (student.max_courses or 99)
            and hours <= (student.max_hours or self.programme.max_hours or 9999)
        )
        return credits if fits else None

    def share(self, total, code, start, term, precision):
        return self.part(total, code, term == self.last_term(code, start), precision)

    def part(self, total, code, is_last, precision):
        duration = self.course[code].duration
        if duration == 1:
            return total
        each = (Decimal(total) / duration).quantize(Decimal(precision), ROUND_DOWN)
        return total - each * (duration - 1) if is_last else each

    def wishes_are_met(self, plan):
        codes = {code for code, _ in plan}
        return (
            all(pin in plan for pin in self.student.pinned.items())
            and all(self.kin[code] & (codes | self.done) for code in self.student.wanted)
            and codes.isdisjoint(self.student.banned)
            and all(
                self.in_record(code, before=due + 1)
                or any(run[0] in self.kin[code] and self.last_term(*run) <= due for run in plan)
                for code, due in self.student.due.items()
            )
        )

    def may_start(self, code, term, plan, passes):
        course = self.course[code]
        failed = sum(a.course == code and a.status == "failed" for a in self.student.record)
        others = self.done | {other for other, _ in plan}
        due = course.due_term if course.due_term and course.due_term >= self.student.term_number else 99
        return (
            failed < (course.max_attempts or self.programme.max_attempts or 99)
            and term > self.going_on.get(code, (None, 0))[1]
            and not any(other in course.excludes or code in self.course[other].excludes for other in others)
            and all(self.has_company(other, term, plan) for other in course.together)
            and self.when(self.last_term(code, term))[2] <= due
            and (
                course.requires is None
                or code in self.student.waived
                or self.holds(course.requires, term, plan, passes, may_assume=True)
            )
        )

    def has_company(self, code, term, plan):
        either = {code, self.student.substitutes.get(code)}
        if either & self.carried(term).keys():
            return True
        if either & self.done:
            return any(attempt.course in either and last < term for attempt, last in self.record)
        return any(other in either for other, _ in self.running(plan, term))

    def holds(self, rule, term, plan, passes, may_assume=False):
        if isinstance(rule, AtLeast):
            may_assume = may_assume and rule.count == len(rule.rules) and not rule.strict
            return (
                sum(self.holds(inner, term, plan, passes, may_assume) for inner in rule.rules) >= rule.count
            )
        if isinstance(rule, Permission):
            return may_assume
        if isinstance(rule, Average):
            verdict = self.average_is_good(rule.grade)
            return bool(verdict) or (may_assume and (verdict is None or term >= 2))
        if isinstance(rule, FromTerm):
            return self.when(term)[2] >= rule.term
        if isinstance(rule, InProgramme):
            return any(fnmatchcase(each.code, p) for each in self.programme.members for p in rule.patterns)
        if isinstance(rule, Passed | Concurrent):
            accepted, is_passed = self.accepted(rule.course), isinstance(rule, Passed)
            if not is_passed and accepted & self.going_on.keys():
                return True
            return any(
                self.in_record(code, rule.min_grade if is_passed else None, term) for code in accepted
            ) or any(
                self.last_term(code, start) < term if is_passed else start <= term
                for code, start in plan
                if code in accepted
            )
        among = ("*",) if rule.among is None else rule.among
        counting = {
            other for code in self.course if self.matches(code, among) for other in self.accepted(code)
        }
        earlier = [credits for code, credits, last in passes if last < term and code in counting]
        if isinstance(rule, CreditsPassed):
            return sum(earlier) + (self.transfer(term) if rule.among is None else 0) >= rule.credits
        return len(earlier) >= rule.count

    def matches(self, code, patterns):
        return any(fnmatchcase(member, pattern) for member in self.kin[code] for pattern in patterns)

    def shortfall(self, code, term, plan, passes, loads):
        usual = self.course[code].usual_term
        total = 0 if usual is None else abs(self.when(term)[2] - usual)
        for default in (default for default in self.defaults if default.course == code):
            if default.register == "passed":
                value = self.holds(Passed(default.other), term, plan, passes)
            elif default.register == "alongside":
                beside = [*self.carried(term), *(other for other, _ in self.running(plan, term))]
                value = any(other in self.kin[default.other] for other in beside)
            elif default.register == "load":
                value = loads[term - 1]
            else:
                value = self.transfer(term) + sum(credits for _, credits, last in passes if last < term)
            total += default.rho * max(0, default.delta * (default.target - value))
        return total

    def asks_for(self, area, code):
        return self.matches(code, area.courses) and not self.matches(code, area.excepted)

    def lists(self, area, code):
        return any(self.student.counted.get(other) == area.name for other in self.kin[code]) or any(
            self.asks_for(area, other) and code in self.accepted(other) for other in self.course
        )

    def choices(self, areas, choose=None):
        """Each set of chosen areas among and below these."""
        open_to_choice = [area for area in areas if not choose or self.may_be_chosen(area)]
        for picked in combinations(open_to_choice, choose or len(areas)):
            for below in product(*(self.choices(area.parts, area.choose) for area in picked)):
                yield set(picked).union(*below)

    def may_be_chosen(self, area):
        leaves = [inner for inner in area.walk() if not inner.parts]
        is_named = any(inner.name in self.student.specialisation for inner in area.walk())
        return is_named or any(leaf.courses or not leaf.check for leaf in leaves)

    def degree_is_met(self, passes):
        """Here a pass is (code, credits, whether it is planned)."""
        members = self.programme.members
        for used in product(*(self.ways_to_meet(at, passes) for at in range(len(members)))):
            twice = [own & frozenset().union(*used[:at]) for at, own in enumerate(used)]
            if all(
                self.is_within(m.overlap, [passes[at] for at in both])
                for m, both in zip(members, twice, strict=True)
            ):
                return True
        return False

    def is_within(self, limit, twice):
        return limit is None or (
            (limit.max_courses is None or len(twice) <= limit.max_courses)
            and (limit.max_credits is None or sum(own[1] for own in twice) <= limit.max_credits)
        )

    def ways_to_meet(self, position, passes):
        """For each assignment that meets one programme: the passes that it counts outside free areas."""
        member, ways = self.programme.members[position], set()
        limits = [limit for limit in (member.max_transfer, self.programme.max_transfer) if limit is not None]
        transfers = [transfer for transfer in self.granted(min(limits, default=None)) if not transfer.course]
        loose = sum(transfer.credits for transfer in transfers if transfer.area is None)
        areas = [area for top in member.requirements for area in top.walk()]
        # Leaving a pass out helps only against a limit, and trying it takes long.
        is_limited = any(m.overlap for m in self.programme.members) or any(
            a.max_courses is not None for a in areas
        )
        for chosen in self.choices(member.requirements):
            if any(area.name in self.student.specialisation and area not in chosen for area in areas):
                continue
            homes = [area for area in chosen if not area.parts and not area.shared]
            options = [[area for area in homes if self.lists(area, own[0])] for own in passes]
            for places in product(*([*own, None] if is_limited or not own else own for own in options)):
                placed = list(zip(passes, places, strict=True))
                tops = [(area, self.hand_up(area, chosen, placed, transfers)) for area in member.requirements]
                total = loose + sum(handed[0] for area, handed in tops if handed and not area.shared)
                if all(handed for _, handed in tops) and total >= (member.total_credits or 0):
                    ways.add(frozenset(at for at, area in enumerate(places) if area and not area.free))
                    if not self.programme.added:
                        return ways
        return ways

    def hand_up(self, area, chosen, placed, transfers):
        """The area's credits and courses, and the planned ones; or None if it or a chosen part is not met."""
        parts = [
            (part, self.hand_up(part, chosen, placed, transfers)) for part in area.parts if part in chosen
        ]
        if not all(handed for _, handed in parts):
            return None
        counted = [
            own for own, place in placed if place is area or (area.shared and self.lists(area, own[0]))
        ]
        shares = [
            (sum(transfer.credits for transfer in transfers if transfer.area == area.name), 0, 0, 0),
            *((credits, 1, credits * is_planned, is_planned) for _, credits, is_planned in counted),
            *(handed for part, handed in parts if part.shared == area.shared),
        ]
        credits, courses, planned_credits, planned_courses = map(sum, zip(*shares, strict=True))
        codes = {own[0] for own in counted}
        missing = area.all and any(
            self.asks_for(area, code) and not self.accepted(code) & codes for code in self.course
        )
        if missing or credits < area.min_credits or courses < area.min_courses:
            return None
        if (
            area.max_courses is not None
            and courses > area.max_courses
            and (planned_courses or not area.shared)
        ):
            return None
        if area.max_credits is not None and not area.shared:
            credits = min(credits, area.max_credits)
        elif area.max_credits is not None and credits > area.max_credits and planned_credits:
            return None
        return credits, courses, planned_credits, planned_courses
