"""Plans with timetables: their sections, what `typical` avoids, and large catalogues.

The best scores are compared in `test_against_brute_force` and `test_keeping`.
"""

from dataclasses import replace
from itertools import combinations
from random import Random
from unittest import mock

from django.test import SimpleTestCase

from studyplanner.curriculum.encoding.preparing import prepare_instance
from studyplanner.curriculum.search import propose
from studyplanner.curriculum.search.presolve.dominance import without_dominated
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon
from studyplanner.curriculum.timetable import BusyTime, Meeting, Section, Timetable
from tests.curriculum.samples import ANY_COURSE
from tests.curriculum.search.brute_force import Judge, best_score
from tests.curriculum.search.requests import catalogue_request, request_of
from tests.curriculum.search.section_checks import check_sections, runs_of, without_timetables
from tests.curriculum.search.timetable_requests import timetable_request, typical_timetable_request
from tests.curriculum.search.typical_requests import best_typical, typical_score


def doubts(judge, runs, terms):
    """How many courses a binding timetable lacks, and how many guessed terms cannot be attended."""
    weeks = [(judge.week(term), judge.attended(runs, term)) for term in range(1, terms + 1)]
    return (
        sum(len(week.unlisted(codes)) for week, codes in weeks if week and week.binds),
        sum(not week.choices(codes) for week, codes in weeks if week and not week.binds),
    )


class RandomRequests(SimpleTestCase):
    seeds = range(130, 190)

    def test_the_draw_has_timetables_that_often_change_the_best_score(self):
        requests = map(timetable_request, range(40))
        self.assertGreater(sum(best_score(one) != best_score(without_timetables(one)) for one in requests), 8)

    def test_plans_have_the_best_sections_and_say_what_they_assume(self):
        assumed = 0
        for seed in self.seeds:
            with self.subTest(seed=seed):
                request = timetable_request(seed)
                if (plan := propose(request, time_limit=60)).score:
                    assumed += bool(check_sections(self, request, plan))
        self.assertGreater(assumed, 5)

    def test_typical_plans_hold_and_avoid_unlisted_courses_and_guessed_overlaps_where_that_is_free(self):
        avoided = 0
        for seed in self.seeds:
            with self.subTest(seed=seed):
                avoided += self.check_typical(typical_timetable_request(seed))
        self.assertGreater(avoided, 3)

    def check_typical(self, request):
        """Whether there was something to avoid, and it was avoided."""
        expected, plan = best_typical(request), propose(request, time_limit=600)
        self.assertEqual(plan.status == "impossible", expected is None)
        if expected is None:
            return False
        judge, runs, terms = Judge(request), runs_of(plan.schedule), expected[0]
        self.assertLessEqual(len(plan.terms), terms)
        self.assertIsNotNone(judge.score(runs, len(plan.terms)))
        check_sections(self, request, plan)
        own, plain = doubts(judge, runs, terms), without_timetables(request)
        others = [(doubts(judge, other, terms), other) for other, _ in judge.plans(terms)]
        score = typical_score(plain, plan.schedule, terms)
        for other in (other for found, other in others if found == (0, 0) != own):
            schedule = [[code for code, at in other if at == term] for term in range(1, terms + 1)]
            self.assertGreater(typical_score(plain, schedule, terms), score, (plan.schedule, schedule))
        return own == (0, 0) and any(found != own for found, _ in others)


def crowded_request(seed, size=120):
    """Three electives are needed. All are alike but for their times, and few of those go together."""
    dice, codes = Random(seed), [f"E{number}" for number in range(size)]
    rare = dice.sample(codes, dice.choice([1, 2, 2, 3]))
    usual = [Meeting((0,), 540, 660), Meeting((0, 2), 600, 720)]
    others = [Meeting((day,), 720, 780, weeks=weeks) for day in (1, 3) for weeks in (None, "odd", "even")]
    sections = [
        Section(code, "lecture", name, (dice.choice(others if code in rare else usual),))
        for code in codes
        for name in "AB"[: dice.choice([1, 1, 2])]
        if code not in rare or seed % 4
    ]
    student = {"max_terms": 1, "wanted": dice.sample(codes, dice.choice([0, 1]))}
    request = request_of({code: {} for code in codes}, student, requirements=ANY_COURSE, total_credits=18)
    approved = (tuple(dice.sample(codes, 2)),) if seed % 3 == 0 else ()
    busy = (BusyTime(0, 600, 630),) if seed % 5 == 4 else ()
    return in_winter(request, sections, allowed_clashes=approved, busy=busy)


def partly_listed_request(seed):
    """Half of 110 courses crowd into one morning, and the others are unlisted or meet by arrangement."""
    request, dice = catalogue_request(seed, size=110), Random(seed)
    times = [Meeting(), Meeting((0,), 540, 660), Meeting((0,), 600, 720), Meeting((0,), 660, 780)]
    listed = dice.sample(list(request.programme.by_code), 75)
    return in_winter(request, [Section(code, meetings=(dice.choice(times),)) for code in listed])


def in_winter(request, sections, **wishes):
    programme = replace(request.programme, timetables=(Timetable.of("winter", 2030, sections),))
    return replace(request, programme=programme, student=replace(request.student, year=2030, **wishes))


def has_three_that_fit(request):
    week, codes = Judge(request).week(1), list(request.programme.by_code)
    fitting = {pair for pair in combinations(codes, 2) if week.choices(frozenset(pair))}
    return any(
        week.choices(frozenset(three))
        for three in combinations(codes, 3)
        if set(request.student.wanted) <= set(three) and fitting.issuperset(combinations(three, 2))
    )


class LargeCatalogues(SimpleTestCase):
    seeds = range(8)

    def test_the_few_electives_that_fit_together_are_not_pruned(self):
        statuses = set()
        for seed in self.seeds:
            with self.subTest(seed=seed):
                request = crowded_request(seed)
                plan = propose(request, time_limit=120)
                self.assertEqual(plan.status, "optimal" if has_three_that_fit(request) else "impossible")
                check_sections(self, request, plan)
                statuses.add(plan.status)
        self.assertEqual(statuses, {"optimal", "impossible"})

    def test_leaving_out_dominated_electives_changes_no_score(self):
        def everything(instance, *_):
            return instance

        pruned = 0
        for seed in self.seeds[:4]:
            request = partly_listed_request(seed)
            plan = propose(request, time_limit=120)
            with (
                mock.patch("studyplanner.curriculum.search.stages.horizons.without_dominated", everything),
                mock.patch("studyplanner.curriculum.search.stages.aims.without_dominated", everything),
            ):
                whole = propose(request, time_limit=120)
            self.assertEqual((plan.status, plan.score), (whole.status, whole.score), seed)
            check_sections(self, request, plan)
            if instance := narrow_to_horizon(prepare_instance(request), 3):
                kept = without_dominated(instance, instance.capacity[-1])
                pruned += len(kept.options) < len(instance.options)
        self.assertGreater(pruned, 1)
