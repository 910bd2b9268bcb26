"""Feeds damaged files to the readers. Each must give a result or a message, in bounded time and memory.

python -m benchmarks.fuzzing [READER ...] [--seconds 120] [--seed 1] [--keep FOLDER]

It starts from the project's own sample files. An input that draws a new kind of answer is damaged further.
"""

import argparse
import random
import re
import resource
import signal
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.fuzzing_targets import REFUSALS, TARGETS, Target

LONGEST_SECONDS = 5
LARGEST_INPUT = 100_000
MOST_MEMORY = 3 << 30
TOKEN = re.compile(rb"[\w.]+|\s+|.", re.DOTALL)
ODD = [
    *(
        b"0",
        b"-1",
        b"1e999",
        b"1e-999",
        b"nan",
        b"inf",
        b"9" * 30,
        b"9" * 5000,
        b"0.0001",
        b"1,5",
        b"1/0",
        b"0000",
    ),
    *(
        b"",
        b"null",
        b"true",
        b"[]",
        b"{}",
        b"*",
        b"?",
        b"\\",
        b"\0",
        b"\r",
        b"\xff",
        b"\xef\xbb\xbf",
        b'"',
        b"'",
    ),
    *(b"(", b")", b"[", b"{", b"<", b"&a", b"*a", b"&#0;", b"\\ud800", b"%s", b"{0}", b"../", b"9999-99-99"),
    *(text.encode() for text in ("²", "٣", "ß", "İ", "Ⅻ", "①", "\u2028", "\u0301", "𝟘")),
]


class TooSlowError(BaseException):
    """No reader's `except Exception` may swallow it."""


def damaged(content: bytes, others: list[bytes], chance: random.Random) -> bytes:
    tokens = TOKEN.findall(content)
    for _ in range(chance.choice((1, 1, 1, 2, 3, 6))):
        at, width = chance.randrange(len(tokens) + 1), chance.choice((1, 1, 1, 2, 5, 30))
        theirs = TOKEN.findall(chance.choice(others)[:5000]) or [b""]
        start = chance.randrange(len(theirs))
        tokens[at : at + width] = chance.choice(
            [
                [],
                [chance.choice(ODD)],
                [chance.choice(ODD), *tokens[at : at + width]],
                [chance.choice(theirs)],
                theirs[start : start + width],
                tokens[at : at + width] * chance.choice((2, 2, 30, 3000)),
            ]
        )
    return b"".join(tokens)[:LARGEST_INPUT]


@contextmanager
def bounded() -> Iterator[None]:
    """By CPU time, so that a busy machine gives no false alarm."""

    def stop(*_: object) -> None:
        raise TooSlowError

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, LONGEST_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def answer_to(target: Target, content: bytes) -> tuple[str, bool]:
    """The kind of answer, and whether it is a fault."""
    try:
        with bounded():
            target.read(content)
    except REFUSALS as refusal:
        text = str(refusal).encode(errors="replace").decode()
        return " ".join(re.findall(r"\b[a-z]+ [a-z]+\b", text.rpartition(": ")[2])[:3]), not text.strip()
    except (Exception, TooSlowError) as error:
        own = [
            frame
            for frame in traceback.extract_tb(error.__traceback__)
            if "site-packages" not in frame.filename
        ]
        frame = next(
            frame for frame in reversed(own) if str(Path.cwd()) in frame.filename and frame.name != "stop"
        )
        return f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}", True
    return "read", False


def fuzz(name: str, seconds: float, seed: int, keep: Path | None) -> int:
    target, chance, end = TARGETS[name], random.Random(seed), time.process_time() + seconds
    samples, answers, faults = target.samples(), Counter[str](), 0
    pool = list(samples)
    while time.process_time() < end:
        content = damaged(chance.choice(chance.choice((samples, pool))), samples, chance)
        answer, is_fault = answer_to(target, content)
        answers[answer] += 1
        if answers[answer] == 1 and is_fault:
            faults += 1
            print(f"  {name}-{faults}: {answer}", flush=True)
            if keep:
                (keep / f"{name}-{faults}").write_bytes(content)
        elif answers[answer] == 1 and len(content) < LARGEST_INPUT / 10:
            pool.append(content)
    print(
        f"{name}: {answers.total()} inputs, {answers['read']} read, {len(answers)} answers, {faults} faults"
    )
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", metavar="READER", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=120, help="of CPU time for each reader")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to write each input that fails")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    faults = sum(
        fuzz(name, options.seconds, options.seed, options.keep) for name in options.readers or TARGETS
    )
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")
    raise SystemExit(bool(faults))


if __name__ == "__main__":
    main()
