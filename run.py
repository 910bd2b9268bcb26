#!/usr/bin/env python3
"""Prepare `.venv`, then hand the arguments to `manage.py`; with none, start the demo.

This file needs only the standard library. It talks on standard error, so that the standard output
of a command such as `plan --json` stays clean.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
REQUIREMENTS = ROOT / "requirements.txt"
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed-requirements"
# The list is complete. Following its dependencies would add cvxopt, which some systems must compile.
PINNED = ("--no-deps", "--requirement", REQUIREMENTS)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Study Planner needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")
    prepare()
    command = [str(PYTHON), str(ROOT / "manage.py"), *(sys.argv[1:] or ["demo"])]
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec that keeps the console attached.
    sys.exit(subprocess.call(command))


def prepare() -> None:
    """Install the pinned packages, unless this very list is installed already."""
    wanted = hashlib.sha256(REQUIREMENTS.read_bytes()).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted:
        return
    started = time.monotonic()
    if not (PYTHON.exists() and succeeds(PYTHON, "-m", "pip", "--version", quiet=True)):
        create_environment()
    say("Installing packages. This happens once, and takes about a minute.")
    if not (install_with_uv() or install_with_pip()):
        sys.exit("The packages could not be installed; the cause is above. Mend it and run this again.")
    STAMP.write_text(wanted)
    say(f"Installed in {time.monotonic() - started:.0f} s.")


def create_environment() -> None:
    say(f"Creating {VENV}")
    if not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
        shutil.rmtree(VENV, ignore_errors=True)
        sys.exit("The environment could not be created. On Debian and Ubuntu, install python3-venv first.")


def install_with_uv() -> bool:
    """Several times faster than pip. Without compiled bytecode, the first import of pm4py takes 13 s."""
    options = ("--python", PYTHON, "--compile-bytecode", *PINNED)
    return succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "uv") and (
        succeeds(PYTHON, "-m", "uv", "pip", "install", *options)
    )


def install_with_pip() -> bool:
    """uv does not read pip's configuration, so behind a mirror or a proxy only pip may get through."""
    say("Trying pip instead, which takes a few minutes.")
    return succeeds(PYTHON, "-m", "pip", "install", *PINNED)


def succeeds(*command: object, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr.fileno()
    return subprocess.call([str(part) for part in command], stdout=output, stderr=output) == 0


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
