"""Looks through the `typical` plans of whole universities for what an advisor would strike out.

python -m benchmarks.advisor FOLDER [--show] [--only TEXT]

FOLDER is as for `universities`. The checks are crude on purpose, and share nothing with the planner's own
reading of levels and subjects. They do not replace reading the plans, which `--show` prints.
"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.universities import cases, request_for
from studyplanner.curriculum.plan import Plan
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import named_courses
from studyplanner.curriculum.search import propose
from studyplanner.management.programme_files import ProgrammeFiles

LEAST_CLEAN = 0.9
SHORT_LIST = 60


def subject(course: Course) -> str:
    return course.code.partition(".")[0] if "." in course.code else course.code[:4]


def level(course: Course) -> int | None:
    return course.level or (int(course.code[4]) if re.fullmatch(r"[A-Z]{4}\d{4}", course.code) else None)


def faults(programme: Programme, plan: Plan) -> Iterator[str]:
    short = [area for area in programme.areas() if len(area.courses) <= SHORT_LIST and not area.free]
    required = {code for area in short for code in plan.areas.get(area.name, ())}
    compulsory = {code for area in short if area.all for code in area.courses}
    needed = {
        code
        for term in plan.terms
        for c in term.courses
        for code in named_courses(programme.by_code[c].requires)
    }
    own = {subject(programme.by_code[code]) for code in required}
    terms = [term for term in plan.terms if term.season not in programme.optional_seasons]
    per_year = len(programme.seasons) - len(programme.optional_seasons)
    for at, course in (
        (at, programme.by_code[code]) for at, term in enumerate(terms) for code in term.courses
    ):
        year, name, is_free = at // per_year + 1, course.name.lower(), course.code not in required
        is_foreign = is_free and subject(course) not in own
        checks = {
            "graduate subject early": (level(course) or 0) >= 5 and year <= 2,
            "foundation late": year >= 3
            and not is_free
            and bool(re.match(r"calculus|physics (i|1)|(higher )?mathematics 1", name)),
            "first-year core late": year >= 3
            and course.code in compulsory
            and level(course) == 1
            and not course.requires,
            "needless honours, thesis or placement": is_free
            and course.code not in needed
            and bool(re.search("honours|thesis|placement|internship", name)),
            "advanced course of another subject": is_foreign and (level(course) or 0) >= 3,
            "thesis early": bool(re.search(r"\bthesis|capstone", name)) and 2 * at < len(terms),
            "third-year course in year 1": year == 1 and (level(course) or 0) >= 3,
        }
        yield from (f"{kind}: {course.title} in year {year}" for kind, holds in checks.items() if holds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--show", action="store_true")
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT", help="in the path of a degree")
    options, files, verdicts = parser.parse_args(), ProgrammeFiles(), Counter[bool]()
    for case in (
        case for folder in sorted((options.folder / "universities").iterdir()) for case in cases(folder)
    ):
        if (
            len(case.paths) > 1
            or case.known is None
            or not any(text in str(case.paths[0]) for text in options.only)
        ):
            continue
        request = request_for(case, "typical", files)
        plan, courses = propose(request), request.programme.by_code
        found = list(faults(request.programme, plan))
        verdicts[not found and plan.score is not None] += 1
        print(
            f"{case.paths[0].stem}, {request.programme.name[-45:]}: {plan.seconds:.1f} s",
            *found,
            sep="\n  ! ",
        )
        for term in (term for term in plan.terms if options.show and term.courses):
            print(
                "  ",
                " | ".join("?" * (code in term.open) + courses[code].title[:27] for code in term.courses),
            )
    print(f"{verdicts[True]} of {verdicts.total()} plans have nothing to strike out")
    return int(verdicts[True] < LEAST_CLEAN * verdicts.total())


if __name__ == "__main__":
    sys.exit(main())
