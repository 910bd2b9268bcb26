"""A small degree for tests."""

import json

from studyplanner.accounts.models import User
from studyplanner.catalog.importing.bundles import read_files, store_bundle
from studyplanner.catalog.store import add_admin, save_programme
from studyplanner.curriculum.formats import programme_from_data
from studyplanner.curriculum.formats.bundle import BundleOptions


def programme_data(**keys):
    return {
        "format": 1,
        "code": "cs",
        "name": "Computer Science",
        "seasons": ["winter", "summer"],
        "standard_terms": 3,
        "max_credits": 12,
        "courses": [
            {"code": "CS101", "name": "Programming", "credits": 6, "offered": ["winter"], "usual_term": 1},
            {"code": "MA101", "name": "Discrete Mathematics", "credits": 6, "usual_term": 1},
            {"code": "CS201", "name": "Algorithms", "credits": 6, "requires": ["CS101", "MA101"]},
            {"code": "CS310", "name": "Compilers", "credits": 6, "requires": ["CS201"]},
            {"code": "CS320", "name": "Databases", "credits": 6, "offered": ["summer"]},
            {"code": "CS400", "name": "Thesis", "credits": 12, "requires": [{"credits": 18}]},
        ],
        "requirements": [
            {"name": "Core", "courses": ["CS101", "MA101", "CS201", "CS400"], "all": True},
            {"name": "Electives", "courses": ["CS3*"], "min_credits": 6},
        ],
        **keys,
    }


def make_regulations(**keys):
    return programme_from_data(programme_data(**keys))[0]


def make_programme(**keys):
    return save_programme(make_regulations(**keys)).programme


def make_admin(*programmes, email="admin@example.org"):
    user = User.objects.create_user(email, is_staff=True)
    for programme in programmes:
        add_admin(programme, user)
    return user


def programme_file(**keys):
    return json.dumps(programme_data(**keys)).encode()


def catalogue_data(**changes):
    """`changes` holds keys for the course with each code, or None to drop it."""
    courses = {course["code"]: course for course in programme_data()["courses"]}
    courses["MA201"] = {"code": "MA201", "name": "Statistics", "credits": 6, "requires": ["MA101"]}
    for code, keys in changes.items():
        courses[code] = keys and courses.get(code, {"code": code}) | keys
    return {"format": 1, "courses": [course for course in courses.values() if course]}


def university_data(**changes):
    """The files of a catalogue with a major and a minor that has no calendar."""
    major = programme_data(code="major", name="Major", catalogue="catalogue.yaml", courses=[])
    minor = {
        "code": "minor",
        "name": "Minor in Mathematics",
        "catalogue": "catalogue.yaml",
        "overlap": {"max_courses": 1},
        "requirements": [{"name": "Maths", "courses": ["MA101", "MA201"], "all": True}],
    }
    return {"catalogue.yaml": catalogue_data(**changes), "major.yaml": major, "minor.yaml": minor}


def as_files(documents):
    return {path: json.dumps(data).encode() for path, data in documents.items()}


def make_university(documents=None, name="uni", user=None):
    """The stored catalogue. Its programmes are `find_programme("major")` and `find_programme("minor")`."""
    bundle = read_files(as_files(documents or university_data()), name, user, BundleOptions(warn=False))
    return store_bundle(bundle, name, user).catalogue.catalogue
