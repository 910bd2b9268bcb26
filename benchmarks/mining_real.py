"""Mining the public logs: `python -m benchmarks.mining_real FOLDER`."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from scipy.stats import spearmanr

MANAGE = Path(__file__).parent.parent / "manage.py"


def command(*arguments: str | Path) -> Any:
    done = subprocess.run([sys.executable, MANAGE, *arguments, "--json"], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def report_findings(name: str, findings: dict[str, Any]) -> None:
    outcomes = [f"{d['course']} {d['register']}" for d in findings["defaults"] if d["kind"] == "outcome"]
    print(f"{name}: {findings['log']}")
    print(f"  {len(findings['defaults']) - len(outcomes)} habits; outcome rules: {outcomes or 'none'}")
    scores = findings["chance"]["calibration"]
    print("  pass chance:", {key: value for key, value in scores.items() if key != "bins"})


def report_plan(name: str, plan: dict[str, Any], usual: dict[str, int]) -> None:
    planned = {code: number for number, term in enumerate(plan["terms"]) for code in term["courses"]}
    correlation = spearmanr([planned[code] for code in usual], list(usual.values())).statistic
    print(f"  plan {name}: rank correlation {correlation:.2f}, {plan['status']} in {plan['seconds']:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds logs/ and programmes/")
    folder = parser.parse_args().folder
    log, programme = folder / "logs/ufrn-bsi.csv", folder / "programmes/ufrn-bsi.yaml"
    with (folder / "logs/ufrn-bsi-usual-terms.csv").open() as file:
        usual = {row["course"]: int(row["usual_term"]) for row in csv.DictReader(file)}
    with tempfile.TemporaryDirectory() as scratch:
        defaults = Path(scratch) / "defaults.json"
        for name, flags in {"UFRN": [], "UFRN with its programme": ["--programme", programme]}.items():
            report_findings(name, command("mine", log, *flags, "--output", defaults))
            report_plan("with these defaults", command("plan", programme, "--defaults", defaults), usual)
    report_plan("without defaults", command("plan", programme), usual)
    report_findings("OULAD", command("mine", folder / "logs/oulad.csv"))


if __name__ == "__main__":
    main()
