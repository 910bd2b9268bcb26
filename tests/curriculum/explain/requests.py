from studyplanner.curriculum.formats import defaults_from_data, programme_from_data, student_from_data
from studyplanner.curriculum.plan import Request


def request_for(courses, student=None, defaults=(), **keys):
    """`courses` maps a code to its keys; a course has 6 credits unless it says otherwise."""
    data = {
        "format": 1,
        "code": "test",
        "name": "Test degree",
        "seasons": ["winter", "summer"],
        "max_credits": 12,
        "courses": [{"code": code, "name": code, "credits": 6, **more} for code, more in courses.items()],
        **keys,
    }
    programme, _ = programme_from_data(data)
    advice, _ = defaults_from_data(list(defaults), programme)
    return Request(programme, student_from_data(student or {}, programme), advice)
