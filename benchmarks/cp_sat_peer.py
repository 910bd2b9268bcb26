"""Hands requests to `cp_sat_model`, which runs in a process and an environment of its own."""

import json
import math
import subprocess
from pathlib import Path
from typing import Any

from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.requisites import necessary_requisites
from studyplanner.curriculum.rules import Concurrent


class CpSatPeer:
    def __init__(self, python: Path) -> None:
        script = Path(__file__).with_name("cp_sat_model.py")
        self._process = subprocess.Popen(
            [python, "-I", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __call__(self, request: Request, time_limit: float) -> tuple[tuple[float, ...] | None, float]:
        """Terms, shortfall and peak, and the processor time that they took, start-up left out."""
        sizes = [request.student.max_credits, *(course.credits for course in request.programme.courses)]
        scale = math.lcm(*(size.as_integer_ratio()[1] for size in sizes))
        print(json.dumps(_task(request, scale, time_limit)), file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        score = answer["score"]
        return score and (score[0], score[1], round(score[2] / scale, 3)), answer["seconds"]


def _task(request: Request, scale: int, time_limit: float) -> dict[str, Any]:
    courses = request.programme.courses
    orders = [
        (rule.course, course.code, int(not isinstance(rule, Concurrent)))
        for course in courses
        for rule in necessary_requisites(course.requires)
    ]
    for course in courses:
        for other in course.together:
            orders += [(course.code, other, 0), (other, course.code, 0)]
    return {
        "time_limit": time_limit,
        "cap": int(request.student.max_credits * scale),
        "max_terms": request.student.max_terms,
        "credits": {course.code: int(course.credits * scale) for course in courses},
        "usual": {course.code: course.usual_term for course in courses if course.usual_term is not None},
        "orders": orders,
        "defaults": [(default.other, default.course, default.rho) for default in request.defaults],
    }
