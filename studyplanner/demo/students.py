"""Simulates the demo's past students. Mining is told nothing of the effects that are built in here."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from mining.catalogue import Catalogue, Course
from mining.simulate import Effect, Pool, Scenario, simulate
from studyplanner.catalog.browsing.outline import ListedRequirement, ProgrammeOutline
from studyplanner.curriculum.programme import Programme
from studyplanner.files import write_csv
from studyplanner.history.mining_runs.findings import mining_catalogue

STUDENTS = 2000
SEED = 1
COHORTS = 10
ROUTES_PER_SPECIALISATION = 20

EFFECTS = (
    Effect("MA103", "passed:MA102", 1.0),
    Effect("CS250", "passed:CS240", 1.3),
    Effect("CS260", "passed:CS210", 1.3),
    Effect("CS210", "alongside:CS240", -1.1),
    Effect("CS120", "load", -0.4, threshold=30),
    Effect("CS380", "credits", -0.06, threshold=105),
)
PASS_RATES = {
    "CS102": 0.96,
    "CS120": 0.86,
    "CS250": 0.62,
    "CS260": 0.7,
    "CS290": 0.97,
    "CS380": 0.93,
    "CS400": 0.96,
    "CS401": 0.99,
    "MA101": 0.8,
    "MA102": 0.78,
    "MA103": 0.68,
}


def simulated_log(rules: Programme, last_year: int = 2026) -> bytes:
    """Returns a log that ends with the summer of `last_year`. Only the terms' names depend on it."""
    attempts = simulate(_simulation_scenario(rules), students=STUDENTS, seed=SEED)
    columns = (attempts[name] for name in ("student", "course", "term", "passed", "withdrawn"))
    rows = (
        (
            f"sim-{student:04}",
            course,
            _term_name(term, last_year),
            "pass" if passed else "withdrawn" if left else "fail",
        )
        for student, course, term, passed, left in zip(*columns, strict=True)
    )
    return write_csv([("student", "course", "term", "outcome"), *rows])


def _simulation_scenario(rules: Programme) -> Scenario:
    degree, random = mining_catalogue(rules), Random(SEED)
    areas = ProgrammeOutline(rules).by_name
    routes = [
        (_draw_electives(degree, [track, areas["Electives"]], random),)
        for track in areas["Specialisation"].parts * ROUTES_PER_SPECIALISATION
    ]
    general = {course.code for course in areas["General studies"].courses}
    ethics = general & {course.code for course in areas["Ethics and society"].courses}
    # The simulator knows no course that runs over two terms, so it gets one term's share of the load.
    courses = tuple(
        replace(course, credits=course.credits / rules.by_code[course.code].duration)
        for course in degree.courses
    )
    return Scenario(
        replace(degree, courses=courses),
        specialisations=tuple(routes),
        pools=(Pool(tuple(sorted(ethics)), 3), Pool(tuple(sorted(general)), 9)),
        effects=EFFECTS,
        pass_rates={code: 0.96 if code in general else random.uniform(0.84, 0.94) for code in rules.by_code}
        | PASS_RATES,
        cohorts=COHORTS,
    )


def _draw_electives(degree: Catalogue, requirements: Sequence[ListedRequirement], random: Random) -> Pool:
    """Draws electives that meet the requirements and include their own prerequisites."""
    compulsory = {course.code for course in degree.courses if course.compulsory}
    route: list[str] = []
    for requirement in requirements:
        missing = float(requirement.area.min_credits)
        while missing > 0:
            taken = compulsory.union(route)
            listed = (degree.by_code[course.code] for course in requirement.courses)
            picked = random.choice([course for course in listed if _can_take_course(degree, course, taken)])
            route.append(picked.code)
            missing -= picked.credits
    return Pool(tuple(route))


def _can_take_course(degree: Catalogue, course: Course, taken: set[str]) -> bool:
    return (
        taken.isdisjoint((course.code, *course.excludes))
        and taken.issuperset(course.concurrent)
        and all(taken.intersection(group) for group in course.requires)
        and not any(course.code in degree.by_code[code].excludes for code in taken)
    )


def _term_name(term: int, last_year: int) -> str:
    year = last_year - COHORTS + term // 2
    return f"Summer {year + 1}" if term % 2 else f"Winter {year}/{(year + 1) % 100:02}"
