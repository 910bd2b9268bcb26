"""Small programmes for tests, written as their files would be."""

from pathlib import Path

from studyplanner.curriculum.formats import programme_from_data, read_programme

RELEASE_1 = Path(__file__).parents[1] / "fixtures" / "release-1"
ANY_COURSE = [{"name": "Free", "courses": ["*"]}]


def programme_data(courses, **keys):
    """`courses` maps each code to its other keys. A course has 6 credits unless it says otherwise."""
    listed = [{"code": code, "credits": 6, **own} for code, own in courses.items()]
    return {"code": "p", "seasons": ["winter", "summer"], "max_credits": 30, "courses": listed, **keys}


def programme_of(courses, **keys):
    return programme_from_data(programme_data(courses, **keys))[0]


def fixture(name):
    return (RELEASE_1 / name).read_bytes()


def full_programme():
    """One that uses every key."""
    return read_programme(fixture("programme.yaml"), "programme.yaml")[0]
