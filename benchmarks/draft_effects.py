"""Times what a draft would do to enrolled students, against planning each of them twice.

python -m benchmarks.draft_effects [--students 500] [--programme FILE --log FILE]

Without files it takes the demo. The draft moves the last compulsory courses to another season.
"""

import argparse
import time
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

from benchmarks.scratch_site import scratch_site

MOVED = 2
PLAIN_SAMPLE = 25


def report(programme_file: Path | None, log_file: Path | None, students: int) -> None:
    from studyplanner.catalog import store
    from studyplanner.catalog.browsing.outline import outline_of
    from studyplanner.catalog.drafting import editing
    from studyplanner.catalog.reviewing.comparison import RulesComparison
    from studyplanner.curriculum.plan import Request
    from studyplanner.curriculum.search import find_any
    from studyplanner.demo.samples import SAMPLES
    from studyplanner.enrolled import in_log
    from studyplanner.history.services import add_log

    content = programme_file.read_bytes() if programme_file else SAMPLES["programme.yaml"].read()
    programme = store.import_programme(content, "programme.yaml", None).programme
    log = log_file.read_bytes() if log_file else SAMPLES["log.csv"].read()
    add_log(programme, log, log_file.name if log_file else "log.csv")
    before = after = store.regulations(programme)
    compulsory = [c for c in before.courses if c.code in outline_of(before).compulsory and c.offered != ()]
    for course in sorted(compulsory, key=lambda course: course.usual_term or 0)[-MOVED:]:
        season = next(
            (each for each in before.seasons if each not in (course.offered or ())), before.seasons[0]
        )
        after = editing.put_course(after, replace(course, offered=(season,)))

    start = time.process_time()
    enrolled = in_log.cohort(programme).members
    members, comparison = list(islice(cycle(enrolled), students)), RulesComparison(before, after)
    verdicts = [comparison.outcome(each).verdict for each in members]
    seconds = time.process_time() - start

    start = time.process_time()
    sample = members[:: max(1, students // PLAIN_SAMPLE)]
    for each in sample:
        for rules in (before, after):
            find_any(Request(rules, each.student), fewest_terms=True)
    plain = (time.process_time() - start) * students / len(sample)

    print(f"{students} students of {len(enrolled)} enrolled, {len(comparison.solved)} distinct records")
    print(", ".join(f"{verdicts.count(verdict)} {verdict}" for verdict in sorted(set(verdicts))))
    print(f"{seconds:.1f} s of CPU with causes; {seconds / plain:.2f} of planning each twice, without causes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=500)
    parser.add_argument("--programme", type=Path)
    parser.add_argument("--log", type=Path)
    options = parser.parse_args()
    with scratch_site():
        report(options.programme, options.log, options.students)


if __name__ == "__main__":
    main()
