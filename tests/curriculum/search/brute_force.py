"""The best score by trying every schedule. It shares only data types with the audit and the encoding."""

from decimal import ROUND_DOWN, Decimal
from fnmatch import fnmatchcase
from functools import cache
from itertools import combinations, pairwise, product

from studyplanner.curriculum.rules import AtLeast, Concurrent, CreditsPassed, Passed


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
        self.record = [attempt for attempt in self.student.record if attempt.status != "failed"]
        self.done = {attempt.course for attempt in self.record}
        self.old_passes = [own for code in self.course if self.earns_most(code) for own in self.earned(code)]
        self.transfer = sum(transfer.credits for transfer in self.student.transfer)
        self.degree_is_met = cache(self.degree_is_met)

    def plans(self, terms):
        for choice in product(*(self.ways_to_plan(course, terms) for course in self.programme.courses)):
            plan = [run for runs in choice for run in runs]
            if (score := self.score(plan, terms)) is not None:
                yield plan, score

    def ways_to_plan(self, course, terms):
        starts = [term for term in range(1, terms - course.duration + 2) if self.is_offered(course, term)]
        most = course.repeat + (course.code in self.done)
        return [
            [(course.code, term) for term in chosen]
            for count in range(most + 1)
            for chosen in combinations(starts, count)
            if all(later - earlier >= course.duration for earlier, later in pairwise(chosen))
        ]

    def is_offered(self, course, term):
        seasons, year = self.programme.seasons, self.student.year
        season = seasons.index(self.student.start or seasons[0])
        for _ in range(term - 1):
            season = (season + 1) % len(seasons)
            year += season == 0
        years = {"odd": range(1, 9999, 2), "even": range(0, 9999, 2), None: [year]}.get(
            course.years, course.years
        )
        return year in years and (course.offered is None or seasons[season] in course.offered)

    def earned(self, code):
        """The record's passes of one course: one a term, and as many as it may be repeated."""
        passes, seen = [], set()
        attempts = [attempt for attempt in self.record if attempt.course == code]
        worth = {a: self.course[code].credits if a.credits is None else a.credits for a in attempts}
        for attempt in sorted(attempts, key=worth.get, reverse=True):
            if not attempt.term or attempt.term not in seen:
                passes.append((code, worth[attempt], 0))
            seen.add(attempt.term)
        return passes[: self.course[code].repeat]

    def earns_most(self, code):
        rivals = [other for other in self.course if other in self.kin[code] and other in self.done]
        return bool(rivals) and code == max(rivals, key=lambda rival: sum(p[1] for p in self.earned(rival)))

    def size(self, code):
        return self.student.course_credits.get(code, self.course[code].credits)

    def last_term(self, code, start):
        return start + self.course[code].duration - 1

    def in_record(self, code, min_grade=None):
        return any(
            min_grade is None or attempt.grade is None or self.is_as_good(attempt.grade, min_grade)
            for attempt in self.record
            if attempt.course in self.kin[code]
        )

    def is_as_good(self, grade, minimum):
        scale = self.programme.grades
        if isinstance(scale, tuple):
            return scale.index(grade) <= scale.index(minimum)
        return (
            float(grade) >= float(minimum) if scale == "higher_is_better" else float(grade) <= float(minimum)
        )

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
        if not all(self.may_start(code, term, plan, passes) for code, term in plan):
            return None
        if not self.degree_is_met(tuple((code, credits, term > 0) for code, credits, term in passes)):
            return None
        shortfall = sum(self.shortfall(code, term, plan, passes, loads) for code, term in plan)
        return terms, sum(self.size(code) for code, _ in plan), shortfall, max(loads, default=0)

    def running(self, plan, term):
        return [(code, start) for code, start in plan if start <= term <= self.last_term(code, start)]

    def load(self, plan, term):
        """The credits of a term, or None if it breaks a limit."""
        student, running = self.student, self.running(plan, term)
        if student.term_credits.get(term) == 0:
            return None if running else 0
        credits = sum(self.share(self.size(code), code, start, term, "0.01") for code, start in running)
        hours = sum(self.share(self.course[code].hours, code, start, term, "1") for code, start in running)
        cap = student.term_credits.get(term, student.max_credits or self.programme.max_credits)
        fits = (
            student.min_credits <= credits <= cap
            and student.min_courses <= len(running) <= (student.max_courses or 99)
            and hours <= (student.max_hours or self.programme.max_hours or 9999)
        )
        return credits if fits else None

    def share(self, total, code, start, term, precision):
        duration = self.course[code].duration
        if duration == 1:
            return total
        each = (Decimal(total) / duration).quantize(Decimal(precision), ROUND_DOWN)
        return each if term < self.last_term(code, start) else total - each * (duration - 1)

    def wishes_are_met(self, plan):
        codes = {code for code, _ in plan}
        return (
            all(pin in plan for pin in self.student.pinned.items())
            and all(self.kin[code] & (codes | self.done) for code in self.student.wanted)
            and codes.isdisjoint(self.student.banned)
        )

    def may_start(self, code, term, plan, passes):
        course = self.course[code]
        failed = sum(a.course == code and a.status == "failed" for a in self.student.record)
        others = self.done | {other for other, _ in plan}
        company = self.done | {other for other, _ in self.running(plan, term)}
        return (
            failed < (course.max_attempts or self.programme.max_attempts or 99)
            and not any(other in course.excludes or code in self.course[other].excludes for other in others)
            and company.issuperset(course.together)
            and (
                course.requires is None
                or code in self.student.waived
                or self.holds(course.requires, term, plan, passes)
            )
        )

    def holds(self, rule, term, plan, passes):
        if isinstance(rule, AtLeast):
            return sum(self.holds(inner, term, plan, passes) for inner in rule.rules) >= rule.count
        if isinstance(rule, Passed | Concurrent):
            runs = [(code, start) for code, start in plan if code in self.kin[rule.course]]
            if isinstance(rule, Concurrent):
                return self.in_record(rule.course) or any(start <= term for _, start in runs)
            return self.in_record(rule.course, rule.min_grade) or any(
                self.last_term(*run) < term for run in runs
            )
        among = ("*",) if rule.among is None else rule.among
        earlier = [credits for code, credits, last in passes if last < term and self.matches(code, among)]
        if isinstance(rule, CreditsPassed):
            return sum(earlier) + (self.transfer if rule.among is None else 0) >= rule.credits
        return len(earlier) >= rule.count

    def matches(self, code, patterns):
        return any(fnmatchcase(member, pattern) for member in self.kin[code] for pattern in patterns)

    def shortfall(self, code, term, plan, passes, loads):
        usual = self.course[code].usual_term
        total = 0 if usual is None else abs(self.student.term_number + term - 1 - usual)
        for default in (default for default in self.defaults if default.course == code):
            if default.register == "passed":
                value = self.holds(Passed(default.other), term, plan, passes)
            elif default.register == "alongside":
                value = any(other in self.kin[default.other] for other, _ in self.running(plan, term))
            elif default.register == "load":
                value = loads[term - 1]
            else:
                value = self.transfer + sum(credits for _, credits, last in passes if last < term)
            total += default.rho * max(0, default.delta * (default.target - value))
        return total

    def lists(self, area, code):
        return self.matches(code, area.courses) and not self.matches(code, area.excepted)

    def choices(self, areas, choose=None):
        """Each set of chosen areas among and below these."""
        for picked in combinations(areas, choose or len(areas)):
            for below in product(*(self.choices(area.parts, area.choose) for area in picked)):
                yield set(picked).union(*below)

    def degree_is_met(self, passes):
        """Here a pass is (code, credits, whether it is planned)."""
        loose = sum(transfer.credits for transfer in self.student.transfer if transfer.area is None)
        for chosen in self.choices(self.programme.requirements):
            if not {area.name for area in chosen}.issuperset(self.student.specialisation):
                continue
            homes = [area for area in chosen if not area.parts and not area.shared]
            for places in product(*([a for a in homes if self.lists(a, own[0])] or [None] for own in passes)):
                placed = list(zip(passes, places, strict=True))
                tops = [(area, self.hand_up(area, chosen, placed)) for area in self.programme.requirements]
                if all(handed for _, handed in tops):
                    total = loose + sum(handed[0] for area, handed in tops if not area.shared)
                    if total >= (self.programme.total_credits or 0):
                        return True
        return False

    def hand_up(self, area, chosen, placed):
        """The area's credits, courses and planned credits, or None if it or a chosen part is not met."""
        parts = [(part, self.hand_up(part, chosen, placed)) for part in area.parts if part in chosen]
        if not all(handed for _, handed in parts):
            return None
        counted = [
            own for own, place in placed if place is area or (area.shared and self.lists(area, own[0]))
        ]
        shares = [
            (sum(transfer.credits for transfer in self.student.transfer if transfer.area == area.name), 0, 0),
            *((credits, 1, credits * is_planned) for _, credits, is_planned in counted),
            *(handed for part, handed in parts if part.shared == area.shared),
        ]
        credits, courses, planned = map(sum, zip(*shares, strict=True))
        codes = {own[0] for own in counted}
        missing = area.all and any(
            self.lists(area, code) and not self.kin[code] & codes for code in self.course
        )
        if missing or credits < area.min_credits or courses < area.min_courses:
            return None
        if area.max_credits is None:
            return credits, courses, planned
        if area.shared:
            return (credits, courses, planned) if credits <= area.max_credits or not planned else None
        return min(credits, area.max_credits), courses, planned
