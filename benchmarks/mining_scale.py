"""Time and memory of `mine`, from file to JSON, over 300 courses: `python -m benchmarks.mining_scale`."""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.mining_real import MANAGE


def write_log(path: Path, rows: int) -> None:
    from benchmarks import simulated_degree
    from mining.simulate import simulate

    scenario = simulated_degree.degree(simulated_degree.ORDERS + simulated_degree.OTHER_KINDS, electives=270)
    log = simulate(scenario, students=rows // 27, seed=100).head(rows)
    log["term"] = log["term"].map(lambda term: f"{2015 + term // 2}.{1 + term % 2}")
    log["outcome"] = log["passed"].map({True: "pass", False: "fail"}).mask(log["withdrawn"], "withdrawn")
    log[["student", "course", "term", "outcome", "credits"]].to_csv(path, index=False)


def mine(path: Path, manage: Path = MANAGE) -> tuple[float, float]:
    """Seconds of processor time, and the peak of resident memory in MB."""
    process = subprocess.Popen([sys.executable, manage, "mine", path, "--json"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"mine failed on {path}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="another checkout, to run in turn")
    options = parser.parse_args()
    most = options.rows
    print("| Rows | CPU s | Peak MB | × the other checkout |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "log.csv"
        for rows in (most // 10, most):
            # In another process, because a child's peak memory starts from its parent's.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write_log, path, rows).result()
            seconds, megabytes = mine(path)
            ratio = f"{seconds / mine(path, options.beside / 'manage.py')[0]:.2f}" if options.beside else ""
            print(f"| {rows:,} | {seconds:.1f} | {megabytes:.0f} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
