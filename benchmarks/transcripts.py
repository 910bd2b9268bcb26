"""Scores the transcript reader on a folder of transcripts.

    python -m benchmarks.transcripts [FOLDER]

Beside each transcript NAME.EXT lie NAME.programme.json and NAME.expected.json, which has the `record`, and
the `doubtful` courses, for which a question is as good as the record.
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from studyplanner.curriculum.formats import read_programme, read_transcript
from studyplanner.diagnostics import InputError
from studyplanner.files import parse_number

FOLDER = Path(__file__).parent.parent / "tests" / "fixtures" / "transcripts"
VERDICTS = ("right", "asked", "wrong", "false pass")


def transcripts(folder: Path) -> list[Path]:
    paths = (path for path in sorted(folder.iterdir()) if path.suffix != ".json")
    return [path for path in paths if path.with_suffix(".expected.json").exists()]


def verdicts(path: Path) -> Iterator[tuple[str, str, str]]:
    """Each course that is expected, read or asked about, with its verdict and what was read."""
    source = path.with_suffix(".programme.json")
    programme, _warnings = read_programme(source.read_bytes(), source.name)
    expected = json.loads(path.with_suffix(".expected.json").read_bytes())
    try:
        transcript = read_transcript(path.read_bytes(), path.name, programme)
    except InputError as error:
        yield from ((each["course"], "wrong", str(error)) for each in expected["record"])
        return
    asked = {
        answer.attempt.course: question.text
        for question in transcript.questions
        for answer in question.answers
        if answer.attempt
    }
    courses = {each["course"] for each in expected["record"]} | {a.course for a in transcript.record}
    for course in sorted(courses | set(asked)):
        wanted = [
            (each["status"], each.get("grade")) for each in expected["record"] if each["course"] == course
        ]
        read = [(attempt.status, attempt.grade) for attempt in transcript.record if attempt.course == course]
        missing, extra = _differences(wanted, read)
        if extra or (missing and course not in asked):
            is_false = "passed" in dict(read) and "passed" not in dict(wanted)
            verdict = "false pass" if is_false else "wrong"
        else:
            verdict = "asked" if course in asked and course not in expected.get("doubtful", ()) else "right"
        yield course, verdict, f"read {read}, expected {wanted}. {asked.get(course, '')}"


def _differences(wanted: list[tuple[str, str | None]], read: list[tuple[str, str | None]]) -> tuple[int, int]:
    """How many attempts are missing, and how many are extra. A grade counts only where one is expected."""
    left, missing = list(read), 0
    for status, grade in sorted(wanted, key=lambda each: each[1] is None):
        same = [each for each in left if each[0] == status and (grade is None or _same(grade, each[1] or ""))]
        if same:
            left.remove(same[0])
        missing += not same
    return missing, len(left)


def _same(first: str, second: str) -> bool:
    return first == second or (
        parse_number(first) is not None and parse_number(first) == parse_number(second)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Score the transcript reader.")
    parser.add_argument("folder", nargs="?", type=Path, default=FOLDER)
    total: Counter[str] = Counter()
    for path in transcripts(parser.parse_args().folder):
        found = list(verdicts(path))
        counts = Counter(verdict for _course, verdict, _detail in found)
        total += counts
        print(f"{path.name:36}", "  ".join(f"{name} {counts[name]}" for name in VERDICTS))
        for course, verdict, detail in found:
            if verdict != "right":
                print(f"    {verdict}: {course}: {detail}")
    print(f"{'All':36}", "  ".join(f"{name} {total[name]}" for name in VERDICTS))


if __name__ == "__main__":
    main()
