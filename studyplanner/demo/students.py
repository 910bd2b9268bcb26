"""The simulated students of the demo. The miner is told nothing of the effects planted here."""

from mining.simulate import Effect, Pool, Scenario, simulate
from studyplanner.curriculum.audit.catalogue import Catalogue
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.history.findings import outline
from studyplanner.tables import write_csv

STUDENTS = 2000
SEED = 1
FIRST_YEAR = 2016
COHORTS = 10

EFFECTS = (
    Effect("MA103", "passed:MA102", 1.0),
    Effect("CS250", "passed:CS240", 1.3),
    Effect("CS260", "passed:CS210", 1.0),
    Effect("CS210", "alongside:CS240", -1.1),
    Effect("CS120", "load", -0.14, threshold=27),
    Effect("CS400", "credits", -0.06, threshold=150),
)
PASS_RATES = {
    "CS101": 0.82,
    "CS102": 0.93,
    "CS120": 0.76,
    "CS210": 0.78,
    "CS250": 0.5,
    "CS260": 0.68,
    "CS290": 0.96,
    "CS380": 0.95,
    "CS400": 0.95,
    "CS401": 0.98,
    "MA101": 0.72,
    "MA102": 0.7,
    "MA103": 0.58,
}
GENERAL_STUDIES_PASS_RATE = 0.94


def simulated_log(rules: Programme) -> bytes:
    attempts = simulate(_scenario(rules), students=STUDENTS, seed=SEED)
    columns = (attempts[name] for name in ("student", "course", "term", "passed", "withdrawn"))
    rows = (
        (f"sim-{student:04}", course, _term_name(term), "pass" if passed else "withdrawn" if left else "fail")
        for student, course, term, passed, left in zip(*columns, strict=True)
    )
    return write_csv([("student", "course", "term", "outcome"), *rows])


def _scenario(rules: Programme) -> Scenario:
    catalogue = Catalogue(rules)
    areas = {area.name: area for area in rules.areas()}

    def pool(area: Area) -> Pool:
        return Pool(catalogue.listed(area.courses, area.excepted), float(area.min_credits))

    general = pool(areas["General studies"])
    ethics = Pool(catalogue.listed(areas["Ethics and society"].courses, ()), 1)
    return Scenario(
        outline(rules),
        specialisations=tuple((pool(part),) for part in areas["Specialisation"].parts),
        pools=(pool(areas["Electives"]), general, ethics),
        effects=EFFECTS,
        pass_rates=dict.fromkeys(general.courses, GENERAL_STUDIES_PASS_RATE) | PASS_RATES,
        cohorts=COHORTS,
    )


def _term_name(term: int) -> str:
    year = FIRST_YEAR + term // 2
    return f"Summer {year + 1}" if term % 2 else f"Winter {year}/{(year + 1) % 100:02}"
