"""Requests for the search's tests, written as their files would be."""

from random import Random

from studyplanner.curriculum.formats import defaults_from_data, student_from_data
from studyplanner.curriculum.plan import Request
from tests.curriculum.samples import programme_of


def advice(course, register, delta, rho=1, **keys):
    return {"course": course, "register": register, "delta": delta, "rho": rho, **keys}


def request_of(courses, student=None, defaults=(), goal="recommended", **keys):
    programme = programme_of(courses, **keys)
    read, _ = defaults_from_data(list(defaults), programme)
    return Request(programme, student_from_data(student or {}, programme), read, goal)


def catalogue_request(seed, size=45):
    """Far more electives than a plan has room for, most of them alike."""
    dice = Random(seed)
    codes = [f"{dice.choice('AB')}{number}" for number in range(size)]
    traits = [
        lambda: {"offered": [dice.choice(["winter", "summer"])]},
        lambda: {"requires": dice.choice(codes)},
        lambda: {"requires": {"credits": 4, "from": [dice.choice(["A*", "B*", "*1"])]}},
        lambda: {"excludes": [codes[0]]},
        lambda: {"equivalent": [codes[0]]},
        lambda: {"usual_term": dice.randint(1, 3)},
        lambda: {"credits": dice.choice([1, 3])},
        lambda: {"credits": dice.choice(["1-4", "2-4"])},
        lambda: {"requires": {"not": dice.choice(codes)}},
    ]
    courses = {codes[0]: {"credits": 2}} | {
        code: {"credits": dice.choice([2, 4, 4])} | (dice.choice(traits)() if dice.random() < 0.4 else {})
        for code in codes[1:]
    }
    registers = [("passed", 1), ("passed", -1), ("alongside", 1), ("alongside", -1)]
    wanted = dice.sample(codes, 2)
    return request_of(
        courses,
        student={"wanted": wanted, "max_terms": 3, "min_credits": dice.choice([0, 0, 5])},
        defaults=[
            advice(
                dice.choice(wanted), f"{register}:{dice.choice([c for c in codes if c not in wanted])}", delta
            )
            for register, delta in dice.choices(registers, k=4)
        ],
        max_credits=dice.choice([7, 8]),
        total_credits=dice.randint(12, 17),
        requirements=[
            {"name": "First", "courses": ["A*"], "min_credits": dice.randint(3, 8)},
            {"name": "Second", "courses": ["B*", "A1*"], "min_courses": 1, "max_credits": 10},
            {"name": "Ceiling", "shared": True, "courses": ["*2", "*3", "*4"], "max_credits": 4},
        ],
    )
