"""Works out how many terms a student takes at the usual pace, and what an even load is in them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from studyplanner.curriculum.audit import Audit, Progress
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.guidance.facts import ProgrammeFacts
from studyplanner.curriculum.guidance.weights import WEIGHTS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.programme import Programme


class StudyPace:
    def __init__(self, request: Request, facts: ProgrammeFacts, record: Audit, for_means: Decimal) -> None:
        """`record` audits the courses in progress. Raising a low average takes `for_means` credits."""
        self._facts, self._student = facts, request.student
        self.calendar = Calendar(request.programme, request.student)
        lacks = missing_credits(request.programme, record, facts.unit)
        passed = set(map(facts.index.leader, request.student.passed))
        passed.update(facts.index.leader(t.course) for t in request.student.transfer if t.course)
        passed.update(map(facts.index.leader, request.student.substitutes))
        self.compulsory = [
            request.programme.by_code[code]
            for code in sorted(set(map(facts.index.leader, facts.compulsory)) - passed)
        ]
        """The compulsory courses that the student has still to pass."""
        self.carried = {number: term.credits for number, term in enumerate(record.terms, 1)}
        """The credits that the courses in progress put on each planned term."""
        to_plan = max(*lacks, for_means, sum((course.credits for course in self.compulsory), Decimal(0)))
        retakes = (code for code in request.student.retake if facts.index.leader(code) in passed)
        again = sum(request.programme.by_code[code].credits for code in retakes)
        self.left: Decimal = to_plan + again + sum(self.carried.values())
        """An estimate of the credits that the planned terms have to hold."""
        self.whole = max(self.left, request.programme.total_credits or record.total_credits + to_plan)
        self._leaves_room = (request.programme.full_credits or 0) > self.whole
        """Whether courses that the programme does not list will fill the official plan's light terms."""

    def horizons(self, possible: Sequence[int]) -> list[int]:
        """Returns the plan lengths that the goal `typical` tries, in order, until one has a plan."""
        if self._facts.length is None or not self.left or not possible:
            return list(possible)
        least = max(self._student.min_credits, self._student.min_courses * self._facts.unit)
        load = max(self.whole / self._facts.length, least)
        usual, hurried = (self._terms_at(share * load) for share in (1, WEIGHTS.catching_up))
        first = min(usual, self.on_time, possible[-1])
        chosen = [terms for terms in possible if terms >= first]
        return [t for t in chosen if t <= self.on_time or t >= min(hurried, possible[-1])]

    @property
    def on_time(self) -> int:
        """Returns the number of planned terms that ends with the degree's last term of study."""
        left = (self._facts.length or 0) - self._student.term_number + 1
        return self.calendar.terms_for(left - self.calendar.is_optional(1))

    def _terms_at(self, load: Decimal) -> int:
        needed, terms = math.ceil(round(self.left / load, 6)), 0
        while needed > 0:
            terms += 1
            needed -= self.calendar.is_open(terms) and not self.calendar.is_optional(terms)
        return terms

    def working_terms(self, horizon: int) -> list[int]:
        """Returns the regular terms that the student does not take off."""
        return [
            t for t in range(1, horizon + 1) if self.calendar.is_open(t) and not self.calendar.is_optional(t)
        ]

    def positions(self, horizon: int, length: int) -> list[float]:
        """Returns, for each planned term, the term of study on the usual path that it corresponds to."""
        working = self.working_terms(horizon)
        if self._student.term_number - 1 + len(working) == length:
            done = float(length - len(working))
        else:
            done = length * float(1 - self.left / self.whole) if self.whole else 0
        step = (length - done) / max(1, len(working))
        places = (
            sum(own <= term for own in working) + 0.5 * (term not in working)
            for term in range(1, horizon + 1)
        )
        return [done + step * place for place in places]

    def bands(self, horizon: int, length: int) -> list[tuple[Decimal, Decimal] | None]:
        """Returns each term's range of even loads. A load of the official plan always counts as even."""
        working, facts = self.working_terms(horizon), self._facts
        even = _even_load([self.calendar.cap(term) for term in working], self.left)
        official = self._official_loads(horizon, length)
        # An official plan that has nine tenths of what is left also says how light a term may be.
        is_whole = 10 * sum(official.values()) >= 9 * self.left
        is_outline = self._leaves_room and bool(official)
        slack = facts.unit / 2
        grain = min(Decimal(1), facts.step)
        bands: dict[int, tuple[Decimal, Decimal]] = {}
        for term in working:
            own = min(even, self.calendar.cap(term))
            low = min(own // facts.step * facts.step, round((own - slack) / grain) * grain)
            high = max(math.ceil(even / facts.step) * facts.step, round((even + slack) / grain) * grain)
            if is_whole:
                low = min(low, official[term])
            elif is_outline:
                low = min(low, max(official[term], facts.unit))
            bands[term] = low, max(high, official[term])
        return [bands.get(term) for term in range(1, horizon + 1)]

    def _official_loads(self, horizon: int, length: int) -> dict[int, Decimal]:
        loads: dict[int, Decimal] = defaultdict(Decimal, self.carried)
        places = self.positions(horizon, length)
        terms = {places[term - 1]: term for term in self.working_terms(horizon)}
        for course in self.compulsory:
            for part in range(course.duration):
                if course.usual_term and (term := terms.get(course.usual_term + part)):
                    loads[term] += course.credits / course.duration
        return loads


def missing_credits(programme: Programme, audit: Audit, unit: Decimal) -> list[Decimal]:
    """Estimates the credits that each programme still lacks. A missing course counts as `unit`."""

    def lack(areas: Sequence[Progress]) -> Decimal:
        """Adds up what the unshared areas lack. A shared area counts only if it alone lacks more."""
        lacks = [(area.shared, own(area)) for area in areas if area.chosen]
        apart = sum((credits for is_shared, credits in lacks if not is_shared), Decimal(0))
        return max([apart, *(credits for _, credits in lacks)])

    def own(area: Progress) -> Decimal:
        in_courses = 0 if area.needed_credits else (area.needed_courses - len(area.courses)) * unit
        return max(lack(area.parts), area.needed_credits - area.credits, Decimal(in_courses))

    totals, progress = [audit.total_credits, *audit.added_credits.values()], iter(audit.progress)
    return [
        max(lack([next(progress) for _ in member.requirements]), (member.total_credits or 0) - counted)
        for member, counted in zip(programme.members, totals, strict=True)
    ]


def credits_to_raise_mean(lack: Decimal, gains: Mapping[str, Decimal], programme: Programme) -> Decimal:
    """Estimates the credits that raise an average enough, from the courses that gain most per credit."""
    sized = [(gain, size) for code, gain in gains.items() if (size := programme.by_code[code].credits)]
    credits = Decimal(0)
    for gain, size in sorted(sized, key=lambda entry: -entry[0] / entry[1]):
        if lack > 0 and gain > 0:
            credits, lack = credits + size, lack - gain
    return credits


def _even_load(caps: Sequence[Decimal], credits: Decimal) -> Decimal:
    """Returns the load at which terms with these caps hold the credits evenly."""
    for place, cap in enumerate(sorted(caps)):
        if cap * (len(caps) - place) >= credits:
            return credits / (len(caps) - place)
        credits -= cap
    return max(caps, default=Decimal(0))
