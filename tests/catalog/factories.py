"""A small degree for tests."""

import json

from studyplanner.accounts.models import User
from studyplanner.catalog.store import add_admin, save_programme
from studyplanner.curriculum.formats import programme_from_data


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
