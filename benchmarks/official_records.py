"""Checks the audit of everyone against a plain count, and measures how it and the caseload page scale.

python -m benchmarks.official_records FOLDER [--students N]

FOLDER holds `programmes/ufrn-bsi.yaml` and `logs/ufrn-bsi.csv`. The simulated students study the demo's
degree. Times are processor times, and the jobs run in one process, on SQLite.
"""

import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from unittest import mock

import django
import yaml

from benchmarks.mining_real import MANAGE
from benchmarks.plan_pages import median_ms
from benchmarks.scratch_site import scratch_site

ADVISOR = "advisor@example.org"
WAITING_PLANS = 20
CASELOAD_QUERIES = {"first page": {}, "search": {"q": "student 12"}, "filter": {"show": "failed"}}
Result = TypeVar("Result")


class Verdict(NamedTuple):
    finished: bool
    credits_to_go: float
    unmet: list[str]


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    @classmethod
    def of(cls, usage: resource.struct_rusage) -> "Cost":
        return cls(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def counted(programme: Path, log: Path) -> dict[str, Verdict]:
    """Uses no code of the product. It holds for a compulsory area, and one that takes all other courses."""
    rules = yaml.safe_load(programme.read_bytes())
    core, electives = rules["requirements"]
    credits = {course["code"]: course["credits"] for course in rules["courses"]}
    passes: dict[str, set[str]] = {}
    with log.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            passed = passes.setdefault(row["student"], set())
            if row["outcome"] == "pass":
                passed.add(row["course"])

    def verdict(passed: set[str]) -> Verdict:
        compulsory = set(core["courses"])
        chosen = sum(credits.get(code, 0) for code in passed - compulsory)
        missing = {
            core["name"]: sum(credits[code] for code in compulsory - passed),
            electives["name"]: max(0, electives["min_credits"] - chosen),
        }
        unmet = [name for name, lack in missing.items() if lack]
        return Verdict(not unmet, sum(missing.values()), unmet)

    return {student: verdict(passed) for student, passed in passes.items()}


def run_audit(programme: Path, log: Path, *flags: str, output: Any = subprocess.DEVNULL) -> Cost:
    command = [sys.executable, str(MANAGE), "audit", str(programme), "--log", str(log), *flags]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=output).pid, 0)
    if status:
        raise SystemExit(f"audit failed on {log}")
    return Cost.of(usage)


def agrees_with_the_count(folder: Path) -> bool:
    programme, log = folder / "programmes/ufrn-bsi.yaml", folder / "logs/ufrn-bsi.csv"
    with tempfile.TemporaryFile() as output:
        run_audit(programme, log, "--json", output=output)
        output.seek(0)
        rows = json.load(output)["students"]
    audited = {row["student"]: Verdict(*(row[key] for key in Verdict._fields)) for row in rows}
    expected = counted(programme, log)
    students = sorted(audited.keys() | expected.keys())
    wrong = [student for student in students if audited.get(student) != expected.get(student)]
    for student in wrong:
        print(f"{student}: the audit gives {audited.get(student)}, and the count {expected.get(student)}")
    finished = sum(each.finished for each in expected.values())
    print(f"UFRN: {len(students) - len(wrong)} of {len(students)} students agree; {finished} have finished.")
    return not wrong


