"""The brute force's reading of areas: it tries every choice of parts, and every place for each pass."""

from functools import cache
from itertools import combinations, product
from math import inf
from typing import NamedTuple

from tests.curriculum.search.brute_force_record import Pass


class Counted(NamedTuple):
    """A pass as one area sees it."""

    own: Pass
    term: int
    pass_fail: bool
    planned: bool


def lineages(areas, above=()):
    """Each area's name, with the area and all above it."""
    for area in areas:
        yield area.name, (*above, area)
        yield from lineages(area.parts, (*above, area))


def leaves_of(area):
    return [inner for inner in area.walk() if not inner.parts]


class Degree:
    """`study_term` gives the term of study of a planned term."""

    def __init__(self, programme, record, study_term):
        self.programme, self.record, self.student = programme, record, record.student
        self.study_term = study_term
        self.lineage = dict(lineages(area for member in programme.members for area in member.requirements))
        self.deadlines = {self.deadline(area) for area in programme.areas()}
        self.ways_to_meet, self.in_round_terms = cache(self.ways_to_meet), cache(self.in_round_terms)
        self.seen, self.picked, self.listed = cache(self.seen), cache(self.picked), cache(self.listed)

    def listed(self, name):
        """The courses that the area or any of its parts lists."""
        codes = set()
        for leaf in leaves_of(self.lineage[name][-1]):
            codes |= self.record.listed(leaf.courses, leaf.excepted)
            codes.update(*(self.record.kin[c] for c, to in self.student.counted.items() if to == leaf.name))
        return codes

    def deadline(self, area):
        """The last planned term that is in time for the area's own `due_term`."""
        if area.due_term is None or area.due_term < self.student.term_number:
            return inf
        return max(term for term in range(1, 50) if self.study_term(term) <= area.due_term)

    def admits(self, area, own, result):
        """By its own conditions on a pass."""
        return all(
            (
                self.record.grades.meets(result.grade, area.min_grade),
                not (area.own_only and result.transferred),
                own.credits >= area.min_course_credits,
            )
        )

    def admitted(self, name, own):
        """The results behind the pass that meet all conditions of a leaf."""
        backing = own.backing if own.code in self.listed(name) else ()
        return [one for one in backing if all(self.admits(area, own, one) for area in self.lineage[name])]

    def preferred(self, name, results):
        due = min(map(self.deadline, self.lineage[name]))
        return min(results, key=lambda one: (one.term > due, one.pass_fail, one.term), default=None)

    def seen(self, name, own):
        """How the pass would count in a leaf, if at all."""
        results = self.admitted(name, own)
        limiting = [area for area in self.lineage[name] if area.shared and area.max_pass_fail is not None]
        if not all(own.number in self.picked(area.name) for area in limiting):
            results = [one for one in results if not one.pass_fail]
        result = self.preferred(name, results)
        return result and Counted(own, result.term, result.pass_fail, own.number is None)

    def picked(self, name):
        """The numbers of the pass/fail results to which a shared area limits itself."""
        area, record = self.lineage[name][-1], self.record

        def homes(own):
            results = [
                (leaf, self.preferred(leaf.name, self.admitted(leaf.name, own))) for leaf in leaves_of(area)
            ]
            return [leaf for leaf, result in results if result and result.pass_fail]

        def rank(own):
            compulsory = any(h.all and own.code in record.listed(h.courses, h.excepted) for h in homes(own))
            return record.is_to_retake(own.code), not compulsory, -own.credits, own.number

        return {own.number for own in sorted(filter(homes, record.passes), key=rank)[: area.max_pass_fail]}

    def is_too_weak(self, own):
        """Whether an area turns the pass away that has a grade below its minimum."""
        return any(
            not self.record.grades.meets(result.grade, area.min_grade)
            for name, lineage in self.lineage.items()
            if not lineage[-1].parts and own.code in self.listed(name) and not self.admitted(name, own)
            for area in lineage
            for result in own.backing
        )

    def choices(self, areas, choose=None):
        """The names in each set of chosen areas among and below these."""
        open_to_choice = [area for area in areas if not choose or self.may_be_chosen(area)]
        for picked in combinations(open_to_choice, choose or len(areas)):
            for below in product(*(self.choices(area.parts, area.choose) for area in picked)):
                yield {area.name for area in picked}.union(*below)

    def may_be_chosen(self, area):
        is_named = any(inner.name in self.student.specialisation for inner in area.walk())
        return is_named or any(leaf.courses or not leaf.check for leaf in leaves_of(area))

    def in_round_terms(self, own):
        """With each term put off to the next deadline, so that many plans look the same to the caches."""
        backing = tuple(
            result._replace(term=min(due for due in (*self.deadlines, inf) if due >= result.term))
            for result in own.backing
        )
        return own._replace(term=0, backing=backing)

    def is_met(self, passes, barred):
        """The areas named in `barred` cannot be met."""
        members, passes = self.programme.members, tuple(map(self.in_round_terms, passes))
        for used in product(*(self.ways_to_meet(at, passes, barred) for at in range(len(members)))):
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
            and (limit.max_credits is None or sum(own.credits for own in twice) <= limit.max_credits)
        )

    def ways_to_meet(self, position, passes, barred):
        """For each assignment that meets one programme: the passes that it counts outside free areas."""
        member, ways = self.programme.members[position], set()
        limits = [limit for limit in (member.max_transfer, self.programme.max_transfer) if limit is not None]
        transfers = [one for one in self.record.granted(min(limits, default=None)) if not one.course]
        areas = [area for top in member.requirements for area in top.walk()]
        takes_loose = position == 0 or any(area.free for area in areas)
        loose = sum(transfer.credits for transfer in transfers if transfer.area is None and takes_loose)
        # Leaving a pass out helps only against a limit, and trying it takes long.
        is_limited = any(m.overlap for m in self.programme.members) or any(
            (area.max_courses, area.max_pass_fail) != (None, None) for area in areas
        )
        for chosen in self.choices(member.requirements):
            if chosen & barred or any(
                a.name in self.student.specialisation and a.name not in chosen for a in areas
            ):
                continue
            leaves = [area for area in areas if area.name in chosen and not area.parts]
            options = [[a for a in leaves if not a.shared and self.seen(a.name, own)] for own in passes]
            for places in product(*([*own, None] if is_limited or not own else own for own in options)):
                counted = {leaf.name: self.counted_in(leaf, passes, places) for leaf in leaves}
                tops = [
                    (area, self.hand_up(area, chosen, counted, transfers)) for area in member.requirements
                ]
                total = loose + sum(handed[0] for area, handed in tops if handed and not area.shared)
                if all(handed for _, handed in tops) and total >= (member.total_credits or 0):
                    ways.add(frozenset(at for at, area in enumerate(places) if area and not area.free))
                    if not self.programme.added:
                        return ways
        return ways

    def counted_in(self, leaf, passes, places):
        placed = (own for own, place in zip(passes, places, strict=True) if leaf.shared or place is leaf)
        return [seen for own in placed if (seen := self.seen(leaf.name, own))]

    def hand_up(self, area, chosen, counted, transfers, by=inf):
        """The credits and courses that it has by that term, and the planned ones. None if it is not met."""
        if (due := self.deadline(area)) < by and not self.hand_up(area, chosen, counted, transfers, due):
            return None
        parts = [(p, self.hand_up(p, chosen, counted, transfers, by)) for p in area.parts if p.name in chosen]
        if not all(handed for _, handed in parts) or self.has_too_many_pass_fail(area, counted):
            return None
        here = [one for one in counted.get(area.name, ()) if one.term <= by]
        is_open = not any(above.own_only for above in self.lineage[area.name])
        brought = [t for t in transfers if is_open and t.area == area.name and (t.term or 0) <= by]
        shares = [
            (sum(transfer.credits for transfer in brought), 0, 0, 0),
            *((one.own.credits, 1, one.own.credits * one.planned, one.planned) for one in here),
            *(handed for part, handed in parts if part.shared == area.shared),
        ]
        credits, courses, planned_credits, planned_courses = map(sum, zip(*shares, strict=True))
        codes = {one.own.code for one in here}
        missing = area.all and any(
            not self.record.accepted(code) & codes for code in self.record.asked(area.courses, area.excepted)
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

    def has_too_many_pass_fail(self, area, counted):
        """A shared area never has, since it picks."""
        if area.max_pass_fail is None:
            return False
        inside = (one for leaf in leaves_of(area) if not leaf.shared for one in counted.get(leaf.name, ()))
        return sum(one.pass_fail for one in inside) > area.max_pass_fail
