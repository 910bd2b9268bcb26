"""Small attempts tables, written as each student's terms."""

import pandas as pd

from mining.catalogue import Catalogue, Course


def table(*groups, outcomes=True):
    """Each group is (students, "A B | C- D~") or (students, terms, first term).

    `|` ends a term, `-` marks a fail, `~` a withdrawal and `?` a course in progress.
    """
    rows, student = [], 0
    for count, terms, *entry in groups:
        for _ in range(count):
            student += 1
            for term, courses in enumerate(terms.split("|"), start=entry[0] if entry else 0):
                for word in courses.split():
                    passed = None if word[-1] == "?" or not outcomes else word[-1] not in "-~"
                    rows.append((student, word.rstrip("-~?"), term, passed, word[-1] == "~"))
    frame = pd.DataFrame(rows, columns=["student", "course", "term", "passed", "withdrawn"])
    return frame.astype({"term": int, "passed": "boolean", "withdrawn": bool})


def catalogue(compulsory, electives="", total_credits=None, **details):
    """Courses of 10 credits. `details` gives further fields by course code."""
    courses = [
        Course(code, 10, compulsory=code in compulsory.split(), **details.get(code, {}))
        for code in f"{compulsory} {electives}".split()
    ]
    return Catalogue(tuple(courses), total_credits)


def rules(findings, kind):
    advice = [default.advice for default in findings.defaults if default.kind == kind]
    return {(each.course, each.register_name, each.delta) for each in advice}


def note_codes(findings):
    return {note.code for note in findings.notes}
