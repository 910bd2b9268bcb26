"""The search for the best assignment, against trying every choice of parts and every place for each pass."""

import random
from itertools import combinations, count, product
from statistics import median_low
from unittest import mock

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import Auditor, assignment
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Request
from tests.curriculum.samples import programme_of
from tests.highs_faults import after_a_run_on_two_threads, failing_runs

CODES = "ABCDE"


def random_area(rng, names, depth):
    area = {"name": f"R{next(names)}", "shared": rng.random() < 0.15}
    if depth < 2 and rng.random() < 0.35:
        area["parts"] = [random_area(rng, names, depth + 1) for _ in range(rng.randint(2, 3))]
        area["choose"] = rng.choice([None, 1, 1, 2])
    else:
        area["all"] = rng.random() < 0.15
        area["courses"] = rng.sample(CODES, rng.randint(1, 2 if area["all"] else 5))
    area["min_credits"] = rng.choice([0, 0, 3, 5, 7])
    area["max_credits"] = rng.choice([None, None, area["min_credits"] + rng.randint(0, 4)])
    area["min_courses"] = rng.choice([0, 0, 0, 1, 2])
    return area


def random_case(rng):
    names = count()
    courses = {code: {"credits": rng.choice([0, 1.5, 2, 3, 4, 5, 7]), "repeat": 2} for code in CODES}
    areas = [random_area(rng, names, 0) for _ in range(rng.randint(1, 3))]
    programme = programme_of(
        courses, requirements=areas, total_credits=rng.choice([0, 8, 12]), max_credits=99
    )
    taken = rng.sample(CODES, rng.randint(3, 5))
    passed, planned = taken[:2], taken[2:] + taken[: rng.randint(0, 1)]
    return Request(programme, student_from_data({"passed": passed}, programme)), (tuple(planned),)


def choices(parts, choose=None):
    for subset in combinations(parts, choose or len(parts)):
        for below in product(*(choices(part.parts, part.choose) for part in subset)):
            yield [*subset, *(area for areas in below for area in areas)]


class Exhaustion:
    """The least that is missing, weighed as the documentation says."""

    def __init__(self, request, schedule):
        self.programme = request.programme
        self.size = {course.code: course.credits for course in self.programme.courses}
        self.passes = [(a.course, False) for a in request.student.record] + [
            (code, True) for code in schedule[0]
        ]

    def least_gap(self):
        return min(
            self.gap(chosen, places)
            for chosen in choices(self.programme.requirements)
            for places in product(*(self.places(code, chosen) for code, _ in self.passes))
        )

    def places(self, code, chosen):
        listing = [area for area in chosen if code in area.courses and not area.shared]
        only = sum(code == other for other, _ in self.passes) == 1
        return [area for area in listing if area.all and only] or listing or [None]

    def gap(self, chosen, places):
        gaps = []
        top = [self.measure(area, chosen, places, gaps) for area in self.programme.requirements]
        total = sum(m[0] for m, area in zip(top, self.programme.requirements, strict=True) if not area.shared)
        return sum(gaps) + max(0, self.programme.total_credits - total)

    def measure(self, area, chosen, places, gaps):
        own = [
            one
            for one, place in zip(self.passes, places, strict=True)
            if place is area or (area.shared and one[0] in area.courses)
        ]
        shares = [(self.size[code], 1, self.size[code] * planned) for code, planned in own]
        for part in area.parts:
            if part in chosen:
                share = self.measure(part, chosen, places, gaps)
                shares += [share] if part.shared == area.shared else []
        credits, courses, planned = (sum(share[at] for share in shares) for at in range(3))
        gaps.append(max(0, area.min_credits - credits))
        gaps.append(max(0, area.min_courses - courses) * max(1, median_low(self.size.values())))
        gaps += [max(1, self.size[code]) for code in area.courses if area.all and code not in dict(own)]
        if area.max_credits is not None and area.shared:
            gaps.append(max(0, planned - max(0, area.max_credits - (credits - planned))))
        elif area.max_credits is not None:
            credits = min(credits, area.max_credits)
        return credits, courses, planned


class AssignmentTests(SimpleTestCase):
    def compare(self, seeds):
        verdicts = set()
        for seed in seeds:
            request, schedule = random_case(random.Random(seed))
            if sum(not area.parts for area in request.programme.areas()) > 7:
                continue
            least = Exhaustion(request, schedule).least_gap()
            auditor = Auditor(request)
            result = auditor.audit(schedule)
            chosen = [
                area for area in request.programme.areas() if area.name in set(self.chosen(result.progress))
            ]
            places = self.places(request, schedule, chosen, result.areas)
            with self.subTest(seed=seed):
                self.assertEqual(Exhaustion(request, schedule).gap(chosen, places), least)
                self.assertEqual(result.valid, least == 0)
                self.assertEqual(auditor.accepts(schedule), least == 0)
                self.assertEqual(
                    all(part.met for part in result.progress),
                    not any(v.kind != "total" for v in result.violations),
                )
                self.assertEqual(auditor.audit(schedule, result.areas).valid, least == 0)
            verdicts.add(result.valid)
        self.assertEqual(verdicts, {True, False})

    def chosen(self, progress):
        for part in progress:
            if part.chosen:
                yield part.name
                yield from self.chosen(part.parts)

    def places(self, request, schedule, chosen, areas):
        slots = [(code, area) for area in chosen if not area.shared for code in areas.get(area.name, ())]
        places = []
        for code in [attempt.course for attempt in request.student.record] + list(schedule[0]):
            slot = next((slot for slot in slots if slot[0] == code), None)
            places.append(slot and slots.pop(slots.index(slot))[1])
        return places

    def test_the_assignment_found_leaves_least_missing(self):
        self.compare(range(300))

    def compare_exact_solver(self, seeds):
        never_proved = mock.patch.object(assignment.AssignmentSearch, "_bound", return_value=0)
        with mock.patch.object(assignment, "_CHOICES_TRIED", 1), never_proved:
            self.compare(seeds)

    def test_the_exact_solver_alone_finds_it_too(self):
        self.compare_exact_solver(range(300, 420))

    def test_it_does_so_where_the_caller_has_used_highs_with_more_threads(self):
        with after_a_run_on_two_threads():
            self.compare_exact_solver(range(300, 360))

    def test_a_failure_of_the_solver_is_no_verdict(self):
        with failing_runs(), self.assertRaisesRegex(RuntimeError, "HiGHS failed"):
            self.compare_exact_solver(range(300, 360))