def apart(function: Callable[..., Result], *arguments: Any) -> Result:
    """Calls it in a small new process on the same site, as a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1, get_context("forkserver"), django.setup) as pool:
        return pool.submit(function, *arguments).result()


def degree_code(students: int) -> str:
    return f"simulated-{students}"


def add_degree(students: int, programme_path: Path, log_path: Path) -> None:
    """Writes both files, and imports them as a degree of its own."""
    from studyplanner.catalog.store import save_programme
    from studyplanner.demo.samples import demo_regulations, programme_file
    from studyplanner.demo.students import simulated_log
    from studyplanner.history.services import add_log

    with mock.patch("studyplanner.demo.students.STUDENTS", students):
        log = simulated_log(demo_regulations())
    programme_path.write_bytes(programme_file())
    log_path.write_bytes(log)
    programme = save_programme(replace(demo_regulations(), code=degree_code(students))).programme
    add_log(programme, log, log_path.name)


def import_roster(students: int, log_path: Path) -> Cost:
    """Runs every job from the upload to the last audit."""
    from studyplanner.catalog.store import find_programme
    from studyplanner.files import write_csv
    from studyplanner.jobs.queueing import run_pending
    from studyplanner.records.importing import receive_upload
    from studyplanner.records.models import RosterEntry

    with log_path.open(encoding="utf-8-sig", newline="") as file:
        ids = sorted({row["student"] for row in csv.DictReader(file)})
    rows = [(each, f"{each}@example.org", f"Student {at}", ADVISOR) for at, each in enumerate(ids)]
    roster = write_csv([("Student", "Email", "Name", "Advisor"), *rows])
    started = time.process_time()
    receive_upload(find_programme(degree_code(students)), roster, "roster.csv", confirmed=True)
    run_pending()
    seconds = time.process_time() - started
    entries = RosterEntry.objects.filter(roster__code=degree_code(students))
    assert entries.exclude(state=RosterEntry.State.PENDING).count() == len(ids)
    return Cost(seconds, Cost.of(resource.getrusage(resource.RUSAGE_SELF)).megabytes)


def costs(students: int) -> dict[str, Cost]:
    with tempfile.TemporaryDirectory() as scratch:
        programme, log = Path(scratch) / "programme.yaml", Path(scratch) / "log.csv"
        apart(add_degree, students, programme, log)
        command = apart(run_audit, programme, log, "--json")
        return {"command": command, "site": apart(import_roster, students, log)}


def report_scale(students: int) -> None:
    few, many = costs(students // 10), costs(students)
    sizes = f"{students // 10:,} | at {students:,} | Ratio"
    print(f"\n| Audit | CPU s at {sizes} | Peak MB at {sizes} |\n{'|---' * 7}|")
    for name in few:
        cells = (f"{a:.1f} | {b:.1f} | {b / a:.1f}" for a, b in zip(few[name], many[name], strict=True))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def send_plans(programme: Any) -> None:
    from studyplanner.accounts.models import User
    from studyplanner.advising.status import AdvisingStatus
    from studyplanner.advising.steps import send
    from studyplanner.catalog.store import regulations
    from studyplanner.curriculum.formats import student_from_data
    from studyplanner.jobs.queueing import run_pending
    from studyplanner.plans.asking.searches import request_plan
    from studyplanner.plans.reading.audited import AuditedVariant

    newcomer = student_from_data({}, regulations(programme))
    for number in range(WAITING_PLANS):
        owner = User.objects.create_user(f"sender{number}@example.org")
        saved = request_plan(programme, newcomer, goal="typical", owner=owner)
        run_pending()
        send(AdvisingStatus(AuditedVariant(saved, saved.steps.get())), "")


def report_pages(students: int) -> None:
    from django.test import Client
    from django.urls import reverse

    from studyplanner.accounts.models import User
    from studyplanner.catalog.store import find_programme

    advisor = User.objects.create_user(ADVISOR, email_confirmed=True)
    advisor.appointments.create(code=degree_code(students))
    send_plans(find_programme(degree_code(students)))
    client = Client(SERVER_NAME="localhost")
    client.force_login(advisor)
    inbox, caseload = (partial(client.get, reverse(name)) for name in ("advising:inbox", "records:caseload"))
    assert inbox().text.count("sender") >= WAITING_PLANS
    assert f"{students} students" in caseload().text.replace(",", "")
    inbox_ms = median_ms(inbox)
    print(f"\n| Page at {students:,} students | Median ms | × the inbox |\n|---|---|---|")
    print(f"| inbox, {WAITING_PLANS} waiting plans | {inbox_ms:.0f} | 1.00 |")
    for name, query in CASELOAD_QUERIES.items():
        ms = median_ms(partial(caseload, query))
        print(f"| caseload, {name} | {ms:.0f} | {ms / inbox_ms:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--students", type=int, default=20_000, help="the larger size, ten times the smaller")
    options = parser.parse_args()
    with scratch_site():
        agrees = agrees_with_the_count(options.folder)
        report_scale(options.students)
        report_pages(options.students)
    if not agrees:
        raise SystemExit("The audit and the count differ.")


if __name__ == "__main__":
    main()
