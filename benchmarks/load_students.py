"""The simulated students of the load benchmark. They send what a browser would, apart from static files."""

import html
import random
import re
import time
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

from requests import Response

from tests.servers import Browser

POLL = re.compile(r'hx-get="(/jobs/[^"]+)"\s+hx-trigger="every (\d+)(m?s)')
API_POLL_SECONDS = 0.3
INTERESTS = ("music", "history", "data", "energy", "design", "language", "health", "finance")


YEAR = 2030
Degree = tuple[int, dict[str, Any]]
"""A programme's id and its file."""


class Asker(NamedTuple):
    degree: Degree
    details: dict[str, Any]
    """Keys that the form and the student file share."""


def demo_students(degree: Degree, catalogue: Sequence[dict[str, Any]]) -> Iterator[Asker]:
    """All different: in terms 1 to 5, with most compulsory courses so far passed."""
    chance, seen, programme = random.Random(1), set(), degree[1]
    compulsory = {code for area in programme["requirements"] if area.get("all") for code in area["courses"]}
    courses = [course for course in catalogue if course["code"] in compulsory]
    assert any("usual_term" in course for course in courses), "the students would all be alike"
    while True:
        done = chance.randrange(5)
        passed = [c["code"] for c in courses if c.get("usual_term", 99) <= done and chance.random() < 0.85]
        details = {"term_number": done + 1, "passed": passed, "max_credits": chance.choice([24, 27, 30, 33])}
        if str(details) not in seen:
            seen.add(str(details))
            yield Asker(degree, details)


def mixed_students(degrees: Sequence[Degree]) -> Iterator[Asker]:
    """New students of each degree in turn. A word that matches no course keeps their requests different."""
    chance = random.Random(1)
    for at in count():
        yield Asker(degrees[at % len(degrees)], {"interests": [chance.choice(INTERESTS), f"zz{at}"]})


class Visit:
    def __init__(self, browser: Browser, on_pages: bool) -> None:
        self.browser, self.on_pages = browser, on_pages
        self.times: list[tuple[str, float]] = []
        self.statuses: list[int] = []
        self.waited = 0.0
        """From sending the request to having a valid plan in hand, or a proof of none."""
        self._address, self._asked = "", 0.0

    def ask(self, student: Asker) -> str:
        """Gives the plan's page as it is at first."""
        number, programme = student.degree
        if not self.on_pages:
            self._asked = time.monotonic()
            address = f"/api/v1/programmes/{programme['code']}/plans?goal=typical"
            self._address = self._send("API request", address, json=student.details | {"year": YEAR}).json()[
                "url"
            ]
            return ""
        address = f"/programmes/{number}/plan/"
        form = self._send("form", address).text
        answers = dict(re.findall(r'name="([\w-]+_FORMS)" value="(\d+)"', form)) | student.details
        answers |= {"interests": ", ".join(student.details.get("interests", ())), "goal": "typical"}
        answers |= {"start": YEAR * len(programme["seasons"]), "action": "plan"}
        self._asked = time.monotonic()
        self._address = self._send("sending the form", address, data=answers).headers["Location"]
        return self._send("plan page", self._address).text

    def wait_for_a_plan(self, page: str, patience: float) -> None:
        end = self._asked + patience
        if self.on_pages:
            self._follow(page, end)
        while not self.on_pages and time.monotonic() < end:
            time.sleep(API_POLL_SECONDS)
            if self._send("API poll", self._address).json()["result"]:
                break
        self.waited = time.monotonic() - self._asked

    def _follow(self, page: str, end: float) -> None:
        """Polls as the page tells a browser to."""
        poll, htmx = POLL.search(page), {"HX-Request": "true"}
        while poll and 'id="board"' not in page and time.monotonic() < end:
            time.sleep(int(poll[2]) / (1000 if poll[3] == "ms" else 1))
            answer = self._send("poll", html.unescape(poll[1]), headers=htmx)
            if "HX-Trigger" in answer.headers:
                page = self._send("board", self._address, headers=htmx).text
            if answer.status_code != 204:
                poll = POLL.search(answer.text)

    def _send(self, kind: str, address: str, **options: Any) -> Response:
        start = time.perf_counter()
        method = "POST" if options.keys() & {"data", "json"} else "GET"
        response = self.browser.request(method, address, allow_redirects=False, **options)
        self.times.append((kind, time.perf_counter() - start))
        self.statuses.append(response.status_code)
        return response
