"""The simulated students of the load benchmark. They send what a browser would, apart from static files."""

import html
import random
import re
import time
from typing import Any

from requests import Response

from tests.servers import Browser

Record = dict[str, Any]
READING_SECONDS = 10
POLL = re.compile(r'hx-get="([^"]+)"\s+hx-trigger="every (\d+)(m?s)')


def different_records(programme: dict[str, Any], count: int) -> list[Record]:
    """Students in terms 1 to 5 who passed most compulsory courses so far. Some take a term off."""
    chance, records = random.Random(1), {}
    compulsory = {code for area in programme["requirements"] if area.get("all") for code in area["courses"]}
    courses = [course for course in programme["courses"] if course["code"] in compulsory]
    while len(records) < count:
        done = chance.randrange(5)
        record = {
            "term_number": done + 1,
            "passed": [
                c["code"] for c in courses if c.get("usual_term", 99) <= done and chance.random() < 0.85
            ],
            "max_credits": chance.choice([24, 27, 30, 33]),
            "terms_off": [chance.randint(1, 4)] if chance.random() < 0.2 else [],
        }
        records[str(record)] = record
    return list(records.values())


class Visit:
    def __init__(self, browser: Browser) -> None:
        self.browser = browser
        self.times: list[tuple[str, float]] = []
        self.statuses: list[int] = []
        self.address = ""
        self.waited = 0.0

    def ask(self, record: Record) -> str:
        """From the first page to the plan's page, which it returns."""
        form_address = re.findall(r"/programmes/\d+/plan/", self._send("first page", "/").text)[0]
        form = self._send("form", form_address).text
        hidden = dict(re.findall(r'name="([\w-]+_FORMS)" value="(\d+)"', form))
        start = re.findall(r'name="terms_off" value="(\d+)"', form)[0]
        answers = {**hidden, **record, "start": start, "goal": "typical", "action": "plan"}
        answers["terms_off"] = [int(start) + term - 1 for term in record["terms_off"]]
        self.address = self._send("asking", form_address, data=answers).headers["Location"]
        return self._send("plan page", self.address).text

    def wait_and_read(self, page: str, patience: float) -> None:
        """Polls as the page tells a browser to: until the search ends, and then a while for the reasons."""
        start, poll = time.monotonic(), POLL.search(page)
        while poll and poll[1].startswith("/jobs/") and time.monotonic() < start + patience:
            answer = self._poll(poll)
            if "HX-Trigger" in answer.headers:
                page = self._send("board", self.address, headers={"HX-Request": "true"}).text
            if answer.status_code != 204:
                poll = POLL.search(answer.text)
        self.waited = time.monotonic() - start
        poll = POLL.search(page)
        while poll and time.monotonic() < start + self.waited + READING_SECONDS:
            if self._poll(poll).status_code != 204:
                self.times[-1] = ("board", self.times[-1][1])
                break

    def _poll(self, poll: re.Match[str]) -> Response:
        time.sleep(int(poll[2]) / (1000 if poll[3] == "ms" else 1))
        return self._send("poll", html.unescape(poll[1]), headers={"HX-Request": "true"})

    def _send(self, kind: str, address: str, **options: Any) -> Response:
        start = time.perf_counter()
        method = "POST" if "data" in options else "GET"
        response = self.browser.request(method, address, allow_redirects=False, **options)
        self.times.append((kind, time.perf_counter() - start))
        self.statuses.append(response.status_code)
        return response
